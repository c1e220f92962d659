import { hasCode } from '../core/diagnostics.js';
import type { Field } from '../core/diff.js';
import type { Loss } from '../core/kind.js';
import { unique } from '../core/lists.js';
import { parsePath, valueAt } from '../core/path.js';
import type { Spec } from '../core/plan.js';
import { otherThan, type Via, viaOf } from '../core/via.js';
import { inWords } from '../core/words.js';
import { lossesIn } from '../kinds/carriage.js';
import type { Kind } from '../kinds/kind.js';
import type { Org } from '../salesforce/org.js';
import { localeTag } from '../salesforce/user.js';
import { readAll, type Transports } from './index.js';
import { type Located, Unreadable } from './transport.js';

export const hasBlindSpots = (writer: Via, { carriage = [] }: Kind): boolean =>
  carriage.some(({ only, elsewhere }) => only !== writer && elsewhere === 'hidden');

/** What a write through `writer` may drop, of a spec that was read through the other API. */
export const hiddenFrom = (writer: Via, kind: Kind, spec: Spec): Loss[] =>
  lossesIn(writer, kind.carriage, spec).filter(({ elsewhere }) => elsewhere === 'hidden');

/** What only REST shows, and a dashboard that was read as XML may have: the labels of its filters' options. */
export const suspectedIn = ({ carriage = [] }: Kind, xml: Spec): string[] =>
  carriage.flatMap(({ sign, words }) => (sign && xml[sign] ? words : []));

/** Whether the API that did not give this spec could show more of it. */
export const mayHideMore = (kind: Kind, spec: Spec): boolean =>
  viaOf(kind.name, spec) === 'rest' || suspectedIn(kind, spec).length > 0;

export const inLossWords = (losses: Loss[]): string => inWords(unique(losses.map(({ words }) => words)), 'and', 5);

/** As differences: each is a value that the spec has. */
export const asFields = (spec: Spec, losses: Loss[]): Field[] =>
  losses.map(({ path, words }) => ({ path, after: valueAt(spec, parsePath(path)) ?? words }));

export type Look = { spec: Spec; losses: Loss[]; fields: Field[] };

/** This user may not use the Metadata API. */
export class MayNotLook extends Unreadable {}

/** An org gives each report's filters the language of whoever saved it, so a save by this user keeps this user's. */
const withoutOwnLanguage = ({ user }: Org, spec: Spec): Spec =>
  [user.language, user.language.split('-')[0]].includes(localeTag(spec.filterLanguage))
    ? { ...spec, filterLanguage: undefined }
    : spec;

/** Reads resources through the API that does not write them, in one batch. */
export async function lookBehind(
  { org, transports }: { org: Org; transports: Transports },
  writer: Via,
  items: Located[],
): Promise<(Look | Unreadable)[]> {
  const readings = await readAll(transports[otherThan(writer)], items).catch((thrown) =>
    hasCode(thrown, 'metadata-refused') ? items.map(() => new MayNotLook(thrown.message)) : Promise.reject(thrown),
  );
  return items.map(({ kind }, i) => {
    const live = readings[i] ?? new Unreadable('It is listed, but the org gives no definition for it.');
    if (live instanceof Unreadable) return live;
    const losses = hiddenFrom(writer, kind, withoutOwnLanguage(org, live.spec));
    return { spec: live.spec, losses, fields: asFields(live.spec, losses) };
  });
}
