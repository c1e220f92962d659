// A report's own elements. A block of a joined report has the same ones.
import { asObject, asTexts, equal, type JsonObject, own } from '../../../core/json.js';
import { groupBy } from '../../../core/lists.js';
import { choice, FLAG, integer } from '../../../xml/conversions.js';
import {
  branch,
  type Draft,
  type Field,
  group,
  leaf,
  readRecords,
  record,
  records,
  type Table,
  value,
  values,
  when,
  writeFields,
  writeRecord,
} from '../../../xml/table.js';
import { childrenNamed, childText } from '../../../xml/tree.js';
import { parseMeasure } from '../../measures.js';
import { measureFrom, measureParts } from '../../xml-fields.js';
import { inXmlOrder, USUAL_PARAM, usualBlock, usualReport } from '../metadata.js';
import type { ReportSpec } from '../spec.js';
import {
  BUCKET,
  CHART,
  COLOR_RANGE,
  CROSS_FILTER,
  DATE_FILTER,
  FILTER,
  FORMULA,
  GROUPING,
  HIGHLIGHT,
  ORDER,
  ROW_FORMULA,
  wrapped,
} from './parts.js';

function append(report: JsonObject, key: string, items: string[]): void {
  if (items.length > 0) report[key] = [...asTexts(report[key]), ...items];
}

const areKeys = (keys: (string | undefined)[]): keys is string[] =>
  keys.every((key) => key && key !== '__proto__') && new Set(keys).size === keys.length;

const noteOrder = (report: JsonObject, keys: string[]): void =>
  append(report, 'order', equal(keys, inXmlOrder(keys)) ? [] : keys);

const keysIn = (map: JsonObject, report: JsonObject): string[] =>
  inXmlOrder(
    Object.keys(map).filter((key) => map[key] !== undefined),
    asTexts(report.order),
  );

const HISTORY = [value('showChanges', 'showChanges', FLAG), value('reverseColors', 'decreaseIsPositive', FLAG)];

/** One element for each column says what four keys do. */
const columns: Field = {
  read(parent, report) {
    const nodes = childrenNamed(parent, 'columns');
    const names = nodes.map((node) => childText(node, 'field') ?? '');
    if (names.includes('')) return;
    report.columns = names;
    const [measures, extended, history]: [string[], string[], JsonObject] = [[], [], {}];
    for (const [i, node] of nodes.entries()) {
      if (node.children.length === 1) continue;
      const name = names[i] as string;
      for (const { text } of childrenNamed(node, 'aggregateTypes')) measures.push(measureFrom(text, name) ?? '');
      if (childText(node, 'isExtendedColumn') === 'true') extended.push(name);
      const shown: JsonObject = {};
      for (const field of HISTORY) field.read(node, shown);
      if (name !== '__proto__') history[name] = shown;
    }
    append(report, 'measures', measures.filter(parseMeasure));
    Object.assign(report, { extendedColumns: extended, historicalColumns: history });
  },
  write(report) {
    const measures = groupBy(asTexts(report.measures), (measure) => parseMeasure(measure)?.column ?? '');
    const extended = asTexts(report.extendedColumns);
    return asTexts(report.columns).map((name) => {
      const history = own(asObject(report.historicalColumns), name);
      return branch('columns', [
        ...(measures.get(name) ?? []).map((measure) => leaf('aggregateTypes', measureParts(measure)[0] ?? '')),
        leaf('field', name),
        ...(extended.includes(name) ? [leaf('isExtendedColumn', 'true')] : []),
        ...(history ? writeFields(HISTORY, asObject(history), {}) : []),
      ]);
    });
  },
};

const params: Field = {
  read(parent, report) {
    const nodes = childrenNamed(parent, 'params');
    const names = nodes.map((node) => childText(node, 'name'));
    const readable = areKeys(names) ? names : [];
    report.standardFilters = Object.fromEntries(readable.map((name, i) => [name, childText(nodes[i], 'value') ?? '']));
    noteOrder(report, readable);
    if (!readable.includes(USUAL_PARAM)) append(report, 'omit', [`params.${USUAL_PARAM}`]);
  },
  write(report) {
    const isOmitted = asTexts(report.omit).includes(`params.${USUAL_PARAM}`);
    const count = asObject(report.show).recordCount === false ? '0' : isOmitted ? undefined : '1';
    const all: JsonObject = { [USUAL_PARAM]: count, ...asObject(report.standardFilters) };
    return keysIn(all, report).map((name) => branch('params', [leaf('name', name), leaf('value', String(all[name]))]));
  },
};

const timeFrame = record('timeFrameFilter', 'dateFilter', DATE_FILTER);

/** No element is not all time, so it reads as `none`. A joined report leaves its dates to its blocks. */
const dateFilter: Field = {
  read(parent, report) {
    if (report.format !== 'joined') report.dateFilter = 'none';
    timeFrame.read(parent, report);
  },
  write: timeFrame.write,
};

/** A repeated element that is a map of records, by developerName. `more` adds children that the report's keys decide. */
function keyed(name: string, key: string, table: Table, more?: (report: JsonObject, key: string) => Draft[]): Field {
  return {
    read(parent, report) {
      const nodes = childrenNamed(parent, name);
      const [keys, found] = [nodes.map((node) => childText(node, 'developerName')), readRecords(table, nodes)];
      // A key is also the name of a measure, so it must not read as any other.
      if (!found || !areKeys(keys) || keys.some((item) => /[(!\s]|^(row)?count$/i.test(item))) return;
      report[key] = Object.fromEntries(keys.map((item, i) => [item, found[i]]));
      noteOrder(report, keys);
      append(
        report,
        'measures',
        keys.filter((_, i) => childText(nodes[i], 'isActive') === 'true'),
      );
    },
    write(report) {
      const map = asObject(report[key]);
      return keysIn(map, report).map((item) => {
        const { children, record: formula } = writeRecord(table, name, asObject(map[item]));
        return branch(name, [...children, leaf('developerName', item), ...(more?.(report, item) ?? [])], {
          record: formula,
        });
      });
    },
  };
}

/** A formula is active when it is among the measures. */
function isActive(report: JsonObject, key: string): Draft[] {
  const isListed = asTexts(report.measures).includes(key);
  return [leaf('isActive', String(isListed), !isListed)];
}

const blockInfo = (id: Field): Field =>
  group('blockInfo', [
    value('joinTable', 'join'),
    wrapped('aggregateReferences', 'aggregate', 'showFormulas'),
    when((report) => report.join ?? report.blocks, id),
  ]);

const SHARED: Field[] = [
  value('name', 'label'),
  value('description', 'description'),
  value('reportType', 'type'),
  value('format', 'format', choice({ tabular: 'Tabular', summary: 'Summary', matrix: 'Matrix', joined: 'MultiBlock' })),
  value('scope', 'scope'),
  columns,
  records('groupingsDown', 'groupBy', GROUPING),
  records('groupingsAcross', 'groupAcross', GROUPING),
  group('filter', [
    records('criteriaItems', 'filters', FILTER),
    value('booleanFilter', 'filterLogic'),
    value('language', 'filterLanguage'),
  ]),
  dateFilter,
  params,
  records('crossFilters', 'crossFilters', CROSS_FILTER),
  keyed('buckets', 'buckets', BUCKET),
  keyed('aggregates', 'formulas', FORMULA, isActive),
  keyed('customDetailFormulas', 'rowFormulas', ROW_FORMULA),
  value('sortColumn', 'sortBy.column'),
  when((report) => report.sortBy, value('sortOrder', 'sortBy.order', ORDER, 'asc')),
  value('rowLimit', 'limit.rows', integer(1)),
  record('chart', 'chart', CHART),
  records('formattingRules', 'highlights', HIGHLIGHT),
  records('colorRanges', 'colorRanges', COLOR_RANGE),
  value('showSubTotals', 'show.subtotals', FLAG, true),
  value('showGrandTotal', 'show.grandTotal', FLAG, true),
  value('showCurrentDate', 'show.currentDate', FLAG),
  group('historicalSelector', [values('snapshot', 'historicalDates')]),
  value('userFilter', 'hierarchyFilter.user'),
  value('roleHierarchyFilter', 'hierarchyFilter.role'),
  value('territoryHierarchyFilter', 'hierarchyFilter.territory'),
  value('currency', 'currency'),
  value('division', 'division'),
];

const BLOCK: Table = {
  needs: ['label', 'type', 'join'],
  usual: (_, __, index) => usualBlock(index),
  fields: [...SHARED, value('showDetails', 'show.details', FLAG), blockInfo(value('blockId', 'id'))],
};

/** The report's own blockId is nil, although the WSDL does not allow that. */
const nilId: Field = {
  read() {},
  write: () => [{ ...leaf('blockId', '', true), attributes: { 'xsi:nil': 'true' } }],
};

export const REPORT: Table = {
  needs: ['label', 'type'],
  usual: (report) => usualReport(report as ReportSpec),
  fields: [
    ...SHARED,
    value('showDetails', 'show.details', FLAG, true),
    records('block', 'blocks', BLOCK),
    blockInfo(nilId),
  ],
};
