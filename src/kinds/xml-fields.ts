// Pieces of the XML that reports and dashboards share.
import { asList, asObject, type Json, type JsonObject, own } from '../core/json.js';
import {
  type Conversion,
  choice,
  conversion,
  DOUBLE,
  FLAG,
  integer,
  OPPOSITE_FLAG,
  oneOf,
  TEXT_OR_BLANK,
} from '../xml/conversions.js';
import { branch, type Field, joint, leaf, readRecords, value, writeFields } from '../xml/table.js';
import { childrenNamed } from '../xml/tree.js';
import { canonicalMeasure, parseMeasure } from './measures.js';
import { type FilterValue, valueFromApi, valueToApi } from './values.js';

export const SUMMARY_TYPES = {
  sum: 'Sum',
  avg: 'Average',
  max: 'Maximum',
  min: 'Minimum',
  unique: 'Unique',
  median: 'Median',
};
export const SUMMARY_TYPE = choice(SUMMARY_TYPES);

export const OPERATORS = `equals notEqual lessThan greaterThan lessOrEqual greaterOrEqual
  contains notContain startsWith includes excludes`;

export const FILTER_VALUE = conversion(valueFromApi, (given) => valueToApi(given as FilterValue));
export const LEGEND = oneOf('Right Bottom OnChart');

export function measureFrom(aggregate: string | undefined, column: string | undefined): string | undefined {
  if (!column) return undefined;
  const name = aggregate && SUMMARY_TYPE.read(aggregate);
  const measure = canonicalMeasure(name ? `${name}(${column})` : column);
  const call = parseMeasure(measure);
  return !call || (call.column && own(SUMMARY_TYPES, call.name)) ? measure : undefined;
}

/** The record count and formulas take no aggregate. */
export function measureParts(measure: Json): [aggregate: string | undefined, column: string] {
  const call = parseMeasure(String(measure));
  if (call) return [SUMMARY_TYPE.write(call.name), call.column];
  return [undefined, measure === 'count' ? 'RowCount' : String(measure)];
}

export const measureField = (columnElement: string): Field =>
  joint(['aggregate', columnElement], 'measure', {
    read: ([aggregate, column]) => measureFrom(aggregate, column),
    write: measureParts,
  });

const SUMMARY = {
  fields: [measureField('column'), value('axisBinding', 'axis', choice({ X: 'x', Y: 'y', Y2: 'y2', R: 'r' }))],
  needs: ['measure'],
};

/** What a chart plots, as `measures` and `options.summaryAxisLocations`. */
export function summaries(name: string, usualAxes: (record: JsonObject, count: number) => string[]): Field {
  return {
    read(parent, record) {
      const found = readRecords(SUMMARY, childrenNamed(parent, name));
      if (!found) return;
      record.measures = found.map(({ measure }) => String(measure));
      if (found.every(({ axis }) => axis))
        record.options = { ...asObject(record.options), summaryAxisLocations: found.map(({ axis }) => String(axis)) };
    },
    write(record, usual) {
      const measures = asList(record.measures ?? usual.measures);
      const axes = asObject(record.options).summaryAxisLocations;
      const fallbacks = usualAxes(record, measures.length);
      return measures.map((measure, i) =>
        branch(name, writeFields(SUMMARY.fields, { measure, axis: asList(axes)[i] }, { axis: fallbacks[i] }), {
          usual: !record.measures && !axes,
        }),
      );
    },
  };
}

const CONVERSIONS = {
  flag: FLAG,
  opposite: OPPOSITE_FLAG,
  integer: integer(),
  double: DOUBLE,
  text: TEXT_OR_BLANK,
  legend: LEGEND,
};

/** Fields for display options that are each one element. */
export const optionFields = (options: Record<string, [string, keyof typeof CONVERSIONS, Json?]>): Field[] =>
  Object.entries(options).map(([key, [name, type]]) => value(name, `options.${key}`, CONVERSIONS[type]));

/** An element that must be there even when blank: a record whose source lacks it is blank, with an `omit`. */
export const blankUnlessGiven = (name: string, key: string, convert: Conversion): Field => ({
  read(parent, record) {
    const [node, ...others] = childrenNamed(parent, name);
    record[key] = (node && others.length === 0 ? convert.read(node.text) : undefined) ?? '';
  },
  write: (record) => [leaf(name, convert.write(record[key] ?? ''), !record[key])],
});
