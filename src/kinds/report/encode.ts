import { idOf } from '../../core/address.js';
import { asObject, compact, type Json, type JsonObject, mapValues } from '../../core/json.js';
import type { ReportType } from '../../salesforce/report-types.js';
import { asCheckbox } from '../filters/sites.js';
import { measureToApi } from '../measures.js';
import { capitalised, mapDefined } from '../shared.js';
import { itemsOf, valueToApi } from '../values.js';
import { stacksByDefault } from './defaults.js';
import {
  type Bucket,
  type CrossFilter,
  DEFAULT_DECIMALS,
  dateFilterOf,
  type Filter,
  type Formula,
  formatOf,
  type Grouping,
  groupingsOf,
  impliedBucketType,
  measuresOf,
  otherColumn,
  type ReportSpec,
  sortsOf,
} from './spec.js';

/** Ways to remove a key, likeliest first: null; an empty value; an empty value for text and lists alone. */
export const CLEARINGS = ['null', 'empty', 'emptyText'] as const;

export type Encoding = {
  type?: ReportType;
  /** The report as the org holds it, for an update. */
  saved?: JsonObject;
  clearing?: (typeof CLEARINGS)[number];
};

const grouping = ({ column, by, order, sortBy, extra }: Grouping): JsonObject => ({
  ...extra,
  name: column,
  dateGranularity: by ?? 'None',
  sortOrder: capitalised(order ?? 'asc'),
  sortAggregate: mapDefined(sortBy, measureToApi) ?? null,
});

function encodeFilter(filter: Filter, type?: ReportType): JsonObject {
  const other = otherColumn(filter);
  const isCheckbox = type?.columns.get(filter.column)?.dataType === 'boolean';
  const spelled = (item: string): string => (isCheckbox ? capitalised(String(asCheckbox(item) ?? item)) : item);
  return {
    filterType: other ? 'fieldToField' : 'fieldValue',
    ...filter.extra,
    column: filter.column,
    operator: filter.operator,
    value: other ?? valueToApi(itemsOf(filter.value ?? '').map(spelled)),
    isRunPageEditable: !filter.locked,
  };
}

function crossFilter(cross: CrossFilter): JsonObject {
  const entityName = cross.with ?? cross.without;
  return {
    ...cross.extra,
    includesObject: cross.with !== undefined,
    relatedEntity: entityName,
    primaryEntityField: cross.column,
    relatedEntityJoinField: cross.joinOn,
    criteria: (cross.filters ?? []).map(({ column, operator, value = '', extra }) => ({
      ...extra,
      entityName,
      column,
      operator,
      value: valueToApi(value),
    })),
  };
}

function bucket([key, item]: [string, Bucket]): JsonObject {
  const ranges = (item.ranges ?? []).map(({ label, upTo }) => ({
    label,
    rangeUpperBound: upTo ?? null,
    sourceDimensionValues: null,
  }));
  const groups = (item.groups ?? []).map(({ label, values = [] }) => ({
    label,
    rangeUpperBound: null,
    sourceDimensionValues: values,
  }));
  return {
    ...item.extra,
    developerName: key,
    label: item.label,
    bucketType: item.type ?? impliedBucketType(item),
    sourceColumnName: item.column,
    nullTreatedAsZero: item.blankAsZero ?? false,
    otherBucketLabel: item.other ?? null,
    values: [...ranges, ...groups],
  };
}

function rowFormula({ label, description, formula, type = 'number', decimals, extra }: Formula): JsonObject {
  const isNumeric = !['text', 'date', 'datetime'].includes(type);
  const decimalPlaces = decimals ?? (isNumeric ? DEFAULT_DECIMALS : undefined);
  return { ...extra, label, description: description ?? null, formula, formulaType: type, decimalPlaces };
}

function summaryFormula(item: Formula): JsonObject {
  const level = (side: 'down' | 'across'): JsonObject => {
    const name = item[side];
    const type = name === undefined ? 'all' : name === 'grandTotal' ? 'grand_total' : 'custom';
    return { [`${side}GroupType`]: type, [`${side}Group`]: type === 'custom' ? name : null };
  };
  return { ...rowFormula(item), ...level('down'), ...level('across') };
}

function dateFilter(spec: ReportSpec, { type, saved }: Encoding): JsonObject | undefined {
  const filter = dateFilterOf(spec);
  // Left out, the org would filter on this quarter; all time is a custom range with no dates.
  const column = filter?.column ?? type?.defaults.dateColumn ?? asObject(saved?.standardDateFilter).column;
  if (!column) return undefined;
  return {
    column,
    durationValue: filter?.range ?? 'CUSTOM',
    startDate: filter?.from ?? null,
    endDate: filter?.to ?? null,
  };
}

function presentation(spec: ReportSpec, { type, saved }: Encoding): JsonObject | undefined {
  // A new report gets its type's default whatever its format, so that no key means the same in every org.
  const wasSet =
    (saved ? asObject(saved.presentationOptions).hasStackedSummaries : type?.defaults.stackedSummaries) !== undefined;
  const options = compact({
    ...asObject(spec.extra?.presentationOptions),
    hasStackedSummaries: spec.show?.stackedSummaries ?? (wasSet ? stacksByDefault(spec, type) : undefined),
    historicalColumns: spec.historicalColumns,
  });
  return Object.keys(options).length > 0 ? options : undefined;
}

/** The whole reportMetadata: a PATCH that leaves a key out keeps the saved value. */
export function encode(spec: ReportSpec, encoding: Encoding): JsonObject {
  const { type, saved, clearing = 'null' } = encoding;
  const { chart, limit, show } = spec;

  /** What removes a key that the saved report has. */
  function cleared(key: string, empty: Json): Json | undefined {
    if (!compact({ value: saved?.[key] }).value) return undefined;
    // A list that is sent is known to replace the saved one.
    return Array.isArray(empty) || clearing === 'empty' || (clearing === 'emptyText' && empty === '') ? empty : null;
  }
  const filled = <T extends object>(value: T): T | undefined => (Object.keys(value).length > 0 ? value : undefined);

  // An org has refused the scope that it returned, so the scope is sent only to change it.
  const scope = spec.scope ?? type?.defaults.scope;
  // Standard filters merge by name, so each default is spelled out.
  const standardFilters = Object.entries({ ...type?.defaults.standardFilters, ...spec.standardFilters });

  return {
    ...spec.extra,
    name: spec.label,
    description: spec.description ?? cleared('description', ''),
    folderId: idOf(spec.folder),
    reportType: { type: spec.type },
    reportFormat: formatOf(spec).toUpperCase(),
    scope: scope === (saved?.scope ?? type?.defaults.scope) ? undefined : scope,
    detailColumns: spec.columns,
    groupingsDown: (spec.groupBy ?? []).map(grouping),
    groupingsAcross: (spec.groupAcross ?? []).map(grouping),
    aggregates: measuresOf(spec).map(measureToApi),
    reportFilters: (spec.filters ?? []).map((filter) => encodeFilter(filter, type)),
    reportBooleanFilter: spec.filterLogic ?? cleared('reportBooleanFilter', ''),
    standardDateFilter: dateFilter(spec, encoding),
    standardFilters: filled(standardFilters.map(([name, value]) => ({ name, value }))),
    crossFilters: (spec.crossFilters ?? []).map(crossFilter),
    buckets: filled(Object.entries(spec.buckets ?? {}).map(bucket)) ?? cleared('buckets', []),
    customSummaryFormula: filled(mapValues(spec.formulas ?? {}, summaryFormula)) ?? cleared('customSummaryFormula', {}),
    customDetailFormula: filled(mapValues(spec.rowFormulas ?? {}, rowFormula)) ?? cleared('customDetailFormula', {}),
    sortBy: sortsOf(spec).map(({ column, order }) => ({ sortColumn: column, sortOrder: capitalised(order ?? 'asc') })),
    topRows: limit
      ? { rowLimit: limit.rows, direction: capitalised(limit.order ?? sortsOf(spec)[0]?.order ?? 'asc') }
      : cleared('topRows', {}),
    chart: chart
      ? {
          ...chart.options,
          chartType: chart.type,
          title: chart.title ?? null,
          summaries: (chart.measures ?? measuresOf(spec).slice(0, 1)).map(measureToApi),
          groupings:
            chart.groupBy ??
            groupingsOf(spec)
              .slice(0, 1)
              .map(({ column }) => column),
        }
      : cleared('chart', {}),
    hasDetailRows: show?.details ?? true,
    hasRecordCount: show?.recordCount ?? true,
    showSubtotals: show?.subtotals ?? true,
    showGrandTotal: show?.grandTotal ?? true,
    presentationOptions: presentation(spec, encoding),
    historicalSnapshotDates: spec.historicalDates ?? [],
    userOrHierarchyFilterId:
      mapDefined(spec.hierarchyFilter?.user ?? spec.hierarchyFilter?.role, idOf) ??
      cleared('userOrHierarchyFilterId', ''),
    dashboardSetting: spec.dashboardSetting ?? cleared('dashboardSetting', {}),
    currency: spec.currency,
    division: spec.division,
  };
}
