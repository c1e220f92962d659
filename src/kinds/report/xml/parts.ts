// The records inside a report: filters, groupings, buckets, formulas, highlighting and the chart.
import { asList, asObjects, type JsonObject } from '../../../core/json.js';
import {
  choice,
  conversion,
  DOUBLE,
  FLAG,
  integer,
  matching,
  NUMBER,
  OPPOSITE_FLAG,
  oneOf,
  TEXT,
  TEXT_OR_BLANK,
} from '../../../xml/conversions.js';
import { branch, type Field, group, joint, leaf, records, type Table, value, when } from '../../../xml/table.js';
import { childrenNamed, childText } from '../../../xml/tree.js';
import { usualAxes } from '../../measures.js';
import {
  blankUnlessGiven,
  FILTER_VALUE,
  measureField,
  measureFrom,
  measureParts,
  OPERATORS,
  optionFields,
  summaries,
} from '../../xml-fields.js';
import { CHART_OPTIONS, CHART_TYPES, INTERVALS, isStacked, rangeNamed, usualChart } from '../metadata.js';
import {
  type Block,
  type Bucket,
  type Chart,
  DEFAULT_DECIMALS,
  impliedBucketType,
  impliesUseOther,
  otherColumn,
} from '../spec.js';

export const ORDER = choice({ asc: 'Asc', desc: 'Desc' });

const plainValue = blankUnlessGiven('value', 'value', FILTER_VALUE);

const comparison = (allowsColumn: boolean): Field => ({
  read(parent, filter) {
    const other = allowsColumn && childText(parent, 'columnToColumn') === 'true' && childText(parent, 'value');
    if (other) Object.assign(filter, { valueOf: other });
    else plainValue.read(parent, filter);
  },
  write(filter, usual) {
    const other = otherColumn(filter);
    const compared = other ? [leaf('value', other)] : plainValue.write(filter, usual);
    return [leaf('columnToColumn', String(other !== undefined), !other), ...compared];
  },
});

const filter = (allowsColumn: boolean): Table => ({
  needs: ['column', 'operator'],
  fields: [
    value('column', 'column'),
    value('operator', 'operator', oneOf(`${OPERATORS} within`)),
    comparison(allowsColumn),
    value('isUnlocked', 'locked', OPPOSITE_FLAG, false),
    value('snapshot', 'snapshot'),
  ],
});

export const FILTER = filter(true);

export const CROSS_FILTER: Table = {
  needs: ['column', 'joinOn'],
  fields: [
    {
      read(parent, cross) {
        const [operation, related] = [childText(parent, 'operation'), childText(parent, 'relatedTable')];
        if (related && (operation === 'with' || operation === 'without')) cross[operation] = related;
      },
      write: (cross) => [
        leaf('operation', cross.with === undefined ? 'without' : 'with'),
        leaf('relatedTable', String(cross.with ?? cross.without)),
      ],
    },
    when((cross) => cross.with ?? cross.without, value('primaryTableColumn', 'column')),
    value('relatedTableJoinColumn', 'joinOn'),
    records('criteriaItems', 'filters', filter(false)),
  ],
};

const DATE = matching(/^\d{4}-\d\d-\d\d$/);

export const DATE_FILTER: Table = {
  needs: ['column'],
  fields: [
    value('dateColumn', 'column'),
    value('interval', 'range', conversion(rangeNamed, choice(INTERVALS).write), 'CUSTOM'),
    value('startDate', 'from', DATE),
    value('endDate', 'to', DATE),
  ],
};

const GRANULARITIES = `None Day Week Month Quarter Year MonthInYear DayInMonth
  FiscalWeek FiscalPeriod FiscalQuarter FiscalYear`;

export const GROUPING: Table = {
  needs: ['column'],
  fields: [
    value('field', 'column'),
    value('dateGranularity', 'by', oneOf(GRANULARITIES), 'Day'),
    value('sortOrder', 'order', ORDER, 'asc'),
    joint(['aggregateType', 'sortByName', 'sortType'], 'sortBy', {
      read: ([aggregate, name]) => measureFrom(aggregate, name),
      write(measure) {
        const [aggregate = measure === 'count' ? 'RowCount' : undefined, name] = measureParts(measure);
        return [aggregate, name, aggregate ? 'Aggregate' : 'CustomSummaryFormula'];
      },
    }),
  ],
};

const bucketLabel = value('value', 'label', TEXT_OR_BLANK);

/** A range starts where the one before it ends. */
const RANGE: Table = {
  needs: ['label'],
  usual: (_, bucket, i) => ({ from: asObjects(bucket.ranges)[i - 1]?.upTo }),
  fields: [
    bucketLabel,
    group('sourceValues', [{ ...value('from', 'from', NUMBER), read() {} }, value('to', 'upTo', NUMBER)]),
  ],
};

/** A list of texts, each wrapped in an element of its own. */
export const wrapped = (outer: string, inner: string, key: string, convert = TEXT): Field => ({
  read(parent, record) {
    const found = childrenNamed(parent, outer).map((node) => childText(node, inner));
    if (found.every((text) => text !== undefined && convert.read(text) !== undefined)) record[key] = found as string[];
  },
  write: (record) => asList(record[key]).map((text) => branch(outer, [leaf(inner, String(text))])),
});

const VALUE_GROUP: Table = {
  needs: ['label'],
  fields: [bucketLabel, wrapped('sourceValues', 'sourceValue', 'values', TEXT_OR_BLANK)],
};

const isNumeric = (bucket: JsonObject): boolean => (bucket.type ?? impliedBucketType(bucket as Bucket)) === 'number';

export const BUCKET: Table = {
  needs: ['label', 'column'],
  usual: (bucket) => ({ type: impliedBucketType(bucket as Bucket), useOther: impliesUseOther(bucket as Bucket) }),
  fields: [
    value('masterLabel', 'label', TEXT_OR_BLANK),
    value('sourceColumnName', 'column'),
    value('bucketType', 'type', oneOf('number picklist text')),
    when(isNumeric, records('values', 'ranges', RANGE)),
    when((bucket) => !isNumeric(bucket), records('values', 'groups', VALUE_GROUP)),
    value('otherBucketLabel', 'other'),
    value('useOther', 'useOther', FLAG),
    value(
      'nullTreatment',
      'blankAsZero',
      conversion(
        (text) => text === 'z',
        (isZero) => (isZero ? 'z' : 'n'),
      ),
      false,
    ),
  ],
};

const FORMULA_FIELDS = [
  value('description', 'description'),
  value('calculatedFormula', 'formula', TEXT_OR_BLANK),
  value('scale', 'decimals', integer(0, 18), DEFAULT_DECIMALS),
];

const LEVEL = conversion(
  (text) => (text === 'GRAND_SUMMARY' ? 'grandTotal' : text || undefined),
  (level) => (level === 'grandTotal' ? 'GRAND_SUMMARY' : String(level)),
);

export const FORMULA: Table = {
  needs: ['label', 'formula'],
  fields: [
    value('masterLabel', 'label', TEXT_OR_BLANK),
    ...FORMULA_FIELDS,
    value('datatype', 'type', oneOf('number currency percent'), 'number'),
    value('downGroupingContext', 'down', LEVEL),
    value('acrossGroupingContext', 'across', LEVEL),
    value('isCrossBlock', 'crossBlock', FLAG, false),
    value('reportType', 'reportType'),
  ],
};

export const ROW_FORMULA: Table = {
  needs: ['label', 'formula'],
  fields: [
    value('label', 'label', TEXT_OR_BLANK),
    ...FORMULA_FIELDS,
    value('dataType', 'type', choice({ number: 'Double', text: 'Text', date: 'Date', datetime: 'DateTime' }), 'number'),
  ],
};

export const HIGHLIGHT: Table = {
  needs: ['measure'],
  fields: [
    measureField('columnName'),
    records('values', 'ranges', {
      fields: [value('rangeUpperBound', 'upTo', DOUBLE), value('backgroundColor', 'color')],
    }),
  ],
};

export const COLOR_RANGE: Table = {
  needs: ['measure', 'lowColor', 'midColor', 'highColor'],
  fields: [
    measureField('columnName'),
    ...['lowBreakpoint', 'highBreakpoint'].map((name) => value(name, name, DOUBLE)),
    ...['lowColor', 'midColor', 'highColor'].map((name) => value(name, name)),
  ],
};

const { showChartValues: _, ...OTHER_OPTIONS } = CHART_OPTIONS;
const showValues = value('showValues', 'options.showChartValues', FLAG);

/** A manifest may not ask for values on a stacked chart, so a file that does keeps the element under `xml`. */
const chartValues: Field = {
  read: (parent, chart) => (isStacked(String(chart.type)) ? undefined : showValues.read(parent, chart)),
  write: showValues.write,
};

export const CHART: Table = {
  needs: ['type'],
  usual: (chart, report) => usualChart(chart as Chart, report as Block),
  fields: [
    value('chartType', 'type', choice(Object.fromEntries(CHART_TYPES.map((type) => [type, type.replaceAll(' ', '')])))),
    value('title', 'title'),
    summaries('chartSummaries', (chart, count) => usualAxes(String(chart.type), count)),
    joint(['groupingColumn', 'secondaryGroupingColumn'], 'groupBy', {
      read: (columns) => (columns[0] ? columns.filter((column): column is string => !!column) : undefined),
      write: (columns) => asList(columns).slice(0, 2).map(String),
    }),
    ...optionFields(OTHER_OPTIONS),
    chartValues,
  ],
};
