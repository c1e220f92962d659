import { badRequest, type Call, checkCount, checkLength } from '../api.js';
import { isDay, relativeRange } from '../calendar.js';
import { today } from '../org/org.js';
import { measureNamed } from '../results/measures.js';
import type { Run } from '../results/rows.js';
import { groupingsOf, type ReportDefinition } from './definition.js';
import { compileLogic } from './filter-logic.js';
import { isTemporal } from './report-type.js';

const columnError = (message: string): Error => badRequest(message, { specificErrorCode: 113 });

function checkSizes(definition: ReportDefinition): void {
  checkLength('Report Name', definition.name, 40);
  checkLength('Description', definition.description, 255);
  checkCount('filters', definition.reportFilters, 20);
  checkCount('cross filters', definition.crossFilters, 3);
  checkCount('columns', definition.detailColumns, 100);
  checkCount('buckets', definition.buckets, 5);
  checkCount('summary formulas', Object.keys(definition.customSummaryFormula), 5);
  checkCount('sort columns', definition.sortBy, 1);
}

function checkFormat({ reportFormat, groupingsDown, groupingsAcross }: ReportDefinition): void {
  const [down, across] = { TABULAR: [0, 0], SUMMARY: [3, 0], MATRIX: [2, 2], MULTI_BLOCK: [3, 0] }[reportFormat];
  checkCount(`row groupings for a ${reportFormat} report`, groupingsDown, down ?? 0);
  checkCount(`column groupings for a ${reportFormat} report`, groupingsAcross, across ?? 0);
}

function checkReferences({ definition, fieldNamed }: Run): void {
  const groupings = groupingsOf(definition);
  const sorted = definition.sortBy.map(({ sortColumn }) => sortColumn);
  const derived = [
    ...definition.buckets.map(({ developerName }) => developerName),
    ...Object.keys(definition.customDetailFormula),
  ];
  for (const name of [...derived, ...definition.detailColumns, ...groupings.map(({ name }) => name), ...sorted])
    fieldNamed(name);
  const sortMeasures = groupings.flatMap(({ sortAggregate }) => sortAggregate ?? []);
  for (const name of [...definition.aggregates, ...Object.keys(definition.customSummaryFormula), ...sortMeasures]) {
    measureNamed(name, definition, fieldNamed);
  }
  compileLogic(definition.reportBooleanFilter, definition.reportFilters.length);
}

/** Rules that the API enforces, though reports that break them exist. */
function checkSelection({ org, definition, fieldNamed }: Run): void {
  const { detailColumns, chart, aggregates } = definition;
  const grouped = groupingsOf(definition).map(({ name }) => name);
  if (detailColumns.length === 0 && grouped.length === 0) throw badRequest('The report has no columns selected.');
  if (new Set(detailColumns).size < detailColumns.length) throw columnError('A column can be selected only once.');
  const both = grouped.find((name) => detailColumns.includes(name));
  if (both && org.switches.groupedDetailColumn === 'refused')
    throw columnError(`${both} is a grouping, so it cannot be a detail column.`);
  for (const name of aggregates) {
    const { column } = measureNamed(name, definition, fieldNamed);
    if (column && !detailColumns.includes(column))
      throw columnError(`${column} is summarised, so it must be a detail column.`);
  }
  for (const { sortColumn } of definition.sortBy) {
    if (definition.reportFormat === 'MATRIX') throw badRequest('A matrix report cannot be sorted by a column.');
    if (!detailColumns.includes(sortColumn))
      throw columnError(`${sortColumn} is sorted, so it must be a detail column.`);
  }
  const stray =
    chart?.groupings.find((name) => !grouped.includes(name) && !definition.topRows) ??
    chart?.summaries.find((name) => name !== 'RowCount' && !aggregates.includes(name));
  if (stray) throw badRequest(`The chart uses ${stray}, which the report does not have.`);
}

function checkDates({ org, type, definition, fieldNamed }: Run): void {
  const isRelative = (literal: string): boolean => relativeRange(literal, today(org)) !== undefined;
  for (const date of definition.historicalSnapshotDates) {
    if (!type.historical) throw badRequest('Only a historical trend report can have snapshot dates.');
    if (!isDay(date) && !isRelative(date)) throw badRequest(`The snapshot date ${date} is not in the correct format.`);
  }
  if (!definition.standardDateFilter) return;
  const { column, durationValue, startDate, endDate } = definition.standardDateFilter;
  if (!isTemporal(fieldNamed(column).type))
    throw badRequest(`${column} is not a date column, so it cannot be the date filter.`);
  if (durationValue !== 'CUSTOM' && (!/^[A-Z_]+(:\d+)?$/.test(durationValue) || !isRelative(durationValue))) {
    throw badRequest(`The duration ${durationValue} of the standard date filter is invalid.`);
  }
  const invalid = [startDate, endDate].find((date) => date && !isDay(date));
  if (invalid) throw badRequest(`The date ${invalid} of the standard date filter is invalid.`);
}

function checkStandardFilters({ org, type, definition }: Run): void {
  const { scope, standardFilters, userOrHierarchyFilterId: id } = definition;
  if (!type.scopes.includes(scope ?? '')) throw badRequest(`The scope ${scope} is not valid for ${type.name}.`);
  for (const { name, value } of standardFilters ?? []) {
    if (!type.standardFilters.get(name)?.choices.some((choice) => choice.name === value)) {
      throw badRequest(`The standard filter ${name} with the value ${value} is not valid for ${type.name}.`);
    }
  }
  if (id && !org.users.get(id) && !org.roles.get(id)) throw badRequest(`${id} is neither a user nor a role.`);
}

export function checkDefinition({ viaUi }: Call, run: Run): void {
  checkSizes(run.definition);
  checkFormat(run.definition);
  checkReferences(run);
  checkDates(run);
  checkStandardFilters(run);
  if (!viaUi) checkSelection(run);
}
