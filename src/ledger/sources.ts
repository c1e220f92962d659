// Which apply last changed each value of a resource. A value is a key, an entry of a map such as `shares`, or an item of a list.
import { nameOf } from '../core/address.js';
import { align } from '../core/align.js';
import { asList, equal, isObject, type Json, keysOf, own, sortKeys } from '../core/json.js';
import type { Entry, Sources } from '../core/ledger.js';
import type { Source } from '../core/seen.js';
import type { Shape } from '../core/shape.js';
import { hashOf } from './blobs.js';

/** In `Sources`: the create or adoption, which is the source of every value that has no other. */
export const WHOLE = '*';
const MOST_WITNESSES = 5;

export type Declaration = Pick<Entry, 'address' | 'declared' | 'protect'>;

/** `id` is its key in `Sources`, such as `description`, `shares.organization` or `filters#1f3a9c02`. */
export type Value = { id: string; key: string; entry?: string; isItem?: boolean; value: Json | undefined };

const digest = (value: unknown, length: number): string => hashOf(JSON.stringify(sortKeys(value))).slice(0, length);

export const idOfSource = (source: Source): string => digest(source, 12);

const isRecords = (value: Json | undefined): value is Json[] => Array.isArray(value) && value.every(isObject);

export function valuesOf(shape: Shape, { address, declared = {}, protect }: Declaration): Value[] {
  // `via` chooses the writer, and is nothing that the org holds.
  const all: Record<string, Json | undefined> = { ...declared, via: undefined, name: nameOf(address), protect };
  return keysOf(all).flatMap((key): Value[] => {
    const value = all[key];
    // An item has no name, and its place shifts, so it is known by its content.
    if (isRecords(value))
      return value.map((item) => ({ id: `${key}#${digest(item, 8)}`, key, isItem: true, value: item }));
    if (!isObject(value) || shape.whole?.includes(key)) return [{ id: key, key, value }];
    return keysOf(value).map((entry) => ({ id: `${key}.${entry}`, key, entry, value: value[entry] }));
  });
}

/** The lists that lose an item outright on the way from `from` to `to`, or change their order. Each is a value too. */
function listsCut(shape: Shape, from: Declaration, to: Declaration): string[] {
  return keysOf(from.declared ?? {}).filter((key) => {
    const items = own(from.declared, key);
    if (!isRecords(items)) return false;
    const kept = align(items, asList(own(to.declared, key)), shape).filter((i) => i !== undefined);
    return (
      kept.length < items.length || (!shape.unordered?.includes(key) && kept.some((i, n) => i < (kept[n - 1] ?? 0)))
    );
  });
}

/** The values of `before` that `after` changes. A key that only `after` has counts too: somebody may have removed it. */
export function valuesReplaced(shape: Shape, before: Declaration, after: Declaration): Value[] {
  const [was, is] = [valuesOf(shape, before), valuesOf(shape, after)];
  const [wasById, isById] = [was, is].map((values) => new Map(values.map(({ id, value }) => [id, value])));
  return [
    ...was.filter(({ id, value }) => !equal(isById?.get(id), value)),
    ...is.filter(({ id, isItem }) => !isItem && !wasById?.has(id)).map((added) => ({ ...added, value: undefined })),
    ...listsCut(shape, after, before).map((key) => ({ id: key, key, value: own(before.declared, key) })),
  ];
}

export const sourcesOf = (sources: Sources | undefined, id: string): string[] =>
  own(sources, id) ?? sources?.[WHOLE] ?? [];

/** The sources of `after`, when the apply `by` has made it of `before`. From outside git, `by` is empty. */
export function sourcesAfter(shape: Shape, before: Entry | undefined, after: Entry, by: string[]): Sources | undefined {
  if (!before?.declared || before.id !== after.id) return by.length > 0 ? { [WHOLE]: by } : undefined;
  const isSame = equal(
    [before.address, before.protect, before.declared],
    [after.address, after.protect, after.declared],
  );
  if (isSame || (!before.sources && by.length === 0)) return before.sources;
  const sources = { ...before.sources };
  for (const { id } of valuesReplaced(shape, after, before)) sources[id] = by;
  const present = new Set(valuesOf(shape, after).map(({ id }) => id));
  for (const { id, isItem } of valuesOf(shape, before)) if (isItem && !present.has(id)) delete sources[id];
  return sources;
}

/** Adds an apply that agrees with a value. The change stays first, and a pipeline's word outlasts a laptop's. */
export function withWitness([change, ...witnesses]: string[], id: string, table: Map<string, Source>): string[] {
  const rank = (other: string): number => Number(table.get(other)?.ci === true || other === id);
  const kept = [...witnesses.filter((other) => other !== id), id].sort((a, b) => rank(a) - rank(b));
  return [change as string, ...kept.slice(-MOST_WITNESSES)];
}
