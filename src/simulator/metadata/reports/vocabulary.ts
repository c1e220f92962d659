// XML's words on the left, REST's on the right.

export const FORMATS = { Tabular: 'TABULAR', Summary: 'SUMMARY', Matrix: 'MATRIX', MultiBlock: 'MULTI_BLOCK' };

export const SUMMARY_PREFIXES: Record<string, string> = {
  Sum: 's',
  Average: 'a',
  Maximum: 'mx',
  Minimum: 'm',
  Unique: 'u',
};

export const ROW_FORMULA_TYPES: Record<string, string> = {
  Double: 'number',
  Text: 'text',
  DateOnly: 'date',
  DateTime: 'datetime',
};

/** The `params` that REST is known to show as standard filters. */
export const SHARED_PARAMS = ['open', 'probability'];

export const CHARTS: Record<string, string> = {
  HorizontalBar: 'Horizontal Bar',
  HorizontalBarGrouped: 'Horizontal Bar Grouped',
  HorizontalBarStacked: 'Horizontal Bar Stacked',
  VerticalColumn: 'Vertical Bar',
  VerticalColumnGrouped: 'Vertical Bar Grouped',
  VerticalColumnStacked: 'Vertical Bar Stacked',
  Line: 'Line',
  LineGrouped: 'Line Grouped',
  LineCumulative: 'Line Cumulative',
  LineCumulativeGrouped: 'Line Cumulative Grouped',
  Pie: 'Pie',
  Donut: 'Donut',
  Funnel: 'Funnel',
  Scatter: 'Scatter',
  ScatterGrouped: 'Scatter Grouped',
};

/** The charts that REST has no name for, each with the nearest that it has. */
export const CHART_VARIANTS: Record<string, string> = {
  HorizontalBarStackedTo100: 'Horizontal Bar Stacked',
  VerticalColumnStackedTo100: 'Vertical Bar Stacked',
  VerticalColumnLine: 'Vertical Bar',
  VerticalColumnGroupedLine: 'Vertical Bar Grouped',
  VerticalColumnStackedLine: 'Vertical Bar Stacked',
  Bubble: 'Scatter',
  BubbleGrouped: 'Scatter Grouped',
};

const years = (xml: string, rest: string): Record<string, string> => ({
  [`CUR${xml}`]: `THIS_${rest}`,
  [`PREV${xml}`]: `LAST_${rest}`,
  [`NEXT${xml}`]: `NEXT_${rest}`,
  [`PREV2${xml}`]: `LAST_N_${rest}S:2`,
  [`AGO2${xml}`]: `LAST_N_${rest}S_AGO:2`,
  [`PREVCUR${xml}`]: `THIS_AND_LAST_${rest}:2`,
  [`PREVCUR2${xml}`]: `THIS_AND_LAST_N_${rest}S:2`,
  [`CURNEXT${xml}`]: `THIS_AND_NEXT_${rest}`,
});

const days = [7, 30, 60, 90, 120].flatMap((count) =>
  ['LAST', 'NEXT'].map((way) => [`${way}${count}`, `${way}_N_DAYS:${count}`]),
);

/** Without the `INTERVAL_` in front. */
export const INTERVALS: Record<string, string> = {
  CUSTOM: 'CUSTOM',
  YESTERDAY: 'YESTERDAY',
  TODAY: 'TODAY',
  TOMORROW: 'TOMORROW',
  ...Object.fromEntries(days),
  LASTWEEK: 'LAST_WEEK',
  THISWEEK: 'THIS_WEEK',
  NEXTWEEK: 'NEXT_WEEK',
  LASTMONTH: 'LAST_MONTH',
  THISMONTH: 'THIS_MONTH',
  NEXTMONTH: 'NEXT_MONTH',
  LASTTHISMONTH: 'LAST_AND_THIS_MONTH',
  THISNEXTMONTH: 'THIS_AND_NEXT_MONTH',
  CURRENTQ: 'THIS_QUARTER',
  PREVQ: 'LAST_QUARTER',
  NEXTQ: 'NEXT_QUARTER',
  CURPREVQ: 'LAST_AND_THIS_QUARTER',
  CURNEXTQ: 'THIS_AND_NEXT_QUARTER',
  CURNEXT3Q: 'THIS_AND_NEXT_N_QUARTERS:3',
  CURRENT: 'THIS_FISCAL_QUARTER',
  PREV1: 'LAST_FISCAL_QUARTER',
  NEXT1: 'NEXT_FISCAL_QUARTER',
  CURPREV1: 'LAST_AND_THIS_FISCAL_QUARTER',
  CURNEXT1: 'THIS_AND_NEXT_FISCAL_QUARTER',
  CURNEXT3: 'THIS_AND_NEXT_N_FISCAL_QUARTERS:3',
  ...years('Y', 'YEAR'),
  ...years('FY', 'FISCAL_YEAR'),
};
