// Which of a dashboard's settings only one of the two APIs carries.
import { asList, asObject, asObjects, asText, own } from '../../core/json.js';
import { inWords } from '../../core/words.js';
import { carriageOf, isMedian, keyAt, longerThan, type Spot, textAt, under, unnamedElements } from '../carriage.js';
import { type FilterValue, valueToApi } from '../values.js';
import { CHART_VARIANTS, PALETTES, WIDGET_OPTIONS } from './metadata.js';
import { DEFAULT_PALETTE, showsReport } from './spec.js';

/** The maps that can have `xml`, `omit` or `extra`. */
const PARTS = [
  '',
  ...'layout filters.# filters.#.options.# widgets.#.at widgets.#.sortBy widgets.#.groupBy.#'.split(' '),
];
const EVERYWHERE = [...PARTS, 'widgets.#'];

const XML_OPTIONS = [
  ...Object.keys(WIDGET_OPTIONS),
  ...['axisRange', 'breakPoints', 'decimalPrecision', 'displayUnits', 'groupByType', 'legendPosition'],
  ...['showChatterPhotos', 'sortRows', 'summaryAxisLocations', 'tableColumns'],
];
const FLEX_OPTIONS = ['flexTableType', 'useReportTableSetting'];
const CLASSIC_COLUMN = 'column type aggregate isPercent scale showTotal showSubTotal sortRows xml omit'.split(' ');
const FLEX_COLUMN = `column type showTotal showSubTotal breakPoint1 breakPoint2 breakPointOrder
  lowRangeColor midRangeColor highRangeColor xml omit`.split(/\s+/);
const CHOICES: Record<string, string[]> = {
  legendPosition: ['Right', 'Bottom', 'OnChart'],
  displayUnits: ['auto', 'whole', 'hundreds', 'thousands', 'millions', 'billions', 'trillions'],
};

const is =
  (text: string) =>
  ({ value }: Spot): boolean =>
    value === text;

/** REST shows a widget of any other type whole, in a form of its own. */
const isKnownWidget = ({ holder: { type } }: Spot): boolean =>
  showsReport({ type: asText(type) }) || type === 'visualforce';

function hasNoElement(spot: Spot): boolean {
  const [key, type] = [keyAt(spot), asText(spot.holder.type) ?? ''];
  if (key === 'referenceLineValues') return false;
  const choices = key === 'groupByType' ? Object.keys(own(CHART_VARIANTS, type) ?? { none: '' }) : own(CHOICES, key);
  const isKnown = XML_OPTIONS.includes(key) || (type === 'flexTable' && FLEX_OPTIONS.includes(key));
  return !isKnown || choices?.includes(textAt(spot)) === false;
}

/** An org may give an option its own value as a label, which is no label at all. */
const isOwnLabel = ({ value, holder }: Spot): boolean =>
  value !== holder.value && value !== valueToApi((holder.value ?? '') as FilterValue);

export const carriage = carriageOf({
  xmlOnly: [
    { at: 'widgets.#.type', words: 'a text widget', says: () => 'the text', when: is('text'), elsewhere: 'echoed' },
    { at: 'widgets.#.type', words: 'an image widget', says: () => 'the image', when: is('image'), elsewhere: 'echoed' },
    {
      at: 'widgets.#.type',
      words: 'the combination of columns and lines',
      when: is('columnLine'),
      elsewhere: 'hidden',
    },
    { at: 'style', words: 'the colours and title size of the dashboard', elsewhere: 'hidden' },
    { at: 'layout.widths', words: 'the widths of its columns', elsewhere: 'hidden' },
    {
      at: 'widgets.#.measures.#',
      words: 'a median',
      when: isMedian,
      elsewhere: 'shown',
    },
    { at: ['widgets.#.groupSorts', 'widgets.#.groupBy.#.inheritSort'], words: "the XML's own way of sorting groups" },
    { at: ['widgets.#.reportFolder', ...under(EVERYWHERE, 'omit')], words: 'the exact form of the XML' },
    { at: under(PARTS, 'xml'), words: 'settings that only XML holds', says: unnamedElements, elsewhere: 'hidden' },
    {
      at: 'widgets.#.xml',
      words: 'settings that only XML holds',
      when: isKnownWidget,
      says: unnamedElements,
      elsewhere: 'hidden',
    },
    {
      at: 'widgets.#.xml',
      words: 'a widget of a type that sfplan has no name for',
      when: (spot) => !isKnownWidget(spot),
      says: unnamedElements,
      elsewhere: 'echoed',
    },
  ],
  saferInXml: [
    { at: 'filters', words: 'dashboard filters', elsewhere: 'shown' },
    {
      at: 'widgets.#.options.groupByType',
      words: 'the stacking to 100%',
      when: is('stackedTo100'),
      elsewhere: 'hidden',
    },
    {
      at: ['drillEnabled', 'drillToDetailEnabled', 'enableHover'].map((key) => `widgets.#.options.${key}`),
      words: 'a display setting',
      says: (spot) => `the setting ${keyAt(spot)}`,
      elsewhere: 'hidden',
    },
    {
      at: 'widgets.#.options.summaryAxisLocations',
      words: 'a second axis',
      when: ({ value }) => asList(value).some((axis) => axis !== 'Y'),
      elsewhere: 'hidden',
    },
    {
      at: 'widgets.#.options.sortRows',
      words: 'the order of the rows',
      // REST sorts rows by their groupings, which a Classic widget does not sort.
      when: ({ holder }) => !asObjects(holder.groupBy).some(({ order }) => order),
      elsewhere: 'hidden',
    },
    {
      at: ['label', 'widgets.#.header'],
      words: 'a title of more than 80 characters',
      when: longerThan(80),
      elsewhere: 'shown',
    },
    { at: 'widgets.#.title', words: 'a subtitle of more than 40 characters', when: longerThan(40), elsewhere: 'shown' },
    {
      at: ['description', 'widgets.#.footer'],
      words: 'a text of more than 255 characters',
      when: longerThan(255),
      elsewhere: 'shown',
    },
  ],
  restOnly: [
    { at: 'widgets.#.options.referenceLineValues', words: 'the reference lines', elsewhere: 'hidden' },
    {
      at: 'filters.#.options.#.label',
      words: 'the label of a filter option',
      when: isOwnLabel,
      says: (spot) => `the label "${textAt(spot)}" of a filter option`,
      elsewhere: 'hidden',
      sign: 'filters',
    },
    { at: 'filters.#.options.#.label', words: 'the label of a filter option', when: (spot) => !isOwnLabel(spot) },
    { at: 'filters.#.options.#.operator', words: 'the operator `within`', when: is('within') },
    { at: under(EVERYWHERE, 'extra'), words: 'keys of the REST API that sfplan has no name for' },
    {
      at: 'palette',
      words: 'a palette that the XML lacks, such as mineral or aurora',
      says: (spot) => `the palette ${textAt(spot)}; it has ${inWords(PALETTES, 'and', 20)}`,
      when: (spot) => ![...PALETTES, DEFAULT_PALETTE].includes(textAt(spot)),
    },
    {
      at: 'layout.columns',
      words: 'a Classic layout with one column, or more than three',
      when: ({ value, holder }) => holder.classic && value !== 2 && value !== 3,
    },
    {
      at: 'widgets.#.sortBy',
      words: 'the sorting of any widget but a flexTable',
      when: ({ holder }) => holder.type !== 'flexTable',
    },
    { at: 'widgets.#.options.*', words: 'a display option, or a value of one, that the XML lacks', when: hasNoElement },
    { at: 'widgets.#.bands', words: 'fewer or more bands than three', when: ({ value }) => asList(value).length !== 3 },
    {
      at: 'widgets.#.options.breakPoints',
      words: 'ranges for a second measure, or more than three',
      when: ({ value }) => asList(value).length > 1 || asList(asObject(asList(value)[0]).breaks).length > 3,
    },
    {
      at: 'widgets.#.options.tableColumns.#.*',
      words: "a setting of a table's column that the XML lacks",
      when: (spot) => !(spot.holder.type === 'flexTable' ? FLEX_COLUMN : CLASSIC_COLUMN).includes(keyAt(spot)),
    },
  ],
});
