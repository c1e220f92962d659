// REST can keep what a manifest does not mention, so those values are copied from the org before comparing.
import { align, partners } from '../core/align.js';
import { asList, asObject, isObject, type Json, type JsonObject, keysOf, own } from '../core/json.js';
import type { Shape } from '../core/shape.js';

type Value = Json | undefined;

/** `declared` laid over `live` at every depth: what is not declared stays as it is. */
function overlay(declared: Value, live: Value, shape: Shape): Value {
  if (declared === undefined) return live;
  if (Array.isArray(declared) && Array.isArray(live)) {
    const origins = align(live, declared, shape);
    const byPlace = (item: Json): boolean => declared.length === live.length && asObject(item).column === undefined;
    return declared.map((item, j) => overlay(item, live[origins[j] ?? (byPlace(item) ? j : -1)], shape) ?? null);
  }
  if (!isObject(declared) || !isObject(live)) return declared;
  return Object.fromEntries(
    keysOf(declared, live).map((key) => [key, overlay(own(declared, key), own(live, key), shape)]),
  );
}

/** Keeps every undeclared key of the `extra` and `options` maps, wherever they are. */
export function keepUndeclared<T extends Value>(declared: T, live: Value, shape: Shape): T {
  if (Array.isArray(declared)) {
    const earlier = partners(asList(live), declared, shape);
    return declared.map((item, j) => keepUndeclared(item, earlier[j], shape)) as T;
  }
  if (!isObject(declared) || !isObject(live)) return declared;
  const result: JsonObject = {};
  for (const key of keysOf(declared, live)) {
    const [mine, theirs] = [own(declared, key), own(live, key)];
    // The options of one type of chart mean nothing to another.
    const open = key === 'extra' || (key === 'options' && isObject(theirs) && declared.type === live.type);
    const value = open
      ? overlay(mine, theirs, shape)
      : key === 'options' && isObject(mine)
        ? mine
        : keepUndeclared(mine, theirs, shape);
    if (value !== undefined) result[key] = value;
  }
  return result as T;
}
