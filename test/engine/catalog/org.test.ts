import { expect, test } from 'vitest';
import { handReport, userId } from '../../support/by-hand.js';
import { livedIn } from '../../support/catalog.js';
import { ADMIN, CI_USER, folder, report, world } from '../../support/world.js';

const NO_METADATA = { ModifyMetadata: false, ModifyAllData: false };
const found = (findings) => findings.map(({ address, reason }) => `${reason} ${address}`);
const said = ({ unseen }) => unseen.map(({ message }) => message).join('\n');
const refuse = (org, pattern) =>
  org.sim.intercept(({ path }) =>
    pattern.test(path) ? { respond: { status: 400, body: [{ errorCode: 'BAD_REQUEST', message: 'No.' }] } } : undefined,
  );

test.each([
  ['the Metadata API', {}],
  ['REST alone', NO_METADATA],
])('finds what to clean up among managed and unmanaged items, through %s', async (_, permissions) => {
  const { org, project } = await livedIn(permissions);
  const catalog = await project.json('catalog --env prod');
  expect(catalog.ok).toBe(true);
  expect(catalog.duplicates).toEqual([['report/Pipeline', 'report/Pipeline_Copy']]);
  expect(catalog.nearCopies).toEqual([
    {
      addresses: ['report/Big_Deals', 'report/Pipeline', 'report/Pipeline_Copy'],
      differences: [
        {
          filter: 'filters[0]',
          column: 'AMOUNT',
          operator: 'greaterThan',
          values: [
            expect.stringMatching(/^90,?000$/),
            expect.stringMatching(/^5,?000$/),
            expect.stringMatching(/^5,?000$/),
          ],
        },
      ],
    },
  ]);
  expect(found(catalog.unused)).toEqual([
    'unused-report report/Pipeline_Copy',
    'unused-report report/Secret',
    'unused-report report/Stale',
    'empty-folder report-folder/Attic',
  ]);
  expect(found(catalog.broken)).toEqual(['missing-grouping dashboard/Overview', 'inactive-user dashboard/Theirs']);
  expect(said(catalog).includes('as REST shows them')).toBe(permissions === NO_METADATA);
  expect(org.writes()).toEqual([]);
});

test('says who can open an item, who saved it, when it ran and where it is, for few more calls than uses', async () => {
  const { org, project, ids } = await livedIn();
  const { items } = await project.json('catalog --env prod');
  const calls = org.sim.requests.length;
  const item = (address) => items.find((one) => one.address === address);
  expect(item('report/Pipeline')).toMatchObject({
    folder: 'report-folder/Deep',
    usedBy: ['dashboard/Overview', 'notification/Daily'],
    project: 'revenue',
    file: 'analytics/all.yaml',
    lastRun: null,
    lastEditor: CI_USER,
    url: `${org.sim.url}/lightning/r/Report/${org.idOf('Report', 'Pipeline')}/view`,
  });
  expect(
    project
      .read('analytics/all.yaml')
      .split('\n')
      .slice(item('report/Pipeline').line - 1)[1],
  ).toBe('name: Pipeline');
  expect(item('report-folder/Sales').shares).toMatchObject({ 'group:Sales_Ops': 'edit', 'role:VP_Sales': 'view' });
  expect(item('report/Fresh')).toMatchObject({
    id: ids.Fresh,
    lastRun: expect.stringMatching(/Z$/),
    lastEditor: ADMIN,
  });
  expect(item('report/Secret')).toMatchObject({ folder: 'report-folder/(private)', owner: ADMIN });
  expect(item('report/Pipeline_Copy').folder).toBe('report-folder/unfiled$public');

  org.forgetRequests();
  await project.must('uses --column AMOUNT');
  const roots = 3;
  expect(calls).toBeLessThanOrEqual(org.sim.requests.length + roots + 4);
});

test('two reports with one API name each get an address, and a deleted report breaks its widget', async () => {
  const { org, project } = await livedIn();
  const twin = handReport(org, 'Twin', userId(org, ADMIN));
  org.sim.intercept(({ path }) =>
    path.includes('allPrivate')
      ? { after: (reply) => JSON.parse(JSON.stringify(reply).replaceAll('Twin', 'Pipeline')) }
      : path.includes(`${org.idOf('Dashboard', 'Theirs')}/describe`)
        ? { after: (reply) => JSON.parse(JSON.stringify(reply).replace(/00O\w{15}/g, '00O000000000zzzAAA')) }
        : undefined,
  );
  const { items, broken } = await project.json('catalog --env prod');
  expect(items.filter(({ label }) => label === 'Pipeline').map(({ address }) => address)).toEqual([
    `report/id:${twin}`,
    'report/Pipeline',
  ]);
  expect(broken.at(-1)).toMatchObject({ address: 'dashboard/Theirs', reason: 'missing-report', widget: 0 });
});

test.each([
  ['a dashboard, with no query of the widgets', /dashboards\/\w+\/describe/, { ManagePvtRptsAndDashbds: false }],
  ['the subscriptions', /notifications.*ownerId/, {}],
  ['the run dates', /LastRunDate/, {}],
])(
  'when %s cannot be read, it writes the page, calls no report unused and exits 1',
  async (_, pattern, permissions) => {
    const { org, project } = await livedIn(permissions);
    refuse(org, pattern);
    const { code, stdout } = await project.run('catalog --env prod --out catalog.html --format json');
    const catalog = JSON.parse(stdout);
    expect([code, catalog.ok]).toEqual([1, false]);
    expect(found(catalog.unused)).toEqual(['empty-folder report-folder/Attic']);
    expect(project.read('catalog.html')).toContain('"failed":true');
  },
);

test("a dashboard that cannot be read is still listed, and the org's widgets say what it shows", async () => {
  const { org, project } = await livedIn();
  refuse(org, /dashboards\/\w+\/describe/);
  const { ok, items, unused } = await project.json('catalog --env prod');
  expect(ok).toBe(false);
  expect(items.find(({ address }) => address === 'report/Big_Deals').usedBy).toEqual(['dashboard/Theirs']);
  expect(found(unused)).toContain('unused-report report/Stale');
});

test('a private report that the org will not describe is named, and keeps nothing off the lists', async () => {
  const { org, project, ids } = await livedIn();
  const respond = { status: 404, body: [{ errorCode: 'NOT_FOUND', message: 'No.' }] };
  org.sim.intercept(({ path }) => (path.includes(`${ids.Secret}/describe`) ? { respond } : undefined));
  project.write('analytics/all.yaml', 'a manifest: [that is broken');
  const catalog = await project.json('catalog --env prod');
  expect(catalog).toMatchObject({ ok: true, unseen: [{ address: 'report/Secret' }, {}, {}] });
  expect(found(catalog.unused)).toHaveLength(4);
});

test('what a permission would reach is named and is no failure, and the page holds no credential', async () => {
  const { project, org } = await livedIn({ ManagePvtRptsAndDashbds: false, ManageAnalyticsNotifications: false });
  const variables = org.credentials('prod');
  const { stdout } = await project.must('catalog --env prod --out catalog.html', { variables });
  const page = project.read('catalog.html');
  for (const text of [stdout, page])
    expect(text).toMatch(/Manage Analytics Notifications.*Manage All Private Reports/s);
  expect(page).not.toContain(variables.SFPLAN_PROD_ACCESS_TOKEN);
});

test('without --env it shows the manifests and signs in to nothing, whatever SFPLAN_ENV says', async () => {
  const { org, project } = await livedIn();
  for (const line of ['catalog', 'catalog --env prod --offline']) {
    const catalog = await project.json(line, { variables: { SFPLAN_ENV: 'prod' } });
    expect(catalog).toMatchObject({ origin: { from: 'manifests' }, duplicates: [], unused: [], broken: [] });
    expect(catalog.items).toHaveLength(7);
    expect(said(catalog)).toContain('no run dates');
  }
  expect(org.sim.requests).toEqual([]);
});

test('a grouped report is a duplicate of its copy that the other API wrote', async () => {
  const { project } = await world();
  const weekly = report('Weekly', { groupBy: [{ column: 'CLOSE_DATE', by: 'Week' }] });
  const daily = report('Daily', { groupBy: [{ column: 'CLOSE_DATE', by: 'Day' }] });
  project.declare(folder('Sales'), report('Saved'), report('Deployed', { via: 'metadata' }), weekly, daily);
  await project.apply();
  expect((await project.json('catalog --env prod')).duplicates).toEqual([['report/Deployed', 'report/Saved']]);
});
