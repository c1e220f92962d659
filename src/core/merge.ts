import { diff, type Field } from './diff.js';
import { equal, isObject, type Json, type JsonObject, keysOf, own } from './json.js';
import { formatPath, type Path } from './path.js';
import { isKeyByKey, type Shape } from './shape.js';

/** The files (`ours`), the source that is being read (`theirs`), and the source when the two last agreed. */
export type Sides = { base: JsonObject; ours: JsonObject; theirs: JsonObject };

export type MergeRules = {
  shape: Shape;
  /** The side that wins a clash. */
  prefer?: 'ours' | 'theirs';
  /** Keys whose base may not be this source's past. A change from it is a clash even where ours is unchanged. */
  doubted?: string[];
};

export type Merge = {
  merged: JsonObject;
  /** The base for next time: `theirs`, except that a clash keeps the old base, so that it is found again. */
  agreed: JsonObject;
  /** Values that both sides changed. `before` is ours and `after` is theirs. */
  clashes: Field[];
};

export const only = (object: JsonObject, keys: string[]): JsonObject =>
  Object.fromEntries(keys.map((key) => [key, own(object, key)]));

/** Three-way merge: `ours`, with each change from `base` to `theirs` that does not clash. */
export function merge({ base, ours, theirs }: Sides, rules: MergeRules, path: Path = []): Merge {
  const { shape, prefer, doubted = [] } = rules;
  // A list is always one value.
  const together = path.length === 0 ? (shape.together ?? []) : [];
  const result: Merge = { merged: { ...ours }, agreed: { ...theirs }, clashes: [] };
  if (equal(base, theirs)) return result;
  const same = (a: JsonObject, b: JsonObject): boolean => diff(a, b, shape).length === 0;
  const alone = keysOf(ours, theirs, base).filter((key) => !together.flat().includes(key));
  for (const keys of [...together, ...alone.map((key) => [key])]) {
    const [was, mine, now] = [only(base, keys), only(ours, keys), only(theirs, keys)];
    if (same(was, now) || same(mine, now)) continue;
    const [key = ''] = keys;
    const mapIn = (side: JsonObject): Json => own(side, key) ?? (isKeyByKey(shape, key) ? {} : null);
    const maps = { base: mapIn(was), ours: mapIn(mine), theirs: mapIn(now) };
    const isDoubted = keys.some((each) => doubted.includes(each));
    if (!isDoubted && same(was, mine)) {
      Object.assign(result.merged, now);
    } else if (keys.length === 1 && Object.values(maps).every(isObject)) {
      const inside = isDoubted ? keysOf(...Object.values(maps as Sides)) : [];
      const inner = merge(maps as Sides, { ...rules, doubted: inside }, [...path, key]);
      result.merged[key] = inner.merged;
      result.agreed[key] = inner.agreed;
      result.clashes.push(...inner.clashes);
    } else if (prefer) {
      if (prefer === 'theirs') Object.assign(result.merged, now);
    } else {
      Object.assign(result.agreed, was);
      result.clashes.push(
        ...diff(mine, now, shape).map((field) => ({ ...field, path: formatPath([...path, field.path]) })),
      );
    }
  }
  return result;
}
