// Each resource has one writer: REST, or the Metadata API.
import { hasOnlyXml } from './address.js';
import type { Spec } from './plan.js';

export type Via = 'rest' | 'metadata';

/** The writer that a report's or a dashboard's manifest or spec names. */
export const writerIn = (spec: Spec | undefined): Via => (spec?.via === 'metadata' ? 'metadata' : 'rest');

export const viaOf = (kind: string, spec: Spec | undefined): Via => (hasOnlyXml(kind) ? 'metadata' : writerIn(spec));

/** Whether two states of one resource are in the same API's terms. */
export const sameWriter = (one: Spec | undefined, other: Spec | undefined): boolean =>
  writerIn(one) === writerIn(other);

export const otherThan = (via: Via): Via => (via === 'rest' ? 'metadata' : 'rest');
