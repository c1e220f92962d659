// What is usual for a dashboard that goes by the Metadata API. The canonical form leaves it out, and the XML puts it back.
import {
  asList,
  asObject,
  asObjects,
  compact,
  equal,
  type Json,
  type JsonObject,
  own,
  unless,
} from '../../core/json.js';
import { measureToApi, usualAxes } from '../measures.js';
import { withoutUsual } from '../metadata.js';
import { type DashboardSpec, DEFAULT_PALETTE, type GroupSort, isChart, showsReport, type Widget } from './spec.js';
import { classicInXml } from './table-columns.js';

/** The display options of a widget that are one element each: its name and its type. */
export const WIDGET_OPTIONS: Record<string, [string, 'flag' | 'opposite' | 'text']> = {
  showValues: ['showValues', 'flag'],
  showPercentages: ['showPercentage', 'flag'],
  showTotal: ['showTotal', 'flag'],
  showRange: ['showRange', 'flag'],
  combineSmallGroups: ['expandOthers', 'opposite'],
  metricLabel: ['metricLabel', 'text'],
  drillEnabled: ['drillEnabled', 'flag'],
  drillToDetailEnabled: ['drillToDetailEnabled', 'flag'],
  enableHover: ['enableHover', 'flag'],
  sortLegendValues: ['sortLegendValues', 'flag'],
};

export const PALETTES = `Default gray colorSafe unity justice nightfall sunrise bluegrass tropic heat dusk pond
  watermelon fire water earth accessible branding`.split(/\s+/);

export const STYLE = {
  backgroundStartColor: '#FFFFFF',
  backgroundEndColor: '#FFFFFF',
  backgroundFadeDirection: 'Diagonal',
  textColor: '#000000',
  titleColor: '#000000',
  titleSize: 12,
};

export const usualDashboard = ({ layout }: Pick<DashboardSpec, 'layout'>): JsonObject =>
  layout?.classic ? { style: STYLE } : { style: STYLE, theme: 'light', palette: 'unity' };

export const withoutUsualPalette = (spec: DashboardSpec): DashboardSpec =>
  withoutUsual(spec, { palette: usualDashboard(spec).palette });

/** For each type of chart: its componentType, by options.groupByType. */
export const CHART_VARIANTS: Record<string, Record<string, string>> = {
  bar: { none: 'Bar', grouped: 'BarGrouped', stacked: 'BarStacked', stackedTo100: 'BarStacked100' },
  column: { none: 'Column', grouped: 'ColumnGrouped', stacked: 'ColumnStacked', stackedTo100: 'ColumnStacked100' },
  columnLine: {
    none: 'ColumnLine',
    grouped: 'ColumnLineGrouped',
    stacked: 'ColumnLineStacked',
    stackedTo100: 'ColumnLineStacked100',
  },
  line: {
    none: 'Line',
    grouped: 'LineGrouped',
    cumulative: 'LineCumulative',
    groupedCumulative: 'LineGroupedCumulative',
  },
  scatter: { none: 'Scatter', grouped: 'ScatterGrouped' },
  donut: { none: 'Donut' },
  funnel: { none: 'Funnel' },
  pie: { none: 'Pie' },
};

export const hasTwoGroupings = (widget: Pick<Widget, 'groupBy'>): boolean => (widget.groupBy?.length ?? 0) > 1;

const usualVariant = (widget: Pick<Widget, 'type' | 'groupBy'>): string =>
  hasTwoGroupings(widget) && own(CHART_VARIANTS, widget.type ?? '')?.grouped ? 'grouped' : 'none';

/** The only chart that takes `showPicturesOnCharts`: a deploy refuses it on a grouped or stacked bar. */
export const isPlainBar = (widget: Pick<Widget, 'type' | 'groupBy' | 'options'>): boolean =>
  widget.type === 'bar' && (widget.options?.groupByType ?? usualVariant(widget)) === 'none';

export const takesPhotos = (widget: Pick<Widget, 'type' | 'groupBy' | 'options'>): boolean =>
  isPlainBar(widget) || widget.type === 'table' || widget.type === 'flexTable';

export const widgetAxes = (widget: Pick<Widget, 'type'>, measures: number): string[] =>
  isChart(widget) ? usualAxes(widget.type ?? '', measures) : [];

export const COLOURS = ['#C23934', '#FFB75D', '#00716B'];
const INDICATORS = [{ breaks: COLOURS.map((color) => ({ color })) }];
const [red, amber, green] = COLOURS;
const GAUGE = [
  {
    breaks: [
      { color: red, lowerBound: 0, upperBound: 33 },
      { color: amber, upperBound: 67 },
      { color: green, upperBound: 100 },
    ],
  },
];
const NO_DRILL = { drillEnabled: false, drillToDetailEnabled: false };
const NO_LABELS = { showValues: false, showPercentages: false };

function usualOptions(widget: Widget, isClassic: boolean): JsonObject {
  const { type = '', useReportChart } = widget;
  const numbers = { displayUnits: 'auto', decimalPrecision: isClassic || useReportChart ? undefined : -1 };
  if (isChart(widget)) {
    return {
      ...numbers,
      ...NO_DRILL,
      ...NO_LABELS,
      axisRange: { rangeType: 'auto' },
      groupByType: usualVariant(widget),
      combineSmallGroups: true,
      enableHover: false,
      showChatterPhotos: isPlainBar(widget) ? false : undefined,
      sortRows: 'RowLabelAscending',
      summaryAxisLocations: widgetAxes(widget, widget.measures?.length ?? 0),
    };
  }
  if (type === 'metric') return { ...numbers, showRange: false, breakPoints: INDICATORS };
  if (type === 'gauge') return { ...numbers, ...NO_LABELS, showRange: false, breakPoints: GAUGE };
  if (type === 'table')
    return { displayUnits: 'auto', ...NO_DRILL, sortRows: 'RowLabelAscending', breakPoints: INDICATORS };
  return type === 'flexTable' ? { decimalPrecision: -1, showChatterPhotos: false } : {};
}

export const usualWidget = (widget: Widget, isClassic: boolean): JsonObject => ({
  options: usualOptions(widget, isClassic),
  useReportChart: isChart(widget) ? false : undefined,
  sortBy: widget.type === 'flexTable' ? { order: 'asc' } : undefined,
});

export const USUAL_FLEX_COLUMN = { type: 'detail', showTotal: false, showSubTotal: false };
export const USUAL_IMAGE = { fit: 'fitwidth', horizontalAlignment: 'left', verticalAlignment: 'center' };

/** Three ranges, each with a colour, and each bound given once. */
function canonicalBreaks(points: Json): Json {
  const breaks = asObjects(asObject(asList(points)[0]).breaks);
  return compact([
    {
      breaks: COLOURS.map((usual, i) => {
        const { color = usual, lowerBound, upperBound } = breaks[i] ?? {};
        return {
          color: /^[\da-f]{6}$/i.test(String(color)) ? `#${color}` : color,
          lowerBound: i === 0 ? lowerBound : undefined,
          upperBound: upperBound ?? breaks[i + 1]?.lowerBound,
        };
      }),
    },
  ]);
}

export const sortsOfGroupings = (groupBy: Widget['groupBy'] = []): GroupSort[] =>
  groupBy.flatMap(({ order, sortBy, inheritSort }, i) =>
    (order ?? sortBy ?? inheritSort) ? [{ level: `g${i + 1}`, order, sortBy, inheritSort }] : [],
  );

/** The XML of a flexTable has only its columns. */
function withTableColumns(widget: Widget): Widget {
  const { groupBy = [], measures = [] } = widget;
  const declared = asObjects(widget.options?.tableColumns);
  if (widget.type !== 'flexTable')
    return { ...widget, options: { ...widget.options, tableColumns: declared.map(classicInXml) } };
  const options = (columns: JsonObject[]): JsonObject => ({
    ...widget.options,
    tableColumns: columns.map((column) => withoutUsual(column, USUAL_FLEX_COLUMN)),
    flexTableType: undefined,
  });
  if (declared.length > 0) return { ...widget, options: options(declared) };
  const implied = [
    ...groupBy.map(({ column }) => ({ column, type: 'grouping' })),
    ...measures.map((measure) => ({ column: measureToApi(measure), type: 'aggregate' })),
  ];
  const groupSorts = widget.groupSorts ?? sortsOfGroupings(groupBy);
  return { ...widget, groupBy: undefined, measures: undefined, groupSorts, options: options(implied) };
}

function canonicalText(written: Json): string | string[] {
  if (!Array.isArray(written)) return String(written);
  const [first, ...others] = written.map((item) => (typeof item === 'string' ? JSON.parse(item) : compact(item)));
  const isPlain = others.length === 0 && equal(first, { insert: first?.insert }) && /\n$/.test(first.insert);
  return isPlain ? first.insert.slice(0, -1) : [first, ...others].map((item) => JSON.stringify(item));
}

export const writtenText = (text: string | string[]): Json =>
  typeof text === 'string' ? text : text.map((operation) => JSON.parse(operation));

export function canonicalWidget(written: Widget, isClassic: boolean): Widget {
  const widget = withTableColumns(written);
  const { breakPoints, groupByType, showChatterPhotos } = widget.options ?? {};
  const options = {
    ...widget.options,
    breakPoints: breakPoints && canonicalBreaks(breakPoints),
    showChatterPhotos: takesPhotos(widget) ? showChatterPhotos : undefined,
    groupByType: groupByType === 'groupedCumulative' && hasTwoGroupings(widget) ? 'cumulative' : groupByType,
  };
  return withoutUsual(
    {
      ...widget,
      options: showsReport(widget) ? options : undefined,
      omit: widget.omit?.filter((name) => name !== 'showPicturesOnCharts' || isPlainBar(widget)),
      text: widget.text === undefined ? undefined : canonicalText(widget.text),
    },
    { ...usualWidget(widget, isClassic), image: USUAL_IMAGE },
  );
}

/** The last steps to the canonical form. */
export function canonicalForXml(spec: DashboardSpec): DashboardSpec {
  const isClassic = spec.layout?.classic === true;
  const widgets = spec.widgets?.map((widget) => canonicalWidget(widget, isClassic));
  // The XML lists a Classic dashboard column by column.
  if (isClassic) widgets?.sort((a, b) => a.at.column - b.at.column || a.at.row - b.at.row);
  // The usual palette stays if it is declared, since one that is not is left to the org.
  return {
    ...withoutUsual({ ...spec, widgets }, usualDashboard(spec)),
    palette: unless(DEFAULT_PALETTE, spec.palette),
  };
}
