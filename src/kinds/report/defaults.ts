// What only the org knows about a report: its type's defaults, and how it spells values.

import { compact, equal, own, unless } from '../../core/json.js';
import type { LooseMatch } from '../../core/kind.js';
import { unique } from '../../core/lists.js';
import type { ReportType } from '../../salesforce/report-types.js';
import { summarised } from '../measures.js';
import { normalizeText, sameValue, type Typed, withRecordTypes } from '../spelling.js';
import { keepUndeclared } from '../undeclared.js';
import { shape } from './shape.js';
import { type Filter, formatOf, groupingsOf, measuresOf, type ReportSpec, sortsOf } from './spec.js';

export const stacksByDefault = (spec: ReportSpec, type: ReportType | undefined): boolean =>
  type?.defaults.stackedSummaries ?? formatOf(spec) === 'matrix';

/** Leaves out whatever equals the report type's default. */
export function withoutDefaults(spec: ReportSpec, type: ReportType | undefined): ReportSpec {
  const { scope, dateColumn, standardFilters } = type?.defaults ?? {};
  const allTime = { column: dateColumn ?? spec.dateFilter?.column ?? '' };
  return compact({
    ...spec,
    scope: unless(scope, spec.scope),
    dateFilter: unless(allTime, spec.dateFilter),
    standardFilters: Object.fromEntries(
      Object.entries(spec.standardFilters ?? {}).filter(([name, value]) => value !== own(standardFilters, name)),
    ),
    show: { ...spec.show, stackedSummaries: unless(stacksByDefault(spec, type), spec.show?.stackedSummaries) },
  });
}

/** The columns that a report's measures and sorting need among its detail columns. */
export function neededColumns(spec: ReportSpec): string[] {
  const grouped = groupingsOf(spec).map(({ column }) => column);
  const needed = [
    ...measuresOf(spec).flatMap((measure) => summarised(measure) ?? []),
    ...sortsOf(spec).map(({ column }) => column),
  ];
  return unique(needed).filter((column) => !grouped.includes(column));
}

/** `columns`, fit for this report: the org refuses a grouped one, and demands a summarised or sorted one. */
export function fitColumns(columns: string[], spec: ReportSpec, earlier?: ReportSpec): string[] {
  const added = (pick: (report: ReportSpec) => string[]): string[] =>
    pick(spec).filter((column) => !earlier || !pick(earlier).includes(column));
  const newlyGrouped = added((report) => groupingsOf(report).map(({ column }) => column));
  const ownFields = (report?: ReportSpec): string[] => Object.keys({ ...report?.buckets, ...report?.rowFormulas });
  const removed = ownFields(earlier).filter((key) => !ownFields(spec).includes(key));
  return unique([...columns, ...added(neededColumns)]).filter(
    (column) => ![...newlyGrouped, ...removed].includes(column),
  );
}

export function complete(declared: ReportSpec, live: ReportSpec | undefined, type: ReportType | undefined): ReportSpec {
  if (!live) return withoutDefaults(declared, type);
  const spec = keepUndeclared(declared, live, shape);
  // Where the type names no default, there is nothing to go back to.
  const undefaulted = Object.entries(live.standardFilters ?? {}).filter(
    ([name]) => own(type?.defaults.standardFilters, name) === undefined,
  );
  const stillHeld = (names: string[] | undefined, pick: (report: ReportSpec) => string[]): string[] | undefined =>
    names?.filter((name) => pick(spec).includes(name) || !pick(live).includes(name));
  const chart = spec.chart && {
    ...spec.chart,
    measures: spec.chart.measures ?? stillHeld(live.chart?.measures, measuresOf),
    groupBy:
      spec.chart.groupBy ?? stillHeld(live.chart?.groupBy, (report) => groupingsOf(report).map(({ column }) => column)),
  };
  return withoutDefaults(
    {
      ...spec,
      scope: spec.scope ?? (type?.defaults.scope ? undefined : live.scope),
      columns: spec.columns ?? (live.columns && fitColumns(live.columns, spec, live)),
      standardFilters: { ...Object.fromEntries(undefaulted), ...spec.standardFilters },
      chart,
      show: { ...spec.show, stackedSummaries: spec.show?.stackedSummaries ?? live.show?.stackedSummaries },
      historicalColumns: spec.historicalColumns ?? (spec.historicalDates && live.historicalColumns),
      currency: spec.currency ?? live.currency,
      division: spec.division ?? live.division,
    },
    type,
  );
}

function normalizeFilters(
  live: Filter[] | undefined,
  like: Filter[] | undefined,
  typeOf: (column: string) => Typed,
  looseMatch: LooseMatch,
): Filter[] | undefined {
  return live?.map((filter, i) => {
    const { column, value } = filter;
    const twin = [like?.[i], ...(like ?? [])].find(
      (other) =>
        other?.column === column &&
        value !== undefined &&
        other.value !== undefined &&
        sameValue(value, other.value, typeOf(column), looseMatch),
    );
    return twin ? { ...filter, value: twin.value } : filter;
  });
}

/** An org may put measures in an order of its own, and add the count to a report that shows its record count. */
function sameMeasures(live: ReportSpec, like: ReportSpec, looseMatch: LooseMatch): boolean {
  const [held, declared] = [measuresOf(live), measuresOf(like)];
  const allowed = live.show?.recordCount === false ? declared : [...declared, 'count'];
  const agree =
    declared.every((measure) => held.includes(measure)) && held.every((measure) => allowed.includes(measure));
  return agree && (equal(held, declared) || looseMatch(held, declared));
}

export function normalize(
  live: ReportSpec,
  like: ReportSpec,
  type: ReportType | undefined,
  recordTypes: string[][],
  looseMatch: LooseMatch,
): ReportSpec {
  function typeOf(column: string): Typed {
    if (own(live.buckets, column)) return { dataType: 'string' };
    const typed: Typed = type?.columns.get(column) ?? { dataType: own(live.rowFormulas, column)?.type };
    return withRecordTypes(column, typed, recordTypes);
  }
  const likeCriteria = like.crossFilters?.flatMap((cross) => cross.filters ?? []);
  return compact({
    ...normalizeText(live, like),
    measures: sameMeasures(live, like, looseMatch) ? like.measures : live.measures,
    filters: normalizeFilters(live.filters, like.filters, typeOf, looseMatch),
    crossFilters: live.crossFilters?.map((cross) => ({
      ...cross,
      filters: normalizeFilters(
        cross.filters,
        likeCriteria,
        (column) => withRecordTypes(column, {}, recordTypes),
        looseMatch,
      ),
    })),
  });
}
