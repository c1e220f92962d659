import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeCatalog } from '../../../src/engine/catalog/catalog.js';
import { copiesAmong } from '../../../src/engine/catalog/copies.js';
import { gatherFields } from '../../../src/fields/gather.js';
import { matchField } from '../../../src/fields/index.js';
import { catalog } from '../../../src/index.js';
import {
  APP,
  dashboardXml,
  dxProject,
  filterXml,
  folderXml,
  layoutXml,
  pageXml,
  reportXml,
  repository,
  typeXml,
} from '../../support/dx.js';
import { checkout, hasShared, ROOT, SHARED } from '../../support/world.js';

const found = (findings) => findings.map(({ address, reason }) => `${reason} ${address}`);
const reports = (contents) =>
  Object.fromEntries(
    Object.entries(contents).map(([name, xml]) => [`${APP}/reports/Sales/${name}.report-meta.xml`, xml]),
  );
const inRegion = (label, region) => reportXml(label, filterXml('Account.Region__c', region));

const FILES = {
  ...reports({
    East: inRegion('East', 'East'),
    East_Again: inRegion('=East, again', 'East'),
    West: inRegion('West', 'West'),
    On_Page: reportXml('On a page', '<scope>user</scope><showDetails>false</showDetails>'),
    On_Layout: reportXml('On a layout').replace('Opportunity', 'acme__Clients__c'),
  }),
  [`${APP}/reports/Attic.reportFolder-meta.xml`]: folderXml('Attic'),
  [`${APP}/reports/Attic/Box.reportFolder-meta.xml`]: folderXml('Box'),
  [`${APP}/reportTypes/Clients.reportType-meta.xml`]: typeXml(),
  [`${APP}/reportTypes/Spare.reportType-meta.xml`]: typeXml(),
  [`${APP}/dashboards/Boards/Overview.dashboard-meta.xml`]: dashboardXml([
    'Sales/acme__east',
    'Sales/Gone',
    'pkg__Theirs/pkg__Report',
  ]),
  [`${APP}/layouts/Account-Main.layout-meta.xml`]: layoutXml('Sales/On_Layout'),
  'pages/flexipages/Home.flexipage-meta.xml': pageXml({ reportName: 'On_Page' }),
};
const SETTINGS = { namespace: 'acme', packageDirectories: [{ path: 'force-app' }, { path: 'pages' }] };

test('a DX repository needs no org and no project, and gets nothing but the page', async () => {
  const project = dxProject(FILES, SETTINGS);
  const before = Object.keys(project.files());
  const { stdout } = await project.must('catalog --dx force-app --out catalog.html');
  expect(stdout).toMatch(/^5 reports, 1 dashboard, 2 report types and 4 folders\.\n.*\nWrote catalog\.html\./);
  expect(Object.keys(project.files())).toEqual(['catalog.html', ...before]);
  expect((await project.must('catalog --dx force-app --format html')).stdout).toBe(project.read('catalog.html'));

  const { items, duplicates, unused, broken } = await project.json('catalog --dx force-app');
  expect(duplicates).toEqual([['report/East', 'report/East_Again']]);
  expect(found(unused)).toEqual([
    'unused-report report/East_Again',
    'unused-report report/West',
    'unused-type report-type/Spare',
    'empty-folder report-folder/Attic',
    'empty-folder report-folder/Box',
  ]);
  expect(broken).toEqual([
    {
      address: 'dashboard/Overview',
      reason: 'missing-grouping',
      widget: 0,
      message: 'Widget 1 is a chart, and report/East has no grouping.',
    },
    {
      address: 'dashboard/Overview',
      reason: 'missing-report',
      widget: 1,
      message: 'Widget 2 shows report/Gone, which is not in these files.',
    },
  ]);
  expect(items.find(({ address }) => address === 'report/On_Page')).toMatchObject({
    file: `${APP}/reports/Sales/On_Page.report-meta.xml`,
    pages: [{ type: 'page', name: 'Home', file: 'pages/flexipages/Home.flexipage-meta.xml' }],
  });
});

test('two files that differ under one API name are both shown, and what uses the name uses both', async () => {
  const rival = 'pages/reports/Other/East.report-meta.xml';
  const project = dxProject({ ...FILES, [rival]: inRegion('East', 'North') }, SETTINGS);
  const { ok, items, unseen } = await project.json('catalog --dx .');
  expect(items.filter(({ label }) => label === 'East')).toMatchObject([
    { address: 'report/East', usedBy: ['dashboard/Overview'] },
    { address: 'report/East~2', usedBy: ['dashboard/Overview'], file: rival, folder: 'report-folder/Other' },
  ]);
  expect([ok, unseen[0]]).toEqual([true, { address: 'report/East', message: expect.stringContaining(rival) }]);
});

test('the clean-up is a list in CSV, in which a label stays text', async () => {
  const project = dxProject(FILES, SETTINGS);
  const { stdout, stderr } = await project.must('catalog --dx force-app --format csv');
  expect(
    stdout
      .split('\n')
      .slice(0, 6)
      .map((line) => line.replace(/,,,,force-app.*/, '')),
  ).toEqual([
    'Finding,Group,Address,Label,Folder,Detail,Used by,Last run,Last editor,Managed by,File,Link',
    'duplicate,1,report/East,East,Sales,,dashboard/Overview',
    `duplicate,1,report/East_Again,"'=East, again",Sales,,`,
    'near copy,1,report/East,East,Sales,Account.Region__c = East,dashboard/Overview',
    `near copy,1,report/East_Again,"'=East, again",Sales,Account.Region__c = East,`,
    'near copy,1,report/West,West,Sales,Account.Region__c = West,',
  ]);
  expect(stderr).toContain('Not seen: No org was read, so there are no run dates');
  await project.must('catalog --dx force-app --out list.csv');
  expect(project.read('list.csv')).toBe(stdout);
});

test.each([
  [`${APP}/dashboards/Boards/Overview.dashboard-meta.xml`, 'unused-report'],
  ['pages/flexipages/Home.flexipage-meta.xml', 'unused-report'],
  [`${APP}/reports/Sales/On_Layout.report-meta.xml`, 'unused-type'],
])('a broken %s is named, exits 1, and no %s is claimed', async (file, reason) => {
  const project = dxProject({ ...FILES, [file]: '<broken' }, SETTINGS);
  const { code, stdout } = await project.run('catalog --dx force-app --format json');
  const { items, unused, unseen } = JSON.parse(stdout);
  expect([code, items.length]).toEqual([1, 12]);
  expect(unseen[0]).toMatchObject({ failed: true, message: expect.stringContaining(file) });
  expect(found(unused).filter((line) => line.startsWith(reason))).toEqual([]);
  expect(found(unused).filter((line) => line.startsWith('empty'))).toHaveLength(2);
});

test.each([
  ['--dx nowhere', 'There is no directory nowhere'],
  ['--dx pages', 'holds no reports'],
  ['--dx force-app --env prod', 'of one thing'],
  ['--dx force-app --all-subscriptions', 'needs an org'],
  ['--dx force-app --out sfplan.yaml', 'could be part of the project'],
])('`catalog %s` is refused', async (flags, message) => {
  const { code, stderr } = await dxProject(FILES, SETTINGS).run(`catalog ${flags}`);
  expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
});

const filter = (value, more = {}) => ({ column: 'A', operator: 'equals', value, ...more });
const crossed = (value) => ({ crossFilters: [{ with: 'Case', filters: [filter(value)] }] });

test.each([
  [{ label: 'A', description: 'a', folder: 'A' }, { label: 'B', folder: 'B', via: 'metadata' }, 'duplicate'],
  [{ show: { details: false, subtotals: false } }, { show: { subtotals: false, details: false } }, 'duplicate'],
  [{ filters: [filter('x')] }, { filters: [filter('X')] }, 'filters[0]'],
  [{ filters: [filter('x')] }, { filters: [filter(undefined)] }, 'filters[0]'],
  [{ dateFilter: { column: 'D' } }, { dateFilter: { column: 'D', range: 'TODAY' } }, 'dateFilter'],
  [{}, { scope: 'team' }, 'scope'],
  [{}, { standardFilters: { open: 'open' } }, 'standardFilters.open'],
  [{ blocks: [crossed('x')] }, { blocks: [crossed('y')] }, 'blocks[0].crossFilters[0].filters[0]'],
  [{ filters: [filter('x')] }, { filters: [filter('x', { operator: 'notEqual' })] }, 'unlike'],
  [{ filters: [filter('x')] }, {}, 'unlike'],
  [{ dateFilter: 'none' }, {}, 'unlike'],
  [{ columns: ['A', 'B'] }, { columns: ['B', 'A'] }, 'unlike'],
  [{ highlights: [{ measure: 'count' }] }, {}, 'unlike'],
  [{ format: 'joined' }, { format: 'joined' }, 'unlike'],
])('%j and %j: %s', (one, other, expected) => {
  const { duplicates, nearCopies } = copiesAmong(
    [one, other].map((spec, i) => ({ address: `report/${i}`, spec: { type: 'T', ...spec } })),
  );
  const verdicts = [
    ...duplicates.map(() => 'duplicate'),
    ...nearCopies.flatMap(({ differences }) => differences.map((d) => d.filter)),
  ];
  expect(verdicts).toEqual(expected === 'unlike' ? [] : [expected]);
});

function expectEveryMatch(columns) {
  for (const { name, exact, possible } of gatherFields(columns).fields) {
    const matches = columns.map(({ column, type, object }) => matchField(name, column, type, object));
    const placesOf = (wanted) => matches.flatMap((match, i) => (match === wanted ? i : []));
    expect([name, new Set(exact), new Set(possible)]).toEqual([
      name,
      new Set(placesOf('exact')),
      new Set(placesOf('possible')),
    ]);
  }
}

test("a field's columns are those that `uses` would match, in every spelling", () => {
  const spellings = `AMOUNT CLOSED ACCOUNT_NAME USERS.NAME NAME OWNER RowCount Opportunity$Amount Opportunity.IsClosed Account$Name
    Account.Cases$Subject Case.Subject Case$Owner.Name Case.OwnerId Case$Site__c.Code__c Account.Site__Latitude__s Account.Site__c
    Account.Tier__pc Contact.Tier__c Task.Kind__c Activity.Kind__c Depot__c.Loads__r$Weight__c Load__c.Weight__c FK_$Account.Site__c`;
  const columns = spellings.split(/\s+/).map((column) => ({ column, type: {} }));
  const type = { described: [{ name: 'FULL_NAME', entityColumnName: 'User.Name' }] };
  expectEveryMatch([...columns, { column: 'Subject', type: {}, object: 'Case' }, { column: 'FULL_NAME', type }]);
});

test.skipIf(!hasShared)('the same holds for the columns of a public repository', async () => {
  const dir = join(SHARED, 'dx/sercante-llc+campaign-influence-starter-pack');
  const { index, broken } = await makeCatalog({ dx: { dir, shown: '.' } }, undefined);
  expect([broken, index.columns.length > 20]).toEqual([[], true]);
  expectEveryMatch(index.columns.map(({ name, object }) => ({ column: name, object, type: {} })));
});

test('the examples in the docs give what the docs show', async () => {
  const docs = readFileSync(join(ROOT, 'docs/catalog.md'), 'utf8');
  const [shipping, regions] = [repository(), checkout({})];
  cpSync(join(ROOT, 'examples/shipping'), shipping.dir, { recursive: true });
  cpSync(join(ROOT, 'examples/regions'), regions.dir, { recursive: true });
  const [, line, output] = /```console\n\$ sfplan (.*?)\n(.*?)```/s.exec(docs);
  expect((await shipping.must(line)).stdout).toBe(output);
  expect(existsSync(shipping.path('catalog.html'))).toBe(true);

  const { html, items } = await catalog({ dir: shipping.dir, dx: 'force-app' });
  expect(html).toBe(shipping.read('catalog.html'));
  expect(items).toEqual((await shipping.json('catalog --dx force-app')).items);
  const { nearCopies } = await catalog({ dir: regions.dir, variables: {} });
  expect(nearCopies.map(({ addresses }) => addresses.length)).toEqual([12, 12, 12]);
});
