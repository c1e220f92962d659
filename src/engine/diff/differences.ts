// How one resource differs between two orgs, in the terms that manifests use.
import { diff, type Field } from '../../core/diff.js';
import { omit } from '../../core/json.js';
import type { Spec } from '../../core/plan.js';
import { sharesOf } from '../../core/shares.js';
import type { Format } from '../../kinds/kind.js';
import { nameInManifests } from '../../manifest/people-names.js';
import { commonSpec } from '../../manifest/portable.js';
import type { Environment } from '../../manifest/project.js';
import { asWritten } from '../merge/merge-in.js';

/** A resource in one org, with references by name. */
export type Held = { spec: Spec; environment: Environment; implicitSharers: string[] };

const implicitIn = ({ spec, environment, implicitSharers }: Held): string[] =>
  implicitSharers
    .filter((user) => `user:${user}` in sharesOf(spec))
    .map((user) => `user:${nameInManifests(environment, 'user', user)}`);

/** As an import would write it, less the shares that either org has only for its creator or its caller. */
export function comparable(kind: Format, held: Held, other?: Held): Spec {
  const common = commonSpec(kind, kind.withoutAutomatic?.(held.spec) ?? held.spec, held.environment);
  const implicit = [...implicitIn(held), ...(other ? implicitIn(other) : [])];
  return asWritten(kind, common.shares ? { ...common, shares: omit(sharesOf(common), implicit) } : common);
}

export function differences(kind: Format, first: Held, second: Held): { before: Spec; after: Spec; fields: Field[] } {
  const [before, after] = [comparable(kind, first, second), comparable(kind, second, first)];
  return { before, after, fields: diff(before, after, kind.shape) };
}
