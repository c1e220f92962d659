import { dayIn, isInstant, relativeRange } from '../calendar.js';
import { type Org, today } from '../org/org.js';
import { parseAmount, recordTypeLabel, splitValues } from '../reports/filter-values.js';
import { type Cell, type Cells, isNumeric, isTemporal } from '../reports/report-type.js';
import type { Field } from './fields.js';

export type RowTest = (cells: Cells) => boolean;

type Present = NonNullable<Cell>;

const collator = new Intl.Collator('en', { sensitivity: 'accent' });

export function compareCells(a: Present, b: Present): number {
  return typeof a === 'string' || typeof b === 'string'
    ? collator.compare(String(a), String(b))
    : Number(a) - Number(b);
}

export function dayOfCell(org: Org, value: Present): string {
  return isInstant(String(value)) ? dayIn(org.timeZone, Date.parse(String(value))) : String(value);
}

/** Gives a function that says whether a cell lies before (negative), at (0) or after one item of a filter value. */
function comparerFor(org: Org, field: Field, item: string): (value: Present) => number {
  if (field.type === 'boolean') return (value) => Number(value) - Number(/^(true|1)$/i.test(item));
  if (isNumeric(field.type)) return (value) => Number(value) - parseAmount(item);
  if (!isTemporal(field.type)) {
    const wanted = (field.recordTypeOf && recordTypeLabel(org, field, item)) || item;
    return (value) => compareCells(value, wanted);
  }
  if (isInstant(item)) return (value) => Date.parse(String(value)) - Date.parse(item);
  const { startDate, endDate } = relativeRange(item, today(org)) ?? { startDate: item, endDate: item };
  return (value) => {
    const day = dayOfCell(org, value);
    return day < startDate ? -1 : Number(day > endDate);
  };
}

const BY_ORDER: Record<string, (order: number) => boolean> = {
  equals: (order) => order === 0,
  lessThan: (order) => order < 0,
  greaterThan: (order) => order > 0,
  lessOrEqual: (order) => order <= 0,
  greaterOrEqual: (order) => order >= 0,
};

const BY_TEXT: Record<string, (value: string, item: string) => boolean> = {
  contains: (value, item) => value.includes(item),
  startsWith: (value, item) => value.startsWith(item),
  includes: (value, item) => item.split(';').every((part) => value.split(';').includes(part)),
};

const OPPOSITES: Record<string, string> = { notEqual: 'equals', notContain: 'contains', excludes: 'includes' };

function itemTest(org: Org, field: Field, operator: string, item: string): (value: Cell) => boolean {
  if (item === '') return (value) => operator === 'equals' && value === null;
  const byText = BY_TEXT[operator];
  if (byText) return (value) => value !== null && byText(String(value).toLowerCase(), item.toLowerCase());
  const compare = comparerFor(org, field, item);
  return (value) => value !== null && BY_ORDER[operator]?.(compare(value)) === true;
}

/** A row passes if any item of the value matches, or for a negative operator if none does. */
export function valueTest(org: Org, field: Field, operator: string, value: string): RowTest {
  const positive = OPPOSITES[operator] ?? operator;
  const tests = splitValues(value, field).map((item) => itemTest(org, field, positive, item));
  return (cells) => tests.some((test) => test(field.read(cells))) === (positive === operator);
}

export function fieldTest(field: Field, operator: string, other: Field): RowTest {
  const positive = OPPOSITES[operator] ?? operator;
  return (cells) => {
    const [a, b] = [field.read(cells), other.read(cells)];
    const holds =
      a === null || b === null ? positive === 'equals' && a === b : BY_ORDER[positive]?.(compareCells(a, b)) === true;
    return holds === (positive === operator);
  };
}
