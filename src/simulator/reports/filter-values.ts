import { badRequest } from '../api.js';
import { isDay, isInstant, isoSecond, midnightIn, relativeRange } from '../calendar.js';
import { derivedId, longId } from '../org/ids.js';
import { defaultCurrency } from '../org/locale.js';
import { nameFromLabel } from '../org/names.js';
import { type Org, today } from '../org/org.js';
import { sameText } from '../shape.js';
import { type Column, isNumeric, isTemporal, OPERATORS } from './report-type.js';

const AMOUNT = /^([A-Z]{3} )?([+-]?(?:\d{1,3}(?:,\d{3})+|\d+)?(?:\.\d+)?(?:[eE][+-]?\d+)?)%?$/;

/** The items of a filter value: commas part them, except between double quotes or within one number. */
export function splitValues(value: string, column: Column): string[] {
  if (isNumeric(column.type) && AMOUNT.test(value)) return [value];
  const items = [...`${value},`.matchAll(/\s*"((?:[^"]|"")*)"\s*,|([^,]*),/g)];
  return items.map(([, quoted, bare = '']) => quoted?.replaceAll('""', '"') ?? bare.trim());
}

export const joinValues = (items: string[]): string =>
  items.map((item) => (item.includes(',') ? `"${item}"` : item)).join(',');

export function parseAmount(item: string): number {
  return Number.parseFloat(AMOUNT.exec(item)?.[2]?.replaceAll(',', '') ?? '');
}

export function recordTypeSpellings(
  org: Org,
  column: Column,
  label: string,
): Record<'label' | 'qualified' | 'id', string> {
  const qualified = `${column.recordTypeOf}.${nameFromLabel(label)}`;
  return { label, qualified, id: derivedId('012', `${org.memory.directorySeed} ${qualified}`) };
}

/** The label of the record type that an item names in any spelling. */
export function recordTypeLabel(org: Org, column: Column, item: string): string | undefined {
  return column.values?.find((label) => {
    const { qualified, id } = recordTypeSpellings(org, column, label);
    return [label, qualified, nameFromLabel(label)].some((each) => sameText(each, item)) || longId(item) === id;
  });
}

export function respellRecordType(org: Org, column: Column, item: string): string {
  const label = recordTypeLabel(org, column, item);
  const spelling = org.switches.recordTypeSpelling;
  return label && spelling !== 'asSent' ? recordTypeSpellings(org, column, label)[spelling] : item;
}

function respellAmount(org: Org, column: Column, item: string): string {
  if (Number.isNaN(parseAmount(item))) throw badRequest(`The filter value ${item} for ${column.name} is not a number.`);
  const { numberSeparators, currencySpelling } = org.switches;
  const group = (digits: string): string => digits.replace(/\B(?=(\d{3})+$)/g, ',');
  const amount = numberSeparators ? item.replace(/(?<![\d.,eE])[1-9]\d{3,}/, group) : item;
  return column.type === 'currency' && currencySpelling === 'code' && !/^[A-Z]{3} /.test(item)
    ? `${defaultCurrency(org)} ${amount}`
    : amount;
}

function respellDate(org: Org, column: Column, item: string): string {
  if (relativeRange(item, today(org))) return item;
  if (isInstant(item)) return column.type === 'date' ? item.slice(0, 10) : isoSecond(Date.parse(item));
  const [, month, dayOfMonth = '', year] = /^(\d\d?)\/(\d\d?)\/(\d{4})$/.exec(item) ?? [];
  const day = month ? `${year}-${month.padStart(2, '0')}-${dayOfMonth.padStart(2, '0')}` : item;
  if (!isDay(day))
    throw badRequest(`Filter the date in the correct format: ${item} is neither a day nor a UTC instant.`);
  return column.type === 'date' ? day : isoSecond(midnightIn(org.timeZone, day));
}

function respellItem(org: Org, column: Column, item: string): string {
  if (column.type === 'boolean') {
    if (!/^(true|false|1|0)$/i.test(item))
      throw badRequest(`The filter value for ${column.name} must be True or False.`);
    return /^(true|1)$/i.test(item) ? 'True' : 'False';
  }
  if (item === '') return item;
  if (column.recordTypeOf) return respellRecordType(org, column, item);
  return isNumeric(column.type) ? respellAmount(org, column, item) : respellDate(org, column, item);
}

/** Checks a filter's value against its column, and gives it as the org would return it. Text stays as it is. */
export function respell(org: Org, column: Column, value: string): string {
  const { type } = column;
  if (!isNumeric(type) && !isTemporal(type) && type !== 'boolean' && !column.recordTypeOf) return value;
  return joinValues(splitValues(value, column).map((item) => respellItem(org, column, item)));
}

export function checkOperator(column: Column, operator: string): void {
  // A describe lists no order for ids, but tools page through a report by filtering past its last one.
  const isPaging = column.type === 'id' && OPERATORS.int.includes(operator);
  if (!isPaging && !OPERATORS[column.type].includes(operator)) {
    throw badRequest(`Specify a valid condition because ${operator} is invalid for ${column.name}.`);
  }
}
