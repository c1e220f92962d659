import { describe, expect, test } from 'vitest';
import { basics, changing, everything, filtered } from '../../support/shapes.js';
import { actions, codes, folder, report, world } from '../../support/world.js';

const apiError = (status, errorCode, message, headers = {}) => ({
  respond: { status, body: [{ errorCode, message }], headers },
});

const TRANSIENT = {
  '420': { respond: { status: 420, body: '' } },
  '429': apiError(429, 'TOO_MANY_REQUESTS', 'Slow down'),
  '502': { respond: { status: 502, body: '<html>Bad gateway</html>' } },
  '503': apiError(503, 'SERVER_UNAVAILABLE', 'Down'),
  '504': { respond: { status: 504, body: '' } },
  'an HTML page with 200': { respond: { status: 200, body: '<html>Maintenance</html>' } },
  'a dropped connection': { drop: 'before' },
  'a lost answer': { drop: 'after' },
  'a row lock': apiError(400, 'UNABLE_TO_LOCK_ROW', 'unable to obtain exclusive access to this record'),
  'the concurrency limit': apiError(403, 'REQUEST_LIMIT_EXCEEDED', 'ConcurrentPerOrgLongTxn Limit exceeded.'),
};

function expectOneOfEach(org) {
  expect(org.labels()).toEqual(['Matrix', 'Pipeline', 'Top', 'Won']);
  expect(org.labels('Dashboard')).toEqual(['Classic', 'Gallery', 'Overview']);
  expect(org.folders()).toEqual(['Boards', 'Deep', 'Sales']);
  expect(org.notifications()).toHaveLength(3);
  const documents = org.query('SELECT Name FROM Document').map(({ Name }) => Name);
  expect(documents).toEqual([...new Set(documents)]);
}

test.each(Object.keys(TRANSIENT))('with one request in five turned away by %s, an apply converges', async (name) => {
  const { org, project } = await world();
  project.declare(everything());
  let n = 0;
  org.sim.intercept(() => (++n % 5 === 0 ? TRANSIENT[name] : undefined));
  await project.apply();
  await project.expectNoChanges('--refresh');
  expectOneOfEach(org);
});

test.each([
  ['lost', { drop: 'after' }],
  [
    'an error',
    {
      after: () => ({
        status: 500,
        body: [{ errorCode: 'UNKNOWN_EXCEPTION', message: 'An unexpected error occurred.' }],
      }),
    },
  ],
])("with every create's answer %s, nothing is made twice", async (_, fault) => {
  const { org, project } = await world({ switches: { reportNameOnCreate: 'ignored', folderName: 'refused' } });
  project.declare(everything());
  org.sim.intercept(({ method, body }) => (method === 'POST' && !(body?.name && body?.type) ? fault : undefined));
  await project.apply();
  expectOneOfEach(org);
  await project.expectNoChanges('--refresh');
});

test('two reports with one label keep their own definitions when their answers are lost', async () => {
  const { org, project } = await world({ switches: { reportNameOnCreate: 'ignored' } });
  project.declare(
    folder('Sales'),
    ['A', 'B', 'C'].map((name) => report(name, { label: 'Same', description: name })),
  );
  org.sim.intercept(({ method }) => (method === 'POST' ? { drop: 'after' } : undefined));
  await project.apply();
  expect(org.labels()).toHaveLength(3);
  await project.expectNoChanges('--refresh');
});

test('Retry-After is honoured', async () => {
  const { org, project } = await world();
  project.declare(basics());
  let turnedAway = false;
  org.sim.intercept(() => {
    if (turnedAway) return undefined;
    turnedAway = true;
    return apiError(429, 'TOO_MANY_REQUESTS', 'Wait', { 'Retry-After': '7' });
  });
  await project.must('plan');
  expect(project.waits).toEqual([expect.toSatisfy((ms) => ms >= 7000 && ms < 8000)]);
});

test('a request that is never answered times out', async () => {
  const { org, project } = await world({}, { timeout: 0.2 });
  project.declare(basics());
  org.sim.intercept(({ path }) => (path.includes('Dashboard') ? new Promise(() => {}) : undefined));
  expect(await project.run('plan')).toMatchObject({ code: 1, stderr: expect.stringContaining('timed out') });
});

test('the daily limit stops the apply at once, and a later one finishes it', async () => {
  const { org, project } = await world();
  project.declare(everything());
  let refused = 0;
  org.sim.intercept(() =>
    org.labels().length > 0 && ++refused
      ? apiError(403, 'REQUEST_LIMIT_EXCEEDED', 'TotalRequests Limit exceeded.')
      : undefined,
  );
  expect(await project.tryApply('--parallelism 1')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('allowance is spent'),
  });
  expect(refused).toBe(1);
  org.sim.intercept(undefined);
  org.sim.advanceClock(24 * 3600 * 1000);
  await project.apply();
  expectOneOfEach(org);
});

test('a permanent error is not tried again', async () => {
  const { org, project } = await world();
  project.declare(folder('Sales'), report('R'));
  await project.apply();
  project.declare(folder('Sales'), report('R', { label: 'New' }));
  org.forgetRequests();
  org.sim.intercept(({ method, path }) =>
    method === 'PATCH' && path.includes('/reports/')
      ? apiError(500, 'INTERNAL_ERROR', 'invalid parameter value')
      : undefined,
  );
  expect((await project.tryApply()).code).toBe(1);
  expect(org.resourceWrites()).toHaveLength(1);
});

test('a 403 or a short page on any one read never yields a create or a delete', async () => {
  const { org, project } = await world({ pageSize: 1 });
  project.declare(basics());
  await project.apply();
  org.forgetRequests();
  await project.expectNoChanges('--refresh');
  const reads = org.sim.requests.length;
  const emptied = { after: ({ status, body }) => ({ status, body: body?.records ? { ...body, records: [] } : {} }) };
  let refusals = 0;
  for (const fault of [
    apiError(403, 'INSUFFICIENT_ACCESS', 'No.'),
    apiError(400, 'INVALID_QUERY_LOCATOR', 'Gone.'),
    emptied,
  ]) {
    for (let failing = 1; failing <= reads; failing++) {
      let n = 0;
      org.sim.intercept(({ path }) =>
        ++n === failing && !(fault === emptied && path.endsWith('/Body')) ? fault : undefined,
      );
      const plan = await project.plan('--refresh');
      expect(actions(plan)).toEqual([]);
      refusals += codes(plan).length;
    }
  }
  expect(refusals).toBeGreaterThan(reads * 2);
});

describe('read-back', () => {
  const swappingUser =
    (org) =>
    ({ path, body }) =>
      path.includes('/dashboards') &&
      body?.runningUser?.id === org.query("SELECT Id FROM User WHERE Username = 'head.of.sales@example.com'")[0].Id
        ? {
            body: {
              ...body,
              runningUser: { id: org.query("SELECT Id FROM User WHERE Username = 'ci@example.com'")[0].Id },
            },
          }
        : undefined;
  const asHead = changing(basics(), 'Overview', { runAs: 'head.of.sales@example.com' });

  test('a new dashboard whose running user was swapped is removed, and its folder is not shared', async () => {
    const { org, project } = await world();
    project.declare(asHead);
    org.sim.intercept(swappingUser(org));
    expect(await project.tryApply()).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('runAs: declared head.of.sales@example.com, but the org has ci@example.com'),
    });
    expect([org.labels('Dashboard'), org.shares('Boards').length]).toEqual([[], 1]);
    expect(await project.plan()).toMatchObject({ summary: { create: 2 }, drift: [] });
  });

  test('an existing one gets its old definition back', async () => {
    const { org, project } = await world();
    project.declare(basics());
    await project.apply();
    const before = org.dashboard('Overview').runningUser;
    project.declare(asHead);
    org.sim.intercept(swappingUser(org));
    expect((await project.tryApply()).stdout).toContain('old definition was put back');
    expect(org.dashboard('Overview').runningUser).toEqual(before);
    expect(await project.plan()).toMatchObject({ summary: { update: 1 }, drift: [] });
  });

  test('a share that the org widens is taken back', async () => {
    const { org, project } = await world({ switches: { creatorShare: false } });
    project.declare(folder('Sales', { shares: [{ group: 'Finance', access: 'view' }] }));
    org.sim.intercept(({ body }) =>
      body?.shares ? { body: { shares: [{ ...body.shares[0], accessType: 'manage' }] } } : undefined,
    );
    expect((await project.tryApply()).code).toBe(1);
    expect(org.shares('Sales')).toEqual([]);
  });

  test('a dropped filter fails the apply, the next plan is not empty, and pull accepts it', async () => {
    const { org, project } = await world();
    project.declare(basics());
    org.sim.intercept(({ body }) =>
      body?.reportMetadata?.name === 'Won'
        ? { body: { reportMetadata: { ...body.reportMetadata, reportFilters: [] } } }
        : undefined,
    );
    expect(await project.tryApply()).toMatchObject({ code: 1, stdout: expect.stringContaining('sfplan pull') });
    expect(await project.plan()).toMatchObject({
      changes: expect.arrayContaining([expect.objectContaining({ address: 'report/Won', action: 'update' })]),
      drift: [],
    });
    await project.must('pull');
    await project.apply();
    await project.expectNoChanges();
  });

  test.each(['refused', 'dropped'])(
    'when dashboard filters are %s, the rest is made, and they are managed once added by hand',
    async (dashboardFilterCreation) => {
      const { org, project } = await world({ switches: { dashboardFilterCreation } });
      project.declare(basics(), filtered());
      expect(await project.tryApply()).toMatchObject({
        code: 1,
        stdout: expect.stringContaining('`via: metadata`, which can create filters, or add each filter once'),
      });
      expect(org.dashboard('Filtered').components).toHaveLength(2);
      org.editDashboard('Filtered', ({ filters, components }) => {
        filters.push(
          { name: 'Type', options: [{ operation: 'equals', value: 'Renewal' }] },
          { name: 'Size', options: [{ operation: 'lessThan', value: '1' }] },
        );
        for (const { properties } of components) properties.filterColumns = [{ name: 'TYPE' }, { name: 'AMOUNT' }];
      });
      await project.apply();
      expect(org.dashboard('Filtered').filters[0].options).toHaveLength(2);
      await project.expectNoChanges('--refresh');
    },
  );
});

test('an interrupt finishes what is in flight, saves the ledger and frees the lock', async () => {
  const { org, project } = await world();
  project.declare(everything());
  const interrupt = new AbortController();
  org.sim.intercept(({ body }) => void (body?.reportMetadata && interrupt.abort()));
  const { summary, ok } = await project.json('apply --auto-approve --parallelism 1', { interrupt });
  expect([ok, summary.failed, org.labels().length]).toEqual([false, 0, 1]);
  expect((await project.json('history')).runs[0].outcome).toBe('interrupted');
  expect(await project.clone().plan()).toMatchObject({ summary: { create: summary.skipped, adopt: 0 } });
  await project.clone().apply();
  expectOneOfEach(org);
});
