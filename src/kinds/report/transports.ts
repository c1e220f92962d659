// Which of a report's keys and values only one of the two APIs carries.
import { error, type Finding, warning } from '../../core/diagnostics.js';
import { asList, asObject, asText, asTexts, isObject, type Json, type JsonObject } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { didYouMean } from '../../text/suggest.js';
import { metadataOnlyIn, needsMetadata, needsRest, type Part, restOnlyIn } from '../metadata.js';
import { mapsIn } from '../shared.js';
import {
  CHART_OPTIONS,
  CHART_TYPES,
  chartTypeNamed,
  INTERVALS,
  isPlainBar,
  isSliced,
  isStacked,
  rangeNamed,
} from './metadata.js';
import type { Chart } from './spec.js';

const METADATA_ONLY = [
  'blocks',
  'join',
  'showFormulas',
  'highlights',
  'colorRanges',
  'extendedColumns',
  'filterLanguage',
  'order',
];

export function partsOf(report: JsonObject): Part[] {
  const parts: Part[] = [];
  function add(path: Path, record: unknown, metadataOnly?: string[], restOnly?: string[]): void {
    if (isObject(record)) parts.push({ path, record, metadataOnly, restOnly });
  }
  function addEach(path: Path, collection: unknown, metadataOnly?: string[], inner?: string[]): void {
    const items = Array.isArray(collection) ? mapsIn(collection) : Object.entries(asObject(collection));
    for (const [key, item] of items) {
      add([...path, key], item, metadataOnly);
      for (const name of inner ?? []) addEach([...path, key, name], asObject(item)[name], ['snapshot']);
    }
  }
  add([], report, METADATA_ONLY, ['dashboardSetting']);
  add(['show'], report.show, ['currentDate'], ['stackedSummaries']);
  add(['hierarchyFilter'], report.hierarchyFilter, ['territory']);
  for (const key of ['dateFilter', 'chart']) add([key], report[key]);
  for (const key of ['groupBy', 'groupAcross', 'rowFormulas', 'colorRanges']) addEach([key], report[key]);
  addEach(['filters'], report.filters, ['snapshot']);
  addEach(['crossFilters'], report.crossFilters, [], ['filters']);
  addEach(['buckets'], report.buckets, ['useOther'], ['ranges', 'groups']);
  addEach(['formulas'], report.formulas, ['crossBlock', 'reportType']);
  addEach(['highlights'], report.highlights, [], ['ranges']);
  return parts;
}

/** The values that no element is known to hold. */
export function restOnlyValues(report: JsonObject): [Path, Json][] {
  const found = restOnlyIn(partsOf(report));
  function add(path: Path, value: Json | undefined, fits: boolean): void {
    if (value !== undefined && !fits) found.push([path, value]);
  }
  const chart = asObject(report.chart);
  for (const [key, value] of Object.entries(asObject(chart.options)))
    add(['chart', 'options', key], value, key === 'summaryAxisLocations' || Object.hasOwn(CHART_OPTIONS, key));
  add(['chart', 'groupBy'], chart.groupBy, asList(chart.groupBy).length <= 2);
  add(['sortBy'], report.sortBy, asList(report.sortBy).length <= 1);
  const [sort] = [report.sortBy ?? []].flat();
  const { order } = asObject(report.limit);
  add(['limit', 'order'], order, order === (asObject(sort).order ?? 'asc'));
  for (const [key, types] of [
    ['buckets', ['number', 'picklist', 'text']],
    ['rowFormulas', ['number', 'text', 'date', 'datetime']],
  ] as const) {
    for (const [name, item] of Object.entries(asObject(report[key])))
      add([key, name, 'type'], asObject(item).type, asTexts(types).includes(String(asObject(item).type)));
  }
  return found;
}

/** The chart, with its type as the XML names it. Undefined if there is none, or its type is unknown. */
function chartOf(report: JsonObject): Chart | undefined {
  const type = chartTypeNamed(asText(asObject(report.chart).type) ?? '');
  return type ? { ...asObject(report.chart), type } : undefined;
}

function* checkChartType(report: JsonObject): Generator<Finding> {
  const type = asText(asObject(report.chart).type);
  if (!type || chartTypeNamed(type)) return;
  const hint = didYouMean(type, CHART_TYPES) || ' Use one such as Horizontal Bar, Vertical Column, Line or Donut.';
  yield error('invalid-value', ['chart', 'type'], `Salesforce has no chart type ${type}.${hint}`);
}

/** Errors for the settings that XML can hold and a deploy refuses. */
export function* checkDeployable(report: JsonObject): Generator<Finding> {
  const chart = chartOf(report);
  if (!chart || !isStacked(chart.type) || chart.options?.showChartValues !== true) return;
  const message = 'Salesforce refuses to deploy showChartValues on a stacked chart. Remove it.';
  yield error('invalid-value', ['chart', 'options', 'showChartValues'], message);
}

export function* checkForRest(report: JsonObject): Generator<Finding> {
  yield* checkChartType(report);
  if (report.dateFilter === 'none')
    yield needsMetadata(['dateFilter'], '`dateFilter: none` (for all time, remove the key)');
  for (const [path] of metadataOnlyIn(partsOf(report))) yield needsMetadata(path);
  if (report.format === 'joined' && !report.blocks) yield needsMetadata(['format'], 'a joined report');
}

export function* checkForMetadata(report: JsonObject): Generator<Finding> {
  for (const [path] of restOnlyValues(report)) yield needsRest(path);
  const range = asText(asObject(report.dateFilter).range)?.toUpperCase();
  if (range && !rangeNamed(range)) {
    const message = `The Metadata API has no range ${range}.${didYouMean(range, Object.keys(INTERVALS))} Use one such as THIS_YEAR or LAST_N_DAYS:30, or the XML's own name, such as INTERVAL_CURNEXT1.`;
    yield error('invalid-date-range', ['dateFilter', 'range'], message);
  }
  yield* checkChartType(report);
  yield* checkDeployable(report);
  const chart = chartOf(report);
  if (isPlainBar(chart) && chart?.options?.legendPosition) {
    const message = 'A plain bar chart has no legend, so legendPosition has no effect. Remove it.';
    yield warning('invalid-value', ['chart', 'options', 'legendPosition'], message);
  }
  if (chart?.options?.expandOthers === false && !isSliced(chart.type)) {
    const message = 'Only a pie, donut or funnel puts small groups together, so expandOthers has no effect. Remove it.';
    yield warning('invalid-value', ['chart', 'options', 'expandOthers'], message);
  }
}
