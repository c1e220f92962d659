// Between an element's text and a key's value.
import { type Json, own } from '../core/json.js';

/** `read` gives nothing for text that `write` would not give back, which then stays under `xml`. */
export type Conversion = { read(text: string): Json | undefined; write(value: Json): string };

export function conversion(read: (text: string) => Json | undefined, write: (value: Json) => string): Conversion {
  return {
    read(text) {
      const value = read(text);
      return value !== undefined && write(value) === text ? value : undefined;
    },
    write,
  };
}

export const TEXT: Conversion = { read: (text) => text || undefined, write: String };
export const TEXT_OR_BLANK: Conversion = { read: (text) => text, write: String };
export const FLAG = conversion((text) => text === 'true', String);
export const OPPOSITE_FLAG = conversion(
  (text) => text !== 'true',
  (value) => String(!value),
);

export const matching = (pattern: RegExp): Conversion =>
  conversion((text) => (pattern.test(text) ? text : undefined), String);

export const integer = (least = -(2 ** 31), most = 2 ** 31): Conversion =>
  conversion((text) => (/^-?\d+$/.test(text) && +text >= least && +text <= most ? +text : undefined), String);

const finite = (text: string): number | undefined => (Number.isFinite(Number(text)) ? Number(text) : undefined);

/** A number in an element that the schema types as text. */
export const NUMBER = conversion(finite, String);

/** As Salesforce prints a double: 33.0, 0.5, 1.0E7. */
export const DOUBLE = conversion(finite, (value) => {
  const number = Number(value);
  const isPlain = number === 0 || (Math.abs(number) >= 1e-3 && Math.abs(number) < 1e7);
  const [digits = '', power] = (isPlain ? String(number) : number.toExponential()).split('e');
  return (digits.includes('.') ? digits : `${digits}.0`) + (power ? `E${Number(power)}` : '');
});

/** From each value of the key to its text. A value that is not listed is written as it is. */
export function choice(texts: Record<string, string>): Conversion {
  const values = new Map(Object.entries(texts).map(([value, text]) => [text, value]));
  return { read: (text) => values.get(text), write: (value) => own(texts, String(value)) ?? String(value) };
}

/** Words that are the same on both sides, separated by spaces. */
export const oneOf = (words: string): Conversion =>
  choice(Object.fromEntries(words.split(/\s+/).map((word) => [word, word])));
