// Checks untyped JSON and gives it a type, for request bodies and for a project's extension alike.

export type Json = Record<string, unknown>;
export type UnknownKeys = 'kept' | 'dropped' | 'refused';

interface Place {
  path: string;
  unknownKeys: UnknownKeys;
}

export type Shape<T> = (value: unknown, at: Place) => T;

export class ShapeError extends Error {}

export function read<T>(shape: Shape<T>, value: unknown, unknownKeys: UnknownKeys = 'refused', path = ''): T {
  return shape(value, { path, unknownKeys });
}

export function isJson(value: unknown): value is Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function sameText(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

function mismatch(at: Place, expected: string): ShapeError {
  return new ShapeError(`${at.path || 'the top level'} must be ${expected}`);
}

function below(at: Place, key: string): Place {
  return { ...at, path: at.path ? `${at.path}.${key}` : key };
}

export function matching<T>(expected: string, test: (value: unknown) => boolean): Shape<T> {
  return (value, at) => {
    if (!test(value)) throw mismatch(at, expected);
    return value as T;
  };
}

export const anything: Shape<unknown> = (value) => value;
export const json = matching<Json>('a map', isJson);
export const text = matching<string>('text', (value) => typeof value === 'string');
export const flag = matching<boolean>('true or false', (value) => typeof value === 'boolean');
export const number = matching<number>('a number', Number.isFinite);

/** Takes a bare number or boolean where text is meant. */
export const scalarText: Shape<string> = (value, at) =>
  typeof value === 'number' || typeof value === 'boolean' ? String(value) : text(value, at);

export function integer(least: number, most = Number.POSITIVE_INFINITY): Shape<number> {
  const expected = `a whole number ${Number.isFinite(most) ? `from ${least} to ${most}` : `of ${least} or more`}`;
  return matching(expected, (value) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most);
}

/** Takes any letter case and gives the listed one. */
export function oneOf<const T extends string>(values: readonly T[]): Shape<T> {
  return (value, at) => {
    const found = values.find((candidate) => typeof value === 'string' && sameText(candidate, value));
    if (found === undefined) throw mismatch(at, `one of ${values.join(', ')}`);
    return found;
  };
}

export function or<T>(shape: Shape<T>, fallback: NoInfer<T>): Shape<T> {
  return (value, at) => (value === undefined || value === null ? fallback : shape(value, at));
}

export const nullable = <T>(shape: Shape<T>): Shape<T | null> => or<T | null>(shape, null);
export const optional = <T>(shape: Shape<T>): Shape<T | undefined> => or<T | undefined>(shape, undefined);

/** Text for which empty and missing are the same. */
export const textOrNull: Shape<string | null> = (value, at) => nullable(text)(value, at) || null;

/** A missing list is an empty one. */
export function list<T>(item: Shape<T>): Shape<T[]> {
  return (value, at) => {
    if (value === undefined || value === null) return [];
    if (!Array.isArray(value)) throw mismatch(at, 'a list');
    return value.map((each, index) => item(each, { ...at, path: `${at.path}[${index}]` }));
  };
}

/** A missing map is an empty one. */
export function map<T>(item: Shape<T>): Shape<Record<string, T>> {
  return (value, at) =>
    Object.fromEntries(Object.entries(json(value ?? {}, at)).map(([key, each]) => [key, item(each, below(at, key))]));
}

/** The keys in `readOnly` are accepted and left out of the result. */
export function object<Fields extends Record<string, Shape<unknown>>>(
  fields: Fields,
  readOnly: readonly string[] = [],
): Shape<{ [Key in keyof Fields]: ReturnType<Fields[Key]> }> {
  const known = Object.entries(fields);
  return (value, at) => {
    const given = json(value, at);
    const unknown = Object.entries(given).filter(([key]) => !Object.hasOwn(fields, key) && !readOnly.includes(key));
    if (unknown[0] && at.unknownKeys === 'refused') {
      const keys = Object.keys(fields).join(', ');
      throw new ShapeError(`${below(at, unknown[0][0]).path} is not a known key (the keys are ${keys})`);
    }
    const entries = known.map(([key, shape]) => [key, shape(given[key], below(at, key))]);
    return Object.fromEntries(at.unknownKeys === 'kept' ? [...entries, ...unknown] : entries);
  };
}

/** The part of a parsed body that a merge applies: what was sent, as against what the shape filled in. */
export function sentKeys<T extends object>(parsed: T, sent: Json, nullClears: boolean): Partial<T> {
  const applies = (key: string): boolean => Object.hasOwn(sent, key) && (nullClears || sent[key] !== null);
  return Object.fromEntries(Object.entries(parsed).filter(([key]) => applies(key))) as Partial<T>;
}
