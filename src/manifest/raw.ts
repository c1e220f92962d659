// What a YAML document holds before a schema says what its scalars are.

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

export type Raw = string | Bare | Raw[] | RawMap;
export type RawMap = { [key: string]: Raw };

export const isRawMap = (value: Raw | undefined): value is RawMap =>
  typeof value === 'object' && !Array.isArray(value) && !(value instanceof Bare);

export const textOf = (raw: Raw | undefined): string | undefined =>
  raw instanceof Bare ? raw.text : typeof raw === 'string' ? raw : undefined;

export const isNull = (raw: Raw): boolean => raw instanceof Bare && /^(|~|null)$/i.test(raw.text);
