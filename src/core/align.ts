import { equal, isObject, type Json, keysOf, own } from './json.js';
import type { Shape } from './shape.js';

const LIKENESS_TO_PAIR = 3;
const UNCHANGED_VALUE = 100;

/** How many values `part` has, if `whole` has every one of them. Otherwise -Infinity. */
function valuesWithin(part: Json | undefined, whole: Json | undefined, except?: string): number {
  const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);
  if (Array.isArray(part) && Array.isArray(whole) && part.length === whole.length)
    return sum(part.map((item, i) => valuesWithin(item, whole[i])));
  if (isObject(part) && isObject(whole))
    return sum(keysOf(part).map((key) => (key === except ? 0 : valuesWithin(part[key], own(whole, key)))));
  return part === whole ? 1 : -Infinity;
}

/** Whether `whole` says all that `part` says. */
export const isWithin = (part: Json | undefined, whole: Json | undefined): boolean => valuesWithin(part, whole) >= 0;

function likeness(a: Json | undefined, b: Json | undefined, shape: Shape): number {
  if (equal(a, b)) return Number.MAX_SAFE_INTEGER;
  if (!isObject(a) || !isObject(b) || shape.mayPair?.(a, b) === false) return 0;
  const shared = keysOf(a).filter((key) => equal(a[key], own(b, key)));
  const score = shared.reduce((sum, key) => sum + (own(shape.identifying, key) ?? 1), 0);
  if (score < LIKENESS_TO_PAIR && shared.length * 2 < keysOf(a, b).length) return 0;
  // A widget that has only moved is still itself, whatever has taken its place. The org's copy may have more options.
  const unchanged = Math.max(0, valuesWithin(a, b, shape.position), valuesWithin(b, a, shape.position));
  return score + UNCHANGED_VALUE * unchanged;
}

/** For each item of `to`, the index of the item of `from` that it continues; undefined when it is new. */
export function align(from: readonly Json[], to: readonly Json[], shape: Shape): (number | undefined)[] {
  if (equal(from, to)) return to.map((_, i) => i);
  const candidates = to
    .flatMap((b, j) => from.map((a, i) => ({ i, j, score: likeness(a, b, shape) })))
    .filter(({ score }) => score > 0)
    .sort((x, y) => y.score - x.score || Math.abs(x.i - x.j) - Math.abs(y.i - y.j));
  const origins: (number | undefined)[] = to.map(() => undefined);
  const taken = new Set<number>();
  for (const { i, j } of candidates) {
    if (taken.has(i) || origins[j] !== undefined) continue;
    origins[j] = i;
    taken.add(i);
  }
  return origins;
}

/** For each item of `to`, the item of `from` that it continues. */
export function partners<T extends Json>(
  from: readonly T[] | undefined,
  to: readonly T[],
  shape: Shape,
): (T | undefined)[] {
  return align(from ?? [], to, shape).map((i) => (i === undefined ? undefined : from?.[i]));
}

/** `items` in the order of their partners in `like`, with the rest after them. */
export function orderLike<T extends Json>(items: readonly T[], like: readonly T[] | undefined, shape: Shape): T[] {
  const origins = align(like ?? [], items, shape);
  const rank = (i: number): number => origins[i] ?? (like?.length ?? 0) + i;
  return [...items.keys()].sort((a, b) => rank(a) - rank(b)).map((i) => items[i] as T);
}
