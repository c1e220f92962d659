// Each resource has one writer: REST, or the Metadata API.
import { hasOnlyXml, kindNameOf } from './address.js';
import type { Spec } from './plan.js';

export type Via = 'rest' | 'metadata';

export const viaOf = (kind: string, spec: Spec | undefined): Via =>
  hasOnlyXml(kind) || spec?.via === 'metadata' ? 'metadata' : 'rest';

export const NEWEST_FORMAT = 2;

/**
 * The version of a ledger or a plan that holds these. A release that knows only version 1 would send a Metadata API
 * spec through REST, so it has to refuse. What holds none stays at version 1, and open to that release.
 */
export const formatVersionFor = (held: { address: string; spec?: Spec }[]): 1 | 2 =>
  held.some(({ address, spec }) => viaOf(kindNameOf(address), spec) === 'metadata') ? 2 : 1;
