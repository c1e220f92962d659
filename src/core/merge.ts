import { diff, type Field } from './diff.js';
import { isObject, type Json, type JsonObject, keysOf, own } from './json.js';
import { formatPath, type Path } from './path.js';
import { isKeyByKey, type Shape } from './shape.js';

/** A value that git and the org both changed. `before` is git's and `after` is the org's. */
export type Clash = Field;

const only = (object: JsonObject, keys: string[]): JsonObject =>
  Object.fromEntries(keys.map((key) => [key, own(object, key)]));

/**
 * Three-way merge: `ours`, with each change from `base` to `theirs` that does not clash.
 * A list is one value, and so is each group of keys in `together`.
 */
export function merge(
  base: JsonObject,
  ours: JsonObject,
  theirs: JsonObject,
  shape: Shape,
  together: string[][] = [],
  path: Path = [],
): { merged: JsonObject; clashes: Clash[] } {
  const merged = { ...ours };
  const clashes: Clash[] = [];
  const alone = keysOf(ours, theirs, base).filter((key) => !together.flat().includes(key));
  for (const keys of [...together, ...alone.map((key) => [key])]) {
    const [was, mine, now] = [base, ours, theirs].map((side) => only(side, keys)) as [
      JsonObject,
      JsonObject,
      JsonObject,
    ];
    if (diff(was, now, shape).length === 0 || diff(mine, now, shape).length === 0) continue;
    const [key = ''] = keys;
    const maps = [was, mine, now].map((side): Json => own(side, key) ?? (isKeyByKey(shape, key) ? {} : null));
    if (diff(was, mine, shape).length === 0) {
      Object.assign(merged, now);
    } else if (keys.length === 1 && maps.every(isObject)) {
      const inner = merge(...(maps as [JsonObject, JsonObject, JsonObject]), shape, [], [...path, key]);
      merged[key] = inner.merged;
      clashes.push(...inner.clashes);
    } else {
      clashes.push(...diff(mine, now, shape).map((field) => ({ ...field, path: formatPath([...path, field.path]) })));
    }
  }
  return { merged, clashes };
}
