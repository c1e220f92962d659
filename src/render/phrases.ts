// Parts of a resource, as a report author would say them.
import {
  asList,
  asObject,
  asObjects,
  asText,
  isObject,
  type Json,
  type JsonObject,
  keysOf,
  omit,
  own,
} from '../core/json.js';

const OPERATORS: Record<string, string> = {
  equals: '=',
  notEqual: '!=',
  lessThan: '<',
  greaterThan: '>',
  lessOrEqual: '<=',
  greaterOrEqual: '>=',
  notContain: 'does not contain',
  startsWith: 'starts with',
};

/** What has no name in the org, or none that this user can see, is held by id. An id tells a reader nothing. */
export const withoutIds = (text: string): string => text.replace(/\bid:[A-Za-z0-9]{15,18}\b/g, '(private or hidden)');

export function valuePhrase(value: Json | undefined): string {
  if (Array.isArray(value)) return `[${value.map(valuePhrase).join(', ')}]`;
  if (isObject(value))
    return `{ ${keysOf(value)
      .sort()
      .map((key) => `${key}: ${valuePhrase(value[key])}`)
      .join(', ')} }`;
  return typeof value !== 'string' || /^[\w.$@()!:+-]+$/.test(value) ? String(value) : `"${value}"`;
}

const listed = (values: Json | undefined): string =>
  (Array.isArray(values) ? values : [values]).map(valuePhrase).join(', ');
const sentence = (...parts: unknown[]): string => parts.filter((part) => typeof part === 'string' && part).join(' ');
const operator = (name: Json | undefined): string => own(OPERATORS, String(name ?? 'equals')) ?? String(name);

function condition(filter: JsonObject): string {
  const other = asText(own(filter, 'valueOf'));
  return sentence(
    filter.column ?? filter.measure,
    operator(filter.operator),
    other ? `the value of ${other}` : listed(filter.value),
    filter.locked && '(locked)',
  );
}

function dashboardFilter({ name, options }: JsonObject): string {
  const choice = ({ label, operator: operation, value, from, to }: JsonObject): string =>
    sentence(
      label && `${valuePhrase(label)}:`,
      operation && operator(operation),
      value === undefined ? `${from ?? 'any'} and ${to ?? 'any'}` : listed(value),
    );
  return `${valuePhrase(name)}: ${asObjects(options).map(choice).join(' | ')}`;
}

const grouping = ({ column, by, order, sortBy }: JsonObject): string =>
  sentence(column, by && `by ${by}`, sortBy && `sorted by ${sortBy}`, order && `${order}ending`);

export function placePhrase({ row, column, width, height }: JsonObject): string {
  return width === undefined
    ? `column ${column}, place ${Number(row) + 1}`
    : `row ${row}, column ${column} (${width}x${height})`;
}

export const widgetName = (widget: JsonObject): string =>
  `"${asText(widget.header) ?? asText(widget.title) ?? asText(widget.report) ?? asText(widget.page) ?? 'untitled'}"`;

const SAID_OF_WIDGET = ['report', 'page', 'type', 'header', 'measures', 'groupBy', 'at', 'autoSelect'];

function widget(item: JsonObject): string {
  const rest = omit(item, SAID_OF_WIDGET);
  const groups = asObjects(item.groupBy)
    .map(({ column }) => column)
    .join(', ');
  const shown = item.type
    ? sentence(item.type, 'of', item.report ?? item.page)
    : sentence(asObject(item.extra).type, '(kept as it is)');
  return sentence(
    widgetName(item),
    `${shown},`,
    item.measures && `${listed(item.measures)}${groups ? '' : ','}`,
    groups && `by ${groups},`,
    'at',
    placePhrase(asObject(item.at)),
    keysOf(rest).length > 0 && valuePhrase(rest),
  );
}

function schedule({ frequency, days, week, day, hour }: JsonObject): string {
  return sentence(
    frequency,
    days && `on ${listed(days)}`,
    week && `on the ${week} ${day}`,
    `at ${String(hour).padStart(2, '0')}:00`,
  );
}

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

/** By top-level key: what one item is called, and how it reads. */
export const PHRASES: Record<string, { noun: string; say(item: JsonObject): string }> = {
  filters: {
    noun: 'filter',
    say: (filter) => (filter.name === undefined ? condition(filter) : dashboardFilter(filter)),
  },
  groupBy: { noun: 'group by', say: grouping },
  groupAcross: { noun: 'group across', say: grouping },
  sortBy: { noun: 'sort by', say: grouping },
  crossFilters: { noun: 'cross filter', say: crossFilter },
  dateFilter: { noun: 'date filter', say: dateFilter },
  buckets: { noun: 'bucket', say: bucket },
  formulas: { noun: 'formula', say: formula },
  rowFormulas: { noun: 'row formula', say: formula },
  widgets: { noun: 'widget', say: widget },
  schedule: { noun: 'schedule', say: schedule },
  when: { noun: 'when', say: condition },
  recipients: { noun: 'recipient', say: (recipient) => Object.entries(recipient).flat().join(' ') },
};
