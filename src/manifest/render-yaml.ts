// Values as YAML fragments, laid out as a person would: short things on one line, the rest in blocks.
// The yaml package prints whole documents; an edit in place needs pieces that fit a given spot.
import type { Scalar } from 'yaml';
import { isObject, type Json } from '../core/json.js';
import { NOT_TEXT } from './raw.js';

const LONGEST_INLINE = 100;

const holdsOnlyScalars = (value: Json): boolean => Object.values(value ?? {}).every((item) => typeof item !== 'object');

/** On one line, fit to stand inside { } or [ ]. */
export function inlineYaml(value: Json, style?: Scalar.Type): string {
  if (Array.isArray(value)) return `[${value.map((item) => inlineYaml(item)).join(', ')}]`;
  if (isObject(value)) {
    const pairs = Object.entries(value).flatMap(([key, item]) =>
      item === undefined ? [] : [`${inlineYaml(key)}: ${inlineYaml(item)}`],
    );
    return pairs.length > 0 ? `{ ${pairs.join(', ')} }` : '{}';
  }
  if (typeof value !== 'string') return String(value);
  if (style === 'QUOTE_SINGLE' && !UNPRINTED.test(value)) return `'${value.replaceAll("'", "''")}'`;
  if (style !== 'QUOTE_DOUBLE' && isPlain(value)) return value;
  return JSON.stringify(value).replace(
    new RegExp(UNPRINTED, 'gu'),
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

const UNPRINTED = /[\p{Cc}\u2028\u2029\ufeff\ufffe\uffff]/u;

// Narrower than YAML demands, so that other YAML readers see the same text.
const isPlain = (text: string): boolean =>
  /^[\p{L}_$(/][\p{L}\p{M}\p{N}_ .$@()/!'%+=<>*&?:;-]*$/u.test(text) &&
  !/: |:$| $/.test(text) &&
  !NOT_TEXT.test(text) &&
  !/^(y|n|yes|no|on|off)$/i.test(text);

function fitsInline(value: Json, isItem: boolean): boolean {
  if (typeof value !== 'object' || value === null || Object.keys(value).length === 0) return true;
  const isFlat =
    holdsOnlyScalars(value) ||
    (isItem &&
      isObject(value) &&
      Object.values(value).every((item) => holdsOnlyScalars(typeof item === 'object' ? item : null)));
  return isFlat && inlineYaml(value).length <= LONGEST_INLINE;
}

const isBlockText = (value: Json): value is string =>
  typeof value === 'string' &&
  /^\S.*\n(.*\n)*.*\S$/.test(value) &&
  !UNPRINTED.test(value.replaceAll('\n', '')) &&
  !/ $/m.test(value);

const indented = (lines: string[]): string[] => lines.map((line) => line && `  ${line}`);

/** The lines of a list item's value, less its dash. */
export function itemLines(value: Json): string[] {
  return fitsInline(value, true) ? [inlineYaml(value)] : blockLines(value);
}

export function pairLines(key: string, value: Json): string[] {
  if (isBlockText(value)) return [`${inlineYaml(key)}: |-`, ...indented(value.split('\n'))];
  return fitsInline(value, false)
    ? [`${inlineYaml(key)}: ${inlineYaml(value)}`]
    : [`${inlineYaml(key)}:`, ...indented(blockLines(value))];
}

export const dashed = ([first, ...rest]: string[]): string[] => [`- ${first}`, ...indented(rest)];

function blockLines(value: Json): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => dashed(itemLines(item)));
  return Object.entries(value ?? {}).flatMap(([key, item]) => (item === undefined ? [] : pairLines(key, item)));
}

export const documentYaml = (value: Json): string => `${blockLines(value).join('\n')}\n`;
