// What a manifest leaves to the org is copied from the live value before comparing,
// so the differ needs no exceptions.
import { align, partners } from './align.js';
import { asList, asObject, isObject, type Json, type JsonObject, keysOf, mapValues, own } from './json.js';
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

/**
 * `live` without the nested settings that `previous` declared and `declared` does not, so that they are not kept.
 * What is under one of the `spared` keys stays.
 */
export function withoutDropped(live: JsonObject, previous: Value, declared: Value, spared: string[]): JsonObject {
  function prune(held: Value, was: Value, is: Value): Value {
    if (Array.isArray(held)) {
      const [earlier, now] = [partners(asList(was), held), partners(asList(is), held)];
      return held.map((item, i) => (now[i] === undefined ? item : (prune(item, earlier[i], now[i]) ?? null)));
    }
    if (!isObject(held) || !isObject(was)) return held;
    return mapValues(held, (value, key) => {
      const [earlier, now] = [own(was, key), own(asObject(is), key)];
      // At the top, a kind decides. It has no way to take back a key that it has no name for.
      const isTop = held === live;
      if (spared.includes(key) || earlier === undefined || (isTop && key === 'extra')) return value;
      return now === undefined && !isTop && !isObject(value) ? undefined : prune(value, earlier, now);
    });
  }
  return asObject(prune(live, previous, declared));
}
