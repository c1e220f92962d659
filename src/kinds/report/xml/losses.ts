import { keysOf } from '../../../core/json.js';
import { inWords } from '../../../core/words.js';
import type { RestLoss } from '../../../xml/codec.js';
import { loss, xmlLosses } from '../../xml-fields.js';
import { isBasicChart } from '../metadata.js';
import { groupingsOf, isCustomType, MOST_COLUMNS, type ReportSpec } from '../spec.js';
import { partsOf } from '../transports.js';

const REST_CHART_OPTIONS = ['legendPosition', 'showChartValues', 'showChartTotal', 'summaryAxisLocations'];

/** Both APIs are known to have the first two. `co` filters nothing. */
const KNOWN_PARAMS = ['open', 'probability', 'co'];

const standardFilterLosses = ({ standardFilters = {} }: ReportSpec): RestLoss[] =>
  Object.entries(standardFilters).flatMap(([name, value]) => {
    const isUnknown = value && !KNOWN_PARAMS.includes(name) && !(name === 'terr' && value === 'all');
    return loss(isUnknown, `standardFilters.${name}`, `the standard filter ${name}`, 'shown');
  });

export function restLosses(report: ReportSpec): RestLoss[] {
  const {
    label,
    description = '',
    chart,
    columns = [],
    filters = [],
    filterLanguage = 'en_US',
    hierarchyFilter = {},
  } = report;
  const options = keysOf(chart?.options ?? {}).filter((key) => !REST_CHART_OPTIONS.includes(key));
  const measures = [report.measures, chart?.measures, groupingsOf(report).map(({ sortBy }) => sortBy)].flat();
  const hasMedian = measures.some((measure) => measure?.startsWith('median('));
  const gathers = Object.values(report.buckets ?? {}).some(({ useOther }) => useOther);
  return [
    ...loss(isCustomType(report.type), 'type', `the custom report type ${report.type}`, 'shown'),
    ...loss(report.blocks ?? report.format === 'joined', 'blocks', 'the blocks of a joined report', 'shown'),
    ...loss(report.highlights, 'highlights', 'highlighting', 'hidden'),
    ...loss(report.colorRanges, 'colorRanges', 'Classic highlighting', 'hidden'),
    ...loss(chart && !isBasicChart(chart.type), 'chart.type', `the chart type ${chart?.type}`, 'hidden'),
    ...loss(options.length, 'chart.options', `display settings of the chart (${inWords(options)})`, 'hidden'),
    ...loss(hasMedian, 'measures', 'a median', 'shown'),
    ...loss(columns.length > MOST_COLUMNS, 'columns', `more than ${MOST_COLUMNS} columns`, 'shown'),
    ...loss(filters.length > 20, 'filters', 'more than 20 filters', 'shown'),
    ...loss(label.length > 40 || description.length > 255, 'label', 'a long label or description', 'shown'),
    ...loss(report.extendedColumns, 'extendedColumns', 'extended columns', 'hidden'),
    ...loss(filterLanguage !== 'en_US', 'filterLanguage', 'the language of filter values', 'hidden'),
    ...loss(
      filters.some(({ snapshot }) => snapshot),
      'filters',
      'the snapshot that a filter acts on',
      'hidden',
    ),
    ...loss(report.show?.currentDate, 'show.currentDate', 'the current date in a historical report', 'hidden'),
    ...loss(gathers, 'buckets', 'a bucket that gathers its other values', 'shown'),
    ...loss(
      hierarchyFilter.territory || keysOf(hierarchyFilter).length > 1,
      'hierarchyFilter',
      'its hierarchy filters',
      'hidden',
    ),
    ...standardFilterLosses(report),
    ...xmlLosses(partsOf(report)),
  ];
}
