import { compareText, inOrder } from './lists.js';

/** Plain data. A key that holds `undefined` counts as absent. */
export type Json = string | number | boolean | null | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json | undefined };

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

// What an org sends is read leniently: a value of the wrong shape counts as empty.
export const asObject = (value: unknown): JsonObject => (isObject(value) ? value : {});
export const asList = (value: unknown): Json[] => (Array.isArray(value) ? value : []);
export const asObjects = (value: unknown): JsonObject[] => asList(value).filter(isObject);
export const asTexts = (value: unknown): string[] => asList(value).flatMap((item) => asText(item) ?? []);

/** A scalar as text; undefined for anything else, and for empty text. */
export function asText(value: unknown): string | undefined {
  if (typeof value === 'string') return value || undefined;
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : undefined;
}

export function asNumber(value: unknown): number | undefined {
  const number = Number(asText(value));
  return Number.isFinite(number) ? number : undefined;
}

/** A key's value, never one inherited from Object: manifests have a key named `valueOf`. */
export function own<T>(record: { [key: string]: T } | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

/** The keys that hold a value in any of the objects, in order of appearance. */
export function keysOf(...objects: JsonObject[]): string[] {
  const keys = objects.map((object) => Object.keys(object).filter((key) => object[key] !== undefined));
  return keys.length === 1 ? (keys[0] as string[]) : [...new Set(keys.flat())];
}

export function equal(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, i) => equal(item, b[i]));
  if (!isObject(a) || !isObject(b)) return false;
  for (const key in a) if (!equal(a[key], own(b, key))) return false;
  for (const key in b) if (b[key] !== undefined && !Object.hasOwn(a, key)) return false;
  return true;
}

const isEmpty = (value: Json | undefined): boolean =>
  value === undefined || value === null || (typeof value === 'object' && Object.keys(value).length === 0);

/**
 * Drops, at every depth, the keys that hold null, an empty list or an empty map.
 * `columns: []` stays, since a report with no `columns` leaves them to the org.
 */
export function compact<T extends Json | undefined>(value: T): T {
  if (Array.isArray(value)) return value.map(compact) as T;
  if (!isObject(value)) return value;
  const result: JsonObject = {};
  for (const key in value) {
    const item = compact(value[key]);
    if ((!isEmpty(item) || (key === 'columns' && Array.isArray(item))) && key !== '__proto__') result[key] = item;
  }
  return result as T;
}

/** A copy with every object's keys in order, so that equal data gives equal bytes. */
export function sortKeys<T>(value: T): T {
  if (Array.isArray(value)) return value.map(sortKeys) as T;
  if (!isObject(value)) return value;
  const sorted: JsonObject = {};
  for (const key of inOrder(Object.keys(value), compareText))
    if (value[key] !== undefined && key !== '__proto__') sorted[key] = sortKeys(value[key]);
  return sorted as T;
}

export function mapValues<A, B>(record: Record<string, A>, change: (value: A, key: string) => B): Record<string, B> {
  // In a copy, even a key named __proto__ is a plain one.
  const result = { ...record } as Record<string, A | B>;
  for (const key in record) result[key] = change(record[key] as A, key);
  return result as Record<string, B>;
}

export function omit(object: JsonObject, keys: readonly string[]): JsonObject {
  return Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)));
}

/** Undefined in place of a default, which canonical forms leave out. */
export const unless = <T>(fallback: T, value: T | undefined): T | undefined =>
  equal(value, fallback) ? undefined : value;

export function parseJson(text: string): Json | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
