import { describe, expect, test } from 'vitest';
import { handDashboard, handReport, handSubscription, userId } from '../../support/by-hand.js';
import { basics, changing, matrix } from '../../support/shapes.js';
import { ADMIN, CI_USER, checkout, folder, report, world } from '../../support/world.js';

const LEAD = 'lead@example.com';
const rows = ({ uses }) =>
  uses.map(({ address, use, through }) => `${address.replace(/id:\w+/, 'id')} ${use}${through ? ` ${through}` : ''}`);
const unseen = (answer) => answer.unseen.map(({ address = '', message }) => `${address} ${message}`).join('\n');
const describes = (org) => org.sim.requests.filter(({ path }) => path.endsWith('/describe')).map(({ path }) => path);
const lacking = (permissions) => ({ extend: { users: [{ username: CI_USER, permissions }] } });

/** The basics, and beside them a report, a dashboard and a subscription that no project manages. */
async function mixed(options = {}, documents = basics()) {
  const { org, project } = await world(options);
  project.declare(documents);
  await project.apply();
  const won = [{ column: 'WON', operator: 'equals', value: 'true' }];
  const theirs = handReport(org, 'Theirs', org.idOf('Folder', 'Sales'), { reportFilters: won });
  const board = handDashboard(org, 'Their_Board', theirs);
  handSubscription(org, board);
  org.forgetRequests();
  return { org, project, theirs, board };
}

describe('uses --column', () => {
  test('finds managed and unmanaged reports and all that is downstream, reading only what the ledger lacks', async () => {
    const { org, project, theirs, board } = await mixed();
    const answer = await project.json('uses --column WON');
    expect(rows(answer)).toEqual([
      'report/Theirs filter',
      'report/Won filter',
      'dashboard/Overview widget report/Won',
      'dashboard/Their_Board widget report/Theirs',
      'notification/id subscription dashboard/Their_Board',
    ]);
    expect(answer.uses.map((use) => use.project)).toEqual([undefined, 'revenue', 'revenue', undefined, undefined]);
    expect(answer.uses.at(-1).label).toBe(`owned by ${ADMIN}`);
    expect(describes(org)).toEqual([expect.stringContaining(theirs), expect.stringContaining(board)]);
    expect(org.writes()).toEqual([]);
  });

  test('says how a field is used, and reads a managed report that was edited in the org', async () => {
    const { org, project } = await mixed({}, [...basics(), matrix()]);
    const ofMatrix = async (column) =>
      (await project.json(`uses --column ${column}`)).uses
        .filter(({ address }) => address === 'report/Matrix')
        .map(({ use }) => use);
    expect(await ofMatrix('AMOUNT')).toEqual(
      expect.arrayContaining(['column', 'filter', 'measure', 'bucket', 'formula']),
    );
    expect(await ofMatrix('CLOSE_DATE')).toEqual(['grouping']);
    expect(await ofMatrix('AGE')).toEqual([]);
    org.editReport('Pipeline', { detailColumns: ['AMOUNT', 'PROBABILITY'] });
    expect(rows(await project.json('uses --column PROBABILITY'))).toEqual([
      'report/Pipeline column',
      'dashboard/Overview widget report/Pipeline',
      'notification/Daily subscription report/Pipeline',
    ]);
  });

  test("finds a standard column by its field, which the report type's describe gives", async () => {
    const { org, project } = await mixed();
    org.editReport('Theirs', { detailColumns: ['AMOUNT', 'FULL_NAME', 'SALES'] });
    for (const [field, detail] of [
      ['Opportunity.OwnerId', 'FULL_NAME'],
      ['Account.AnnualRevenue', 'SALES'],
    ]) {
      const [{ address, possible, ...use }] = (await project.json(`uses --column ${field}`)).uses;
      expect([address, use.detail, possible]).toEqual(['report/Theirs', detail, undefined]);
    }
  });

  test('exits 0 whatever it finds, and 2 on a hit with --detailed-exitcode', async () => {
    const { project } = await mixed();
    const code = async (flags) => (await project.run(`uses ${flags}`)).code;
    expect([await code('--column WON'), await code('--column WON --detailed-exitcode')]).toEqual([0, 2]);
    expect(await project.run('uses --column AMOUNTS --detailed-exitcode')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^Found no use of column AMOUNTS\.\nDid you mean AMOUNT\?/),
    });
    for (const flags of ['--offline', '--column A --type B', '--column A --column B'])
      expect(await code(flags)).toBe(1);
  });

  test.each([400, 403, 404, 503])('names a report that answers %i, and exits 1', async (status) => {
    const { org, project, theirs } = await mixed();
    const respond = { status, body: [{ errorCode: status === 404 ? 'NOT_FOUND' : 'FORBIDDEN', message: 'Obsolete.' }] };
    org.sim.intercept(({ path }) => (path.includes(`${theirs}/describe`) ? { respond } : undefined));
    expect(await project.run('uses --column WON')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/report\/Won .*Not seen\n.*report\/Theirs: It /s),
    });
    expect((await project.run('uses --column TYPE --detailed-exitcode')).code).toBe(1);
  });

  test.each([
    ['uses --column WON', /notifications.*ownerId/],
    ['uses --column WON', /notifications\?source=\w+$/],
    ['uses --column WON', /allPrivate/],
    [`uses --user ${LEAD}`, /\/shares/],
    [`access --user ${LEAD}`, /\/shares/],
    ['access report/Won', /GroupMember/],
    ['list --not-run-since 1d', /DashboardComponent/],
  ])('`%s` exits 1 when %s is refused to a user who may read it', async (line, refused) => {
    const { org, project } = await mixed();
    const respond = { status: 400, body: [{ errorCode: 'BAD_REQUEST', message: 'No.' }] };
    org.sim.intercept(({ path }) => (refused.test(path) ? { respond } : undefined));
    expect((await project.run(line)).code).toBe(1);
  });

  describe("other people's private items", () => {
    async function withPrivate(options = {}) {
      const { org, project } = await mixed(options);
      const folderId = userId(org, ADMIN);
      const secret = handReport(org, 'Secret', folderId, { detailColumns: ['AMOUNT', 'AGE'] });
      handDashboard(org, 'Secret_Board', secret, { folderId });
      return { org, project, secret };
    }

    test('are searched, given the permission', async () => {
      const { project } = await withPrivate();
      const answer = await project.json('uses --column AGE');
      expect(rows(answer)).toEqual(['report/Secret column', 'dashboard/Secret_Board widget report/Secret']);
      expect(unseen(answer)).not.toContain('private');
      expect(rows(await project.json('uses --report Secret'))).toEqual(['dashboard/Secret_Board widget report/Secret']);
    });

    test('are named as not seen without it', async () => {
      const { project } = await withPrivate(lacking({ ManagePvtRptsAndDashbds: false }));
      const { stdout } = await project.must('uses --column AGE --detailed-exitcode');
      expect(stdout).toContain('"Manage All Private Reports and Dashboards"');
    });

    test('are named one by one in an org that lists them and will not describe them', async () => {
      const { org, project, secret } = await withPrivate();
      const respond = { status: 404, body: [{ errorCode: 'NOT_FOUND', message: 'No.' }] };
      org.sim.intercept(({ path }) => (path.includes(`${secret}/describe`) ? { respond } : undefined));
      expect((await project.must('uses --column AGE')).stdout).toMatch(/report\/Secret: .* as it is private/);
    });
  });

  test('warns first when the daily allowance is short, shows progress, and says what it left unread', async () => {
    const { org, project } = await world({ extend: { limits: { DailyApiRequests: 100 } } });
    for (let i = 0; i < 120; i++) handReport(org, `R${i}`, org.sim.orgId);
    const { code, stdout, stderr } = await project.run('uses --column AMOUNT', { user: 'analyst@example.com' });
    expect(code).toBe(1);
    expect(stderr).toMatch(/^Warning: this may take 120 API calls, and the org has \d+ left today.*Reading \[/s);
    expect(stdout).toMatch(/report\/R0 .*allowance ran out with \d+ definitions unread/s);
  });

  test("without the permission for others' subscriptions or folders, says so", async () => {
    const without = {
      ManageAnalyticsNotifications: false,
      ViewPublicDashboards: false,
      ManageDashbdsInPubFolders: false,
    };
    const { project } = await mixed(lacking(without));
    const answer = await project.json('uses --column AMOUNT');
    expect(rows(answer).filter((row) => row.startsWith('notification'))).toEqual([
      'notification/Daily subscription report/Pipeline',
    ]);
    expect(unseen(answer)).toMatch(/"Manage Analytics Notifications".*"View Dashboards in Public Folders"/s);
  });

  test('in an org of many users, asks each for subscriptions only when told to', async () => {
    const users = Array.from({ length: 250 }, (_, i) => ({ username: `user${i}@example.com` }));
    const { org, project } = await mixed({ extend: { users } });
    const brief = await project.json('uses --report Theirs');
    expect([rows(brief).length, unseen(brief)]).toEqual([1, expect.stringContaining('--all-subscriptions')]);
    expect(org.sim.requests.length).toBeLessThan(25);
    expect(rows(await project.json('uses --report Theirs --all-subscriptions'))).toHaveLength(2);
  });
});

test.each([{}, lacking({ ManagePvtRptsAndDashbds: false })])('uses --report and --type (%j)', async (options) => {
  const { project } = await mixed(options);
  expect(rows(await project.json('uses --report report/theirs'))).toEqual([
    'dashboard/Their_Board widget report/Theirs',
    'notification/id subscription dashboard/Their_Board',
  ]);
  expect(rows(await project.json('uses --type opportunity'))).toHaveLength(8);
  expect(rows(await project.json('uses --type AccountList'))).toEqual([]);
  expect(await project.run('uses --report Pipelin')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('report/Pipeline?'),
  });
});

test('uses --user finds what would break when someone leaves', async () => {
  const shares = [{ user: LEAD, access: 'edit' }];
  const { org, project, theirs } = await mixed({ switches: { notificationRecipientTypes: 'all' } }, [
    ...changing(basics(), 'Sales', { shares }),
    report('Mine', { hierarchyFilter: { user: LEAD } }),
  ]);
  org.editReport('Theirs', {
    reportFilters: [{ column: 'FULL_NAME', operator: 'equals', value: 'Sample Analyst,Sample Lead' }],
  });
  org.editReport('Won', { reportFilters: [{ column: 'FULL_NAME', operator: 'equals', value: 'Sample Leader' }] });
  handSubscription(org, theirs, [], LEAD);
  const [{ Id: id }] = org.query("SELECT Id FROM Group WHERE DeveloperName = 'Sales_Ops'");
  handSubscription(org, theirs, [{ type: 'group', id }]);
  handDashboard(org, 'Own', theirs, { dashboardType: 'LoggedInUser', runningUser: { id: userId(org, LEAD) } });
  org.sim.setUserActive(LEAD, false);
  expect(rows(await project.json(`uses --user ${LEAD.toUpperCase()}`))).toEqual([
    'report-folder/Sales share',
    'report/Mine hierarchy filter',
    'report/Theirs filter',
    'dashboard/Overview runs as',
    'notification/Daily recipient',
    'notification/id owner',
    'notification/id recipient',
  ]);
  expect(await project.run('uses --user leed@example.com')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`${LEAD}?`),
  });
});

test('uses --offline needs no sign-in, searches every environment, and gives file and line', async () => {
  const project = checkout({});
  project.write(
    'sfplan.yaml',
    'version: 1\nproject: revenue\nenvironments:\n  uat: { org: none }\n  prod: { org: none }\n',
  );
  project.declare(changing(basics(), 'Won', { overrides: { prod: { columns: ['AMOUNT', 'PROBABILITY'] } } }));
  const answer = await project.json('uses --offline --column PROBABILITY');
  expect(rows(answer)).toEqual(['report/Won column', 'dashboard/Overview widget report/Won']);
  expect(project.read(answer.uses[0].file).split('\n')[answer.uses[0].line - 1]).toContain('PROBABILITY');
  expect(unseen(answer)).toContain('Only the manifests');
  expect((await project.run('uses --offline --column PROBABILITY --env uat --detailed-exitcode')).code).toBe(0);
  expect((await project.run('uses --offline --column PROBABILITY --env prod --detailed-exitcode')).code).toBe(2);
  expect(rows(await project.json('uses --offline --report pipeline'))).toHaveLength(2);
  expect((await project.json('uses --offline --report Pipelin')).notes).toEqual([
    'No manifest declares report/Pipelin. Did you mean report/Pipeline?',
  ]);
  expect(rows(await project.json(`uses --offline --user ${LEAD}`))).toEqual([
    'dashboard/Overview runs as',
    'notification/Daily recipient',
  ]);
});

test.each(['uses --column AMOUNT', 'list', 'list --not-run-since 1d', `access --user ${CI_USER}`])(
  '`%s` gives CSV that a spreadsheet will not run',
  async (line) => {
    const { project } = await world();
    project.declare(folder('Sales'), report('Odd', { label: '=HYPERLINK("x"), 1' }));
    await project.apply();
    const { stdout } = await project.must(`${line} --format csv`);
    expect(stdout).toMatch(/^Address,Label,/);
    expect(stdout).toContain('\nreport/Odd,"\'=HYPERLINK(""x""), 1",');
    expect(stdout).not.toContain('Not seen');
  },
);

test.each([
  ['User.Badge__c', 'User*User$Badge__c', 2],
  ['Task.X__c', 'Activity.X__c', 2],
  ['Event.X__c', 'Activity$X__c', 2],
  ['Contact.X__c', 'Account.X__pc', 2],
  ['Account.X__c', 'Account.X__Latitude__s', 2],
  ['Shipment__c.Weight__c', 'acme__Shipment__c.acme__Weight__c', 2],
  ['Shipment__c.Weight__c', 'Shipment__c.other__Weight__c', 0],
])('uses --offline of %s, in a report that has %s, exits %i', async (field, column, code) => {
  const project = checkout({});
  project.write('sfplan.yaml', 'version: 1\nproject: revenue\nenvironments:\n  prod: { org: none }\n');
  project.write('sfdx-project.json', JSON.stringify({ namespace: 'acme', packageDirectories: [{ path: 'app' }] }));
  project.declare(folder('Sales'), report('R', { via: 'metadata', columns: [column] }));
  expect((await project.run(`uses --offline --column ${field} --detailed-exitcode`)).code).toBe(code);
});
