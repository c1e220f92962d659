import { keyOf, kindNameOf, refAddress } from '../core/address.js';
import { SfplanError } from '../core/diagnostics.js';
import { dependenciesOf } from '../core/kind.js';
import { unique } from '../core/lists.js';
import type { Spec } from '../core/plan.js';
import { dashboard } from './dashboard/index.js';
import { dashboardFolder, reportFolder } from './folder/index.js';
import type { Kind } from './kind.js';
import { notification } from './notification/index.js';
import { report } from './report/index.js';
import { reportTypeKind } from './report-type/index.js';

/** Every kind that a manifest can declare. A kind refers only to itself and to those before it. */
export const KINDS = [reportFolder, dashboardFolder, reportTypeKind, report, dashboard, notification] as Kind[];

export const kindNamed = (name: string): Kind | undefined => KINDS.find((kind) => kind.name === name.toLowerCase());

export function kindOf(address: string): Kind {
  const kind = kindNamed(kindNameOf(address));
  if (kind) return kind;
  const message = `${address} is not an address. One reads like report/Open_Pipeline, and starts with ${KINDS.map(({ name }) => name).join(', ')} or share.`;
  throw new SfplanError('invalid-address', message);
}

/** The address keys of all that a resource needs, such as a dashboard's folder and reports. */
export const usedBy = (address: string, spec: Spec | undefined): string[] =>
  spec ? unique(dependenciesOf(kindOf(address), spec).map((ref) => keyOf(refAddress(ref)))) : [];
