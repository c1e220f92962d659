import { expect, test } from 'vitest';
import { dxFiles } from '../../scripts/bench/dx-project.mjs';
import {
  APP,
  dashboardXml,
  filesIn,
  filterXml,
  folderXml,
  importAndExport,
  outlines,
  reportXml,
  repository,
  shareXml,
  typeXml,
} from '../support/dx.js';
import { deployXml, OPEN } from '../support/metadata.js';
import { actions, codes, folder, notification, org, report, world } from '../support/world.js';

const PROJECT = {
  'reports/Sales.reportFolder-meta.xml': folderXml('Sales Team', shareXml('Group', 'Finance')),
  'reports/Sales/West.reportFolder-meta.xml': folderXml('West'),
  'reports/Sales/West/Deals.report-meta.xml': reportXml('Open Deals').replace('Opportunity', 'Clients__c'),
  'reports/Sales/Other.report-meta.xml': reportXml('Other'),
  'reports/unfiled$public/Loose.report-meta.xml': reportXml('Loose'),
  'dashboards/Boards.dashboardFolder-meta.xml': folderXml('Boards', '', 'DashboardFolder'),
  'dashboards/Boards/Overview.dashboard-meta.xml': dashboardXml(['Sales/West/Deals', 'West/Deals', 'Away/Absent']),
  'reportTypes/Clients.reportType-meta.xml': typeXml(),
};

const older = (files) =>
  Object.fromEntries(
    Object.entries(files).map(([file, text]) => [
      file.replace(/\.\w+Folder-meta|(\.\w+)-meta\.xml/, (_, ending) => ending ?? '-meta'),
      text,
    ]),
  );

test.each([
  ['the DX layout', PROJECT, APP, 'force-app'],
  ["the Metadata API's layout", older(PROJECT), 'src', 'src'],
  ['a repository named reports', older(PROJECT), 'reports/src', 'reports/src'],
  ['a package directory named reports', PROJECT, 'packages/reports/main/default', '.'],
])('%s goes in and comes out, with no project and no org', async (_, files, under, dir) => {
  const project = repository({ ...files, 'classes/A.cls-meta.xml': '<', 'email/Mail-meta.xml': '<' }, under);
  project.write('logs/test.report', '<');
  const { imported, out } = await importAndExport(project, dir);
  expect(outlines(out)).toEqual(outlines(PROJECT));
  expect(imported).toMatchObject({ ok: true, diagnostics: [], counts: { folders: 3, reports: 3, reportTypes: 1 } });
  expect(project.read('analytics/reports/sales-team/west/open-deals.yaml')).toContain('via: metadata');
  expect((await project.json('export --dx out')).files).toMatchObject({ created: [], updated: [] });
});

test('package directories are read together, and hidden ones and node_modules are not', async () => {
  const project = repository(
    {
      'one/reports/Sales.reportFolder-meta.xml': folderXml('Sales'),
      'two/deep/er/reports/Sales/Deals.report-meta.xml': reportXml(),
      '.sf/reports/Sales/Cached.report-meta.xml': reportXml(),
      'node_modules/x/reports/Sales/Theirs.report-meta.xml': reportXml(),
    },
    '.',
  );
  expect((await project.json('import --dx .')).addresses).toEqual(['report-folder/Sales', 'report/Deals']);
});

test("a new project keeps the repository's .gitignore, and adds to it", async () => {
  const project = repository(PROJECT);
  project.write('.gitignore', '.sf/\n');
  const { files } = await project.json('import --dx force-app');
  expect([files.updated, project.read('.gitignore')]).toEqual([['.gitignore'], '.sf/\n.sfplan/\n']);
  expect(files.created).toContain('sfplan.yaml');
});

test('the directory given may be a folder inside reports', async () => {
  const { out } = await importAndExport(repository(PROJECT), `${APP}/reports/Sales/West`);
  expect(Object.keys(out)).toEqual(['reports/Sales/West/Deals.report-meta.xml']);
});

test('a subfolder that was retrieved by itself joins its parent', async () => {
  const project = repository({ ...PROJECT, 'reports/West/Flat.report-meta.xml': reportXml('Flat') });
  const { imported, out } = await importAndExport(project);
  expect(codes(imported, 'warning')).toEqual(['folder-path']);
  expect(Object.keys(out)).toContain('reports/Sales/West/Flat.report-meta.xml');
  expect((await project.json('export --dx force-app')).files).toMatchObject({ created: [], stale: [] });
});

test('untidy files export as they came', async () => {
  const tokens = `<description>%%%NAMESPACE%%% \${NAME} $\${TWO} @@X@@ </description>`;
  const files = {
    'reports/Sales.reportFolder-meta.xml': folderXml('007', shareXml('User', 'Ann.Lee@Example.com')),
    'reports/Sales/Tokens.report-meta.xml': `\ufeff${reportXml('1.10', `\t<!-- why -->${tokens}`).replaceAll('\n', '\r\n')}`,
    'reports/Sales/Ids.report-meta.xml': reportXml('Ids', filterXml('OWNER_ID', '005000000000001AAA')),
    'reports/Sales/Wide.report-meta.xml': reportXml('Wide').replace(
      /<columns>.*<\/columns>/,
      Array.from({ length: 1331 }, (_, i) => `<columns><field>Opportunity.F${i}__c</field></columns>`).join(''),
    ),
    'reports/Sales/Bare.report-meta.xml': reportXml('x'.repeat(64)).replace(/<columns>.*<\/columns>/, ''),
    'dashboards/Boards/Named.dashboard-meta.xml': dashboardXml(['Sales/Ids'], 'Ann.Lee@Example.com'),
    'dashboards/Boards/Token.dashboard-meta.xml': dashboardXml([`%%%NAMESPACE%%%F/\${REPORT}`], `\${RUN_AS}`),
    'reportTypes/Big.reportType-meta.xml': typeXml(Array.from({ length: 5000 }, (_, i) => `Field_${i}__c`)),
  };
  const project = repository(files);
  expect(outlines((await importAndExport(project)).out)).toEqual(outlines(files));
  expect(project.read('analytics/reports/007/ids.yaml')).toContain('005000000000001AAA');
  expect(project.read('sfplan.yaml')).not.toMatch(/vars|users/);
});

test('folders with no file export with none, are made where missing, and are left as they are elsewhere', async () => {
  const files = { 'reports/Top_Level/Child/Deals.report-meta.xml': reportXml() };
  const project = repository(files);
  const { imported, out } = await importAndExport(project);
  expect(outlines(out)).toEqual(outlines(files));
  expect(codes(imported, 'warning')).toEqual(['folder-without-file']);

  const [empty, filled] = [await world(), await world()];
  filled.org.ui('POST', '/folders', { name: 'Top_Level', label: 'Named by hand', type: 'report' });
  for (const one of [empty, filled]) {
    for (const [file, text] of Object.entries(filesIn(project.path('analytics'))))
      if (file.endsWith('_folder.yaml')) one.project.write(`analytics/${file}`, text);
    await one.project.apply();
    await one.project.expectNoChanges();
  }
  expect(empty.org.folders()).toEqual(expect.arrayContaining(['Top Level', 'Child']));
  expect(filled.org.folders()).toEqual(expect.arrayContaining(['Named by hand', 'Child']));
  expect(actions(await filled.project.plan())).toEqual([]);
});

test("a folder's old form of access is kept, with a warning that it grants nothing", async () => {
  const files = { 'reports/Old.reportFolder-meta.xml': folderXml('Old', '<accessType>Public</accessType>') };
  const { imported, out } = await importAndExport(repository(files));
  expect(codes(imported, 'warning')).toEqual(['access-not-applied']);
  expect(outlines(out)).toEqual(outlines(files));
});

test.each([
  [['--report', 'Open Deals'], 'report-folder/Sales report-folder/West report-type/Clients report/Deals'],
  [['--folder', 'unfiled$public'], 'report/Loose'],
  [['--folder', 'Sales Team'], 'report-folder/Sales report-folder/West report-type/Clients report/Deals report/Other'],
  [
    ['--dashboard', 'overview'],
    'dashboard-folder/Boards dashboard/Overview report-folder/Sales report-folder/West report-type/Clients report/Deals',
  ],
])('%s brings what it needs, whatever is wrong elsewhere', async (flags, addresses) => {
  const project = repository({ ...PROJECT, 'reports/Elsewhere/Broken.report-meta.xml': '<Report' });
  const { stdout } = await project.must(['import', '--dx', 'force-app', '--format', 'json', ...flags]);
  expect(JSON.parse(stdout).addresses).toEqual(addresses.split(' '));
});

test('after init, the untouched sample makes way, and an edited one stays and exports', async () => {
  const [untouched, edited] = [repository(PROJECT), repository(PROJECT)];
  for (const project of [untouched, edited]) await project.must('init');
  const { imported, out } = await importAndExport(untouched);
  expect(imported.files.removed).toEqual(['analytics/sample.yaml']);
  expect(outlines(out)).toEqual(outlines(PROJECT));

  edited.edit('analytics/sample.yaml', 'label: Sample Pipeline', 'label: Mine');
  expect(Object.keys((await importAndExport(edited)).out)).toHaveLength(Object.keys(PROJECT).length + 4);
});

test("import needs no --env and maps no name; export needs one, and writes that org's values", async () => {
  const project = repository(PROJECT);
  const environments = 'uat: { usernameSuffix: .uat, groups: { Finance: Finance_Test } }\n  prod: {}';
  const settings = `version: 1\nproject: sample\nenvironments:\n  ${environments}\n`;
  project.write('sfplan.yaml', settings);
  await project.must('import --dx force-app');
  expect(project.read('sfplan.yaml')).toBe(settings);
  expect(codes(await project.json('export --dx out'))).toEqual(['no-environment']);
  await project.must('export --dx out --env prod');
  expect(outlines(filesIn(project.path('out')))).toEqual(outlines(PROJECT));
  const { files } = await project.json('export --dx out --env uat');
  expect(files.updated.map((file) => /Finance_Test|lead@example.com.uat/.exec(project.read(file))?.[0])).toEqual([
    'lead@example.com.uat',
    'Finance_Test',
  ]);
});

test('a REST manifest exports where the mapping is settled, and a notification is listed as left out', async () => {
  const { project, org } = await world();
  const closed = { column: 'CLOSED', operator: 'equals', value: false };
  project.declare(folder('Sales'), report('Deals', { filters: [closed] }), notification('Daily', { report: 'Deals' }));
  const { stdout } = await project.must('export --dx out');
  expect(stdout).toContain('notification/Daily: Salesforce has no XML for a notification.');
  expect(project.read('out/reports/Sales/Deals.report-meta.xml')).toContain('<value>0</value>');
  expect(org.sim.requests).toEqual([]);
});

test("the benchmark's project comes back byte for byte, and deploys", async () => {
  const files = dxFiles(60);
  expect(Object.keys(files)).toHaveLength(60);
  expect((await importAndExport(repository(files))).out).toEqual(files);
  const { sim } = await org(OPEN);
  await deployXml(sim, older(files));
});

const WAGES = { 'reports/Payroll/reports/Wages.report-meta.xml': reportXml('Wages') };
const PAYROLL = {
  ...WAGES,
  'reports/Payroll.reportFolder-meta.xml': folderXml('Payroll'),
  'reports/Payroll/reports.reportFolder-meta.xml': folderXml('reports'),
};

test.each([
  ['with its file', PAYROLL, 'force-app'],
  ['with no file', WAGES, 'force-app'],
  ['with a subfolder', { ...PAYROLL, 'reports/Payroll/reports/Old/Pay.report-meta.xml': reportXml() }, '.'],
  ['below the directory given', PAYROLL, `${APP}/reports`],
])('a subfolder named reports is a folder, %s', async (_, files, dir) => {
  expect(outlines((await importAndExport(repository(files), dir)).out)).toEqual(outlines(files));
});

test('a report in no folder is warned of, since everyone will see it', async () => {
  const project = repository({ 'reports/Loose.report-meta.xml': reportXml() });
  expect(codes(await project.json('import --dx force-app'), 'warning')).toEqual(['no-folder']);
});

test('files whose text a formatter put on lines of its own import as the plain ones do', async () => {
  const wrap = (text) => text.replace(/>([^<>\n]+)<\//g, '>\n      $1\n    </');
  const wrapped = Object.fromEntries(Object.entries(PROJECT).map(([file, text]) => [file, wrap(text)]));
  expect(outlines((await importAndExport(repository(wrapped))).out)).toEqual(outlines(PROJECT));
});
