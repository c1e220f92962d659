// Each API is blind to something: REST to highlighting and many chart settings, XML to reference lines and option labels.
import { isFolder } from '../core/address.js';
import { hasCode } from '../core/diagnostics.js';
import type { Field } from '../core/diff.js';
import type { Loss } from '../core/kind.js';
import { unique } from '../core/lists.js';
import { parsePath, valueAt } from '../core/path.js';
import type { Spec } from '../core/plan.js';
import { otherThan, type Via } from '../core/via.js';
import { inWords } from '../core/words.js';
import type { Kind } from '../kinds/kind.js';
import type { RestLoss } from '../xml/codec.js';
import { readAll, type Transports } from './index.js';
import { type Located, Unreadable } from './transport.js';

export const hasBlindSpots = (writer: Via, kind: Kind): boolean =>
  writer === 'rest' ? kind.xml !== undefined && !isFolder(kind.name) : kind.rest?.beyondXml !== undefined;

export const restLosses = async (kind: Kind, xml: Spec): Promise<RestLoss[]> =>
  (await kind.xml?.())?.restLosses?.(xml) ?? [];

/** What a write through `writer` may drop, of a spec that was read through the other API. */
export const hiddenFrom = async (writer: Via, kind: Kind, spec: Spec): Promise<Loss[]> =>
  writer === 'rest'
    ? (await restLosses(kind, spec)).filter(({ toRest }) => toRest === 'hidden')
    : (kind.rest?.beyondXml?.found(spec) ?? []);

export const inLossWords = (losses: Loss[]): string => inWords(unique(losses.map(({ words }) => words)), 'and', 5);

/** As differences: each is a value that the spec has. */
export const asFields = (spec: Spec, losses: Loss[]): Field[] =>
  losses.map(({ path, words }) => ({ path, after: valueAt(spec, parsePath(path)) ?? words }));

export type Look = { spec: Spec; losses: Loss[]; fields: Field[] };

/** This user may not use the Metadata API. */
export class MayNotLook extends Unreadable {}

/** Reads resources through the API that does not write them, in one batch. */
export async function lookBehind(
  transports: Transports,
  writer: Via,
  items: Located[],
): Promise<(Look | Unreadable)[]> {
  const readings = await readAll(transports[otherThan(writer)], items).catch((thrown) =>
    hasCode(thrown, 'metadata-refused') ? items.map(() => new MayNotLook(thrown.message)) : Promise.reject(thrown),
  );
  return Promise.all(
    items.map(async ({ kind }, i) => {
      const live = readings[i] ?? new Unreadable('It is listed, but the org gives no definition for it.');
      if (live instanceof Unreadable) return live;
      const { spec } = live;
      const losses = await hiddenFrom(writer, kind, spec);
      return { spec, losses, fields: asFields(spec, losses) };
    }),
  );
}
