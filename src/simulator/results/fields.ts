import { badRequest } from '../api.js';
import { DAY_MS, isoSecond } from '../calendar.js';
import type { Bucket, ReportDefinition, RowFormula } from '../reports/definition.js';
import { type Cell, type Cells, type Column, isNumeric, isTemporal, type ReportType } from '../reports/report-type.js';
import { sameText } from '../shape.js';
import { compileFormula, type Formula } from './formula.js';

/** Anything that a report can show, filter or group by: a column of its type, a bucket or a row-level formula. */
export interface Field extends Column {
  read(cells: Cells): Cell;
  decimals?: number;
}

export const plainField = (column: Column): Field => ({
  ...column,
  read: (cells) => cells[column.name] ?? (column.type === 'boolean' ? false : null),
});

export function columnField(type: ReportType, name: string): Field {
  // A historical column is named with its snapshot date: Opportunity__hd.Amount__hst.N_DAYS_AGO:1.
  const column = type.columns.get(type.historical ? name.replace(/(?<=__hst)\..+$/, '') : name);
  if (!column) throw badRequest(`${name} is not a valid column for the report type ${type.name}.`);
  return { ...plainField(column), name };
}

function bucketField(type: ReportType, bucket: Bucket): Field {
  const source = columnField(type, bucket.sourceColumnName);
  const byRange = bucket.bucketType === 'number' || bucket.bucketType === 'percent';
  if (byRange !== isNumeric(source.type))
    throw badRequest(`A ${bucket.bucketType} bucket cannot be made from ${source.name}.`);

  function read(cells: Cells): Cell {
    const value = source.read(cells);
    if (!byRange) {
      const isMember = (member: string): boolean => sameText(member, String(value ?? ''));
      return (
        bucket.values.find((group) => group.sourceDimensionValues?.some(isMember))?.label ??
        bucket.otherBucketLabel ??
        value
      );
    }
    if (value === null && !bucket.nullTreatedAsZero) return null;
    return bucket.values.find(({ rangeUpperBound: bound }) => bound === null || Number(value) <= bound)?.label ?? null;
  }

  return {
    name: bucket.developerName,
    label: bucket.label,
    type: 'string',
    values: bucket.values.map(({ label }) => label),
    read,
  };
}

/** Within a formula a percentage is a fraction, and a date is a count of days. */
function formulaOperand(field: Field): Formula<Cells> {
  return (cells) => {
    const value = field.read(cells);
    if (value === null) return null;
    if (field.type === 'percent') return Number(value) / 100;
    return isTemporal(field.type) ? Date.parse(String(value)) / DAY_MS : value;
  };
}

function formulaField(
  type: ReportType,
  name: string,
  { formula, formulaType, label, decimalPlaces }: RowFormula,
): Field {
  const compute = compileFormula(formula, (column) => formulaOperand(columnField(type, column)));

  function read(cells: Cells): Cell {
    const value = compute(cells);
    if (formulaType === 'text') return value === null ? null : String(value);
    if (typeof value !== 'number') return null;
    if (formulaType === 'number') return value;
    const ms = new Date(value * DAY_MS).getTime();
    return Number.isNaN(ms) ? null : isoSecond(ms).slice(0, formulaType === 'date' ? 10 : undefined);
  }

  const dataType = formulaType === 'number' ? 'double' : formulaType === 'text' ? 'string' : formulaType;
  return { name, label, type: dataType, decimals: decimalPlaces ?? undefined, read };
}

/** Gives a way to look up a report's fields, which throws the API's error for one that is invalid. */
export function fieldsOf(type: ReportType, definition: ReportDefinition): (name: string) => Field {
  const formulas = new Map(Object.entries(definition.customDetailFormula));
  return (name) => {
    const bucket = definition.buckets.find(({ developerName }) => developerName === name);
    const formula = formulas.get(name);
    if (bucket) return bucketField(type, bucket);
    return formula ? formulaField(type, name, formula) : columnField(type, name);
  };
}
