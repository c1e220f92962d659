// Whether a slot uses a field, or one value of a field. `impact` lists what these find, and `replace` rewrites it.
import { memo } from '../../core/lists.js';
import { sameName } from '../../core/words.js';
import { type Match, matchField, mentionOf, type Source } from '../../fields/index.js';
import type { Slot } from '../../kinds/slots/slot.js';

export const bestOf = (matches: (Match | undefined)[]): Match | undefined =>
  matches.includes('exact') ? 'exact' : matches.find(Boolean);

/** `object` is the related object of a cross filter. */
export type ColumnMatcher = (column: string, object?: string) => Match | undefined;

/** `field` is `Object.Field`, or any spelling of a column. */
export function columnMatcher(field: string, source: Source): ColumnMatcher {
  const mention = new RegExp(mentionOf(field, source), 'i');
  const [type, known] = [{ source }, new Map<string, Match | undefined>()];
  return (column, object) =>
    mention.test(column)
      ? memo(known, `${column} ${object}`, () => matchField(field, column, type, object))
      : undefined;
}

/** A filter ignores letter case, and spaces or quotes around a value. */
const isValue = (written: string, value: string): boolean =>
  [written.trim(), written.trim().replace(/^"(.*)"$/s, '$1')].some((text) => sameName(text, value));

/** One item of a filter on a multi-select picklist can name several values: East;West. */
const partsOf = (item: string, { operator = '' }: Slot): string[] =>
  /^(in|ex)cludes$/.test(operator) ? item.split(';') : [item];

export const hasValue = (slot: Slot, value: string): boolean =>
  slot.holds === 'value' && slot.names.flatMap((item) => partsOf(item, slot)).some((part) => isValue(part, value));

/** The slot's text, with `to` in place of `value`. */
export const withValue = (slot: Slot, value: string, to: string): string =>
  slot.map((item) =>
    partsOf(item, slot)
      .map((part) => (isValue(part, value) ? to : part))
      .join(';'),
  );

/** Whether a slot compares with a value, and if that is not certain, why not. */
export type ValueUse = { match: Match; doubt?: string };

const possible = (doubt: string): ValueUse => ({ match: 'possible', doubt });

export function valueUse(slot: Slot, isColumn: ColumnMatcher, value: string): ValueUse | undefined {
  if (slot.holds === 'column' && slot.use === 'formula') {
    const isQuoted = ['"', "'"].some((quote) => slot.text.toLowerCase().includes(quote + value.toLowerCase() + quote));
    return isQuoted && slot.names.some((name) => isColumn(name))
      ? possible('The formula has both the column and the value, but may not compare them.')
      : undefined;
  }
  const matches = hasValue(slot, value) ? (slot.columns ?? []).map((column) => isColumn(column, slot.object)) : [];
  const match = bestOf(matches);
  if (!match) return undefined;
  if (match === 'possible') return possible(`Nothing says which field ${slot.columns?.[matches.indexOf(match)]} is.`);
  if (/^(contains|notContain|startsWith)$/.test(slot.operator ?? ''))
    return possible(`With ${slot.operator}, it may stand for other values too.`);
  const isShared = matches.some((one) => one !== 'exact');
  return { match, doubt: isShared ? 'The filter gives other widgets this value for another column.' : undefined };
}
