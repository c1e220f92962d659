import { describe, expect, test } from 'vitest';
import { changing } from '../../support/shapes.js';
import { dashboard, dashboardFolder, folder, report, widget, world } from '../../support/world.js';

const HOUR = 3600 * 1000;
const NO_ROWS = [{ column: 'AMOUNT', operator: 'lessThan', value: 0 }];
const BY_TYPE = { groupingsDown: [{ name: 'TYPE', sortOrder: 'Asc', dateGranularity: 'None' }] };

// The sample org has 48 opportunities, of up to $357,500.
const documents = [
  folder('Sales', { shares: [{ organization: true, access: 'view' }] }),
  dashboardFolder('Boards'),
  report('Deals', { checks: [{ measure: 'count', min: 1 }] }),
  report('Other', { measures: ['max(AMOUNT)'], checks: [{ measure: 'count', min: 48, max: 48 }] }),
  dashboard('Board', [widget('Deals', { header: 'By stage' })]),
];

async function applied(options = {}) {
  const { org, project } = await world(options);
  project.declare(documents);
  await project.apply();
  org.forgetRequests();
  return { org, project };
}

const verdicts = ({ results }) => results.map(({ status, address }) => `${status} ${address}`);
const runsIn = (org) => org.sim.requests.filter(({ path }) => path.includes('/reports/query'));

/** Has every widget report no data until its dashboard is refreshed, as the guide says a new one does. */
function withoutDataUntilRefreshed(org) {
  const after = ({ body }) => {
    for (const data of body?.componentData ?? [])
      Object.assign(data, { reportResult: null, status: { dataStatus: 'NODATA' } });
  };
  let isRefreshed = false;
  org.sim.intercept(({ method, path }) => {
    isRefreshed ||= method === 'PUT';
    return !isRefreshed && path.includes('/dashboards/') ? { after } : undefined;
  });
}

describe('test', () => {
  test.each(['test', 'test --live'])('`%s` passes, and changes nothing', async (line) => {
    const { org, project } = await applied();
    expect((await project.must(line)).stdout.split('\n')).toEqual([
      'passed  dashboard/Board: no widget is in error',
      'passed  report/Deals: count is at least 1 (48)',
      'passed  report/Other: count is from 48 to 48 (48)',
      '',
      'Tests: 3 passed, 0 failed, 0 skipped.',
      '',
    ]);
    expect(org.writes().filter(({ path }) => !path.includes('includeDetails=false'))).toEqual([]);
    await project.expectNoChanges('--refresh');
  });

  test('holds each bound against one run of the report, and exits 1 on a failure', async () => {
    const { org, project } = await world();
    const bounds = [{ max: 357500 }, { max: 357499 }, { min: 357500 }, { min: 357501 }];
    const checks = bounds.map((bound) => ({ measure: 'max(AMOUNT)', ...bound }));
    project.declare(folder('Sales'), report('Deals', { measures: ['max(AMOUNT)'], checks }));
    const { code, stdout } = await project.run('test --format json');
    expect(code).toBe(1);
    expect(JSON.parse(stdout).results).toMatchObject(
      ['passed', 'failed', 'passed', 'failed'].map((status) => ({ status, value: 357500 })),
    );
    expect(runsIn(org)).toHaveLength(1);
  });

  test('fails a measure with no value, and a report that does not run', async () => {
    const { project } = await world();
    project.declare(
      folder('Sales'),
      report('Empty', { filters: NO_ROWS, measures: ['avg(AMOUNT)'], checks: [{ measure: 'avg(AMOUNT)', max: 5 }] }),
      report('Wrong', { columns: ['AMOUNT', 'AMOUNTS'], checks: [{ measure: 'count', min: 0 }] }),
    );
    expect((await project.json('test')).results).toMatchObject([
      { status: 'failed', message: 'It has no value.' },
      { status: 'failed', message: expect.stringContaining('AMOUNTS') },
    ]);
  });

  test("judges the manifest, or with --live the org's copy", async () => {
    const { project } = await applied();
    project.declare(changing(documents, 'Deals', { filters: NO_ROWS }));
    expect(verdicts(await project.json('test report/Deals'))).toEqual(['failed report/Deals']);
    expect(verdicts(await project.json('test report/Deals --live'))).toEqual(['passed report/Deals']);
  });

  test('fails a dashboard with a widget in error, and writes JUnit XML', async () => {
    const { org, project } = await applied();
    org.editReport('Deals', BY_TYPE);
    const { code, stdout } = await project.run('test --junit out.xml');
    expect(code).toBe(1);
    expect(stdout).toMatch(/^FAILED {2}dashboard\/Board: no widget is in error\n +"By stage": .*\(error 208\)\n/);
    const xml = project.read('out.xml');
    expect(xml).toContain('<testsuites name="sfplan" tests="3" failures="1" errors="0" skipped="0">');
    expect(xml).toMatch(/<testcase classname="dashboard\/Board" [^>]*>\s*<failure message="&quot;By stage&quot;: /);
    expect(xml).toContain('<testcase classname="report/Deals" name="count is at least 1"/>');
  });

  test('leaves out a dashboard that is not applied yet, unless it is asked for', async () => {
    const { project } = await world();
    project.declare(documents);
    const { stdout, stderr } = await project.must('test');
    expect(stdout).toContain('2 passed');
    expect(stderr).toContain('Not applied yet, so not tested: dashboard/Board.');
    for (const line of ['test dashboard/Board', 'test --live'])
      expect(verdicts(await project.json(line))).toContain('failed dashboard/Board');
  });

  test('fails a managed dashboard that is gone', async () => {
    const { org, project } = await applied();
    org.ui('DELETE', `/analytics/dashboards/${org.idOf('Dashboard', 'Board')}`);
    expect(verdicts(await project.json('test'))).toContain('failed dashboard/Board');
  });

  test('says when a widget has no data, and refreshes only with --refresh and approval', async () => {
    const { org, project } = await applied();
    org.editReport('Deals', BY_TYPE);
    withoutDataUntilRefreshed(org);
    expect((await project.must('test')).stdout).toContain('No data yet for "By stage"');
    expect((await project.run('test --refresh')).stderr).toContain('needs approval');
    expect(org.writes()).toEqual([]);
    expect(verdicts(await project.json('test --refresh --auto-approve'))).toContain('failed dashboard/Board');
  });

  test('refuses a named report that has no checks', async () => {
    const { project } = await world();
    project.declare(folder('Sales'), report('Deals'));
    expect((await project.must('test')).stdout).toContain('Nothing to test');
    expect(await project.run('test report/Deals')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has no checks'),
    });
  });
});

describe('apply --test', () => {
  test('tests the reports that changed and the dashboards that show them', async () => {
    const { project } = await applied();
    project.declare(changing(documents, 'Deals', { filters: NO_ROWS }));
    const { code, stdout } = await project.tryApply('--test --format json');
    expect(code).toBe(1);
    expect(verdicts(JSON.parse(stdout).tests)).toEqual(['passed dashboard/Board', 'failed report/Deals']);
    await project.expectNoChanges();
    expect((await project.apply('--test')).stdout).toContain('Nothing that changed has a test.');
  });

  test('refreshes a dashboard that has no data, and so finds what the change broke', async () => {
    const { org, project } = await applied();
    project.declare(changing(documents, 'Deals', { groupBy: ['TYPE'] }));
    withoutDataUntilRefreshed(org);
    const { code, stdout } = await project.tryApply('--test');
    expect(code).toBe(1);
    expect(stdout).toMatch(/Apply complete.*FAILED {2}dashboard\/Board/s);
  });
});

describe('limits', () => {
  const many = (size) => [
    folder('Sales'),
    ...Array.from({ length: size }, (_, i) => report(`R${100 + i}`, { checks: [{ measure: 'count', min: 1 }] })),
  ];

  test('checks beyond 500 runs an hour are skipped, named, and not a pass', async () => {
    const { org, project } = await world();
    const reportMetadata = { name: 'Busy', reportType: { type: 'AccountList' } };
    for (let used = 0; used < 498; used++)
      org.ui('POST', '/analytics/reports/query?includeDetails=false', { reportMetadata });
    project.declare(many(3));
    const { code, stdout } = await project.run('test --junit out.xml');
    expect(code).toBe(1);
    expect(stdout).toMatch(/SKIPPED report\/R102: .*\n +It would exceed the org's 500 report runs an hour/);
    expect(project.read('out.xml')).toContain('tests="3" failures="0" errors="0" skipped="1"');
    expect(runsIn(org).map(({ status }) => status)).toEqual([200, 200]);
    org.sim.advanceClock(HOUR);
    await project.must('test');
  });

  test('an org that hides its limits is asked no more once it has said no', async () => {
    const { org, project } = await world({ extend: { limits: { HourlySyncReportRuns: 2 } } });
    const respond = { status: 403, body: [{ errorCode: 'API_DISABLED_FOR_ORG', message: 'No.' }] };
    org.sim.intercept(({ path }) => (path.endsWith('/limits') ? { respond } : undefined));
    project.declare(many(40));
    expect((await project.json('test')).summary).toEqual({ passed: 2, failed: 0, skipped: 38 });
    expect(runsIn(org).length).toBeLessThanOrEqual(22);
  });

  test('no more run at once than the org has room for', async () => {
    const { org, project } = await world({ latencyMs: 5, extend: { limits: { ConcurrentSyncReportRuns: 3 } } });
    project.declare(many(12));
    await project.must('test');
    expect(runsIn(org).map(({ status }) => status)).toEqual(Array(12).fill(200));
  });
});
