// `via` chooses the writer, not the meaning. A kind that either API can write has a set of rules for each, which see
// columns in their own API's spelling. What they give back is in the manifest's words again.
import { align } from '../core/align.js';
import { asObject, equal, isObject, type Json, keysOf, own } from '../core/json.js';
import type { Spec } from '../core/plan.js';
import type { Shape } from '../core/shape.js';
import { type Via, writerIn } from '../core/via.js';
import type { MapColumns } from '../fields/places.js';
import { refusedBy, withoutSpots } from './carriage.js';
import type { Format, Kind } from './kind.js';
import { spellColumnsIn } from './spell-columns.js';

export type SpecRules<S extends Spec> = Required<Pick<Kind<S>, 'normalize' | 'complete' | 'preflight'>>;

type Writable<S extends Spec> = Pick<Format<S>, 'fromManifest' | 'toManifest' | 'carriage' | 'shape'>;

/**
 * The one rule for a change of transport: the spec that the same manifest gives once its `via` is changed.
 * No value is respelled, since either API takes either spelling.
 */
export const withWriter = <S extends Spec>(kind: Writable<S>, spec: S, via: Via): S =>
  writerIn(spec) === via ? spec : kind.fromManifest({ ...kind.toManifest(spec), via });

/** The same, less the settings that this API does not carry. */
export const carriedBy = <S extends Spec>(kind: Writable<S>, spec: S, via: Via): S =>
  writerIn(spec) === via ? spec : withWriter(kind, withoutSpots(spec, refusedBy(via, kind.carriage, spec)), via);

type Value = Json | undefined;

/** `held`, in the words of `written` wherever it agrees with `sent`, which is `written` as an API spells it. */
export function asWritten<T extends Value>(held: T, sent: Value, written: Value, shape: Shape): T {
  if (equal(held, sent)) return written as T;
  if (Array.isArray(held) && Array.isArray(sent) && Array.isArray(written) && sent.length === written.length)
    return align(sent, held, shape).map((i, j) =>
      i === undefined ? held[j] : asWritten(held[j], sent[i], written[i], shape),
    ) as T;
  if (!isObject(held) || !isObject(sent)) return held;
  const entries = keysOf(held, asObject(written)).map((key) => [
    key,
    asWritten(own(held, key), own(sent, key), own(asObject(written), key), shape),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** The Metadata API's rules are loaded when a spec first needs them. */
export function byTransport<S extends Spec>(
  kind: Writable<S> & { mapColumns: MapColumns },
  rest: SpecRules<S>,
  metadata: () => Promise<SpecRules<S>>,
): SpecRules<S> {
  let loading: Promise<SpecRules<S>> | undefined;
  const rulesOf = { rest: async () => rest, metadata: () => (loading ??= metadata()) };
  const inWordsOf = (result: S, sent: S, written: S): S =>
    sent === written ? result : asWritten(result, sent, written, kind.shape);
  return {
    async normalize(live, like, org, looseMatch, specOf) {
      if (equal(live, like)) return live;
      const via = writerIn(live);
      const spelled = (spec: S): Promise<S> => spellColumnsIn(org, kind.mapColumns, spec, via, specOf);
      const written = carriedBy(kind, like, via);
      const [held, sent, rules] = [await spelled(live), await spelled(written), await rulesOf[via]()];
      return inWordsOf(await rules.normalize(held, sent, org, looseMatch, specOf), sent, written);
    },
    async complete(declared, context) {
      const via = writerIn(declared);
      const spelled = (spec: S): Promise<S> =>
        spellColumnsIn(context.org, kind.mapColumns, carriedBy(kind, spec, via), via, context.specOf);
      const [sent, live] = [await spelled(declared), context.live && (await spelled(context.live))];
      const previous = context.previous && carriedBy(kind, context.previous, via);
      return inWordsOf(await (await rulesOf[via]()).complete(sent, { ...context, live, previous }), sent, declared);
    },
    preflight: async (spec, surroundings) => (await rulesOf[writerIn(spec)]()).preflight(spec, surroundings),
  };
}
