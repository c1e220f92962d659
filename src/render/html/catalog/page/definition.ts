// A report's definition in plain words.
import { asObject, type JsonObject } from '../../../../core/json.js';
import {
  type Block,
  type CrossFilter,
  dateFilterOf,
  type Filter,
  type Grouping,
  measuresOf,
  otherColumn,
  sortsOf,
} from '../../../../kinds/report/spec.js';
import { type Content, html } from '../../markup.js';
import { type ColumnNamer, columnNamer, filterValue, valueInWords } from './columns.js';
import { type Fact, joined, lines, link } from './pieces.js';
import type { Item, Site } from './site.js';
import {
  capitalised,
  datesInWords,
  functionInWords,
  nameInWords,
  number,
  operatorInWords,
  scopeInWords,
  typeInWords,
} from './words.js';

type FilterSayer = (filter: Filter, object?: string) => Content;

const filterSayer =
  (site: Site, item: Item, named: ColumnNamer): FilterSayer =>
  (filter, object) => {
    const other = otherColumn(filter);
    const value = other ? named(other, object) : filterValue(site, item, filter, object);
    return [named(filter.column, object), ` ${operatorInWords(filter.operator)} `, value];
  };

function crossFilterInWords(cross: CrossFilter, say: FilterSayer): Content {
  const object = cross.with ?? cross.without ?? '';
  const conditions = (cross.filters ?? []).map((filter) => say(filter, object));
  return [
    `${cross.with ? 'With' : 'Without'} ${nameInWords(object)} records`,
    conditions.length > 0 && [' where ', joined(conditions, ' and ')],
  ];
}

export function measureInWords(measure: string, named: ColumnNamer): Content {
  const [, name, column] = /^(\w+)\((.+)\)$/.exec(measure) ?? [];
  if (name && column) return [`${functionInWords(name)} of `, named(column)];
  return measure === 'count' ? 'Record count' : named(measure);
}

const groupingInWords = ({ column, by, order }: Grouping, named: ColumnNamer): Content => [
  named(column),
  by && !/^none$/i.test(by) && ` by ${nameInWords(by).toLowerCase()}`,
  order === 'desc' && ', descending',
];

function filtersInWords({ filters = [], filterLogic }: Block, say: FilterSayer): Content {
  const said = filters.map((filter) => say(filter));
  if (!filterLogic) return lines(said);
  return html`<ol>${said.map((one) => html`<li>${one}</li>`)}</ol><small>Rows must meet ${filterLogic}</small>`;
}

/** Salesforce adds these to every report of some types, and they let every record through. */
const isOpen = ([name, value]: [string, string]): boolean =>
  ['co', 'lsk'].includes(name) || ['all', '>0', ''].includes(value);

function datesOf(block: Block, named: ColumnNamer): Content {
  const dates = dateFilterOf(block);
  return dates && [named(dates.column), ': ', valueInWords(datesInWords(dates))];
}

function bucketsOf({ buckets = {} }: Block, named: ColumnNamer): Content[] {
  return Object.values(buckets).map(({ label, column, ranges = [], groups = [], other }) => {
    const parts = [
      ...ranges.map((range) => `${range.label}${range.upTo === undefined ? '' : ` (up to ${range.upTo})`}`),
      ...groups.map((group) => `${group.label} (${group.values?.join(', ') ?? ''})`),
      other,
    ];
    return [label, ', from ', named(column), html`<br><small>${joined(parts, '; ')}</small>`];
  });
}

/** A custom type has a view of its own. For any other, the view lists its reports. */
export function typeLink(site: Site, item: Item, name: string): Content {
  const isNamed = ({ address }: Item): boolean =>
    name.toLowerCase().endsWith(`${address.split('/')[1]}__c`.toLowerCase());
  const custom = site.ofKind('report-type').find((type) => isNamed(type) && type.usedBy.includes(item.address));
  return custom ? link(custom.address, custom.label) : link(`type/${name}`, typeLabel(site, name));
}

export const typeLabel = ({ catalog }: Site, name: string): string =>
  new Map(catalog.typeLabels).get(name) ?? typeInWords(name);

/** Of a report, or of one block of a joined report. */
export function definitionFacts(site: Site, item: Item, block: Block): Fact[] {
  const named = columnNamer(site, item, { ...item.spec, ...block });
  const say = filterSayer(site, item, named);
  const groupings = (all: Grouping[] = []): Content =>
    joined(
      all.map((one) => groupingInWords(one, named)),
      ', then ',
    );
  const formulas = Object.values({ ...block.formulas, ...block.rowFormulas });
  const standard = Object.entries(block.standardFilters ?? {}).filter((one) => !isOpen(one));
  const hierarchy = Object.entries(asObject(block.hierarchyFilter as JsonObject))
    .flat()
    .join(' ');
  const { chart, limit, scope, type } = block;
  return [
    ['Report type', type && typeLink(site, item, type)],
    ['Show me', joined([scope && capitalised(scopeInWords(scope)), hierarchy && `under ${hierarchy}`])],
    ['Dates', datesOf(block, named)],
    [
      'Filters',
      [filtersInWords(block, say), lines((block.crossFilters ?? []).map((cross) => crossFilterInWords(cross, say)))],
    ],
    ['Standard filters', lines(standard.map(([name, value]) => [`${name}: `, valueInWords(value)]))],
    ['Grouped by', groupings(block.groupBy)],
    ['Across', groupings(block.groupAcross)],
    [
      'Columns',
      lines(
        (block.columns ?? []).map((column) => named(column)),
        'chips',
      ),
    ],
    ['Totals', joined(measuresOf(block).map((measure) => measureInWords(measure, named)))],
    ['Sorted by', groupings(sortsOf(block))],
    ['Row limit', limit && number(Number(limit.rows))],
    ['Buckets', lines(bucketsOf(block, named))],
    ['Formulas', lines(formulas.map(({ label, formula }) => html`${label}<br><code class="muted">${formula}</code>`))],
    ['Chart', chart && joined([nameInWords(chart.type), chart.title], ': ')],
  ];
}
