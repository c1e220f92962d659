// What a YAML document holds before a schema says what its scalars are.
import { mapValues } from '../core/json.js';

export const NOT_TEXT = /^(|~|null|true|false|[-+]?(\.\d+|\d+(\.\d*)?)(e[-+]?\d+)?)$/i;

/** An unquoted scalar that YAML would take for a number, a boolean or null. */
export class Bare {
  constructor(readonly text: string) {}

  // With these two, js-yaml keeps the text of a key such as `2024`.
  get [Symbol.toStringTag](): string {
    return 'Bare';
  }
  toString(): string {
    return this.text;
  }
}

type Nested<Scalar> = Scalar | Nested<Scalar>[] | { [key: string]: Nested<Scalar> };
export type Raw = Nested<string | Bare>;
export type RawMap = { [key: string]: Raw };

export const isRawMap = (value: Raw | undefined): value is RawMap =>
  typeof value === 'object' && !Array.isArray(value) && !(value instanceof Bare);

export const textOf = (raw: Raw | undefined): string | undefined =>
  raw instanceof Bare ? raw.text : typeof raw === 'string' ? raw : undefined;

export const isNull = (raw: Raw): boolean => raw instanceof Bare && /^(|~|null)$/i.test(raw.text);

/** A copy with each scalar changed, at any depth. */
export function mapScalars<T>(raw: Raw, change: (scalar: string | Bare) => T): Nested<T> {
  if (Array.isArray(raw)) return raw.map((item) => mapScalars(item, change));
  return isRawMap(raw) ? mapValues(raw, (item) => mapScalars(item, change)) : change(raw);
}
