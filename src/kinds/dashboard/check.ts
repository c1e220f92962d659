import { error, type Finding, warning } from '../../core/diagnostics.js';
import { asObject, asText, isObject, type JsonObject, omit, own } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { writerIn } from '../../core/via.js';
import { didYouMean } from '../../text/suggest.js';
import { checkCarried } from '../carriage.js';
import { checkMeasures } from '../measures.js';
import { asWarnings, checkXml } from '../metadata.js';
import { checkExtra, mapsIn } from '../shared.js';
import { checkBands } from './bands.js';
import { carriage } from './carriage.js';
import { checkForMetadata } from './check-deploy.js';
import { COMPONENT_KEYS, DASHBOARD_KEYS, PROPERTY_KEYS } from './decode.js';
import { GRID_COLUMNS, MOST_WIDGETS, overlaps, place, writtenLayout } from './layout.js';
import type { Written } from './manifest.js';
import { type At, filterKeys, showsReport } from './spec.js';
import { checkColumns } from './table-columns.js';

const MOST_REPORT_WIDGETS = 20;
const MOST_CLASSIC_COLUMNS = 3;
const ONLY_WITH_REPORT = [
  'report',
  'measures',
  'groupBy',
  'autoSelect',
  'useReportChart',
  'maxRows',
  'sortBy',
  'drillUrl',
  'filterColumns',
  'bands',
  'columns',
  'options',
  'groupSorts',
  'reportFolder',
];

function* checkWidget(widget: JsonObject, path: Path, filters: JsonObject[]): Generator<Finding> {
  const type = asText(widget.type);
  function* notHere(keys: string[], reason: string): Generator<Finding> {
    for (const key of keys.filter((name) => name in widget))
      yield error('invalid-widget', [...path, key], `${key} ${reason}. Remove it.`);
  }
  yield* checkExtra(widget.extra, type ? [...COMPONENT_KEYS, 'type'] : COMPONENT_KEYS, [...path, 'extra']);
  if (!type) {
    if (!widget.extra && !widget.xml)
      yield error('missing-key', path, 'This widget needs a type, such as bar, metric or table.');
    else
      yield* notHere(
        [...ONLY_WITH_REPORT.slice(1, -1), 'page', 'height', 'text', 'image'],
        'needs a widget with a type',
      );
    return;
  }
  yield* checkExtra(asObject(widget.extra).properties, PROPERTY_KEYS, [...path, 'extra', 'properties']);
  for (const key of ['text', 'image']) if (type !== key) yield* notHere([key], `is for ${key} widgets`);
  if (type === 'text' || type === 'image') {
    if (widget[type] === undefined && !widget.xml)
      yield error('empty-widget', path, `This ${type} widget needs the key ${type}.`);
    yield* notHere([...ONLY_WITH_REPORT, 'page', 'height'], `means nothing to this ${type} widget`);
    return;
  }
  if (type === 'visualforce') {
    if (!widget.page) yield error('empty-widget', path, 'A visualforce widget needs page, the API name of its page.');
    yield* notHere(ONLY_WITH_REPORT, 'means nothing to a visualforce widget');
    return;
  }
  if (!widget.report)
    yield error('empty-widget', path, 'This widget needs report, the API name of the report it shows.');
  yield* notHere(['page', 'height'], "is for visualforce widgets (a widget's size goes in at)");
  yield* checkMeasures(widget.measures, [...path, 'measures']);
  yield* checkBands(widget, path);
  yield* checkColumns(widget, path);
  const keys = filterKeys(filters.map((filter) => ({ name: String(filter.name) })));
  const columns = asObject(widget.filterColumns);
  for (const key of Object.keys(columns).filter((name) => !keys.includes(name))) {
    yield error(
      'unknown-filter',
      [...path, 'filterColumns', key],
      `This dashboard has no filter named ${key}.${didYouMean(key, keys)}`,
    );
  }
  for (const [i, key] of keys.entries()) {
    if (filters[i]?.column || own(columns, key)) continue;
    yield warning(
      'unbound-filter',
      path,
      `The filter ${key} has no column for this widget. Give the filter a column, or the widget filterColumns.`,
    );
  }
}

function* checkPlaces(dashboard: JsonObject): Generator<Finding> {
  if (typeof dashboard.layout === 'string' && !/^(classic|grid)$/i.test(dashboard.layout)) {
    yield error(
      'invalid-value',
      ['layout'],
      `layout is classic, or a grid such as { columns: 12 }, not "${dashboard.layout}".`,
    );
  }
  const layout = writtenLayout((dashboard as Written).layout);
  const widgets = mapsIn(dashboard.widgets);
  const written = widgets.map(([, widget]) => omit(asObject(widget.at), ['xml', 'omit']));
  // A place that is not made of numbers was reported by the schema.
  if (written.some((at) => Object.values(at).some((n) => !Number.isInteger(n)))) return;
  const places = place(written as Partial<At>[], layout);
  const columns = layout.columns ?? (layout.classic ? MOST_CLASSIC_COLUMNS : GRID_COLUMNS);
  for (const [n, at] of places.entries()) {
    const path = ['widgets', widgets[n]?.[0] ?? n, 'at'];
    if (at.column + (at.width ?? 1) > columns) {
      yield error(
        'outside-layout',
        path,
        `This widget reaches past the layout's ${columns} columns, which count from 0. Move it left, or make it narrower.`,
      );
    }
    if (layout.classic && (written[n]?.width ?? written[n]?.height) !== undefined) {
      yield error('invalid-widget', path, 'In a classic layout a widget has only a column. Remove width and height.');
    }
    const other = places.findIndex((earlier, m) => m < n && overlaps(earlier, at));
    if (other >= 0) {
      const { header, title, report } = widgets[other]?.[1] ?? {};
      yield error(
        'overlap',
        path,
        `This widget overlaps widget ${other + 1} (${header ?? title ?? report ?? 'untitled'}). Move or resize one of them.`,
      );
    }
  }
}

function* checkOptions(filter: JsonObject, path: Path): Generator<Finding> {
  for (const [i, option] of mapsIn(filter.options)) {
    const hasBound = option.from !== undefined || option.to !== undefined;
    const fits =
      option.operator === 'between' ? hasBound && option.value === undefined : !hasBound && option.value !== undefined;
    if (!fits)
      yield error(
        'invalid-filter',
        [...path, 'options', i],
        'An option has a value, or operator: between with from and to.',
      );
  }
}

function* checkContents(dashboard: JsonObject): Generator<Finding> {
  const filters = mapsIn(dashboard.filters);
  const widgets = mapsIn(dashboard.widgets);
  for (const [i, filter] of filters) yield* checkOptions(filter, ['filters', i]);
  for (const [i, widget] of widgets)
    yield* checkWidget(
      widget,
      ['widgets', i],
      filters.map(([, filter]) => filter),
    );
  const shown = widgets.filter(([, widget]) => showsReport({ type: asText(widget.type) })).length;
  if (shown > MOST_REPORT_WIDGETS) {
    yield error(
      'too-many',
      ['widgets'],
      `This dashboard has ${shown} report widgets, and Salesforce allows ${MOST_REPORT_WIDGETS}. Split it in two.`,
    );
  }
  if (widgets.length > MOST_WIDGETS) {
    const message = `This dashboard has ${widgets.length} widgets, far more than Salesforce allows. Split it up.`;
    yield error('too-large', ['widgets'], message);
  } else if (dashboard.layout === undefined || typeof dashboard.layout === 'string' || isObject(dashboard.layout))
    yield* checkPlaces(dashboard);
}

export function* check(dashboard: JsonObject): Generator<Finding> {
  yield* checkCarried(carriage, dashboard);
  if (writerIn(dashboard) === 'metadata') {
    yield* checkForMetadata(dashboard);
    yield* checkXml(dashboard.xml);
    return yield* asWarnings(checkContents(dashboard), ['overlap', 'outside-layout', 'too-many', 'empty-widget']);
  }
  yield* checkContents(dashboard);
  yield* checkExtra(dashboard.extra, [...DASHBOARD_KEYS, 'runningUserId', 'dashboardMetadata'], ['extra']);
}
