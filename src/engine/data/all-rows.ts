// Every row of a report, though a run gives 2,000 at most: sort by the record's id, and filter past the last one.

import { hasCode, SfplanError } from '../../core/diagnostics.js';
import { omit } from '../../core/json.js';
import { unique } from '../../core/lists.js';
import { type Filter, groupingsOf, type ReportSpec, sortsOf } from '../../kinds/report/spec.js';
import { isRefusal } from '../../salesforce/errors.js';
import type { ReportType } from '../../salesforce/report-types.js';
import { narrow } from './report-filters.js';
import { type Cell, grandTotals, type ReportResult } from './result.js';

type Row = Cell[];
type Run = (spec: ReportSpec) => Promise<ReportResult>;

/** The rows whose ids lie in one range, and the filters that say which. */
type Page = { filters: Filter[]; rows: Row[] };

// A report type joins four objects at most. Each try costs runs, of which an org has 500 an hour.
const MOST_ID_COLUMNS = 4;

/** Why the rows cannot be fetched by one id column. Another may do. */
class CannotPage extends SfplanError {
  constructor(reason: string) {
    super('rows-cut', reason);
  }
}

/** The same rows as a plain list in order of id. Groups would come before the id in the order, so they go. */
function byId(spec: ReportSpec, columns: string[], id: string): ReportSpec {
  const list = omit(spec, ['format', 'groupBy', 'groupAcross', 'formulas', 'measures', 'chart', 'show']) as ReportSpec;
  return { ...list, columns: unique([...columns, id]), sortBy: { column: id } };
}

async function pagesOf(run: Run, list: ReportSpec, column: string): Promise<{ pages: Page[]; total: number | null }> {
  const pages: Page[] = [];
  const bounds = new Set<string>();
  let total: number | null = null;
  for (let after: Filter[] = []; ; ) {
    const result = await run(narrow(list, after));
    const { rows = [], truncated, columns } = result;
    total ??= grandTotals(result).rows;
    if (!truncated) return { pages: [...pages, { filters: after, rows }], total };
    const at = columns.findIndex(({ name }) => name === column);
    const idOf = (row: Row | undefined): string => String(row?.[at]?.value ?? '');
    // Several rows can share an id, as an account's do in a report of its cases. The cut may have split the last id's.
    const whole = rows.filter((row) => idOf(row) !== idOf(rows.at(-1)));
    const value = idOf(whole.at(-1));
    if (!value || bounds.has(value)) throw new CannotPage(`Filtering on ${column} does not lead past them.`);
    bounds.add(value);
    pages.push({ filters: [...after, { column, operator: 'lessOrEqual', value }], rows: whole });
    after = [{ column, operator: 'greaterThan', value }];
  }
}

async function rowsBy(run: Run, spec: ReportSpec, first: ReportResult, id: string): Promise<Row[]> {
  const isGrouped = groupingsOf(spec).length > 0;
  const columns = isGrouped ? [] : first.columns.map(({ name }) => name);
  const { pages, total } = await pagesOf(run, byId(spec, columns, id), id);
  const rows: Row[] = [];
  // Only the org can say which group a row is in, such as its fiscal quarter. So it runs the report over each page's ids.
  for (const page of pages) {
    const found = isGrouped ? ((await run(narrow(spec, page.filters))).rows ?? []) : page.rows;
    rows.push(...found.map((row) => row.slice(0, first.columns.length)));
  }
  const counted = (first.measures.some(({ name }) => name === 'count') ? grandTotals(first).rows : null) ?? total;
  if (rows.length === counted) return rows;
  throw new CannotPage(
    `Fetching by ${id} gave ${rows.length} rows, and the report counts ${counted ?? 'none'}. Its records may have changed meanwhile.`,
  );
}

const collator = new Intl.Collator('en');

/** Blanks first, numbers and dates by value, a picklist in its own order, and the rest by their text. */
function compareCells(a: Cell | undefined, b: Cell | undefined, dataType: string, picklist: string[][]): number {
  const [x = null, y = null] = [a?.value, b?.value];
  if (x === null || y === null) return Number(x !== null) - Number(y !== null);
  if (typeof x !== 'string' || typeof y !== 'string') return Number(x) - Number(y);
  if (dataType.startsWith('date')) return collator.compare(x, y);
  const rank = (value: string): number => picklist.findIndex((names) => names.includes(value));
  return rank(x) - rank(y) || collator.compare(a?.text ?? '', b?.text ?? '');
}

/** Rows come in order of id. This puts them back in the order of the report's groups, and then of its sort. */
function inReportOrder(rows: Row[], spec: ReportSpec, first: ReportResult, type: ReportType | undefined): Row[] {
  const depth = first.groupBy.length + first.groupAcross.length;
  const keyOf = (cells: Cell[]): string => JSON.stringify(cells.map(({ value }) => value));
  const groups = new Map(first.totals.map(({ down, across }, i) => [keyOf([...down, ...across]), i]));
  const sorts = sortsOf(spec).map(({ column, order }) => {
    const at = first.columns.findLastIndex(({ name }) => name === column);
    const { dataType = '', values = [] } = { ...type?.columns.get(column), ...first.columns[at] };
    return (a: Row, b: Row): number => compareCells(a[at], b[at], dataType, values) * (order === 'desc' ? -1 : 1);
  });
  return rows
    .map((row) => ({ row, group: groups.get(keyOf(row.slice(0, depth))) ?? groups.size }))
    .sort((a, b) => sorts.reduce((order, compare) => order || compare(a.row, b.row), a.group - b.group))
    .map(({ row }) => row);
}

/** `first` is a run of `spec` that was cut. Gives all of its rows, or why they cannot be had. */
export async function allRows(
  run: Run,
  spec: ReportSpec,
  first: ReportResult,
  type: ReportType | undefined,
): Promise<Row[] | { reason: string }> {
  if (spec.limit) return { reason: 'A report with a row limit cannot be fetched in parts.' };
  const ids = [...(type?.columns.values() ?? [])].filter(({ dataType, filterable }) => dataType === 'id' && filterable);
  let reason: string | undefined;
  for (const { name } of ids.slice(0, MOST_ID_COLUMNS)) {
    try {
      return inReportOrder(await rowsBy(run, spec, first, name), spec, first, type);
    } catch (thrown) {
      if (!(thrown instanceof CannotPage || isRefusal(thrown) || hasCode(thrown, 'invalid-filter'))) throw thrown;
      reason ??= thrown.message;
    }
  }
  return { reason: reason ?? `The report type ${spec.type} has no id column to fetch the rest by.` };
}
