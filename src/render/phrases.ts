// Values as a person would say them, and the form of each kind's wording.
import type { Field } from '../core/diff.js';
import { asText, isObject, type Json, type JsonObject, keysOf, omit, own } from '../core/json.js';

/** How the items under one key read. */
export type Phrase = {
  noun: string;
  say(item: JsonObject): string;
  /** What tells one item of a list from the others. By default, its `name` or its number. */
  name?(item: JsonObject): string | undefined;
  /** The items are a map's values, each under its own key. */
  isKeyed?: boolean;
  /** An item is short enough to be said again whole when a part of it changes. */
  isShort?: boolean;
  /** An item has keys of its own with this wording, as a joined report's block has a report's. */
  inner?(): Wording;
  /** Its own words for a change to one part of an item, which reads as one line in every format. */
  sayPart?(part: string, field: Field): { verb: string; before: string; after: string } | undefined;
};

/** All that rendering knows of a kind. */
export type Wording = {
  /** Keys in reading order, after the label and before the rest. */
  order?: string[];
  phrases?: Record<string, Phrase>;
  /** Lists of names, shown as what came and went. `usual` is what an absent list stands for. */
  names?: Record<string, { noun: string; usual?: string[] }>;
  /** Its own words for a change to a value that no phrase covers. */
  sayField?(field: Field): { subject: string; before?: string; after?: string } | undefined;
  /** What Salesforce deletes along with one. */
  deletedToo?: string;
  /** The HTML page draws its widgets. */
  isDrawn?: boolean;
};

const OPERATORS: Record<string, string> = {
  equals: '=',
  notEqual: '!=',
  lessThan: '<',
  greaterThan: '>',
  lessOrEqual: '<=',
  greaterOrEqual: '>=',
  notContain: 'does not contain',
  startsWith: 'starts with',
};

/** What has no name in the org, or none that this user can see, is held by id. An id tells a reader nothing. */
export const withoutIds = (text: string): string => text.replace(/\bid:[A-Za-z0-9]{15,18}\b/g, '(private or hidden)');

export function valuePhrase(value: Json | undefined): string {
  if (Array.isArray(value)) return `[${value.map(valuePhrase).join(', ')}]`;
  if (isObject(value))
    return `{ ${keysOf(value)
      .sort()
      .map((key) => `${key}: ${valuePhrase(value[key])}`)
      .join(', ')} }`;
  return typeof value !== 'string' || /^[\w.$@()!:+-]+$/.test(value) ? String(value) : `"${value}"`;
}

export const listed = (values: Json | undefined): string =>
  (Array.isArray(values) ? values : [values]).map(valuePhrase).join(', ');
export const sentence = (...parts: unknown[]): string =>
  parts.filter((part) => typeof part === 'string' && part).join(' ');
export const operator = (name: Json | undefined): string => own(OPERATORS, String(name ?? 'equals')) ?? String(name);

export function condition(filter: JsonObject): string {
  const other = asText(own(filter, 'valueOf'));
  return sentence(
    filter.column ?? filter.measure,
    operator(filter.operator),
    other ? `the value of ${other}` : listed(filter.value),
    filter.locked && '(locked)',
  );
}

/** The keys that a phrase has no words for, so that nothing goes unshown. */
export function otherKeys(item: JsonObject, said: string[]): string | false {
  const rest = omit(item, said);
  return keysOf(rest).length > 0 && valuePhrase(rest);
}
