import { badRequest } from '../api.js';
import type { ReportDefinition } from '../reports/definition.js';
import { type Cell, type Cells, type DataType, isNumeric } from '../reports/report-type.js';
import type { Field } from './fields.js';
import { compileFormula, type Formula } from './formula.js';

export interface Measure {
  name: string;
  label: string;
  type: DataType;
  decimals?: number;
  /** The column that is summarised. */
  column?: string;
  compute: Formula<Cells[]>;
}

const sum = (values: Cell[]): number => values.reduce<number>((total, value) => total + Number(value), 0);
const extreme = (pick: (a: number, b: number) => number) => (values: Cell[]) =>
  values.length > 0 ? values.map(Number).reduce((a, b) => pick(a, b)) : null;

const SUMMARIES = [
  { prefix: 's', inFormula: 'SUM', label: 'Sum of', reduce: sum },
  {
    prefix: 'a',
    inFormula: 'AVG',
    label: 'Average',
    reduce: (values: Cell[]) => (values.length > 0 ? sum(values) / values.length : null),
  },
  { prefix: 'm', inFormula: 'MIN', label: 'Smallest', reduce: extreme(Math.min) },
  { prefix: 'mx', inFormula: 'MAX', label: 'Largest', reduce: extreme(Math.max) },
  { prefix: 'u', inFormula: 'UNIQUE', label: 'Unique Count of', reduce: (values: Cell[]) => new Set(values).size },
];

const ROW_COUNT: Measure = { name: 'RowCount', label: 'Record Count', type: 'int', compute: (rows) => rows.length };

function summaryMeasure(name: string, fieldNamed: (name: string) => Field): Measure {
  const [prefix, column] = name.split('!');
  const summary = SUMMARIES.find((each) => each.prefix === prefix);
  if (!summary || !column) throw badRequest(`${name} is not a valid aggregate.`);
  const field = fieldNamed(column);
  const counts = prefix === 'u';
  if (!counts && !isNumeric(field.type) && field.type !== 'boolean')
    throw badRequest(`${column} is not numeric, so ${name} is invalid.`);
  const whole = field.type === 'int' || field.type === 'boolean';
  return {
    name,
    label: `${summary.label} ${field.label}`,
    type: counts ? 'int' : whole ? (prefix === 'a' ? 'double' : 'int') : field.type,
    decimals: counts ? undefined : field.decimals,
    column,
    compute: (rows) => summary.reduce(rows.map(field.read).filter((value) => value !== null)),
  };
}

/** A summary formula names a measure as RowCount or AMOUNT:SUM. */
function formulaOperand(reference: string, fieldNamed: (name: string) => Field): Formula<Cells[]> {
  if (reference.toLowerCase() === 'rowcount') return ROW_COUNT.compute;
  const [column, operation] = reference.split(':');
  const summary = SUMMARIES.find(({ inFormula }) => inFormula === operation?.toUpperCase());
  if (!summary) throw badRequest(`The formula is invalid: ${reference} is not a summary field.`);
  return summaryMeasure(`${summary.prefix}!${column}`, fieldNamed).compute;
}

/** Throws the API's error if the report can have no such measure. */
export function measureNamed(name: string, definition: ReportDefinition, fieldNamed: (name: string) => Field): Measure {
  if (name === ROW_COUNT.name) return ROW_COUNT;
  const formula = Object.hasOwn(definition.customSummaryFormula, name)
    ? definition.customSummaryFormula[name]
    : undefined;
  if (!formula) return summaryMeasure(name, fieldNamed);
  const compute = compileFormula(formula.formula, (reference) => formulaOperand(reference, fieldNamed));
  return {
    name,
    label: formula.label,
    type: formula.formulaType === 'number' ? 'double' : formula.formulaType,
    decimals: formula.decimalPlaces,
    compute(rows) {
      const value = compute(rows);
      return typeof value === 'number' ? value * (formula.formulaType === 'percent' ? 100 : 1) : null;
    },
  };
}
