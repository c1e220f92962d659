// What only the org knows about a report: its type's defaults.

import { compact, own, unless } from '../../core/json.js';
import { unique } from '../../core/lists.js';
import type { ReportType } from '../../salesforce/report-types.js';
import { summarised } from '../measures.js';
import { keepUndeclared } from '../undeclared.js';
import { shape } from './shape.js';
import { type Block, dateFilterOf, formatOf, groupingsOf, measuresOf, type ReportSpec, sortsOf } from './spec.js';

export const stacksByDefault = (spec: ReportSpec, type: ReportType | undefined): boolean =>
  type?.defaults.stackedSummaries ?? formatOf(spec) === 'matrix';

/** Leaves out whatever equals the report type's default. */
export function withoutDefaults(spec: ReportSpec, type: ReportType | undefined): ReportSpec {
  const { scope, dateColumn, standardFilters } = type?.defaults ?? {};
  const allTime = { column: dateColumn ?? dateFilterOf(spec)?.column ?? '' };
  return compact({
    ...spec,
    scope: unless(scope, spec.scope),
    dateFilter: unless(allTime, dateFilterOf(spec)),
    standardFilters: Object.fromEntries(
      Object.entries(spec.standardFilters ?? {}).filter(([name, value]) => value !== own(standardFilters, name)),
    ),
    show: { ...spec.show, stackedSummaries: unless(stacksByDefault(spec, type), spec.show?.stackedSummaries) },
  });
}

/** The columns that a report's measures and sorting need among its detail columns. */
export function neededColumns(spec: Block): string[] {
  const grouped = groupingsOf(spec).map(({ column }) => column);
  const needed = [
    ...measuresOf(spec).flatMap((measure) => summarised(measure) ?? []),
    ...sortsOf(spec).map(({ column }) => column),
  ];
  return unique(needed).filter((column) => !grouped.includes(column));
}

/** `columns`, fit for this report: the org refuses a grouped one, and demands a summarised or sorted one. */
export function fitColumns(columns: string[], spec: Block, earlier?: Block): string[] {
  const added = (pick: (report: Block) => string[]): string[] =>
    pick(spec).filter((column) => !earlier || !pick(earlier).includes(column));
  const newlyGrouped = added((report) => groupingsOf(report).map(({ column }) => column));
  const ownFields = (report?: Block): string[] => Object.keys({ ...report?.buckets, ...report?.rowFormulas });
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
