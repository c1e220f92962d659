// What a manifest leaves to the org is copied from the live value before comparing,
// so the differ needs no exceptions.
import { align, partners } from './align.js';
import { asList, asObject, isObject, type Json, type JsonObject, keysOf, own } from './json.js';
import { type Path, parsePath } from './path.js';

type Value = Json | undefined;

/** `declared` laid over `live` at every depth: what is not declared stays as it is. */
function overlay(declared: Value, live: Value): Value {
  if (declared === undefined) return live;
  if (Array.isArray(declared) && Array.isArray(live)) {
    const origins = align(live, declared);
    const byPlace = (item: Json): boolean => declared.length === live.length && asObject(item).column === undefined;
    return declared.map((item, j) => overlay(item, live[origins[j] ?? (byPlace(item) ? j : -1)]) ?? null);
  }
  if (!isObject(declared) || !isObject(live)) return declared;
  return Object.fromEntries(keysOf(declared, live).map((key) => [key, overlay(own(declared, key), own(live, key))]));
}

/** Keeps every undeclared key of the `extra` and `options` maps, wherever they are. */
export function keepUndeclared<T extends Value>(declared: T, live: Value): T {
  if (Array.isArray(declared)) {
    const earlier = partners(asList(live), declared);
    return declared.map((item, j) => keepUndeclared(item, earlier[j])) as T;
  }
  if (!isObject(declared) || !isObject(live)) return declared;
  const result: JsonObject = {};
  for (const key of keysOf(declared, live)) {
    const [mine, theirs] = [own(declared, key), own(live, key)];
    // The options of one type of chart mean nothing to another.
    const open = key === 'extra' || (key === 'options' && isObject(theirs) && declared.type === live.type);
    const value = open
      ? overlay(mine, theirs)
      : key === 'options' && isObject(mine)
        ? mine
        : keepUndeclared(mine, theirs);
    if (value !== undefined) result[key] = value;
  }
  return result as T;
}

/** `declared` with the org's values at the paths that `ignoreChanges` names. */
export function keepIgnored(declared: JsonObject, live: JsonObject, paths: readonly string[] = []): JsonObject {
  return paths.reduce((spec, path) => asObject(takeAt(spec, live, parsePath(path))), declared);
}

function takeAt(declared: Value, live: Value, [step, ...rest]: Path): Value {
  if (step === undefined) return live;
  if (Array.isArray(declared)) {
    const earlier = partners(asList(live), declared);
    return declared.flatMap((item, j) => {
      const ignored = (step === '*' || step === j) && earlier[j] !== undefined;
      return [ignored ? (takeAt(item, earlier[j], rest) ?? item) : item];
    });
  }
  if (!isObject(declared ?? live)) return declared;
  const [mine, theirs] = [asObject(declared), asObject(live)];
  const result = { ...mine };
  for (const key of step === '*' ? keysOf(mine, theirs) : [String(step)]) {
    result[key] = takeAt(own(mine, key), own(theirs, key), rest);
  }
  return keysOf(result).length > 0 ? result : undefined;
}

/** `live` without the nested settings that `previous` declared and `declared` does not, so that they are not kept. */
export function withoutDropped<T extends Value>(live: T, previous: Value, declared: Value, isTop = true): T {
  if (Array.isArray(live)) {
    const [was, is] = [partners(asList(previous), live), partners(asList(declared), live)];
    return live.map((item, i) => (is[i] === undefined ? item : withoutDropped(item, was[i], is[i], false))) as T;
  }
  if (!isObject(live) || !isObject(previous)) return live;
  const result: JsonObject = {};
  for (const key of keysOf(live)) {
    const [value, was, is] = [own(live, key), own(previous, key), own(asObject(declared), key)];
    const isDropped = !isTop && was !== undefined && is === undefined && !isObject(value);
    if (!isDropped) result[key] = withoutDropped(value, was, is, false);
  }
  return result as T;
}
