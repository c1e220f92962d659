// What is usual for a report that goes by the Metadata API. The canonical form leaves it out, and the XML puts it back.
import { type Json, type JsonObject, mapValues, own, unless } from '../../core/json.js';
import { compareText, groupBy, unique } from '../../core/lists.js';
import { parseMeasure, usualAxes } from '../measures.js';
import { withoutUsual } from '../metadata.js';
import {
  type Block,
  type Chart,
  dateFilterOf,
  groupingsOf,
  impliedFormat,
  measuresOf,
  type ReportSpec,
} from './spec.js';

/** For each display option of a chart: its element, its type, and its usual value if it has one. */
export const CHART_OPTIONS: Record<string, [string, 'flag' | 'integer' | 'double' | 'text' | 'legend', Json?]> = {
  legendPosition: ['legendPosition', 'legend'],
  showChartValues: ['showValues', 'flag', false],
  showChartTotal: ['showTotal', 'flag', false],
  showPercentage: ['showPercentage', 'flag', false],
  showAxisLabels: ['showAxisLabels', 'flag', true],
  enableHoverLabels: ['enableHoverLabels', 'flag', false],
  expandOthers: ['expandOthers', 'flag', true],
  location: ['location', 'text', 'CHART_BOTTOM'],
  size: ['size', 'text', 'Medium'],
  summaryAxisRange: ['summaryAxisRange', 'text', 'Auto'],
  summaryAxisManualRangeStart: ['summaryAxisManualRangeStart', 'double'],
  summaryAxisManualRangeEnd: ['summaryAxisManualRangeEnd', 'double'],
  backgroundColor1: ['backgroundColor1', 'text', '#FFFFFF'],
  backgroundColor2: ['backgroundColor2', 'text', '#FFFFFF'],
  backgroundFadeDir: ['backgroundFadeDir', 'text', 'Diagonal'],
  textColor: ['textColor', 'text', '#000000'],
  textSize: ['textSize', 'integer', 12],
  titleColor: ['titleColor', 'text', '#000000'],
  titleSize: ['titleSize', 'integer', 18],
};
const USUAL_OPTIONS = mapValues(CHART_OPTIONS, ([, , usual]) => usual);

const BASIC_CHARTS = ['Horizontal Bar', 'Vertical Column', 'Line', 'Pie', 'Donut', 'Funnel', 'Scatter'];
const variants = (chart: string, endings: string): string[] => endings.split(',').map((ending) => `${chart} ${ending}`);

/** The XML's names, with spaces between the words. */
export const CHART_TYPES = [
  ...BASIC_CHARTS,
  ...variants('Horizontal Bar', 'Grouped,Stacked,Stacked To 100'),
  ...variants('Vertical Column', 'Grouped,Stacked,Stacked To 100,Line,Grouped Line,Stacked Line'),
  ...variants('Line', 'Grouped,Cumulative,Cumulative Grouped'),
  ...['Scatter Grouped', 'Bubble', 'Bubble Grouped', 'Plugin', 'None'],
];

/** Whether both APIs are known to mean the same chart by this name. */
export const isBasicChart = (type: string): boolean => BASIC_CHARTS.includes(type);

/** Whether a chart of this type can put its small groups together. */
export const isSliced = (type: string): boolean => ['Pie', 'Donut', 'Funnel'].includes(type);

export const isStacked = (type: string): boolean => type.includes('Stacked');

/** A bar or column chart of one measure has no legend. */
export const isPlainBar = (chart: Chart | undefined): boolean =>
  ['Horizontal Bar', 'Vertical Column'].includes(chart?.type ?? '') && (chart?.measures?.length ?? 1) < 2;

export function chartTypeNamed(written: string): string | undefined {
  const folded = (name: string): string =>
    name.toLowerCase().replaceAll(' ', '').replace('verticalbar', 'verticalcolumn');
  return CHART_TYPES.includes(written) ? written : CHART_TYPES.find((type) => folded(type) === folded(written));
}

const periods = (unit: string, last: string, current: string, next: string): [string, string][] => [
  [`LAST_${unit}`, last],
  [`THIS_${unit}`, current],
  [`NEXT_${unit}`, next],
];

/** From a date filter's range to the XML's interval. Any other interval is written as the XML spells it. */
export const INTERVALS: Record<string, string> = Object.fromEntries(
  [
    ...['CUSTOM', 'YESTERDAY', 'TODAY', 'TOMORROW'].map((name) => [name, name]),
    ...periods('WEEK', 'LASTWEEK', 'THISWEEK', 'NEXTWEEK'),
    ...periods('MONTH', 'LASTMONTH', 'THISMONTH', 'NEXTMONTH'),
    ...periods('QUARTER', 'PREVQ', 'CURRENTQ', 'NEXTQ'),
    ...periods('YEAR', 'PREVY', 'CURY', 'NEXTY'),
    ...periods('FISCAL_QUARTER', 'PREV1', 'CURRENT', 'NEXT1'),
    ...periods('FISCAL_YEAR', 'PREVFY', 'CURFY', 'NEXTFY'),
    ...[7, 30, 60, 90, 120].flatMap((days) => ['LAST', 'NEXT'].map((way) => [`${way}_N_DAYS:${days}`, way + days])),
  ].map(([range, interval]) => [range, `INTERVAL_${interval}`]),
);
const RANGES = new Map(Object.entries(INTERVALS).map(([range, interval]) => [interval, range]));

export const rangeNamed = (name: string): string | undefined =>
  RANGES.get(name) ??
  (own(INTERVALS, name) || /^INTERVAL_[A-Z\d]+$|^[A-Z]+_FISCAL(WEEK|PERIOD)$|^[A-Z_]*ENTITLEMENT[A-Z_]*$/.test(name)
    ? name
    : undefined);

/** The param that holds `show.recordCount`, as 1 or 0. */
export const USUAL_PARAM = 'co';

const paramRank = (key: string): number => (key === 'terr' ? -1 : key === USUAL_PARAM ? 1 : 0);

/** The keys of a map, in the order that the XML lists them. A map's own order does not survive a saved plan. */
export function inXmlOrder(keys: string[], order: string[] = []): string[] {
  const rank = (key: string): number => (order.includes(key) ? order.indexOf(key) : order.length + 1 + paramRank(key));
  // FORMULA10 comes after FORMULA9.
  const padded = (key: string): string => key.replace(/\d+$/, (digits) => digits.padStart(12, '0'));
  return keys.toSorted((a, b) => rank(a) - rank(b) || compareText(padded(a), padded(b)) || compareText(a, b));
}

export const usualChart = (chart: Chart, report: Block): JsonObject => ({
  measures: measuresOf(report).slice(0, 1),
  groupBy: groupingsOf(report)
    .slice(0, /Grouped|Stacked/.test(chart.type) ? 2 : 1)
    .map(({ column }) => column),
  options: USUAL_OPTIONS,
});

function canonicalChart(written: Chart, report: Block): Chart {
  const chart = { ...written, type: chartTypeNamed(written.type) ?? written.type };
  const summaryAxisLocations = usualAxes(chart.type, chart.measures?.length ?? 1);
  return withoutUsual(chart, { ...usualChart(chart, report), options: { ...USUAL_OPTIONS, summaryAxisLocations } });
}

/** The XML marks measures on columns and formulas, so theirs is the order, and the count is always there. */
function withMeasuresInOrder<T extends Block>(report: T): T {
  const measures = unique(report.measures ?? []);
  const byColumn = groupBy(measures, (measure) => parseMeasure(measure)?.column ?? '');
  const summarised = [...byColumn.keys()].filter((column) => column && !report.columns?.includes(column));
  const columns = [...(report.columns ?? []), ...summarised];
  const formulas = inXmlOrder(Object.keys(report.formulas ?? {}), report.order).filter((key) => measures.includes(key));
  const ordered = [...unique(columns).flatMap((column) => byColumn.get(column) ?? []), ...formulas];
  return {
    ...report,
    columns: report.columns && columns,
    measures: ordered.length > 0 ? [...ordered, 'count'] : undefined,
  };
}

/** The last steps to the canonical form, for a report or one of its blocks. */
export function canonicalForXml<T extends Block>(written: T): T {
  const report = withMeasuresInOrder(written);
  const { chart, standardFilters, show, extendedColumns, columns = extendedColumns ?? [] } = report;
  const dateFilter = dateFilterOf(report);
  const range = dateFilter?.range && unless('CUSTOM', rangeNamed(dateFilter.range) ?? dateFilter.range);
  const hidesCount = standardFilters?.[USUAL_PARAM] === '0';
  return {
    ...report,
    chart: chart && canonicalChart(chart, report),
    dateFilter: dateFilter ? { ...dateFilter, range } : report.dateFilter,
    show: hidesCount ? { ...show, recordCount: false } : show,
    standardFilters: standardFilters && withoutUsual(standardFilters, { [USUAL_PARAM]: hidesCount ? '0' : '1' }),
    extendedColumns: extendedColumns && unique(columns).filter((column) => extendedColumns.includes(column)),
  };
}

export const usualBlock = (index: number): JsonObject => ({ id: `B${index}`, format: 'summary' });

export const usualReport = (report: ReportSpec): JsonObject => ({
  format: report.blocks ? 'joined' : impliedFormat(report),
  join: report.blocks?.[0]?.join,
});
