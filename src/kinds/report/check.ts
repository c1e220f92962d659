import { error, type Finding, warning } from '../../core/diagnostics.js';
import { asList, asObject, asText, asTexts, isObject, type JsonObject, own } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { writerIn } from '../../core/via.js';
import { didYouMean } from '../../text/suggest.js';
import { checkCarried } from '../carriage.js';
import { canonicalMeasure, checkMeasure, checkMeasures, summarised } from '../measures.js';
import { asWarnings, checkXml } from '../metadata.js';
import { checkExtra, checkOneOf, mapsIn } from '../shared.js';
import { carriage } from './carriage.js';
import { checkChartType, checkForMetadata } from './check-deploy.js';
import { CHART_KEYS, REPORT_KEYS } from './decode.js';
import { logicProblem } from './filter-logic.js';
import { otherColumn } from './spec.js';

const columnOf = (item: unknown): string => asText(isObject(item) ? item.column : item) ?? '';

function* checkFilters(filters: unknown, path: Path): Generator<Finding> {
  for (const [i, filter] of mapsIn(filters)) {
    yield* checkOneOf(filter, ['value', 'valueOf'], [...path, i], 'A filter');
    if (Object.hasOwn(filter, 'valueOf') && (!otherColumn(filter) || path.length > 1)) {
      yield error(
        'invalid-value',
        [...path, i, 'valueOf'],
        "valueOf names one other column, and only in a report's own filters.",
      );
    }
  }
}

function* checkGroupings(report: JsonObject): Generator<Finding> {
  const [down, across] = [asList(report.groupBy), asList(report.groupAcross)];
  if (across.length > 0 && down.length > 2) {
    yield error(
      'invalid-format',
      ['groupBy'],
      'A matrix report has at most 2 row groupings. Remove one, or remove groupAcross.',
    );
  }
  if (
    (report.format === 'tabular' && down.length > 0) ||
    (report.format && report.format !== 'matrix' && across.length > 0)
  ) {
    yield error(
      'invalid-format',
      ['format'],
      `A ${report.format} report cannot have these groupings. Remove format: it follows from them.`,
    );
  }
  for (const key of ['groupBy', 'groupAcross']) {
    for (const [i, grouping] of asList(report[key]).entries()) {
      yield* checkMeasure(asObject(grouping).sortBy, [key, i, 'sortBy']);
      if (asTexts(report.columns).includes(columnOf(grouping))) {
        const message = `${columnOf(grouping)} is both grouped and a detail column, which Salesforce may refuse. Remove it from columns.`;
        yield warning('grouped-column', [key, i], message);
      }
    }
  }
}

function* checkSummaries(report: JsonObject): Generator<Finding> {
  const columns = asTexts(report.columns);
  const shown = [...columns, ...[...asList(report.groupBy), ...asList(report.groupAcross)].map(columnOf)];
  const formulas = Object.keys(asObject(report.formulas));
  const measures = asTexts(report.measures).map(canonicalMeasure);
  function* needsColumn(column: string | undefined, use: string, path: Path): Generator<Finding> {
    if (!column || columns.length === 0 || shown.includes(column)) return;
    yield warning(
      'missing-column',
      path,
      `${column} is ${use}, so Salesforce needs it as a detail column. Add it to columns.`,
    );
  }
  yield* checkMeasures(report.measures, ['measures']);
  yield* checkMeasures(asObject(report.chart).measures, ['chart', 'measures']);
  for (const key of ['highlights', 'colorRanges'])
    for (const [i, rule] of mapsIn(report[key])) yield* checkMeasure(rule.measure, [key, i, 'measure']);
  for (const [i, measure] of measures.entries()) {
    yield* needsColumn(summarised(measure), 'summarised', ['measures', i]);
    if (!/[(!]/.test(measure) && measure !== 'count' && !formulas.includes(measure)) {
      const message = `${measure} is not a key in formulas. To summarise a column, write sum(${measure}).`;
      yield error('invalid-measure', ['measures', i], message + didYouMean(measure, ['count', ...formulas]));
    }
  }
  for (const sort of [report.sortBy ?? []].flat()) yield* needsColumn(columnOf(sort), 'sorted', ['sortBy']);
  for (const [i, check] of mapsIn(report.checks)) {
    const measure = canonicalMeasure(asText(check.measure) ?? 'count');
    if (measure !== 'count' && !measures.includes(measure)) {
      yield error(
        'invalid-check',
        ['checks', i, 'measure'],
        `${measure} is not one of this report's measures. Add it to measures.${didYouMean(measure, measures)}`,
      );
    }
    if ((check.min === undefined && check.max === undefined) || Number(check.min) > Number(check.max)) {
      yield error('invalid-check', ['checks', i], 'A check needs min, max or both, with min no greater than max.');
    }
  }
}

function* checkDateFilter(filter: JsonObject): Generator<Finding> {
  if (filter.range && String(filter.range).toUpperCase() !== 'CUSTOM' && (filter.from || filter.to)) {
    yield error(
      'invalid-date',
      ['dateFilter', 'range'],
      'A date filter has a range, or from and to, but not both. Remove one.',
    );
  }
  for (const key of ['from', 'to']) {
    const date = asText(filter[key]);
    if (date && new Date(date).toJSON()?.slice(0, 10) !== date) {
      yield error('invalid-date', ['dateFilter', key], `${date} is not a day in the calendar. Write YYYY-MM-DD.`);
    }
  }
  if (filter.from && filter.to && String(filter.from) > String(filter.to)) {
    yield error('invalid-date', ['dateFilter', 'to'], 'The date filter ends before it starts. Swap from and to.');
  }
}

/** A report, or a block of a joined one. */
function* checkDefinition(report: JsonObject): Generator<Finding> {
  yield* checkChartType(report);
  yield* checkFilters(report.filters, ['filters']);
  const logic = asText(report.filterLogic)?.trim();
  const problem = logic && logicProblem(logic, asList(report.filters).length);
  if (problem)
    yield error('filter-logic', ['filterLogic'], `filterLogic ${problem}. It should read like 1 AND (2 OR 3).`);
  for (const [i, cross] of mapsIn(report.crossFilters)) {
    yield* checkOneOf(cross, ['with', 'without'], ['crossFilters', i], 'A cross filter');
    yield* checkFilters(cross.filters, ['crossFilters', i, 'filters']);
  }
  for (const [key, bucket] of Object.entries(asObject(report.buckets))) {
    const { ranges, groups, type } = asObject(bucket);
    const numeric = type === undefined ? ranges !== undefined : type === 'number' || type === 'percent';
    if (numeric ? groups : ranges) {
      yield error('one-of', ['buckets', key], 'A bucket of numbers has ranges, and any other has groups, never both.');
    }
  }
  yield* checkGroupings(report);
  yield* checkSummaries(report);
  yield* checkDateFilter(asObject(report.dateFilter));
}

function* checkViaMetadata(report: JsonObject): Generator<Finding> {
  yield* checkForMetadata(report);
  yield* checkXml(report.xml);
  yield* asWarnings(checkDefinition(report), ['filter-logic', 'invalid-format', 'invalid-date']);
}

function* checkViaRest(report: JsonObject): Generator<Finding> {
  yield* checkDefinition(report);
  yield* checkExtra(report.extra, REPORT_KEYS, ['extra']);
  yield* checkExtra(
    own(asObject(report.extra), 'presentationOptions'),
    ['hasStackedSummaries', 'historicalColumns'],
    ['extra', 'presentationOptions'],
  );
  yield* checkExtra(asObject(report.chart).options, CHART_KEYS, ['chart', 'options']);
}

const CHECKS = { rest: checkViaRest, metadata: checkViaMetadata };

export function* check(report: JsonObject): Generator<Finding> {
  yield* checkCarried(carriage, report);
  yield* CHECKS[writerIn(report)](report);
  for (const [i, block] of mapsIn(report.blocks))
    for (const finding of check({ ...block, via: 'metadata', blocks: undefined, xml: undefined }))
      yield { ...finding, path: ['blocks', i, ...finding.path] };
}
