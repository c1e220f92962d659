import { asList, asObjects, asText, type JsonObject } from '../../core/json.js';
import { condition, listed, otherKeys, sentence, valuePhrase, type Wording } from '../phrases.js';

const grouping = ({ column, by, order, sortBy }: JsonObject): string =>
  sentence(column, by && `by ${by}`, sortBy && `sorted by ${sortBy}`, order && `${order}ending`);

function dateFilter({ column, range, from, to }: JsonObject): string {
  return sentence(
    column,
    range && `in ${range}`,
    from && `from ${from}`,
    to && `to ${to}`,
    !(range || from || to) && 'at any time',
  );
}

function crossFilter(cross: JsonObject): string {
  const conditions = asObjects(cross.filters).map(condition).join(' and ');
  return sentence(
    cross.with ? `with ${cross.with}` : `without ${cross.without}`,
    `(${cross.column} = ${cross.joinOn})`,
    conditions && `where ${conditions}`,
  );
}

function bucket({ label, column, ranges, groups, other }: JsonObject): string {
  const parts = [
    ...asObjects(ranges).map((range) => sentence(range.label, range.upTo !== undefined && `up to ${range.upTo}`)),
    ...asObjects(groups).map((group) => `${group.label} (${listed(asList(group.values))})`),
  ];
  return sentence(valuePhrase(label), `of ${column}:`, [...parts, ...(other ? [`otherwise ${other}`] : [])].join('; '));
}

const formula = ({ label, formula: text, type }: JsonObject): string =>
  sentence(valuePhrase(label), `= ${text}`, type && `(${type})`);

function highlight(item: JsonObject): string {
  const ranges = asObjects(item.ranges).map((range) =>
    sentence(range.color ?? 'no colour', range.upTo === undefined ? 'above' : `up to ${range.upTo}`),
  );
  return sentence(`${item.measure}:`, ranges.join('; '), otherKeys(item, ['measure', 'ranges']));
}

function block(item: JsonObject): string {
  const conditions = asObjects(item.filters).map(condition).join('; ');
  return sentence(
    item.label && valuePhrase(item.label),
    item.type && `of ${item.type}`,
    item.columns && `with ${listed(item.columns)}`,
    conditions && `where ${conditions}`,
    otherKeys(item, ['label', 'type', 'columns', 'filters']),
  );
}

export const report: Wording = {
  order: ['folder', 'type', 'columns', 'groupBy', 'groupAcross', 'measures', 'filters', 'filterLogic'],
  names: { columns: { noun: 'column' }, measures: { noun: 'measure', usual: ['count'] } },
  phrases: {
    filters: { noun: 'filter', say: condition, isShort: true },
    groupBy: { noun: 'group by', say: grouping, isShort: true },
    groupAcross: { noun: 'group across', say: grouping, isShort: true },
    sortBy: { noun: 'sort by', say: grouping, isShort: true },
    crossFilters: { noun: 'cross filter', say: crossFilter },
    dateFilter: { noun: 'date filter', say: dateFilter, isShort: true },
    buckets: { noun: 'bucket', say: bucket, isKeyed: true },
    formulas: { noun: 'formula', say: formula, isKeyed: true },
    rowFormulas: { noun: 'row formula', say: formula, isKeyed: true },
    highlights: { noun: 'highlight', say: highlight, name: ({ measure }) => asText(measure) },
    blocks: {
      noun: 'block',
      say: block,
      name: ({ label }) => (label ? valuePhrase(label) : undefined),
      inner: () => report,
    },
  },
  deletedToo: "everyone's subscriptions to it",
};
