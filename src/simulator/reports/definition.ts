import {
  anything,
  flag,
  integer,
  type Json,
  json,
  list,
  map,
  nullable,
  number,
  object,
  oneOf,
  optional,
  or,
  type Shape,
  sameText,
  scalarText,
  text,
  textOrNull,
} from '../shape.js';

export const GRANULARITIES = [
  'None',
  'Day',
  'Week',
  'Month',
  'Quarter',
  'Year',
  'FiscalWeek',
  'FiscalPeriod',
  'FiscalQuarter',
  'FiscalYear',
  'MonthInYear',
  'DayInMonth',
] as const;

export type Granularity = (typeof GRANULARITIES)[number];

/** An unknown granularity becomes None without an error. */
const granularity: Shape<Granularity> = (value) =>
  GRANULARITIES.find((each) => sameText(each, String(value))) ?? 'None';
const sortOrder = or(oneOf(['Asc', 'Desc']), 'Asc');
const groupType = or(oneOf(['all', 'custom', 'grand_total']), 'all');

const grouping = object({ dateGranularity: granularity, name: text, sortAggregate: textOrNull, sortOrder });

const filter = object({
  column: text,
  filterType: or(oneOf(['fieldValue', 'fieldToField']), 'fieldValue'),
  isRunPageEditable: or(flag, true),
  operator: text,
  value: or(scalarText, ''),
});

const crossFilter = object({
  criteria: list(
    object({ column: text, entityName: textOrNull, operator: text, value: or(scalarText, '') }, [
      'filterType',
      'isRunPageEditable',
    ]),
  ),
  includesObject: or(flag, true),
  primaryEntityField: text,
  relatedEntity: text,
  relatedEntityJoinField: text,
});

const bucket = object(
  {
    bucketType: oneOf(['number', 'percent', 'picklist', 'text']),
    developerName: text,
    label: text,
    nullTreatedAsZero: or(flag, false),
    otherBucketLabel: textOrNull,
    sourceColumnName: text,
    values: list(
      object({ label: text, rangeUpperBound: nullable(number), sourceDimensionValues: nullable(list(scalarText)) }),
    ),
  },
  ['devloperName'],
);

const summaryFormula = object({
  acrossGroup: textOrNull,
  acrossGroupType: groupType,
  decimalPlaces: or(integer(0, 18), 2),
  description: textOrNull,
  downGroup: textOrNull,
  downGroupType: groupType,
  formula: text,
  formulaType: or(oneOf(['number', 'currency', 'percent']), 'number'),
  label: text,
});

const rowFormula = object({
  decimalPlaces: nullable(integer(0, 18)),
  description: textOrNull,
  formula: text,
  formulaType: or(oneOf(['number', 'text', 'date', 'datetime']), 'number'),
  label: text,
});

const chartKeys = object({
  chartType: text,
  groupings: list(text),
  hasLegend: or(flag, true),
  legendPosition: or(text, 'Right'),
  showChartTotal: or(flag, false),
  showChartValues: or(flag, false),
  summaries: list(text),
  summaryAxisLocations: or(list(text), ['Y']),
  title: textOrNull,
});

/** Real charts carry undocumented keys, so a chart keeps whatever it is given. */
const chart: typeof chartKeys = (value, at) => chartKeys(value, { ...at, unknownKeys: 'kept' });

/** What a key reads as when it is null is what clearing it leaves. */
export const reportMetadata = object(
  {
    aggregates: or(list(text), ['RowCount']),
    buckets: list(bucket),
    chart: nullable(chart),
    crossFilters: list(crossFilter),
    currency: textOrNull,
    customDetailFormula: map(rowFormula),
    customSummaryFormula: map(summaryFormula),
    dashboardSetting: nullable(json),
    description: textOrNull,
    detailColumns: list(text),
    developerName: textOrNull,
    division: textOrNull,
    folderId: textOrNull,
    groupingsAcross: list(grouping),
    groupingsDown: list(grouping),
    hasDetailRows: or(flag, true),
    hasRecordCount: or(flag, true),
    historicalSnapshotDates: list(text),
    name: textOrNull,
    presentationOptions: or(
      object({ hasStackedSummaries: or(flag, true), historicalColumns: optional(map(anything)) }),
      {
        hasStackedSummaries: true,
        historicalColumns: undefined,
      },
    ),
    reportBooleanFilter: textOrNull,
    reportFilters: list(filter),
    reportFormat: or(oneOf(['TABULAR', 'SUMMARY', 'MATRIX', 'MULTI_BLOCK']), 'TABULAR'),
    reportType: or(object({ type: text }, ['label']), { type: '' }),
    saveRoleHierarchy: or(flag, false),
    scope: textOrNull,
    showGrandTotal: or(flag, true),
    showSubtotals: or(flag, true),
    sortBy: list(object({ sortColumn: text, sortOrder })),
    standardDateFilter: nullable(
      object({ column: text, durationValue: or(text, 'CUSTOM'), endDate: textOrNull, startDate: textOrNull }),
    ),
    standardFilters: nullable(list(object({ name: text, value: scalarText }))),
    topRows: nullable(object({ direction: sortOrder, rowLimit: integer(1) })),
    userOrHierarchyFilterId: textOrNull,
  },
  ['id', 'supportsRoleHierarchy'],
);

export type ReportDefinition = ReturnType<typeof reportMetadata>;
export type Grouping = ReturnType<typeof grouping>;
export type Bucket = ReturnType<typeof bucket>;
export type CrossFilter = ReturnType<typeof crossFilter>;
export type RowFormula = ReturnType<typeof rowFormula>;

export const metadataEnvelope: Shape<Json> = (value, at) =>
  object({ reportMetadata: json }, ['reportExtendedMetadata', 'reportTypeMetadata', 'attributes'])(value, at)
    .reportMetadata;

export const groupingsOf = (definition: ReportDefinition): Grouping[] => [
  ...definition.groupingsDown,
  ...definition.groupingsAcross,
];
