// Every column that a report names, and what for.
import type { Path } from '../../core/path.js';
import { summarised } from '../measures.js';
import { type Formula, otherColumn, type ReportSpec, sortsOf } from './spec.js';

export type ColumnUse =
  | 'column'
  | 'filter'
  | 'date filter'
  | 'cross filter'
  | 'grouping'
  | 'measure'
  | 'sort'
  | 'bucket'
  | 'formula'
  | 'chart';

/** A field of a cross filter's related object has that `object`, and is named with it: Case.Status. */
export type NamedColumn = { column: string; path: Path; use: ColumnUse; object?: string };

// Comments and quoted text come first, so that no name is found inside them.
const FORMULA_TOKEN =
  /\/\*.*?(?:\*\/|$)|"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?|\d[\w.]*|([A-Za-z_$][\w.$]*)(?::\w+)?(\s*[(#])?/gs;
const FORMULA_WORDS = /^(true|false|null|RowCount|(ROW_|COLUMN_)?GRAND_SUMMARY|\$.*)$/i;

/** The columns in a formula's text. A name before a bracket is a function, and one before # a block. */
function columnsInFormula(text: string): string[] {
  const names = [...text.matchAll(FORMULA_TOKEN)].flatMap(([, name, follower]) => (name && !follower ? name : []));
  return [...new Set(names)].filter((name) => !FORMULA_WORDS.test(name));
}

export function columnsNamed(spec: ReportSpec): NamedColumn[] {
  const named: NamedColumn[] = [];
  function add(use: ColumnUse, column: string | undefined, ...path: Path): void {
    if (column !== undefined) named.push({ column, path, use });
  }
  function addFormulas(key: string, formulas: Record<string, Formula> = {}): void {
    for (const [name, formula] of Object.entries(formulas)) {
      for (const column of columnsInFormula(formula.formula ?? '')) add('formula', column, key, name, 'formula');
      for (const side of ['down', 'across'] as const)
        if (formula[side] !== 'grandTotal') add('formula', formula[side], key, name, side);
    }
  }

  for (const [i, column] of (spec.columns ?? []).entries()) add('column', column, 'columns', i);
  for (const column of Object.keys(spec.historicalColumns ?? {})) add('column', column, 'historicalColumns', column);
  for (const key of ['groupBy', 'groupAcross'] as const) {
    for (const [i, { column, sortBy = '' }] of (spec[key] ?? []).entries()) {
      add('grouping', column, key, i, 'column');
      add('sort', summarised(sortBy), key, i, 'sortBy');
    }
  }
  for (const [i, filter] of (spec.filters ?? []).entries()) {
    add('filter', filter.column, 'filters', i, 'column');
    add('filter', otherColumn(filter), 'filters', i, 'valueOf');
  }
  add('date filter', spec.dateFilter?.column, 'dateFilter', 'column');
  for (const [i, cross] of (spec.crossFilters ?? []).entries()) {
    add('cross filter', cross.column, 'crossFilters', i, 'column');
    const object = cross.with ?? cross.without;
    const addRelated = (field: string, ...rest: Path): void => {
      const column = field.includes('.') ? field : `${object}.${field}`;
      named.push({ column, path: ['crossFilters', i, ...rest], use: 'cross filter', object });
    };
    if (cross.joinOn) addRelated(cross.joinOn, 'joinOn');
    for (const [j, { column }] of (cross.filters ?? []).entries()) addRelated(column, 'filters', j, 'column');
  }
  for (const [i, measure] of (spec.measures ?? []).entries()) add('measure', summarised(measure), 'measures', i);
  for (const [i, { column }] of sortsOf(spec).entries()) add('sort', column, 'sortBy', i);
  for (const [key, { column }] of Object.entries(spec.buckets ?? {})) add('bucket', column, 'buckets', key, 'column');
  addFormulas('formulas', spec.formulas);
  addFormulas('rowFormulas', spec.rowFormulas);
  for (const [i, column] of (spec.chart?.groupBy ?? []).entries()) add('chart', column, 'chart', 'groupBy', i);
  for (const [i, measure] of (spec.chart?.measures ?? []).entries())
    add('chart', summarised(measure), 'chart', 'measures', i);
  return named;
}
