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

/** A copy with each text changed, at any depth. `path` is reused, so `change` must copy it to keep it. */
export function mapTexts<T extends Json | undefined>(value: T, change: (text: string, path: Path) => Json): T {
  const path: Path = [];
  function below(item: Json | undefined, step: string | number): Json | undefined {
    path.push(step);
    const mapped = visit(item);
    path.pop();
    return mapped;
  }
  function visit(item: Json | undefined): Json | undefined {
    if (typeof item === 'string') return change(item, path);
    return Array.isArray(item) ? (item.map(below) as Json[]) : isObject(item) ? mapValues(item, below) : item;
  }
  return visit(value) as T;
}
