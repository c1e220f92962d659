// A widget's display options, and the sorting of its groupings.
import { asList, asObject, compact, equal, type Json, type JsonObject } from '../../../core/json.js';
import { choice, conversion, DOUBLE, FLAG, integer, OPPOSITE_FLAG, oneOf, TEXT } from '../../../xml/conversions.js';
import {
  branch,
  type Field,
  group,
  readRecords,
  records,
  type Table,
  value,
  when,
  writeFields,
  writeRecord,
} from '../../../xml/table.js';
import { childNamed, childrenNamed } from '../../../xml/tree.js';
import { canonicalMeasure, measureToApi } from '../../measures.js';
import { capitalised } from '../../shared.js';
import { LEGEND, optionFields, SUMMARY_TYPE } from '../../xml-fields.js';
import { COLOURS, isPlainBar, sortsOfGroupings, USUAL_FLEX_COLUMN, WIDGET_OPTIONS } from '../metadata.js';
import type { Widget } from '../spec.js';

const UNITS = choice({
  ...Object.fromEntries(
    'auto hundreds thousands millions billions trillions'.split(' ').map((u) => [u, capitalised(u)]),
  ),
  whole: 'Integer',
});
const ROW_SORT = oneOf('RowLabelAscending RowLabelDescending RowValueAscending RowValueDescending');
const PRECISION = integer(-1, 5);

const INDICATORS = [
  ...['Low', 'Middle', 'High'].map((level, i) => value(`indicator${level}Color`, `${i}.color`, TEXT)),
  value('gaugeMin', '0.lowerBound', DOUBLE),
  value('indicatorBreakpoint1', '0.upperBound', DOUBLE),
  value('indicatorBreakpoint2', '1.upperBound', DOUBLE),
  value('gaugeMax', '2.upperBound', DOUBLE),
];

/** The three ranges, by their index. */
const breaksIn = (widget: JsonObject): JsonObject =>
  Object.fromEntries(asList(asObject(asList(asObject(widget.options).breakPoints)[0]).breaks).entries());

const COLOURED: JsonObject = Object.fromEntries(COLOURS.map((color, i) => [i, { color }]));

const breakPoints: Field = {
  read(parent, widget) {
    const breaks: JsonObject = {};
    for (const field of INDICATORS) field.read(parent, breaks);
    if (equal(breaks, {})) return;
    widget.options = { ...asObject(widget.options), breakPoints: [{ breaks: [0, 1, 2].map((i) => breaks[i] ?? {}) }] };
  },
  write(widget, usual) {
    const isGiven = asObject(widget.options).breakPoints !== undefined;
    // Given ranges have their own bounds, but a colour may be there only because the canonical form has three.
    return writeFields(INDICATORS, breaksIn(widget), isGiven ? COLOURED : breaksIn(usual));
  },
};

const CLASSIC_COLUMN: Table = {
  needs: ['column'],
  fields: [
    value('column', 'column'),
    value('aggregateType', 'aggregate', SUMMARY_TYPE),
    value('calculatePercent', 'isPercent', FLAG),
    value('decimalPlaces', 'scale', integer()),
    value('showTotal', 'showTotal', FLAG),
    value('showSubTotal', 'showSubTotal', FLAG),
    value('sortBy', 'sortRows', ROW_SORT),
  ],
};

/** These colours are numbers in XML. */
const RGB = conversion(
  (text) =>
    /^\d+$/.test(text) && +text < 2 ** 24 ? `#${(+text).toString(16).toUpperCase().padStart(6, '0')}` : undefined,
  (colour) => String(Number.parseInt(String(colour).replace('#', ''), 16)),
);

const FLEX_COLUMN: Table = {
  needs: ['column'],
  usual: () => USUAL_FLEX_COLUMN,
  fields: [
    value('reportColumn', 'column'),
    value('type', 'type', oneOf('detail grouping aggregate')),
    ...['showTotal', 'showSubTotal'].map((name) => value(name, name, FLAG)),
    ...['breakPoint1', 'breakPoint2'].map((name) => value(name, name, DOUBLE)),
    value('breakPointOrder', 'breakPointOrder', integer()),
    ...['lowRangeColor', 'midRangeColor', 'highRangeColor'].map((name) => value(name, name, RGB)),
  ],
};

const isOf = (type: string) => (widget: JsonObject) => widget.type === type;
const isNot = (type: string) => (widget: JsonObject) => widget.type !== type;

export const DISPLAY: Field[] = [
  ...optionFields(WIDGET_OPTIONS),
  value('displayUnits', 'options.displayUnits', UNITS),
  value('legendPosition', 'options.legendPosition', LEGEND),
  value('sortBy', 'options.sortRows', ROW_SORT),
  value('chartAxisRange', 'options.axisRange.rangeType', choice({ auto: 'Auto', manual: 'Manual' })),
  value('chartAxisRangeMin', 'options.axisRange.min', DOUBLE),
  value('chartAxisRangeMax', 'options.axisRange.max', DOUBLE),
  breakPoints,
  when(
    isOf('flexTable'),
    group('flexComponentProperties', [
      records('flexTableColumn', 'options.tableColumns', FLEX_COLUMN),
      value('decimalPrecision', 'options.decimalPrecision', PRECISION),
      value('hideChatterPhotos', 'options.showChatterPhotos', OPPOSITE_FLAG),
      value('useReportTableSetting', 'options.useReportTableSetting', FLAG),
      group('flexTableSortInfo', [
        value('sortColumn', 'sortBy.column'),
        value('sortOrder', 'sortBy.order', choice({ asc: '1', desc: '2' })),
      ]),
    ]),
  ),
  when(
    isNot('flexTable'),
    value('decimalPrecision', 'options.decimalPrecision', PRECISION),
    records('dashboardTableColumn', 'options.tableColumns', CLASSIC_COLUMN),
    when(isOf('table'), value('showPicturesOnTables', 'options.showChatterPhotos', FLAG)),
    when(isPlainBar, value('showPicturesOnCharts', 'options.showChatterPhotos', FLAG)),
  ),
];

const sortMeasure = (text: string): Json | undefined => (/^[^()]+$/.test(text) ? canonicalMeasure(text) : undefined);

const GROUP_SORT: Table = {
  needs: ['level'],
  fields: [
    value('groupingLevel', 'level'),
    value('sortOrder', 'order', choice({ asc: 'a', desc: 'd' })),
    value(
      'sortColumn',
      'sortBy',
      conversion(sortMeasure, (measure) => measureToApi(String(measure))),
    ),
    value('inheritedReportGroupingSort', 'inheritSort'),
  ],
};

/** Each sort goes with its grouping if all of them can, and otherwise in `groupSorts`. */
export const GROUPINGS: Field = {
  read(parent, widget) {
    const columns = childrenNamed(parent, 'groupingColumn').map(({ text }) => text);
    const nodes = childrenNamed(childNamed(parent, 'groupingSortProperties'), 'groupingSorts');
    const sorts = readRecords(GROUP_SORT, nodes) ?? [];
    const plain = columns.includes('') ? [] : columns.map((column) => ({ column }));
    const sorted = plain.map((grouping, i) => {
      const { level: _, ...sort } = sorts.find(({ level }) => level === `g${i + 1}`) ?? {};
      return { ...grouping, ...sort };
    });
    const isWhole = sorts.every((sort, i) => Object.keys(sort).length === nodes[i]?.children.length);
    const fits = isWhole && equal(compact(sortsOfGroupings(sorted)), sorts);
    Object.assign(widget, fits ? { groupBy: sorted } : { groupBy: plain, groupSorts: sorts });
  },
  write(widget) {
    const { groupBy = [], groupSorts } = widget as Widget;
    const sorts = (groupSorts ?? sortsOfGroupings(groupBy)).map((sort) => ({
      ...writeRecord(GROUP_SORT, 'groupingSorts', sort),
      record: groupSorts && sort,
    }));
    return [
      ...groupBy.map(({ column }) => ({ name: 'groupingColumn', children: [], text: column })),
      branch('groupingSortProperties', sorts, { usual: sorts.length === 0 }),
    ];
  },
};
