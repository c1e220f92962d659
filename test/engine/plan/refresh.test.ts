import { expect, test } from 'vitest';
import { basics, filtered } from '../../support/shapes.js';
import { dashboard, dashboardFolder, folder, report, widget, world } from '../../support/world.js';

const REFRESH = 'refresh dashboard/Overview --auto-approve';
const TEXT = {
  type: 'Dashboard',
  properties: { visualizationType: 'RichText', content: { richTextContent: '[{"insert":"Read me"}]' } },
};

async function boards(switches = {}) {
  const { org, project } = await world({ switches: { dashboardFilterCreation: 'allowed', ...switches } });
  project.declare(basics(), filtered());
  await project.apply();
  org.forgetRequests();
  project.waits.splice(0);
  const path = `/analytics/dashboards/${org.idOf('Dashboard', 'Overview')}`;
  const dates = () => org.ui('GET', `${path}/status`).componentStatus.map(({ refreshDate }) => refreshDate);
  return { org, project, path, dates, waited: () => project.waits.reduce((sum, ms) => sum + ms, 0) };
}

const puts = (org) => org.writes().map(({ status }) => status);
const editStatuses = (org, edit) =>
  org.sim.intercept(({ path }) =>
    path.includes('/status') ? { after: ({ body }) => void edit(body.componentStatus) } : undefined,
  );

test('asks first, and refreshes the chosen view', async () => {
  const { org, project } = await boards();
  expect((await project.run('refresh dashboard/Overview')).code).toBe(1);
  expect((await project.run('refresh dashboard/Overview dashboard/Nothing --auto-approve')).code).toBe(1);
  expect(org.writes()).toEqual([]);
  const { stdout } = await project.must('refresh dashboard/Filtered --filter Type=Others --auto-approve');
  expect(stdout).toBe('dashboard/Filtered refreshed.\n');
  const asked = org.sim.requests.filter(({ method, path }) => method === 'PUT' || path.includes('/status'));
  expect(asked.filter(({ path }) => !path.includes('filter1=0IC'))).toEqual([]);
  expect(puts(org)).toEqual([201]);
});

test.each([false, true])('waits for the refresh date to move (RUNNING is shown: %s)', async (refreshShowsRunning) => {
  const { project, dates, waited } = await boards({ refreshShowsRunning });
  const [before] = dates();
  await project.must(REFRESH);
  expect(dates().map((date) => date > before)).toEqual([true, true]);
  expect(waited()).toBeLessThan(5000);
});

test('a second refresh within a minute waits for its turn, and says so', async () => {
  const { org, project, dates } = await boards();
  await project.must(REFRESH);
  const [first] = dates();
  org.sim.advanceClock(30_000);
  const { stdout, stderr } = await project.must(REFRESH);
  expect(stdout).toBe('dashboard/Overview refreshed.\n');
  expect(stderr).toMatch(/dashboard\/Overview was refreshed less than a minute ago\. Waiting (2\d|3[01]) s/);
  expect(puts(org)).toEqual([201, 403, 201]);
  expect(dates()[0] > first).toBe(true);
});

test('data that a refresh with other filters left STALE is named, and test --refresh renews it', async () => {
  const { org, project } = await boards();
  await project.must('refresh dashboard/Filtered --filter Type=Others --auto-approve');
  expect((await project.must('run dashboard/Filtered')).stdout).toMatch(/Out of date.*Prospecting/s);
  expect((await project.must('test dashboard/Filtered')).stdout).toContain('Out-of-date data for');
  expect((await project.must('test dashboard/Filtered --refresh --auto-approve')).stdout).not.toContain('Out-of-date');
  expect(puts(org)).toEqual([201, 403, 201]);
});

test.each([
  [{ componentDataStatus: 'NO_DATA' }, 'stale'],
  [{ componentDataStatus: 'ERROR' }, 'error'],
  [{ componentDataStatus: 'DATA', errorCode: '208' }, 'error'],
  [{ componentDataStatus: 'DATA', refreshStatus: 'IDLE' }, 'ok'],
])('a widget with %j is %s', async (status, expected) => {
  const { org, project } = await boards();
  const after = ({ body }) => {
    for (const data of body?.componentData ?? []) data.status = status;
  };
  org.sim.intercept(() => ({ after }));
  expect((await project.json('run dashboard/Overview')).widgets[0].status).toBe(expected);
});

test('joins a refresh that the org says is under way', async () => {
  const { org, project, path } = await boards();
  org.ui('PUT', path);
  const respond = { status: 400, body: [{ errorCode: 'BAD_REQUEST', message: 'A refresh is already in progress.' }] };
  org.sim.intercept(({ method }) => (method === 'PUT' ? { respond } : undefined));
  await project.must(REFRESH);
  expect(puts(org)).toEqual([400]);
});

test('a text widget is not waited for, shown, failed or lost', async () => {
  const { org, project, waited } = await boards();
  org.editDashboard('Overview', ({ components, layout }) => {
    components.push(TEXT);
    layout.components.push({ row: 40, column: 0, rowspan: 2, colspan: 6 });
  });
  await project.must(REFRESH);
  expect(waited()).toBeLessThan(5000);
  expect((await project.json('run dashboard/Overview')).widgets).toHaveLength(2);
  expect((await project.must('test dashboard/Overview')).stdout).not.toContain('No data');
  project.edit('analytics/all.yaml', 'By stage', 'Stages');
  await project.apply();
  expect(org.dashboard('Overview').components).toContainEqual(expect.objectContaining(TEXT));
});

test("a refresh fails if a widget's date never moves, and says whether there was any sign of life", async () => {
  const { org, project } = await boards();
  const freeze = (status) => Object.assign(status, { refreshDate: '2026-01-01T00:00:00.000+0000' });
  editStatuses(org, ([first]) => freeze(first));
  expect(await project.run(REFRESH)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('1 widget out of date'),
  });
  editStatuses(org, (statuses) => statuses.map(freeze));
  expect(await project.run(REFRESH)).toMatchObject({ code: 1, stdout: expect.stringContaining('has moved') });
});

test('stops at the hourly limit, and names what it skipped', async () => {
  const { org, project } = await world({ extend: { limits: { HourlyDashboardRefreshes: 2 } } });
  const named = ['A', 'B', 'C'].map((name) => dashboard(name, [widget('Deals')]));
  project.declare(folder('Sales'), dashboardFolder('Boards'), report('Deals'), named);
  await project.apply();
  org.forgetRequests();
  const { code, stdout } = await project.run('refresh dashboard/A dashboard/B dashboard/C --auto-approve');
  expect([code, ...stdout.split('\n')]).toEqual([
    1,
    'dashboard/A refreshed.',
    'dashboard/B refreshed.',
    "dashboard/C skipped: It would exceed the org's 2 dashboard refreshes an hour. Try again later.",
    '',
  ]);
  expect(puts(org)).toEqual([201, 201]);
});
