import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { impact } from '../../../src/index.js';
import { sfplan } from '../../support/bin.js';
import {
  APP,
  columnsXml,
  committed,
  dashboardXml,
  dxProject,
  fieldPath,
  fieldXml,
  filterXml,
  layoutXml,
  lookupXml,
  pageXml,
  reportPath,
  reportXml,
  repository,
  shipping,
} from '../../support/dx.js';
import { dashboard, notification, report, widget, yaml } from '../../support/world.js';
import { document } from '../../support/xml.js';

const REGION = fieldPath('Account.Region__c');
const SETTINGS =
  'version: 1\nproject: sample\nenvironments:\n  uat: { vars: { area: Account.Other__c } }\n  prod: { vars: { area: Account.Region__c } }\n';

const found = (project, flags = '') => project.json(`impact --since main ${flags}`.trim());
const rows = ({ uses }) => uses.map(({ address, use, possible }) => `${address} ${use}${possible ? '?' : ''}`);
const codeOf = async (project) => (await project.run('impact --since main --detailed-exitcode')).code;
const reports = (each) =>
  Object.fromEntries(Object.entries(each).map(([name, xml]) => [reportPath(name), reportXml(name, xml)]));
const crossXml = (object, column) =>
  `<crossFilters><criteriaItems><column>${column}</column><operator>equals</operator><value>x</value></criteriaItems><operation>with</operation><relatedTable>${object}</relatedTable></crossFilters>`;
const choicesXml = (element, ...names) =>
  names.map((name) => `<${element}><fullName>${name}</fullName></${element}>`).join('');
const picklistXml = (...names) =>
  fieldXml(
    'Region__c',
    'Picklist',
    `<valueSet><valueSetDefinition>${choicesXml('value', ...names)}</valueSetDefinition></valueSet>`,
  );

test('a deleted field: each use with its line and effect, and green once they are mended', async () => {
  const project = committed(shipping());
  expect(await codeOf(project)).toBe(0);
  project.remove(REGION);
  const answer = await found(project);
  expect(rows(answer)).toEqual([
    'report-type/Accounts_with_Shipments column',
    'report/Late_in_EMEA filter',
    'report/Weight_by_Region chart',
    'report/Weight_by_Region grouping',
    'dashboard/Shipping_Overview grouping',
    'dashboard/Shipping_Overview widget',
    'page/Operations_Home component',
    'page/Operations_Home component',
    'layout/Account-Account Layout component',
  ]);
  for (const { file, line, detail } of answer.uses) expect(project.read(file).split('\n')[line - 1]).toContain(detail);
  expect(answer.uses[1].effect).toBe('the filter is dropped, so it shows more rows');
  expect(await impact({ dir: project.dir, since: 'main' })).toEqual({ ...answer, formatVersion: undefined });
  expect([await codeOf(project), (await project.run('impact --since main')).code]).toEqual([2, 0]);
  await project.must('replace --column Account.Region__c --with Account.Territory__c');
  expect(await codeOf(project)).toBe(0);
});

test('a new label, a move, a description and a field of another object are no use', async () => {
  const project = committed(
    dxProject(
      {
        [REGION]: fieldXml('Region__c'),
        [fieldPath('Account.Tier__c')]: fieldXml('Tier__c'),
        [fieldPath('Account.Size__c')]: fieldXml('Size__c'),
        [fieldPath('Account.Industry')]: fieldXml('Industry'),
        [fieldPath('Account.Stale__c', 'retrieved')]: fieldXml('Stale__c'),
        'core/README.md': '',
        ...reports({
          Kept: columnsXml('Account.Tier__c', 'Account.Size__c', 'Account.Stale__c', 'Account$Industry'),
          Words: `<description>Account.Region__c</description>${filterXml('NAME', 'Account.Region__c')}<!-- Account.Region__c -->`,
          Others: columnsXml(
            'Contact.Region__c',
            'Account.Contacts$Region__c',
            'Account.Sub_Region__c',
            'Account.geo__Region__c',
          ),
          Cross: crossXml('Contact', 'Region__c'),
        }),
        'retrieved/reports/Sales/Old.report-meta.xml': reportXml('Old', columnsXml('Account.Region__c')),
      },
      { packageDirectories: [{ path: 'force-app' }, { path: 'core' }] },
    ),
  );
  project.remove(REGION, fieldPath('Account.Size__c'), fieldPath('Account.Industry'), 'retrieved/objects');
  project.write(fieldPath('Account.Size__c', 'core'), fieldXml('Size__c'));
  project.write(fieldPath('Account.Tier__c'), fieldXml('Tier__c', 'Text', '', 'Level'));
  for (const flags of ['', '--dx force-app'])
    expect(await found(project, flags)).toMatchObject({ causes: [{ name: 'Account.Region__c' }], uses: [] });
  project.write(reportPath('Cross'), reportXml('Cross', crossXml('Account', 'Region__c')));
  expect(rows(await found(project))).toEqual(['report/Cross cross filter']);
});

test.each([
  ['User.Badge__c', 'User*User$Badge__c', ''],
  ['Activity.X__c', 'Activity$X__c', ''],
  ['Task.X__c', 'Activity.X__c', ''],
  ['Contact.X__c', 'Account.X__pc', ''],
  ['Account.X__c', 'Account.X__Latitude__s', ''],
  ['Load__c.Weight__c', 'Depot__c.Loads__r$Weight__c', ''],
  ['Load__c.Weight__c', 'acme__Load__c.acme__Weight__c', ''],
  ['Load__c.Weight__c', 'Depot__c.Unknown__r$Weight__c', '?'],
  ['Load__c.Only__c', 'Depot__c.Unknown__r$Only__c', ''],
  ['Contact.Tier__c', 'Case$Contact.Tier__c', ''],
  ['Load__c.Weight__c', 'other__Load__c.other__Weight__c', undefined],
  ['Load__c.Only__c', 'Other__c$Only__c', undefined],
])('deleting %s, with a column %s', async (field, column, mark) => {
  const files = {
    [fieldPath('Load__c.Depot__c')]: lookupXml('Depot__c', 'Depot__c', 'Loads'),
    [fieldPath('Parcel__c.Weight__c')]: fieldXml('Weight__c'),
    [fieldPath(field)]: fieldXml(field.split('.')[1]),
    ...reports({ One: columnsXml(column) }),
  };
  const project = committed(dxProject(files, { namespace: 'acme' }));
  project.remove(fieldPath(field));
  expect(rows(await found(project))).toEqual(mark === undefined ? [] : [`report/One column${mark}`]);
});

test('a rename, a new type, and a lookup that a report type joins by', async () => {
  const project = committed(shipping());
  project.write(fieldPath('Account.Area__c'), project.read(REGION).replace('Region__c', 'Area__c'));
  project.remove(REGION, fieldPath('Shipment__c.Account__c'));
  project.edit(fieldPath('Shipment__c.Weight__c'), 'Number', 'Text');
  const { stdout } = await project.run('impact --since main');
  expect(stdout).toContain('Account.Region__c is renamed to Account.Area__c: 1 report type, 2 reports');
  expect(stdout).toContain('To mend: sfplan replace --column Account.Region__c --with Account.Area__c');
  expect(stdout).toContain('Shipment__c.Weight__c changes from Number to Text: 1 report type, 1 report,');
  expect(stdout).toContain('join Shipments__r: the report type loses this object');
});

test('removed picklist values, of a field, a global set and a standard set', async () => {
  const [global, standard] = [
    `${APP}/globalValueSets/Tiers.globalValueSet-meta.xml`,
    `${APP}/standardValueSets/CaseStatus.standardValueSet-meta.xml`,
  ];
  const project = committed(
    dxProject({
      [REGION]: picklistXml('EMEA', 'R&amp;D', 'EMEA North'),
      [fieldPath('Account.Tier__c')]: fieldXml(
        'Tier__c',
        'Picklist',
        '<valueSet><valueSetName>Tiers</valueSetName></valueSet>',
      ),
      [global]: document('GlobalValueSet', choicesXml('customValue', 'Gold', 'Tin')),
      [standard]: document('StandardValueSet', choicesXml('standardValue', 'New', 'Held')),
      ...reports({
        Listed: filterXml('Account.Region__c', 'APAC,emea'),
        Escaped: filterXml('Account$Region__c', 'R&amp;D'),
        Longer: filterXml('Account.Region__c', 'EMEA North'),
        Elsewhere: filterXml('Contact.Region__c', 'EMEA') + columnsXml('Account.Region__c'),
        Tin: filterXml('Account.Tier__c', 'Tin'),
        Held: filterXml('Case$Status', 'Held'),
      }),
    }),
  );
  project.write(REGION, picklistXml('EMEA North'));
  project.write(global, document('GlobalValueSet', choicesXml('customValue', 'Gold')));
  project.write(standard, document('StandardValueSet', choicesXml('standardValue', 'New')));
  expect((await found(project)).uses.map(({ cause, address }) => [cause, address])).toEqual([
    ['Account.Region__c: EMEA', 'report/Listed'],
    ['Account.Region__c: R&D', 'report/Escaped'],
    ['Account.Tier__c: Tin', 'report/Tin'],
    ['Case.Status: Held', 'report/Held'],
  ]);
});

test('a removed record type', async () => {
  const project = shipping();
  const filters = {
    Named: ['ACCOUNT_RECORDTYPE', 'Account.Other,Account.Partner'],
    Bare: ['RECORDTYPE', 'Partner'],
    Contacts: ['CONTACT_RECORDTYPE', 'Contact.Partner'],
    Cases: ['Case$RecordType', 'Partner'],
    Picklist: ['Account.Record_Type__c', 'Partner'],
  };
  for (const [name, filter] of Object.entries(filters))
    project.write(reportPath(name), reportXml(name, filterXml(...filter)));
  committed(project).remove(`${APP}/objects/Account/recordTypes`);
  expect(rows(await found(project))).toEqual(['report/Bare filter?', 'report/Named filter']);
});

test("the Metadata API's layout, with no sfdx-project.json", async () => {
  const objectXml = (...names) => document('CustomObject', choicesXml('fields', ...names));
  const files = {
    'objects/Account.object': objectXml('Region__c', 'Tier__c'),
    'reports/Sales/One.report': reportXml('One', columnsXml('Account.Region__c', 'Account.Tier__c')),
  };
  const project = committed(repository(files, 'src'));
  project.write('src/objects/Account.object', objectXml('Tier__c'));
  expect((await found(project)).uses).toMatchObject([
    { file: 'src/reports/Sales/One.report', detail: 'Account.Region__c' },
  ]);
});

test('deleted and renamed reports and dashboards, in dashboards, pages, layouts and manifests', async () => {
  const project = committed(
    dxProject({
      ...reports({ Gone: '', Renamed: '', Moved: '', Gone_Too: '' }),
      [`${APP}/dashboards/Boards/Old.dashboard-meta.xml`]: dashboardXml(['Sales/Gone']),
      [`${APP}/dashboards/Boards/Kept.dashboard-meta.xml`]: dashboardXml([
        'Sales/Renamed',
        'Sales/Moved',
        'Sales/Gone_Too',
      ]),
      [`${APP}/flexipages/Home.flexipage-meta.xml`]: pageXml(
        { dashboardName: 'Old' },
        { reportName: 'Declared' },
        { label: 'Gone' },
      ),
      [`${APP}/layouts/Account-Main.layout-meta.xml`]: layoutXml('Sales/Gone'),
      'sfplan.yaml': SETTINGS,
      'analytics/declared.yaml': yaml(report('Declared')),
      'analytics/weekly.yaml': yaml(notification('Weekly', { report: 'Gone' })),
    }),
  );
  project.remove(
    ...['Gone', 'Renamed', 'Moved'].map(reportPath),
    `${APP}/dashboards/Boards/Old.dashboard-meta.xml`,
    'analytics/declared.yaml',
  );
  project.write(reportPath('New_Name'), reportXml('Renamed'));
  project.write('analytics/moved.yaml', yaml(report('Moved')));
  const { causes, uses } = await found(project);
  expect(causes).toContainEqual(expect.objectContaining({ name: 'report/Renamed', to: 'report/New_Name' }));
  expect(uses.map(({ cause, address }) => `${cause} ${address}`)).toEqual([
    'report/Declared page/Home',
    'dashboard/Old page/Home',
    'report/Gone notification/Weekly',
    'report/Gone layout/Account-Main',
    'report/Renamed dashboard/Kept',
  ]);
});

test('manifests are searched for every environment, through variables and overrides', async () => {
  const project = committed(
    dxProject({
      [REGION]: fieldXml('Region__c'),
      'bi/sfplan.yaml': SETTINGS,
      'bi/analytics/all.yaml': yaml(
        report('Variable', { groupBy: [`\${area}`] }),
        report('Override', { overrides: { uat: { columns: ['Account.Region__c'] } } }),
        report('Words', { description: 'Account.Region__c' }),
        dashboard('Board', [widget('Variable')]),
      ),
    }),
  );
  project.remove(REGION);
  const answer = await found(project);
  expect(rows(answer)).toEqual(['report/Override column', 'report/Variable grouping', 'dashboard/Board widget']);
  for (const { file, line } of answer.uses)
    expect(project.read(file).split('\n')[line - 1]).toMatch(/Region__c|area|Variable/);
  expect((await found(project, '-C bi')).uses[0].file).toBe('analytics/all.yaml');
  const { edits, unsettled } = await project.json('replace --column Account.Region__c --with Account.Area__c');
  expect([edits, unsettled]).toMatchObject([[{ address: 'report/Override' }], [{ address: 'report/Variable' }]]);
});

test('compares with the commit where the branch left, not with what main did since', async () => {
  const project = committed(shipping());
  project.git('branch', 'work');
  project.write(fieldPath('Account.Later__c'), fieldXml('Later__c'));
  committed(project).git('checkout', '-q', 'work');
  project.git('rm', '-q', REGION);
  project.git('commit', '-qm', 'Remove');
  expect((await found(project)).causes.map(({ name }) => name)).toEqual(['Account.Region__c']);
});

test('files as people save them give the same answer', async () => {
  const project = committed(shipping());
  project.remove(REGION);
  const clean = await found(project);
  for (const file of new Set(clean.uses.map((use) => use.file))) {
    const text = project.read(file).replace('UTF-8', 'UTF-16').replaceAll('\n', '\r\n');
    project.write(file, Buffer.from(`\ufeff${text}`, 'utf16le'));
  }
  expect(await found(project)).toEqual(clean);
});

test.each([
  fieldPath('Account.Territory__c'),
  `${APP}/flexipages/Operations_Home.flexipage-meta.xml`,
  `${APP}/reports/Shipping/Late_in_EMEA.report-meta.xml`,
])('a broken %s is named with its line, and mending it is no error', async (file) => {
  const project = committed(shipping());
  const whole = readFileSync(project.path(file));
  project.remove(REGION);
  project.edit(file, '    <', '    <<');
  const { code, stderr, stdout } = await project.run('impact --since main --detailed-exitcode');
  expect([code, stderr]).toEqual([1, expect.stringContaining(`${file}:3:`)]);
  expect(stdout).toContain('report/Weight_by_Region');
  committed(project).write(file, whole);
  expect(await codeOf(project)).toBe(0);
});

test('says what is wrong with the ref, the repository or git', async () => {
  const project = shipping();
  expect(await project.run('impact --since main')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not in a git'),
  });
  committed(project);
  for (const ref of ['nowhere', '--output=x'])
    expect(await project.run(['impact', `--since=${ref}`])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`no branch or commit ${ref}`),
    });
  expect((await project.run('impact --since main --dx nowhere')).stderr).toContain('There is no directory nowhere.');
  const withoutGit = await sfplan('impact --since main', project.dir, { PATH: project.dir });
  expect(withoutGit).toMatchObject({ code: 1, stderr: expect.stringContaining('The git program is needed') });
});

test("in Markdown, a file's text stays text", async () => {
  const value = '@all | <b>';
  const escaped = '@all | &lt;b>';
  const project = committed(
    dxProject({ [REGION]: picklistXml(escaped), ...reports({ One: filterXml('Account.Region__c', escaped) }) }),
  );
  project.write(REGION, picklistXml('Other'));
  const { stdout } = await project.run('impact --since main --format markdown');
  const prose = stdout.replace(/^ {4}.*$/gm, '');
  expect(stdout).toContain(`--value '${value}'`);
  expect(prose).not.toMatch(/<b>| @all/);
  expect(
    prose
      .split('\n')
      .find((line) => line.includes('report/One'))
      .split(/(?<!\\)\|/),
  ).toHaveLength(5);
});

test('a manifest that outlives its file hides nothing, unless all of the XML has gone', async () => {
  const project = shipping();
  await project.must('import --dx force-app');
  committed(project).remove(`${APP}/reports/Shipping/Weight_by_Region.report-meta.xml`);
  expect(rows(await found(project))).toContain('page/Operations_Home component');
  project.remove(`${APP}/reports`, `${APP}/dashboards`);
  expect((await found(project)).causes).toEqual([]);
});

test('a field file that is edited and put in .forceignore is not deleted', async () => {
  const project = committed(shipping());
  project.write('.forceignore', '**/Account/fields/Region__c.*\n');
  project.write(REGION, project.read(REGION).replace('>Region<', '>Area<'));
  expect(await codeOf(project)).toBe(0);
  project.remove(REGION);
  expect(await codeOf(project)).toBe(2);
});
