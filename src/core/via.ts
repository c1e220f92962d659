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

/** How the two APIs differ for the engine, which asks this and not which API it is. What each carries is in kinds/. */
export type Api = {
  /** It needs a permission of its own. With that, report types can be listed and taken along with their reports. */
  needsPermission: boolean;
  /** A person's save may change what a read does not show, such as highlighting. */
  hidesEdits: boolean;
  /** A write replaces the whole definition, under the API name that it is given. It cannot rename. */
  replaces: boolean;
  /** A definition may have parts that an org of an earlier release refuses. */
  isVersioned: boolean;
  /** An import writes a definition as its XML has it: no option is left out, and no record id becomes a variable. */
  isVerbatim: boolean;
  savesJoinedReports: boolean;
  /** The locale in which it reads a day such as 2/3/2026, where that is not the user's. */
  dayLocale?: string;
};

export const APIS: Record<Via, Api> = {
  rest: {
    needsPermission: false,
    hidesEdits: true,
    replaces: false,
    isVersioned: false,
    isVerbatim: false,
    savesJoinedReports: false,
  },
  metadata: {
    needsPermission: true,
    hidesEdits: false,
    replaces: true,
    isVersioned: true,
    isVerbatim: true,
    savesJoinedReports: true,
    dayLocale: 'en-US',
  },
};

export const apiOf = (kind: string, spec: Spec | undefined): Api => APIS[viaOf(kind, spec)];
