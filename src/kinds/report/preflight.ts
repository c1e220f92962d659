import { error, type Finding, warning } from '../../core/diagnostics.js';
import { equal, own } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { didYouMean, inWords, sameName } from '../../core/words.js';
import type { Org } from '../../salesforce/org.js';
import { listReportTypes, type ReportType, reportType } from '../../salesforce/report-types.js';
import type { Surroundings } from '../kind.js';
import { summarised } from '../measures.js';
import { asCheckbox, isNumeric } from '../spelling.js';
import { itemsOf } from '../values.js';
import { otherColumn, type ReportSpec, sortsOf } from './spec.js';

function columnsUsed(spec: ReportSpec): [string, Path][] {
  const each = <T>(
    key: string,
    items: T[] | undefined,
    column: (item: T) => string | undefined,
    ...rest: Path
  ): [string | undefined, Path][] => (items ?? []).map((item, i) => [column(item), [key, i, ...rest]]);
  const uses: [string | undefined, Path][] = [
    ...each('columns', spec.columns, (column) => column),
    ...each('groupBy', spec.groupBy, (grouping) => grouping.column, 'column'),
    ...each('groupAcross', spec.groupAcross, (grouping) => grouping.column, 'column'),
    ...each('filters', spec.filters, (filter) => filter.column, 'column'),
    ...each('filters', spec.filters, otherColumn, 'valueOf'),
    ...each('measures', spec.measures, summarised),
    ...each('sortBy', sortsOf(spec), (sort) => sort.column),
    ...Object.entries(spec.buckets ?? {}).map(([key, bucket]): [string, Path] => [
      bucket.column,
      ['buckets', key, 'column'],
    ]),
    [spec.dateFilter?.column, ['dateFilter', 'column']],
  ];
  return uses.filter((use): use is [string, Path] => use[0] !== undefined);
}

/** Whether a report of this type can use the column. Its own buckets and row formulas count. */
export function hasColumn(spec: ReportSpec, type: ReportType, column: string): boolean {
  // A historical column carries its snapshot date, as in Amount__hst.N_DAYS_AGO:1; `.CONVERT` is a converted currency.
  const base = column.replace(/(?<=__hst)\..*$|\.CONVERT$/, '');
  // Real reports group by one date twice as CLOSE_DATE2, and name a parent's field FK_$…; types may list neither.
  const isUnlisted =
    /^date/.test(type.columns.get(column.replace(/[2-5]$/, ''))?.dataType ?? '') || column.startsWith('FK_$');
  const isOwn = own(spec.buckets, column) !== undefined || own(spec.rowFormulas, column) !== undefined;
  return type.columns.size === 0 || isOwn || isUnlisted || type.columns.has(column) || type.columns.has(base);
}

export function suggestColumn(column: string, type: ReportType): string {
  const byLabel = [...type.columns.values()].find(({ label }) => sameName(label, column));
  return byLabel
    ? ` Did you mean ${byLabel.name}?`
    : didYouMean(column, type.columns.keys()) || ` \`sfplan types ${type.name}\` lists its columns.`;
}

function* checkColumns(spec: ReportSpec, type: ReportType, live: ReportSpec | undefined): Generator<Finding> {
  // What the org already holds is evidence enough, whatever the type lists.
  const held = new Set(live && columnsUsed(live).map(([column]) => column));
  for (const [column, path] of columnsUsed(spec)) {
    if (hasColumn(spec, type, column) || held.has(column)) continue;
    if (path[0] === 'dateFilter' && column === type.defaults.dateColumn) continue;
    const message = `Report type ${type.name} has no column ${column} in this org.${suggestColumn(column, type)}`;
    yield { ...error('unknown-column', path, message), cause: `column ${type.name} ${column}` };
  }
}

function* checkFilters(spec: ReportSpec, type: ReportType, live: ReportSpec | undefined): Generator<Finding> {
  for (const [i, filter] of (spec.filters ?? []).entries()) {
    const column = type.columns.get(filter.column);
    if (!column || live?.filters?.some((held) => equal(held, filter))) continue;
    const operators = own(type.operators, column.dataType);
    if (!column.filterable) {
      yield error(
        'invalid-filter',
        ['filters', i, 'column'],
        `${column.name} cannot be filtered on. Use another column.`,
      );
    } else if (operators?.length && !operators.includes(filter.operator)) {
      const message = `${filter.operator} does not suit ${column.name}, a ${column.dataType} column. Use ${inWords(operators, 'or')}.`;
      yield error('invalid-operator', ['filters', i, 'operator'], message);
    }
    const wordy = itemsOf(filter.value ?? []).find((item) => item !== '' && !/\d/.test(item));
    if (isNumeric(column.dataType) && wordy !== undefined)
      yield warning(
        'invalid-filter',
        ['filters', i, 'value'],
        `${column.name} holds numbers, so Salesforce may refuse "${wordy}".`,
      );
    const odd = itemsOf(filter.value ?? []).find((item) => asCheckbox(item) === undefined);
    if (column.dataType === 'boolean' && odd !== undefined) {
      yield error(
        'invalid-filter',
        ['filters', i, 'value'],
        `${column.name} is a checkbox, so "${odd}" means nothing to it. Write true or false.`,
      );
    }
  }
}

// These lists are not known to be complete, so a value outside one is only a warning.
function* checkChoices(spec: ReportSpec, type: ReportType, live: ReportSpec | undefined): Generator<Finding> {
  function* among(
    value: string | undefined,
    held: string | undefined,
    known: string[],
    what: string,
    path: Path,
  ): Generator<Finding> {
    if (value === undefined || value === held || known.length === 0 || known.includes(value)) return;
    const hint = didYouMean(value, known) || ` It lists ${inWords(known)}.`;
    yield warning('unknown-value', path, `Report type ${type.name} does not list the ${what} ${value}.${hint}`);
  }
  yield* among(spec.scope, live?.scope, type.scopes, 'scope', ['scope']);
  yield* among(spec.dateFilter?.range, live?.dateFilter?.range, type.dateRanges, 'date range', ['dateFilter', 'range']);
  for (const [name, value] of Object.entries(spec.standardFilters ?? {})) {
    const held = own(live?.standardFilters, name);
    yield* among(name, held && name, Object.keys(type.standardFilters), 'standard filter', ['standardFilters', name]);
    yield* among(value, held, own(type.standardFilters, name) ?? [], `${name} value`, ['standardFilters', name]);
  }
}

export async function unknownType(org: Org, name: string): Promise<string> {
  const types = await listReportTypes(org);
  const byLabel = types.find(({ label }) => sameName(label, name));
  const hint = didYouMean(
    byLabel?.name ?? name,
    types.map((type) => type.name),
  );
  return `This org has no report type ${name}.${hint || ' `sfplan types` lists those it has.'}`;
}

export async function preflight(spec: ReportSpec, { org, live }: Surroundings<ReportSpec>): Promise<Finding[]> {
  const type = await reportType(org, spec.type);
  if (type)
    return [...checkColumns(spec, type, live), ...checkFilters(spec, type, live), ...checkChoices(spec, type, live)];
  if (live?.type === spec.type) return [];
  return [{ ...error('unknown-report-type', ['type'], await unknownType(org, spec.type)), cause: `type ${spec.type}` }];
}
