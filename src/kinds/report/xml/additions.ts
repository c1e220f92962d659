// What an org adds to a deployed report where the manifest says nothing. None of it is a difference.
import { compact, equal, own } from '../../../core/json.js';
import type { NormalizeContext } from '../../../xml/codec.js';
import type { Completion } from '../../kind.js';
import { fitColumns } from '../defaults.js';
import { canonicalForXml, isPlainBar, USUAL_PARAM } from '../metadata.js';
import { type Block, type Chart, dateFilterOf, mapBlocks, type ReportSpec, twinIn } from '../spec.js';

/** The standard filters that let every record through, each with the value that does. */
export const OPEN_PARAMS = { [USUAL_PARAM]: '1', open: 'all', probability: '>0', terr: 'all' };

const withLegend = (chart: Chart, from: Chart | undefined): Chart => ({
  ...chart,
  options: { ...chart.options, legendPosition: from?.options?.legendPosition },
});

type TypeDefaults = ReturnType<Required<NormalizeContext>['typeDefaults']>;

/** Whether two different date filters keep the same rows. An org saves `none` as this fiscal quarter, if the type has dates. */
function sameDates(held: Block, declared: Block, hasDates: boolean): boolean {
  const [column, wanted] = [dateFilterOf(held)?.column, dateFilterOf(declared)?.column];
  const isAllTime = ({ dateFilter }: Block, on: string | undefined): boolean =>
    dateFilter === 'none' ? !hasDates : !dateFilter || equal(dateFilter, { column: on });
  if (declared.dateFilter === 'none' && equal(held.dateFilter, { column, range: 'THIS_FISCAL_QUARTER' })) return true;
  // With no dates, the column matters only to a manifest that names one.
  return !(column && wanted) && isAllTime(held, column) && isAllTime(declared, wanted);
}

function blockWithoutAdditions(held: Block, declared: Block, defaults: TypeDefaults): Block {
  const { scope: defaultScope = 'organization', dateColumn } = defaults ?? {};
  return {
    ...held,
    dateFilter: (sameDates(held, declared, !!dateColumn || !!dateFilterOf(held)) ? declared : held).dateFilter,
    scope: [held, declared].every(({ scope = defaultScope }) => scope === defaultScope) ? declared.scope : held.scope,
    // The language of whoever saved it. The filters' values are compared in any case.
    filterLanguage: declared.filterLanguage && held.filterLanguage,
    order: declared.order,
  };
}

/** `live` without the additions that follow from `like`. */
export function withoutAdditions(
  live: ReportSpec,
  like: ReportSpec,
  defaultsOf: (type: string) => TypeDefaults,
): ReportSpec {
  const spec = mapBlocks(live, (block, i) => {
    const declared = twinIn(like, block, i);
    return declared ? blockWithoutAdditions(block, declared, defaultsOf(block.type)) : block;
  });
  return compact({
    ...spec,
    chart: spec.chart && isPlainBar(spec.chart) ? withLegend(spec.chart, like.chart) : spec.chart,
  });
}

/**
 * The declared report, with what it leaves to the org: columns that it does not list, a type's own standard filters, such
 * as a case's `units`, and a chart's legend. They are kept as the org has them, so that a deploy undoes nobody's edit.
 */
export function withAdditions(declared: ReportSpec, { live, previous }: Completion<ReportSpec>): ReportSpec {
  const spec = mapBlocks(declared, (block, i) => {
    const twin = twinIn(live, block, i);
    const added = Object.entries(twin?.standardFilters ?? {}).filter(([name]) => own(OPEN_PARAMS, name) === undefined);
    const filled = { ...block, standardFilters: { ...Object.fromEntries(added), ...block.standardFilters } };
    if (block.columns || !twin?.columns) return filled;
    return canonicalForXml({ ...filled, columns: fitColumns(twin.columns, block, twin) });
  });
  const { chart } = spec;
  const wasDeclared = [chart, previous?.chart].some((each) => each?.options?.legendPosition);
  const keepsLegend = chart && chart.type === live?.chart?.type && !wasDeclared;
  return compact({
    ...spec,
    chart: keepsLegend ? withLegend(chart, live?.chart) : chart,
    // An org with several currencies, or with divisions, gives every report one.
    currency: spec.currency ?? live?.currency,
    division: spec.division ?? live?.division,
  });
}
