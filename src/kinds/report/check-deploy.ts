// What a deploy refuses or overrides in a report, though the XML has a place for it.
import { error, type Finding, warning } from '../../core/diagnostics.js';
import { asObject, asText, type JsonObject } from '../../core/json.js';
import { didYouMean } from '../../text/suggest.js';
import { CHART_TYPES, chartTypeNamed, INTERVALS, isPlainBar, isSliced, isStacked, rangeNamed } from './metadata.js';
import type { Chart } from './spec.js';

/** The chart, with its type as the XML names it. Undefined if there is none, or its type is unknown. */
function chartOf(report: JsonObject): Chart | undefined {
  const type = chartTypeNamed(asText(asObject(report.chart).type) ?? '');
  return type ? { ...asObject(report.chart), type } : undefined;
}

export function* checkChartType(report: JsonObject): Generator<Finding> {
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

export function* checkForMetadata(report: JsonObject): Generator<Finding> {
  const range = asText(asObject(report.dateFilter).range)?.toUpperCase();
  if (range && !rangeNamed(range)) {
    const message = `The Metadata API has no range ${range}.${didYouMean(range, Object.keys(INTERVALS))} Use one such as THIS_YEAR or LAST_N_DAYS:30, or the XML's own name, such as INTERVAL_CURNEXT1.`;
    yield error('invalid-date-range', ['dateFilter', 'range'], message);
  }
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
