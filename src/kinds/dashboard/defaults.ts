// What only the org knows about a dashboard: what it chose for a widget, and which filters it would have to create.

import { partners } from '../../core/align.js';
import { asObjects, asText, compact, equal, type JsonObject, omit, own, unless } from '../../core/json.js';
import { count, inWords } from '../../core/words.js';
import type { Completion } from '../kind.js';
import { measureFromApi } from '../measures.js';
import { inRestSpelling as reportInRest } from '../report/sites.js';
import { groupingsOf, measuresOf, type ReportSpec } from '../report/spec.js';
import { mapDefined } from '../shared.js';
import { keepUndeclared } from '../undeclared.js';
import { bandsNear } from './bands.js';
import { filterOrigins } from './encode.js';
import { shape } from './shape.js';
import {
  type DashboardFilter,
  type DashboardSpec,
  DEFAULT_PALETTE,
  filterKeys,
  isChart,
  type Widget,
  type WidgetGrouping,
} from './spec.js';

/** The org's options, less those that name a measure or grouping which the widget no longer shows. */
function optionsStillValid(live: Widget, widget: Widget): JsonObject {
  const shown = (item: Widget): string[] => [
    ...(item.measures ?? []),
    ...(item.groupBy ?? []).map(({ column }) => column),
  ];
  const sameData = live.report === widget.report && equal(shown(live), shown(widget));
  if (sameData) return live.options ?? {};
  const applies = (point: JsonObject): boolean =>
    shown(widget).includes(measureFromApi(asText(point.aggregateName) ?? ''));
  return compact({
    ...live.options,
    breakPoints: asObjects(live.options?.breakPoints).filter(applies),
    tableColumns: undefined,
    aggregateVisualizationInfos: undefined,
  });
}

/** Bands say all of their ranges, so the org's add nothing but the measure that it chose. */
function withoutBands(options: JsonObject, widget: Widget): JsonObject {
  if (!bandsNear(widget)) return options;
  return { ...options, breakPoints: asObjects(options.breakPoints).map((point) => omit(point, ['breaks'])) };
}

/** A grouping follows its report's order only until it is given one of its own. */
function withoutInheritedSort(held: WidgetGrouping, wanted: WidgetGrouping[] = []): WidgetGrouping {
  const { order, sortBy } = wanted.find(({ column }) => column === held.column) ?? held;
  if (equal([order, sortBy], [held.order, held.sortBy])) return held;
  return { ...held, extra: omit(held.extra ?? {}, ['inheritedReportSort']) };
}

/** Whether the report, as it will be, still has what the widget shows. */
function stillFits({ measures = [], groupBy = [] }: Widget, report: ReportSpec): boolean {
  const has = [...measuresOf(report), 'count', ...groupingsOf(report).map(({ column }) => column)];
  return [...measures, ...groupBy.map(({ column }) => column)].every((name) => has.includes(name));
}

function completeWidget(declared: Widget, live: Widget | undefined, report: ReportSpec | undefined): Widget {
  if (!live) return declared;
  const same = live.report === declared.report ? live : undefined;
  const orgChooses = declared.autoSelect || declared.useReportChart || declared.type === 'flexTable';
  const choosesAlike = equal([live.autoSelect, live.useReportChart], [declared.autoSelect, declared.useReportChart]);
  const chosen = choosesAlike && (!report || stillFits(live, report)) ? same : undefined;
  const groupBy = declared.groupBy?.map((grouping) => {
    const held = same?.groupBy?.find(({ column }) => column === grouping.column);
    const stillShown = !declared.measures || declared.measures.includes(held?.sortBy ?? '');
    return {
      ...grouping,
      order: grouping.order ?? held?.order,
      sortBy: grouping.sortBy ?? (stillShown ? held?.sortBy : undefined),
    };
  });
  const sameGroups =
    equal(groupBy?.map(({ column }) => column) ?? null, live.groupBy?.map(({ column }) => column) ?? null) || !groupBy;
  const widget: Widget = {
    ...declared,
    measures: declared.measures ?? chosen?.measures,
    groupBy: groupBy ?? (orgChooses || isChart(declared) ? chosen?.groupBy : undefined),
    sortBy: declared.sortBy
      ? { ...declared.sortBy, order: declared.sortBy.order ?? live.sortBy?.order }
      : sameGroups
        ? same?.sortBy
        : undefined,
    height: declared.height ?? live.height,
  };
  const held = live.groupBy?.map((grouping) => withoutInheritedSort(grouping, groupBy));
  const options = withoutBands(optionsStillValid(live, widget), widget);
  return keepUndeclared(widget, { ...live, groupBy: held, options }, shape);
}

/** A palette that no manifest has declared stays as the org has it. */
export const paletteAfter = (
  declared: DashboardSpec,
  { live, previous }: Completion<DashboardSpec>,
): string | undefined => unless(DEFAULT_PALETTE, declared.palette ?? (previous?.palette ? undefined : live?.palette));

export async function complete(declared: DashboardSpec, context: Completion<DashboardSpec>): Promise<DashboardSpec> {
  const { org, live, previous, rewritten } = context;
  const palette = paletteAfter(declared, context);
  if (!live) return compact({ ...declared, palette });
  const { widgets = [] } = declared;
  const earlier = partners(live.widgets, widgets, shape);
  const reports = await Promise.all(
    widgets.map(({ report = '' }) =>
      mapDefined(own(rewritten, report), (spec) => reportInRest(org, spec as ReportSpec)),
    ),
  );
  // A widget of unknown form stays, unless a manifest has it or had it.
  const claimed = [...earlier, ...partners(live.widgets, previous?.widgets ?? [], shape)];
  const notUnderstood = (live.widgets ?? []).filter((widget) => !widget.type && !claimed.includes(widget));
  return compact({
    ...keepUndeclared({ ...declared, widgets: undefined }, live, shape),
    palette,
    layout: { ...declared.layout, extra: { ...live.layout?.extra, ...declared.layout?.extra } },
    widgets: [...widgets.map((widget, i) => completeWidget(widget, earlier[i], reports[i])), ...notUnderstood],
  });
}

/** The filters that the org would have to create. */
export function newFilters(spec: DashboardSpec, live: DashboardSpec | undefined): DashboardFilter[] {
  const origins = filterOrigins(live?.filters, spec.filters);
  return (spec.filters ?? []).filter((_, i) => origins[i] === undefined);
}

export function withoutNewFilters(
  spec: DashboardSpec,
  live: DashboardSpec | undefined,
): { spec: DashboardSpec; advice: string } | undefined {
  const added = newFilters(spec, live);
  if (added.length === 0) return undefined;
  const filters = spec.filters?.filter((filter) => !added.includes(filter));
  const columns = (widget: Widget): Record<string, string> =>
    Object.fromEntries(
      filterKeys(filters).flatMap((key) => {
        const column = own(widget.filterColumns, key);
        return column ? [[key, column]] : [];
      }),
    );
  const names = inWords(added.map(({ name }) => `"${name}"`));
  return {
    spec: compact({
      ...spec,
      filters,
      widgets: spec.widgets?.map((widget) => ({ ...widget, filterColumns: columns(widget) })),
    }),
    advice:
      `The org would not create ${count(added.length, 'dashboard filter')} (${names}) through its REST API. The rest of the dashboard is saved. ` +
      'Give the manifest `via: metadata`, which can create filters, or add each filter once in Salesforce: open the dashboard, choose Edit, then + Filter, give it that name and any value, and save. ' +
      'Then apply again; from there on sfplan manages it.',
  };
}
