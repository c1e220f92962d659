import {
  anything,
  flag,
  integer,
  type Json,
  json,
  list,
  nullable,
  object,
  oneOf,
  optional,
  or,
  scalarText,
  text,
  textOrNull,
} from '../shape.js';

const PALETTES = [
  'wildflowers',
  'aurora',
  'nightfall',
  'sunrise',
  'bluegrass',
  'ocean',
  'heat',
  'dusk',
  'pond',
  'watermelon',
  'fire',
  'water',
  'lake',
  'mineral',
  'unity',
] as const;

export const filterOption = object({
  alias: textOrNull,
  endValue: nullable(scalarText),
  id: textOrNull,
  operation: text,
  startValue: nullable(scalarText),
  value: nullable(scalarText),
});

const filter = object(
  { id: textOrNull, name: text, options: list(filterOption), selectedOption: nullable(integer(0)) },
  ['dataType', 'errorMessage'],
);

const gridCell = object({ colspan: integer(1), column: integer(0), row: integer(0), rowspan: integer(1) });

const layout = object({
  columns: optional(list(object({ components: list(integer(0)) }))),
  components: optional(list(gridCell)),
  gridLayout: optional(flag),
  numColumns: optional(integer(1)),
  rowHeight: optional(integer(1)),
});

export const dashboardMetadata = object(
  {
    chartTheme: or(oneOf(['light', 'dark']), 'light'),
    colorPalette: or(oneOf(PALETTES), 'wildflowers'),
    components: list(json),
    dashboardType: or(oneOf(['SpecifiedUser', 'LoggedInUser', 'MyTeamUser']), 'SpecifiedUser'),
    description: textOrNull,
    developerName: textOrNull,
    filters: list(filter),
    folderId: textOrNull,
    layout: optional(layout),
    name: textOrNull,
    runningUser: nullable(object({ id: text }, ['displayName'])),
  },
  [
    'attributes',
    'canChangeRunningUser',
    'canUseStickyFilter',
    'flexTableImplementation',
    'folderName',
    'id',
    'maxFilterOptions',
    'owner',
  ],
);

export const component = object(
  {
    chartTheme: textOrNull,
    footer: textOrNull,
    header: textOrNull,
    id: textOrNull,
    properties: anything,
    reportId: textOrNull,
    title: textOrNull,
    type: textOrNull,
  },
  ['componentData', 'lastModifiedDate'],
);

export const reportProperties = object({
  aggregates: list(object({ name: text })),
  autoSelectColumns: or(flag, false),
  drillUrl: textOrNull,
  filterColumns: list(object({ label: textOrNull, name: text })),
  groupings: nullable(
    list(
      object({
        inheritedReportSort: textOrNull,
        name: text,
        sortAggregate: textOrNull,
        sortOrder: nullable(oneOf(['Asc', 'Desc'])),
      }),
    ),
  ),
  maxRows: nullable(integer(1)),
  reportFormat: textOrNull,
  sort: nullable(json),
  useReportChart: or(flag, false),
  visualizationProperties: or(json, {}),
  visualizationType: oneOf([
    'Bar',
    'Column',
    'Donut',
    'Funnel',
    'Gauge',
    'Line',
    'Metric',
    'Pie',
    'Scatter',
    'Table',
    'FlexTable',
  ]),
});

export const pageProperties = object({ height: anything, pageName: text });

export type SentDashboard = ReturnType<typeof dashboardMetadata>;
export type SentFilter = ReturnType<typeof filter>;
export type FilterOption = ReturnType<typeof filterOption>;
export type Layout = ReturnType<typeof layout>;
export type ReportProperties = ReturnType<typeof reportProperties>;
export type Component = ReturnType<typeof component> & { id: string; lastModifiedDate: string };
export type Filter = Omit<SentFilter, 'id'> & { id: string; dataType: string };

export interface DashboardDefinition
  extends Pick<SentDashboard, 'chartTheme' | 'colorPalette' | 'dashboardType' | 'description' | 'name'> {
  components: Component[];
  filters: Filter[];
  layout: Layout;
  runningUserId: string;
}

export function propertiesOf({ type, properties }: Component): ReportProperties | undefined {
  return type === 'Report' ? (properties as ReportProperties) : undefined;
}

const NUMBERS = { decimalPrecision: -1, displayUnits: 'auto' };
const AXES = {
  ...NUMBERS,
  axisRange: { max: null, min: null, rangeType: 'auto' },
  groupByType: 'none',
  legendPosition: 'Right',
  referenceLineColors: [],
  referenceLineValues: [],
  showValues: false,
};
const SLICES = {
  ...NUMBERS,
  combineSmallGroups: true,
  legendPosition: 'Right',
  showPercentages: false,
  showValues: false,
};
const RANGES = { breakPoints: [], decimalPrecision: null, displayUnits: 'auto' };

export const VISUALIZATION_DEFAULTS: Record<ReportProperties['visualizationType'], Json> = {
  Bar: { ...AXES, showChatterPhotos: false },
  Column: { ...AXES, aggregateVisualizationInfos: [{ axis: 'Y', visualizationType: 'Column' }] },
  Line: AXES,
  Scatter: AXES,
  Donut: { ...SLICES, showTotal: false },
  Funnel: SLICES,
  Pie: SLICES,
  Gauge: { ...RANGES, dynamicGaugeSegmentProperties: null, showPercentages: false, showRange: false, showTotal: false },
  Metric: { ...RANGES, metricLabel: null, showRange: false },
  Table: { ...RANGES, showChatterPhotos: false, tableColumns: [] },
  FlexTable: { ...RANGES, flexTableType: 'tabular', showChatterPhotos: false, tableColumns: [] },
};

const VISUALIZATION_KEYS = [...Object.values(VISUALIZATION_DEFAULTS).flatMap(Object.keys), 'drillURL'];

export const visualizationProperties = object(Object.fromEntries(VISUALIZATION_KEYS.map((key) => [key, anything])));
