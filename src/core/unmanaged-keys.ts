// What a manifest leaves to the org is copied from the live value before comparing,
// so the differ needs no exceptions.

import { partners } from './align.js';
import { asList, asObject, isObject, type Json, type JsonObject, keysOf, mapValues, own } from './json.js';
import { type Path, parsePath } from './path.js';
import type { Shape } from './shape.js';

type Value = Json | undefined;

/** `declared` with the org's values at the paths that `ignoreChanges` names. */
export function keepIgnored(
  declared: JsonObject,
  live: JsonObject,
  shape: Shape,
  paths: readonly string[] = [],
): JsonObject {
  return paths
    .map(parsePath)
    .reduce((spec, path) => asObject(takeAt(spec, live, shape.inSpec?.(path) ?? path, shape)), declared);
}

function takeAt(declared: Value, live: Value, [step, ...rest]: Path, shape: Shape): Value {
  if (step === undefined) return live;
  if (Array.isArray(declared)) {
    const earlier = partners(asList(live), declared, shape);
    return declared.map((item, j) => {
      const ignored = (step === '*' || step === j) && earlier[j] !== undefined;
      return ignored ? (takeAt(item, earlier[j], rest, shape) ?? item) : item;
    });
  }
  if (!isObject(declared ?? live)) return declared;
  const [mine, theirs] = [asObject(declared), asObject(live)];
  const result = { ...mine };
  for (const key of step === '*' ? keysOf(mine, theirs) : [String(step)]) {
    result[key] = takeAt(own(mine, key), own(theirs, key), rest, shape);
  }
  return keysOf(result).length > 0 ? result : undefined;
}

/**
 * `live` without the nested settings that `previous` declared and `declared` does not, so that they are not kept.
 * What is under one of the `spared` keys stays, except for the shape's `neverLeft`.
 */
export function withoutDropped(
  live: JsonObject,
  previous: Value,
  declared: Value,
  shape: Shape,
  spared: string[],
): JsonObject {
  function prune(held: Value, was: Value, is: Value): Value {
    if (Array.isArray(held)) {
      const [earlier, now] = [partners(asList(was), held, shape), partners(asList(is), held, shape)];
      return held.map((item, i) => (now[i] === undefined ? item : (prune(item, earlier[i], now[i]) ?? null)));
    }
    if (!isObject(held) || !isObject(was)) return held;
    return mapValues(held, (value, key) => {
      const [earlier, now] = [own(was, key), own(asObject(is), key)];
      // At the top, a kind decides. It has no way to take back a key that it has no name for.
      const isTop = held === live;
      if (earlier === undefined || (isTop && key === 'extra')) return value;
      if (spared.includes(key))
        return prune(
          value,
          Object.fromEntries((shape.neverLeft ?? []).map((name) => [name, own(asObject(earlier), name)])),
          now,
        );
      return now === undefined && !isTop && !isObject(value) ? undefined : prune(value, earlier, now);
    });
  }
  return asObject(prune(live, previous, declared));
}

/** `live` without anything that `declared` does not mention, at any depth. */
export function asFarAsDeclared(live: Value, declared: Value, shape: Shape): Value {
  if (declared === undefined) return undefined;
  if (Array.isArray(live) && live.every(isObject)) {
    const twins = partners(asList(declared), live, shape);
    return live.map((item, i) => asFarAsDeclared(item, twins[i], shape)).filter(isObject);
  }
  if (!isObject(live) || !isObject(declared)) return live;
  return mapValues(live, (value, key) => asFarAsDeclared(value, own(declared, key), shape));
}
