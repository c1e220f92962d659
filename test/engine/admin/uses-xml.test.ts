// `uses --column` over definitions in the Metadata API's form.
import { expect, test } from 'vitest';
import { handFolder, handReport } from '../../support/by-hand.js';
import { CI_USER, checkout, folder, report, world } from '../../support/world.js';

const WITHOUT_PERMISSION = { ModifyMetadata: false, ModifyAllData: false };
const rows = ({ uses }) => uses.map(({ address, use, possible }) => `${address} ${use}${possible ? '?' : ''}`);
const describes = (org) => org.sim.requests.filter(({ path }) => path.endsWith('/describe'));

const block = (label, more) => ({ label, type: 'Opportunity', join: 'o', columns: ['OPPORTUNITY_NAME'], ...more });
const DOCUMENTS = [
  folder('Sales'),
  {
    kind: 'ReportType',
    name: 'Served',
    label: 'Served accounts',
    object: 'Account',
    joins: [{ relationship: 'Cases', optional: true }],
    sections: [
      { label: 'Accounts', table: 'Account', columns: ['Name'] },
      { label: 'Cases', table: 'Account.Cases', columns: ['Subject'] },
    ],
  },
  report('Cases', {
    via: 'metadata',
    type: 'Served__c',
    columns: ['Account.Cases$Subject'],
    groupBy: ['Account$Name'],
    measures: undefined,
  }),
  report('Lit', {
    via: 'metadata',
    highlights: [{ measure: 'sum(AMOUNT)', ranges: [{ upTo: 5, color: '#C23934' }, { color: '#00716B' }] }],
  }),
  report('Joined', {
    via: 'metadata',
    format: 'joined',
    groupBy: ['ACCOUNT_NAME'],
    columns: undefined,
    measures: undefined,
    blocks: [block('All'), block('Won', { filters: [{ column: 'WON', operator: 'equals', value: true }] })],
  }),
];

test('blocks, highlights and report types are searched in either spelling, managed or not', async () => {
  const users = [{ username: 'admin@example.com', permissions: WITHOUT_PERMISSION }];
  const { org, project } = await world({ extend: { users } }, { state: 'file' });
  project.declare(DOCUMENTS);
  await project.apply();
  const stranger = checkout({ prod: org }, { state: 'file' });
  for (const ask of [(line) => project.json(line), (line) => project.json(`${line} --offline`)]) {
    expect(rows(await ask('uses --column WON'))).toEqual(['report/Joined filter']);
    expect(rows(await ask('uses --column AMOUNT'))).toContain('report/Lit highlight');
    expect(rows(await ask('uses --column Case.Subject'))).toEqual(['report-type/Served column', 'report/Cases column']);
    expect(rows(await ask('uses --type Served'))).toEqual(['report/Cases type']);
  }
  expect((await project.must('list')).stdout).toMatch(/report-type\/Served +Served accounts/);

  expect(rows(await stranger.json('uses --column WON'))).toEqual(['report/Joined filter']);
  expect(rows(await stranger.json('uses --column Account.Cases$Subject'))).toEqual([
    'report-type/Served column',
    'report/Cases column',
  ]);
  const { stdout } = await stranger.must('uses --column Case.Subject', { user: 'admin@example.com' });
  expect(stdout).toMatch(/report\/Cases .*report\/Joined: It is a joined report.*Custom report types were not read/s);
});

test("another project's report type is said to be that project's", async () => {
  const { org, project } = await world();
  project.declare(DOCUMENTS);
  await project.apply();
  const other = checkout({ prod: org });
  other.edit('sfplan.yaml', 'revenue', 'other');
  const { uses } = await other.json('uses --column Case.Subject');
  expect(uses[0]).toMatchObject({ address: 'report-type/Served', project: 'revenue' });
});

test.each([
  ['by retrieve, but for a private one', {}, false, 1],
  ['by REST without the permission', WITHOUT_PERMISSION, false, 101],
  ['by REST when the retrieve is refused', {}, true, 101],
])('many reports are read once each: %s', async (_, permissions, isRefused, described) => {
  const { org, project } = await world({ extend: { users: [{ username: CI_USER, permissions }] } });
  const sales = handFolder(org, 'Sales');
  for (let i = 0; i < 100; i++) handReport(org, `R${i}`, sales);
  const reportMetadata = { name: 'Mine', reportType: { type: 'Opportunity' }, detailColumns: ['AMOUNT'] };
  org.ui('POST', '/analytics/reports', { reportMetadata }, CI_USER);
  const respond = { status: 403, body: [{ errorCode: 'FORBIDDEN', message: 'No.' }] };
  org.sim.intercept(({ path }) => (isRefused && path.includes('/Soap/') ? { respond } : undefined));
  const { stdout, stderr } = await project.must('uses --column AMOUNT');
  expect(stdout).toContain('Found 101 items');
  expect(stdout).not.toContain('cannot be read');
  expect(stderr).toContain('101/101');
  expect(describes(org)).toHaveLength(described);
});

test('a report type that no report is on is searched too', async () => {
  const { org, project } = await world();
  project.declare(DOCUMENTS.slice(0, 2));
  await project.apply();
  const stranger = checkout({ prod: org }, { state: 'file' });
  expect(rows(await stranger.json('uses --column Case.Subject'))).toEqual(['report-type/Served column']);
});
