import { idOf, shortId } from '../../core/address.js';
import { align } from '../../core/align.js';
import { asList, asObject, asObjects, asText, isObject, type Json, type JsonObject, own } from '../../core/json.js';
import { measureToApi } from '../measures.js';
import { capitalised, mapDefined } from '../shared.js';
import { valueToApi } from '../values.js';
import { automaticOptions, withSwitches } from './automatic.js';
import { decodeUnsorted } from './decode.js';
import { withBareIds } from './drill.js';
import { columnsOf, GRID_COLUMNS, ROW_HEIGHT } from './layout.js';
import { shape } from './shape.js';
import {
  type DashboardFilter,
  type DashboardSpec,
  DEFAULT_PALETTE,
  filterKeys,
  runningUser,
  type Widget,
} from './spec.js';

export type Encoding = {
  callerId: string;
  formatOf(reportId: string): string | undefined;
  /** The dashboard as the org holds it, for an update. */
  saved?: JsonObject;
  blanks?: boolean;
};

/** Canonical forms drop nulls, but in these places a null is how the API says "no bound". */
function withBounds(options: JsonObject = {}): JsonObject {
  const { axisRange, breakPoints } = options;
  return {
    ...options,
    axisRange: isObject(axisRange) ? { min: null, max: null, ...axisRange } : axisRange,
    breakPoints: mapDefined(breakPoints, (points) =>
      asObjects(points).map((point) => ({
        ...point,
        breaks: asObjects(point.breaks).map((range) => ({
          lowerBound: null,
          upperBound: null,
          ...range,
          color: asText(range.color)?.replace('#', ''),
        })),
      })),
    ),
  };
}

function filterColumns(widget: Widget, filters: DashboardFilter[], saved: JsonObject): Json[] {
  const held = asObjects(asObject(saved.properties).filterColumns);
  const columns = filterKeys(filters).map((key, i) => {
    const name = own(widget.filterColumns, key);
    return name === undefined
      ? null
      : (held.find((column) => column.name === name) ?? { name, label: filters[i]?.name });
  });
  return columns.slice(0, columns.findLastIndex((column) => column !== null) + 1);
}

function properties(widget: Widget, spec: DashboardSpec, saved: JsonObject, { formatOf }: Encoding): JsonObject {
  if (widget.type === 'visualforce') return { pageName: widget.page, height: widget.height };
  const { sortBy } = widget;
  return {
    visualizationType: capitalised(widget.type ?? ''),
    reportFormat: formatOf(idOf(widget.report ?? ''))?.toUpperCase() ?? asObject(saved.properties).reportFormat,
    aggregates: (widget.measures ?? []).map((measure) => ({ name: measureToApi(measure) })),
    groupings:
      widget.groupBy?.map((grouping) => ({
        ...grouping.extra,
        name: grouping.column,
        sortOrder: mapDefined(grouping.order, capitalised),
        sortAggregate: mapDefined(grouping.sortBy, measureToApi),
      })) ?? null,
    autoSelectColumns: widget.autoSelect ?? false,
    useReportChart: widget.useReportChart ?? false,
    maxRows: widget.maxRows ?? null,
    sort: sortBy ? { ...sortBy.extra, column: sortBy.column, sortOrder: sortBy.order } : null,
    drillUrl: mapDefined(widget.drillUrl, withBareIds) ?? null,
    filterColumns: filterColumns(widget, spec.filters ?? [], saved),
    visualizationProperties: withBounds({
      ...(saved.properties ? {} : automaticOptions(widget.type)),
      ...withSwitches(widget),
    }),
  };
}

/** `known` laid over `raw`, so that the nulls and empty lists of a form we do not know go back as they came. */
function restored(known: Json | undefined, raw: Json | undefined): Json | undefined {
  if (Array.isArray(known) && Array.isArray(raw)) return known.map((item, i) => restored(item, raw[i]) ?? null);
  if (!isObject(known) || !isObject(raw)) return known ?? raw;
  return Object.fromEntries(
    Object.keys({ ...raw, ...known }).map((key) => [key, restored(own(known, key), own(raw, key))]),
  );
}

function component(widget: Widget, spec: DashboardSpec, saved: JsonObject, encoding: Encoding): JsonObject {
  const text = (key: 'header' | 'title' | 'footer'): string | null =>
    widget[key] ?? (encoding.blanks && saved[key] ? '' : null);
  const common = {
    id: saved.id,
    header: text('header'),
    title: text('title'),
    footer: text('footer'),
    chartTheme: widget.theme,
    reportId: mapDefined(widget.report, idOf),
  };
  if (!widget.type)
    return { ...widget.extra, properties: restored(widget.extra?.properties, saved.properties), ...common };
  return {
    ...widget.extra,
    ...common,
    type: widget.type === 'visualforce' ? 'VisualforcePage' : 'Report',
    properties: { ...asObject(widget.extra?.properties), ...properties(widget, spec, saved, encoding) },
  };
}

function layout({ layout: declared, widgets = [] }: DashboardSpec): JsonObject {
  const places = widgets.map(({ at }) => at);
  if (!declared?.classic) {
    return {
      ...declared?.extra,
      gridLayout: true,
      numColumns: declared?.columns ?? GRID_COLUMNS,
      rowHeight: declared?.rowHeight ?? ROW_HEIGHT,
      components: places.map(({ row, column, width, height }) => ({ row, column, colspan: width, rowspan: height })),
    };
  }
  const topDown = [...places.entries()].sort(([, a], [, b]) => a.row - b.row);
  const columns = Array.from({ length: columnsOf(declared, places) }, (_, column) => ({
    components: topDown.filter(([, at]) => at.column === column).map(([index]) => index),
  }));
  return { ...declared.extra, gridLayout: false, columns };
}

/** For each filter, the index of the saved one that it edits; undefined for a new one. */
export function filterOrigins(saved: DashboardFilter[] = [], filters: DashboardFilter[] = []): (number | undefined)[] {
  const origins = align(saved, filters, shape);
  // An org may refuse a new filter but lets any be edited, so one that would be dropped is reused.
  const spare = [...saved.keys()].filter((i) => !origins.includes(i));
  return origins.map((origin) => origin ?? spare.shift());
}

function filter(
  { name, options = [], extra }: DashboardFilter,
  before: DashboardFilter | undefined,
  saved: JsonObject,
): JsonObject {
  const origins = align(before?.options ?? [], options, shape);
  return {
    ...extra,
    id: saved.id,
    dataType: before?.name === name ? saved.dataType : undefined,
    name,
    options: options.map((option, i) => ({
      ...option.extra,
      id: asObject(asList(saved.options)[origins[i] ?? -1]).id,
      alias: option.label ?? null,
      operation: option.operator ?? 'equals',
      value: mapDefined(option.value, valueToApi) ?? null,
      startValue: mapDefined(option.from, valueToApi) ?? null,
      endValue: mapDefined(option.to, valueToApi) ?? null,
    })),
  };
}

/** The bare metadata, which is what POST and PATCH take. */
export function encode(spec: DashboardSpec, encoding: Encoding): JsonObject {
  const { saved = {}, blanks, callerId } = encoding;
  const { widgets = [], filters = [], runAs } = spec;
  const before = decodeUnsorted(saved);
  const comparable = (list: Widget[] = []): Widget[] =>
    list.map((item) => ({ ...item, report: item.report && shortId(idOf(item.report)) }));
  const widgetOrigins = align(comparable(before.widgets), comparable(widgets), shape);
  const origins = filterOrigins(before.filters, filters);
  const user = mapDefined(runningUser(runAs), idOf);
  return {
    ...spec.extra,
    name: spec.label,
    description: spec.description ?? (saved.description ? (blanks ? '' : null) : undefined),
    folderId: idOf(spec.folder),
    dashboardType: typeof runAs === 'object' ? 'MyTeamUser' : user === undefined ? 'LoggedInUser' : 'SpecifiedUser',
    runningUser: {
      id:
        user ??
        (saved.dashboardType === 'LoggedInUser' ? asText(asObject(saved.runningUser).id) : undefined) ??
        callerId,
    },
    chartTheme: spec.theme ?? 'light',
    colorPalette: spec.palette ?? DEFAULT_PALETTE,
    filters: filters.map((item, i) =>
      filter(item, before.filters?.[origins[i] ?? -1], asObject(asList(saved.filters)[origins[i] ?? -1])),
    ),
    components: widgets.map((item, i) =>
      component(item, spec, asObjects(saved.components)[widgetOrigins[i] ?? -1] ?? {}, encoding),
    ),
    layout: layout(spec),
  };
}
