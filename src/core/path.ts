import { isObject, type Json, mapValues, own } from './json.js';

export type Path = (string | number)[];

export function formatPath(path: Path): string {
  return path.map((step, i) => (typeof step === 'number' ? `[${step}]` : i === 0 ? step : `.${step}`)).join('');
}

/** Reads `filters[0].value`. The index `[*]` becomes the step `*`. */
export function parsePath(text: string): Path {
  return [...text.matchAll(/\[(\d+|\*)\]|([^.[\]]+)/g)].map(([, index, key]) =>
    index === undefined || index === '*' ? (key ?? '*') : Number(index),
  );
}

export function valueAt(value: Json | undefined, path: Path): Json | undefined {
  return path.reduce<Json | undefined>((at, step) => {
    if (Array.isArray(at)) return typeof step === 'number' ? at[step] : undefined;
    return isObject(at) ? own(at, String(step)) : undefined;
  }, value);
}

export const startsWith = (path: Path, prefix: Path): boolean => prefix.every((step, i) => path[i] === step);

/** A copy with each text changed, at any depth. */
export function mapTexts<T extends Json | undefined>(
  value: T,
  change: (text: string, path: Path) => Json,
  path: Path = [],
): T {
  if (typeof value === 'string') return change(value, path) as T;
  if (Array.isArray(value)) return value.map((item, i) => mapTexts(item, change, [...path, i])) as T;
  return isObject(value) ? (mapValues(value, (item, key) => mapTexts(item, change, [...path, key])) as T) : value;
}
