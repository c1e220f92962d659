// Each resource has one writer: REST, or the Metadata API.
import { hasOnlyXml } from './address.js';
import type { Spec } from './plan.js';

export type Via = 'rest' | 'metadata';

export const viaOf = (kind: string, spec: Spec | undefined): Via =>
  hasOnlyXml(kind) || spec?.via === 'metadata' ? 'metadata' : 'rest';

export const otherThan = (via: Via): Via => (via === 'rest' ? 'metadata' : 'rest');
