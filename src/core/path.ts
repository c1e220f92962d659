import { isObject, type Json, own } from './json.js';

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
