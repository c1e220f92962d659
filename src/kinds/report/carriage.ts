// Which of a report's settings only one of the two APIs carries.
import { asList, asObject, asText } from '../../core/json.js';
import { carriageOf, isMedian, keyAt, longerThan, textAt, under, unnamedElements } from '../carriage.js';
import { canonicalMeasure } from '../measures.js';
import { CHART_OPTIONS, chartTypeNamed, isBasicChart } from './metadata.js';
import { isCustomType, MOST_COLUMNS } from './spec.js';

/** The maps that can have `xml`, `omit` or `extra`. */
const PARTS = [
  '',
  ...`show hierarchyFilter dateFilter groupBy.# groupAcross.# filters.# crossFilters.#
  crossFilters.#.filters.# buckets.* buckets.*.ranges.# buckets.*.groups.# formulas.* rowFormulas.* highlights.#
  highlights.#.ranges.# colorRanges.#`.split(/\s+/),
];
const EVERYWHERE = [...PARTS, 'chart'];
const MEASURES = ['measures.#', 'chart.measures.#', 'groupBy.#.sortBy', 'groupAcross.#.sortBy'];

const REST_CHART_OPTIONS = ['legendPosition', 'showChartValues', 'showChartTotal', 'summaryAxisLocations'];

/** Both APIs are known to have the first two. `co` filters nothing. */
export const KNOWN_PARAMS = ['open', 'probability', 'co'];

export const carriage = carriageOf({
  xmlOnly: [
    { at: 'blocks', words: 'the blocks of a joined report', elsewhere: 'shown' },
    {
      at: 'format',
      words: 'a joined report',
      when: (spot) => spot.value === 'joined' && !spot.whole.blocks,
      elsewhere: 'shown',
    },
    {
      at: ['join', 'showFormulas', 'formulas.*.crossBlock', 'formulas.*.reportType'],
      words: 'a setting of joined reports',
    },
    { at: 'highlights', words: 'highlighting', elsewhere: 'hidden', isDisplay: true },
    { at: 'colorRanges', words: 'Classic highlighting', elsewhere: 'hidden', isDisplay: true },
    { at: 'extendedColumns', words: 'extended columns', elsewhere: 'hidden', isDisplay: true },
    { at: 'show.currentDate', words: 'the current date in a historical report', elsewhere: 'hidden', isDisplay: true },
    { at: MEASURES, words: 'a median', when: isMedian, elsewhere: 'shown' },
    {
      at: 'dateFilter',
      words: '`dateFilter: none`',
      says: () => '`dateFilter: none`; for all time, remove the key',
      when: ({ value }) => value === 'none',
    },
    {
      at: 'filterLanguage',
      words: 'the language of filter values',
      when: ({ value }) => value !== 'en_US',
      elsewhere: 'hidden',
    },
    {
      at: 'filterLanguage',
      words: 'the language of filter values',
      when: ({ value }) => value === 'en_US',
      isDisplay: true,
    },
    {
      at: ['filters.#.snapshot', 'crossFilters.#.filters.#.snapshot'],
      words: 'the snapshot that a filter acts on',
      elsewhere: 'hidden',
    },
    {
      at: 'crossFilters.#.filters.#.locked',
      words: 'a locked condition of a cross filter',
      when: ({ value }) => value,
      isDisplay: true,
    },
    { at: 'buckets.*.useOther', words: 'a bucket that gathers its other values', elsewhere: 'shown' },
    { at: 'hierarchyFilter.territory', words: 'a territory filter', elsewhere: 'hidden' },
    {
      at: 'hierarchyFilter.role',
      words: 'a role filter beside a user filter',
      when: ({ holder }) => holder.user,
      elsewhere: 'hidden',
    },
    { at: ['order', ...under(EVERYWHERE, 'omit')], words: 'the exact form of the XML', isDisplay: true },
    {
      at: 'chart.xml',
      words: 'settings that only XML holds',
      says: unnamedElements,
      elsewhere: 'hidden',
      isDisplay: true,
    },
    { at: under(PARTS, 'xml'), words: 'settings that only XML holds', says: unnamedElements, elsewhere: 'hidden' },
  ],
  saferInXml: [
    {
      at: 'type',
      words: 'a custom report type',
      when: (spot) => isCustomType(textAt(spot)),
      says: (spot) => `the custom report type ${textAt(spot)}`,
      elsewhere: 'shown',
    },
    {
      at: 'chart.type',
      words: 'a grouped, stacked or combined chart',
      when: (spot) => !isBasicChart(chartTypeNamed(textAt(spot)) ?? ''),
      says: (spot) => `the chart type ${textAt(spot)}`,
      elsewhere: 'hidden',
      isDisplay: true,
    },
    {
      at: 'chart.options.*',
      words: 'a display setting of the chart',
      when: (spot) => !REST_CHART_OPTIONS.includes(keyAt(spot)),
      says: (spot) => `the chart's ${keyAt(spot)}`,
      elsewhere: 'hidden',
      isDisplay: true,
    },
    {
      at: 'standardFilters.*',
      words: "a type's own standard filter",
      when: (spot) => !KNOWN_PARAMS.includes(keyAt(spot)) && !(keyAt(spot) === 'terr' && spot.value === 'all'),
      says: (spot) => `the standard filter ${keyAt(spot)}`,
      elsewhere: 'shown',
    },
    // REST reads an empty list, on a grouped report, as every column.
    { at: 'columns', words: 'no columns at all', when: ({ value }) => asList(value).length === 0, elsewhere: 'shown' },
    { at: 'columns', words: `more than ${MOST_COLUMNS} columns`, when: longerThan(MOST_COLUMNS), elsewhere: 'shown' },
    { at: 'filters', words: 'more than 20 filters', when: longerThan(20), elsewhere: 'shown' },
    { at: 'label', words: 'a label of more than 40 characters', when: longerThan(40), elsewhere: 'shown' },
    {
      at: 'description',
      words: 'a description of more than 255 characters',
      when: longerThan(255),
      elsewhere: 'shown',
    },
  ],
  restOnly: [
    { at: under(EVERYWHERE, 'extra'), words: 'keys of the REST API that sfplan has no name for' },
    { at: 'dashboardSetting', words: 'what a widget shows of a row-limited report' },
    { at: 'show.stackedSummaries', words: 'stacked summaries' },
    {
      at: 'chart.options.*',
      words: 'a chart option that the XML lacks',
      when: (spot) => keyAt(spot) !== 'summaryAxisLocations' && !Object.hasOwn(CHART_OPTIONS, keyAt(spot)),
    },
    { at: 'chart.groupBy', words: 'a chart with more than two groupings', when: longerThan(2) },
    { at: 'sortBy', words: 'a second sort', when: ({ value }) => asList(value).length > 1 },
    {
      at: 'limit.order',
      words: 'a limit in another order than the sort',
      when: ({ value, whole }) => value !== (asObject([whole.sortBy].flat()[0]).order ?? 'asc'),
    },
    {
      at: MEASURES,
      words: 'a summary that sfplan has no name for',
      when: (spot) => /^\w+!/.test(canonicalMeasure(textAt(spot))),
    },
    {
      at: 'buckets.*.type',
      words: 'a bucket of percentages',
      when: (spot) => !/^(number|picklist|text)$/.test(textAt(spot)),
    },
    {
      at: 'rowFormulas.*.type',
      words: 'a row formula that is no number, text or date',
      when: ({ value }) => !/^(number|text|date|datetime)$/.test(asText(value) ?? ''),
    },
  ],
});
