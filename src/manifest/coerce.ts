// Gives raw values the types that the schema asks for, and puts variables in.
import { error, type Finding } from '../core/diagnostics.js';
import { type Json, type JsonObject, own } from '../core/json.js';
import type { Path } from '../core/path.js';
import { MOST_VALUES } from './limits.js';
import { Bare, isNull, isRawMap, type Raw, type RawMap, textOf } from './raw.js';
import { childOf, type Schema, typesOf } from './schemas.js';
import { type Substitute, substituter, type Variables } from './variables.js';

const NUMBER = /^[-+]?(\.\d+|\d+(\.\d*)?)(e[-+]?\d+)?$/i;
const BOOLEANS: Record<string, boolean> = { true: true, yes: true, on: true, false: false, no: false, off: false };

/** Letter case, spaces and underscores do not tell one choice from another. */
const folded = (text: string): string => text.toLowerCase().replace(/[ _-]/g, '');

function scalar(raw: string | Bare, schema: Schema | undefined): Json {
  const text = textOf(raw) ?? '';
  const [type] = typesOf(schema);
  // Examples are not every choice, so HorizontalBar may be an org's own word and not a slip for Horizontal Bar.
  const fold = schema?.enum || /[ _-]/.test(text) ? folded : (word: string): string => word.toLowerCase();
  const choice = (schema?.enum ?? schema?.examples)?.find((known) => fold(String(known)) === fold(text));
  if (choice !== undefined) return choice;
  if (type === 'integer' || type === 'number') return NUMBER.test(text.trim()) ? Number(text) : text;
  if (type === 'boolean') return own(BOOLEANS, text.toLowerCase()) ?? text;
  if (type === 'string' || schema?.enum || typeof raw === 'string') return text;
  // No schema says what it is, so it is what YAML says.
  return isNull(raw) ? null : (own(BOOLEANS, text.toLowerCase()) ?? Number(text));
}

// A document may be as large as its own limit allows, and its variables may add as much again.
const LARGEST = 2 * MOST_VALUES;

/** `size` counts the values, and a long text as several. */
export function coerce(
  document: RawMap,
  root: Schema,
  variables: Variables | undefined,
): { value: JsonObject; findings: Finding[]; size: number } {
  const findings: Finding[] = [];
  let size = 0;

  function read(written: Raw, schema: Schema | undefined, path: Path, substitute: Substitute | undefined): Json {
    if (size > LARGEST) return null;
    if (substitute && typeof written === 'string' && written.includes('${'))
      return read(substitute(written, path), schema, path, undefined);
    size += 1 + (typeof written === 'string' ? written.length >> 4 : 0);
    if (Array.isArray(written))
      return written.map((item, i) => read(item, childOf(schema, i, root), [...path, i], substitute));
    if (!isRawMap(written)) return scalar(written, schema);
    const result: JsonObject = {};
    for (const [key, item] of Object.entries(written)) {
      const child = childOf(schema, key, root);
      // A filter's value is the text as typed, even `null`; anywhere else, null is the same as no key.
      const isValue = key === 'value' && child !== undefined;
      if (isValue && item instanceof Bare && item.text === '') {
        findings.push(error('missing-value', [...path, key], 'value is empty. For a blank value, write "".'));
      }
      const isUnknown = child === undefined && schema?.additionalProperties === false;
      if (isValue || isUnknown || !isNull(item)) result[key] = read(item, child, [...path, key], substitute);
    }
    return result;
  }

  const value = read(document, root, [], variables && substituter(variables, findings)) as JsonObject;
  if (size <= LARGEST) return { value, findings, size };
  const message = `With its variables put in, this document has more than ${LARGEST} values, which is the limit.`;
  return { value: {}, findings: [error('too-big', [], message)], size };
}
