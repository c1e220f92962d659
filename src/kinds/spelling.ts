// What is mere spelling. Any other difference between a manifest and the org is a real one.

import { sameId } from '../core/address.js';
import { equal, isObject, type Json, own } from '../core/json.js';
import type { LooseMatch } from '../core/kind.js';
import { isRecordTypeColumn } from '../salesforce/record-types.js';
import { type FilterValue, itemsOf } from './values.js';

/** What is known of a filter's column. With no data type, the rules of every type but text apply. */
export type Typed = { dataType?: string; values?: string[][]; isRecordType?: boolean };

const HOUR = 3_600_000;
const RELATIVE_DATE = /^(this|last|next|today|yesterday|tomorrow|n|\d+)(?![a-z\d])/i;

export const asCheckbox = (text: string): boolean | undefined =>
  own({ true: true, 1: true, false: false, 0: false }, text.trim().toLowerCase());

function sameCheckbox(a: string, b: string): boolean {
  return asCheckbox(a) !== undefined && asCheckbox(a) === asCheckbox(b);
}

function sameNumber(a: string, b: string, strict?: boolean): boolean {
  const read = (text: string): string[] =>
    /^(?:([A-Z]{3}) ?|[$€£¥])?(-?(?:\d{1,3}(?:,\d{3})+|\d*)(?:\.\d+)?(?:e\d+)?)%?$/.exec(text) ?? [];
  const [[, currencyA, digitsA], [, currencyB, digitsB]] = [read(a), read(b)];
  if (!digitsA || !digitsB || ((strict || (currencyA && currencyB)) && currencyA !== currencyB)) return false;
  return Number(digitsA.replaceAll(',', '')) === Number(digitsB.replaceAll(',', ''));
}

function sameDate(a: string, b: string, strict?: boolean): boolean {
  const day = (text: string): number => {
    const [, month, date, year] = /^(\d\d?)\/(\d\d?)\/(\d{4})$/.exec(text) ?? [];
    if (year) return Date.UTC(Number(year), Number(month) - 1, Number(date));
    return /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : Number.NaN;
  };
  const instant = (text: string): number =>
    /^\d{4}-\d\d-\d\dT.*(Z|[+-]\d\d:?\d\d)$/.test(text) ? Date.parse(text) : Number.NaN;
  // Whoever saved it may be in any zone, from UTC+14 to UTC-11.
  const isMidnight = (offset: number): boolean =>
    !strict && offset >= -14 * HOUR && offset <= 11 * HOUR && offset % (HOUR / 4) === 0;
  const literal = (text: string): string => text.toUpperCase().replace(/[ _]+/g, ' ');
  return (
    day(a) === day(b) ||
    instant(a) === instant(b) ||
    isMidnight(instant(a) - day(b)) ||
    isMidnight(instant(b) - day(a)) ||
    (RELATIVE_DATE.test(a) && literal(a) === literal(b))
  );
}

/** A label, and the API name that Salesforce derives from it, with or without its object. */
function sameRecordType(a: string, b: string): boolean {
  const bare = (text: string): string => text.replace(/^\w+\.(?=\w+$)/, '').replace(/[^\p{L}\p{N}]+/gu, '_');
  return bare(a) === bare(b);
}

const NUMERIC = /^(int|double|number|currency|percent)$/;
export const isNumeric = (dataType: string): boolean => NUMERIC.test(dataType);

const BY_DATA_TYPE: [RegExp, (a: string, b: string, strict?: boolean) => boolean][] = [
  [/^boolean$/, sameCheckbox],
  [NUMERIC, sameNumber],
  [/^date(time)?$/, sameDate],
];

/** `strict` leaves out the rules that are only guesses. */
function sameItem(a: string, b: string, { dataType, values = [], isRecordType }: Typed, strict: boolean): boolean {
  if (a === b || (/^[A-Za-z0-9]{15}$/.test(a.length < b.length ? a : b) && a.length + b.length === 33 && sameId(a, b)))
    return true;
  // A picklist value or a record type, by label, API name or id.
  if (values.some((names) => names.includes(a) && names.includes(b))) return true;
  if (isRecordType && sameRecordType(a, b)) return true;
  return BY_DATA_TYPE.some(([types, same]) => (dataType ? types.test(dataType) : !strict) && same(a, b, strict));
}

/** The column, with the org's record types among its values if it holds one. */
export const withRecordTypes = (column: string, typed: Typed, recordTypes: string[][]): Typed =>
  isRecordTypeColumn(column)
    ? { ...typed, values: [...(typed.values ?? []), ...recordTypes], isRecordType: true }
    : typed;

/** Whether `a`, from the org, is the declared `b`. */
export function sameValue(a: FilterValue, b: FilterValue, column: Typed, looseMatch: LooseMatch): boolean {
  if (equal(a, b)) return true;
  const strict = !looseMatch(a, b);
  const [mine, theirs] = [itemsOf(a).map((item) => item.trim()), itemsOf(b).map((item) => item.trim())];
  if (mine.length === theirs.length) return mine.every((item, i) => sameItem(item, theirs[i] ?? '', column, strict));
  // 100,000 with no quotes around it reads as two values.
  const [joined, other] = [mine.join(','), theirs.join(',')];
  return Math.min(mine.length, theirs.length) === 1 && joined !== other && sameItem(joined, other, column, strict);
}

const squeezed = (text: string): string => text.replace(/\s+/g, '').toUpperCase();
const trimmed = (text: string): string => text.replaceAll('\r\n', '\n').trim();
// Black comes back as 0.
const colour = (text: string): string => text.replace('#', '').toLowerCase().padStart(6, '0');
const lower = (text: string): string => text.toLowerCase();

/** For text outside filters: by its key, the form in which two spellings agree. */
const BY_KEY: Record<string, (text: string) => string> = {
  label: trimmed,
  description: trimmed,
  formula: trimmed,
  header: trimmed,
  title: trimmed,
  footer: trimmed,
  filterLogic: squeezed,
  color: colour,
  palette: lower,
  legendPosition: lower,
  displayUnits: lower,
  groupByType: lower,
  rangeType: lower,
  flexTableType: lower,
  summaryAxisLocations: lower,
  attachment: lower,
  type: (name) => name.toLowerCase().replace(/[ _-]/g, ''),
  aggregateName: (name) => name.replace(/^x!/, 'mx!'),
  recordId: (id) => id.slice(0, 15),
};

/** `live`, with the text of `like` wherever the same place holds the same thing. */
export function normalizeText<T extends Json | undefined>(live: T, like: Json | undefined, key = ''): T {
  if (equal(live, like)) return live;
  if (typeof like === 'string' && (typeof live === 'string' || typeof live === 'number')) {
    const normal = own(BY_KEY, key);
    return normal && normal(String(live)) === normal(like) ? (like as T) : live;
  }
  if (Array.isArray(live) && Array.isArray(like)) {
    // The order of the values in a bucket's group means nothing.
    if (key === 'values' && equal(live.toSorted(), like.toSorted())) return like as T;
    return live.map((item, i) => normalizeText(item, like[i], key)) as T;
  }
  if (!isObject(live) || !isObject(like)) return live;
  return Object.fromEntries(
    Object.entries(live).map(([name, value]) => [name, normalizeText(value, own(like, name), name)]),
  ) as T;
}
