import { derivedId } from '../org/ids.js';
import type { Org } from '../org/org.js';
import { type Cell, type DataType, isNumeric, isTemporal } from '../reports/report-type.js';
import type { Field } from './fields.js';
import { dayOfCell } from './matching.js';

export interface Labelled {
  label: string;
  value: unknown;
}

export function dayLabel(day: string): string {
  const [year, month, dayOfMonth] = day.split('-').map(Number);
  return `${month}/${dayOfMonth}/${year}`;
}

export function numberLabel(value: number, { type, decimals }: { type: DataType; decimals?: number }): string {
  const places = decimals ?? (type === 'int' || (type === 'percent' && Number.isInteger(value)) ? 0 : 2);
  const digits = Math.abs(value)
    .toFixed(places)
    .replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
  return `${value < 0 ? '-' : ''}${type === 'currency' ? '$' : ''}${digits}${type === 'percent' ? '%' : ''}`;
}

function recordId(org: Org, prefix: string, name: string): string {
  const user = prefix === '005' ? org.users.all().find((each) => each.name === name) : undefined;
  return user?.id ?? derivedId(prefix, `${org.memory.directorySeed} ${name}`);
}

export function labelled(org: Org, field: Field, value: Cell): Labelled {
  if (value === null) return { label: '-', value };
  if (isTemporal(field.type)) return { label: dayLabel(dayOfCell(org, value)), value };
  if (isNumeric(field.type)) {
    return {
      label: numberLabel(Number(value), field),
      value: field.type === 'currency' ? { amount: value, currency: null } : value,
    };
  }
  return { label: String(value), value: field.idPrefix ? recordId(org, field.idPrefix, String(value)) : value };
}
