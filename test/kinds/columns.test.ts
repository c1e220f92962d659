import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatPath } from '../../src/core/path.js';
import { columnsIn, mapColumns } from '../../src/kinds/columns.js';
import { dashboardXml } from '../../src/kinds/dashboard/xml/index.js';
import { reportXml } from '../../src/kinds/report/xml/index.js';
import { reportTypeXml } from '../../src/kinds/report-type/xml.js';
import { parseXml } from '../../src/xml/read.js';
import { SHARED } from '../support/world.js';

// Each manifest has `X` wherever it names the column, and KEPT wherever the same text is no column.
const KEPT = 'A.Old__c';
const report = (X) => ({
  type: `CustomEntity$A@${X}`,
  description: KEPT,
  columns: [X],
  extendedColumns: [X],
  historicalColumns: { [X]: { showChanges: true } },
  groupBy: [X, { column: X, sortBy: `sum(${X})` }],
  groupAcross: [X],
  measures: ['count', `SUM( ${X} )`, `s!${X}`],
  filters: [
    { column: X, value: KEPT },
    { column: 'B', valueOf: X },
  ],
  dateFilter: { column: X },
  crossFilters: [{ with: 'A', column: X, joinOn: X, filters: [{ column: X }] }],
  sortBy: X,
  buckets: { Size: { column: X, label: KEPT } },
  formulas: { F: { formula: `IF(B0#${X}:SUM > 0, "${KEPT}", ${X}:AVG) /* ${KEPT} */`, down: X, across: 'all' } },
  rowFormulas: { R: { formula: `2*${X}*${X}` } },
  chart: { title: KEPT, groupBy: [X], measures: [`max(${X})`] },
  highlights: [{ measure: `sum(${X})` }],
  colorRanges: [{ measure: `sum(${X})` }],
  checks: [{ measure: `sum(${X})`, min: 1 }],
  xml: { unknown: [{ field: X }] },
  blocks: [{ type: 'B', sortBy: [{ column: X }], xml: { field: X } }],
  overrides: { prod: { columns: [X], sortBy: { column: X }, extra: { key: X } }, uat: { skip: true } },
});
const dashboard = (X) => ({
  filters: [{ name: KEPT, column: X, options: [KEPT] }],
  widgets: [
    { report: 'R', header: KEPT, groupBy: [X, { column: X, sortBy: `sum(${X})` }], filterColumns: { [KEPT]: X } },
    { report: 'R', measures: [`sum(${X})`], options: { breakPoints: [{ aggregateName: `s!${X}` }] } },
    { report: 'R', type: 'flexTable', sortBy: { column: `s!${X}` }, options: { tableColumns: [{ column: X }] } },
    { report: 'R', groupSorts: [{ level: 'g1', sortBy: `sum(${X})` }], xml: { column: X } },
  ],
  overrides: { prod: { widgets: [{ report: 'R', groupBy: [X] }] } },
});
const notification = (X) => ({
  report: 'R',
  when: [{ measure: `sum(${X})`, value: KEPT }, { measure: 'count' }],
  overrides: { prod: { when: [{ measure: `avg(${X})` }] } },
});

test.each(Object.entries({ report, dashboard, notification }))(
  'every column of a %s is rewritten once, and no other text',
  (kind, make) => {
    const manifest = make(KEPT);
    expect(mapColumns(kind, manifest, (column) => column.replace('Old', 'OldNew'))).toEqual(make('A.OldNew__c'));
    expect(manifest).toEqual(make(KEPT));
    expect(mapColumns(kind, manifest, (column) => column)).toBe(manifest);
  },
);

test("a report type's columns come with their tables", () => {
  const type = (field) => ({
    object: 'Account',
    sections: [
      { columns: ['Old__c', { field, table: 'Account.Cases' }] },
      { table: 'Account.Cases', columns: [field, { field, label: 'Old__c' }] },
    ],
  });
  const change = (column) => column.replace('Cases$Old', 'Cases$New');
  expect(mapColumns('report-type', type('Old__c'), change)).toEqual(type('New__c'));
});

test('a place says where a column is, and whose it is', () => {
  const at = (kind, manifest, path) => columnsIn(kind, manifest).find((one) => formatPath(one.path) === path);
  expect(at('report', report('X'), 'crossFilters[0].filters[0].column')).toMatchObject({ object: 'A' });
  expect(at('report', report('X'), 'blocks[0].sortBy[0].column')).toMatchObject({ use: 'sort', type: 'B' });
  expect(at('report', report('X'), 'overrides.prod.columns[0]')).toMatchObject({ type: 'CustomEntity$A@X' });
  expect(at('report', report('X'), 'rowFormulas.R.formula')).toMatchObject({ column: 'X', spelling: 'formula' });
  expect(at('dashboard', dashboard('X'), 'widgets[2].sortBy.column')).toMatchObject({ report: 'R', spelling: 'table' });
});

const DX = join(SHARED, 'dx');

test.skipIf(!existsSync(DX)).each([
  ['report', 'report', reportXml],
  ['dashboard', 'dashboard', dashboardXml],
  ['report-type', 'reportType', reportTypeXml],
])('every column that a real %s file names is found', (kind, suffix, codec) => {
  const files = readdirSync(DX, { recursive: true }).filter((file) =>
    new RegExp(`\\.${suffix}(-meta\\.xml)?$`).test(file),
  );
  const missed = files.flatMap((file) => {
    const text = readFileSync(join(DX, file), 'utf8');
    const found = columnsIn(kind, codec.decode(parseXml(text, file), { file })).map(({ column }) => column);
    const named = text
      .replace(/<!--.*?-->/gs, '')
      .matchAll(
        /<(field|column|(?:source)?[cC]olumnName|(?:date|primaryTable|relatedTableJoin|grouping|sort|report)Column)>(?:\w+!)?([^<]+)</g,
      );
    return [...named]
      .filter(([, , name]) => !/^(B\d#)?(RowCount|FORMULA\d+)$/.test(name))
      .filter(([, , name]) => !found.some((one) => one === name || one.endsWith(`$${name}`)))
      .map(([, element, name]) => `${file} ${element} ${name}`);
  });
  expect(files.length).toBeGreaterThan(10);
  expect(missed).toEqual([]);
});
