import { idRef } from '../../core/address.js';
import {
  asNumber,
  asObject,
  asObjects,
  asText,
  asTexts,
  compact,
  isObject,
  type JsonObject,
  mapValues,
} from '../../core/json.js';
import { standardFiltersIn } from '../../salesforce/report-types.js';
import { measureFromApi } from '../measures.js';
import { extraOf, mapDefined, orderFromApi } from '../shared.js';
import { valueFromApi } from '../values.js';
import { fromManifest } from './manifest.js';
import type { ReportSpec } from './spec.js';

/** The keys of reportMetadata that have a place in a manifest, or that only the org sets. */
export const REPORT_KEYS = [
  'aggregates',
  'buckets',
  'chart',
  'crossFilters',
  'currency',
  'customDetailFormula',
  'customSummaryFormula',
  'dashboardSetting',
  'description',
  'detailColumns',
  'developerName',
  'division',
  'folderId',
  'groupingsAcross',
  'groupingsDown',
  'hasDetailRows',
  'hasRecordCount',
  'historicalSnapshotDates',
  'id',
  'name',
  'reportBooleanFilter',
  'reportFilters',
  'reportFormat',
  'reportType',
  'scope',
  'showGrandTotal',
  'showSubtotals',
  'sortBy',
  'standardDateFilter',
  'standardFilters',
  'supportsRoleHierarchy',
  'topRows',
  'userOrHierarchyFilterId',
  'allowedInCustomDetailFormula',
];

export const CHART_KEYS = ['chartType', 'title', 'summaries', 'groupings'];

function grouping(raw: JsonObject): JsonObject {
  return {
    column: raw.name,
    // The guide writes "Calendar Month in Year" for MonthInYear.
    by: asText(raw.dateGranularity)
      ?.replace(/^Calendar /, '')
      .replace(/ (\w)/g, (_, letter: string) => letter.toUpperCase()),
    order: orderFromApi(raw.sortOrder),
    sortBy: asText(raw.sortAggregate),
    extra: extraOf(raw, ['name', 'dateGranularity', 'sortOrder', 'sortAggregate']),
  };
}

function filter(raw: JsonObject): JsonObject {
  const text = asText(raw.value) ?? '';
  const known = ['column', 'operator', 'value', 'isRunPageEditable', 'entityName'];
  const plain = ['fieldValue', 'fieldToField'].includes(asText(raw.filterType) ?? 'fieldValue');
  return {
    column: raw.column,
    operator: raw.operator,
    [raw.filterType === 'fieldToField' ? 'valueOf' : 'value']:
      raw.filterType === 'fieldToField' ? text : valueFromApi(text),
    locked: raw.isRunPageEditable === false,
    extra: extraOf(raw, plain ? [...known, 'filterType'] : known),
  };
}

function crossFilter(raw: JsonObject): JsonObject {
  return {
    [raw.includesObject === false ? 'without' : 'with']: raw.relatedEntity,
    column: raw.primaryEntityField,
    joinOn: raw.relatedEntityJoinField,
    // Viewers cannot edit the conditions of a cross filter, whatever the flag says.
    filters: asObjects(raw.criteria).map((criterion) => ({ ...filter(criterion), locked: false })),
    extra: extraOf(raw, [
      'includesObject',
      'relatedEntity',
      'primaryEntityField',
      'relatedEntityJoinField',
      'criteria',
    ]),
  };
}

function bucket(raw: JsonObject): [string, JsonObject] {
  const type = asText(raw.bucketType)?.toLowerCase();
  const values = asObjects(raw.values);
  const isRanges = type === 'number' || type === 'percent';
  const known = [
    'bucketType',
    'developerName',
    'devloperName',
    'label',
    'nullTreatedAsZero',
    'otherBucketLabel',
    'sourceColumnName',
    'values',
  ];
  const texts = (list: unknown): string[] => (Array.isArray(list) ? list.map((value) => asText(value) ?? '') : []);
  return [
    String(raw.developerName ?? raw.devloperName),
    {
      label: raw.label,
      column: raw.sourceColumnName,
      type,
      ranges: isRanges
        ? values.map((value) => ({
            label: value.label,
            upTo: asNumber(asText(value.rangeUpperBound)?.replaceAll(',', '')),
          }))
        : [],
      groups: isRanges
        ? []
        : values.map((value) => ({ label: value.label, values: texts(value.sourceDimensionValues) })),
      other: asText(raw.otherBucketLabel),
      blankAsZero: raw.nullTreatedAsZero === true,
      extra: extraOf(raw, known),
    },
  ];
}

function formula(value: unknown): JsonObject {
  const raw = asObject(value);
  const level = (type: unknown, group: unknown): string | undefined =>
    asText(type)?.toLowerCase() === 'custom' ? asText(group) : asText(type);
  return {
    label: raw.label,
    description: asText(raw.description),
    formula: raw.formula,
    type: asText(raw.formulaType)?.toLowerCase(),
    decimals: asNumber(raw.decimalPlaces),
    down: level(raw.downGroupType, raw.downGroup),
    across: level(raw.acrossGroupType, raw.acrossGroup),
    extra: extraOf(raw, [
      'label',
      'description',
      'formula',
      'formulaType',
      'decimalPlaces',
      'downGroup',
      'downGroupType',
      'acrossGroup',
      'acrossGroupType',
    ]),
  };
}

function dateFilter(raw: JsonObject): JsonObject | undefined {
  if (!asText(raw.column)) return undefined;
  const range = asText(raw.durationValue) ?? 'CUSTOM';
  // The dates of a relative range are computed, and move with the calendar.
  if (range !== 'CUSTOM') return { column: raw.column, range };
  return { column: raw.column, from: asText(raw.startDate)?.slice(0, 10), to: asText(raw.endDate)?.slice(0, 10) };
}

/** A reportMetadata in canonical form, before the report type's defaults are taken out. */
export function decode(raw: JsonObject): ReportSpec {
  const { chart, topRows } = raw;
  const presentation = asObject(raw.presentationOptions);
  const hierarchy = asText(raw.userOrHierarchyFilterId);
  return fromManifest(
    compact({
      label: asText(raw.name) ?? '',
      description: asText(raw.description),
      folder: idRef(asText(raw.folderId) ?? ''),
      type: asObject(raw.reportType).type,
      format: asText(raw.reportFormat)?.toLowerCase(),
      scope: asText(raw.scope),
      columns: asTexts(raw.detailColumns),
      groupBy: asObjects(raw.groupingsDown).map(grouping),
      groupAcross: asObjects(raw.groupingsAcross).map(grouping),
      measures: asTexts(raw.aggregates),
      filters: asObjects(raw.reportFilters).map(filter),
      filterLogic: asText(raw.reportBooleanFilter),
      dateFilter: dateFilter(asObject(raw.standardDateFilter)),
      standardFilters: standardFiltersIn(raw),
      crossFilters: asObjects(raw.crossFilters).map(crossFilter),
      buckets: Object.fromEntries(asObjects(raw.buckets).map(bucket)),
      formulas: mapValues(asObject(raw.customSummaryFormula), formula),
      rowFormulas: mapValues(asObject(raw.customDetailFormula), formula),
      sortBy: asObjects(raw.sortBy).map((sort) => ({ column: sort.sortColumn, order: orderFromApi(sort.sortOrder) })),
      limit:
        isObject(topRows) && asNumber(topRows.rowLimit)
          ? { rows: asNumber(topRows.rowLimit), order: orderFromApi(topRows.direction) }
          : undefined,
      chart:
        isObject(chart) && asText(chart.chartType)
          ? {
              type: chart.chartType,
              title: asText(chart.title),
              measures: asTexts(chart.summaries).map(measureFromApi),
              groupBy: asTexts(chart.groupings),
              options: extraOf(chart, CHART_KEYS),
            }
          : undefined,
      show: {
        details: raw.hasDetailRows,
        recordCount: raw.hasRecordCount,
        subtotals: raw.showSubtotals,
        grandTotal: raw.showGrandTotal,
        stackedSummaries: presentation.hasStackedSummaries,
      },
      historicalDates: asTexts(raw.historicalSnapshotDates),
      historicalColumns: presentation.historicalColumns,
      hierarchyFilter: mapDefined(hierarchy, (id) => ({ [id.startsWith('005') ? 'user' : 'role']: idRef(id) })),
      dashboardSetting: raw.dashboardSetting,
      currency: asText(raw.currency),
      division: asText(raw.division),
      extra: extraOf(
        { ...raw, presentationOptions: extraOf(presentation, ['hasStackedSummaries', 'historicalColumns']) },
        REPORT_KEYS,
      ),
    }),
  );
}
