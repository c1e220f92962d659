// Rare sequences of events that could delete, duplicate or expose something.
import { describe, expect, test } from 'vitest';
import { LEASE_MS } from '../src/ledger/lock.js';
import { builder } from './support/hand-built.js';
import {
  ADMIN,
  CI_USER,
  checkout,
  codes,
  dashboard,
  dashboardFolder,
  folder,
  org as makeOrg,
  notification,
  report,
  widget,
  world,
} from './support/world.js';

const DAILY = {
  respond: { status: 403, body: [{ errorCode: 'REQUEST_LIMIT_EXCEEDED', message: 'TotalRequests Limit exceeded.' }] },
};
const REFUSED = { respond: { status: 400, body: [{ errorCode: 'BAD_REQUEST', message: 'No TotalRequests__c.' }] } };
const base = () => [folder('Sales'), dashboardFolder('Boards'), report('R')];

async function saved(project) {
  await project.must('plan --out p.json');
  return project.run('apply p.json');
}

/** An apply that loses the org from the first request that matches. */
async function dieAt(org, project, when) {
  let dead = false;
  org.sim.intercept((request) => {
    dead ||= Boolean(when(request));
    return dead ? DAILY : undefined;
  });
  expect((await project.tryApply('--parallelism 1')).code).toBe(1);
  org.sim.intercept(undefined);
  org.sim.advanceClock(LEASE_MS + 5000);
}

describe('undoing a write', () => {
  test('never removes a dashboard that was adopted, however often its move fails', async () => {
    const { org, project } = await world(
      { switches: { dashboardMoves: false, dashboardNameOnCreate: 'honoured' } },
      { prune: false },
    );
    project.declare(base(), dashboardFolder('Other'), dashboard('D', [widget('R')]));
    await project.apply();
    await project.must('forget dashboard/D --auto-approve');
    project.declare(
      base(),
      dashboardFolder('Other'),
      dashboard('D', [widget('R')], { folder: 'Other', protect: true }),
    );
    await project.tryApply('--overwrite-drift');
    await project.tryApply();
    expect(org.labels('Dashboard')).toEqual(['D']);
  });

  test('never removes one whose running user keeps being swapped', async () => {
    const { org, project } = await world({ switches: { dashboardNameOnCreate: 'honoured' } });
    project.declare(base(), dashboard('D', [widget('R')]));
    await project.apply();
    await project.must('forget dashboard/D --auto-approve');
    const uid = (u) => org.query(`SELECT Id FROM User WHERE Username = '${u}'`)[0].Id;
    org.sim.intercept(({ body }) =>
      body?.runningUser?.id === uid('head.of.sales@example.com')
        ? { body: { ...body, runningUser: { id: uid('ci@example.com') } } }
        : undefined,
    );
    project.declare(base(), dashboard('D', [widget('R')], { runAs: 'head.of.sales@example.com' }));
    await project.tryApply('--overwrite-drift');
    await project.tryApply();
    expect(org.labels('Dashboard')).toEqual(['D']);
  });

  test('never removes one that a dead run made in the right folder', async () => {
    const { org, project } = await world({ switches: { dashboardMoves: false } });
    const docs = (more = {}) => [
      ...base(),
      dashboardFolder('Other'),
      dashboard('D', [widget('R')], more),
      notification('N', { dashboard: 'D' }),
    ];
    project.declare(docs());
    await dieAt(org, project, (r) => r.method === 'POST' && r.path.includes('notifications'));
    await saved(project);
    project.declare(docs({ folder: 'Other' }));
    await saved(project);
    expect(org.labels('Dashboard')).toEqual(['D']);
  });
});

describe('saved plans alone', () => {
  test('record edits that were pulled, so that they stop being drift', async () => {
    const { org, project } = await world();
    project.declare(folder('Sales'), report('R', { description: 'one' }));
    await saved(project);
    org.editReport('R', { description: 'two' });
    await project.must('pull');
    expect((await saved(project)).code).toBe(0);
    project.edit('analytics/all.yaml', 'two', 'three');
    const r = await saved(project);
    expect(r.code, r.all).toBe(0);
  });

  test('record what a dead run made', async () => {
    const { org, project } = await world();
    project.declare(base(), dashboard('D', [widget('R')]), notification('N', { dashboard: 'D' }));
    await dieAt(org, project, (r) => r.method === 'POST' && r.path.includes('notifications'));
    expect((await saved(project)).code).toBe(0);
    await project.expectNoChanges();
    org.later();
    org.ui('PATCH', `/analytics/dashboards/${org.idOf('Dashboard', 'D')}`, { name: 'D renamed' });
    await saved(project);
    expect(org.labels('Dashboard')).toHaveLength(1);
  });

  test('try again to delete a folder that lingers', async () => {
    const { org, project } = await world();
    project.declare(folder('Keep'), folder('Sales'), report('R'));
    await saved(project);
    project.declare(folder('Keep'));
    await saved(project);
    org.sim.emptyRecycleBin();
    project.declare(folder('Keep', { label: 'Keep2' }));
    await saved(project);
    expect(org.folders()).toEqual(['Keep2']);
  });
});

describe("another project's report", () => {
  test('is not taken for what a dead run was about to make', async () => {
    const { org, project } = await world();
    project.declare(folder('Sales'));
    await project.apply();
    project.declare(folder('Sales'), report('Mine', { label: 'Pipeline' }));
    await dieAt(org, project, (r) => r.body?.reportMetadata);
    const other = checkout({ prod: org }, {}, undefined, { project: 'other' });
    other.declare(report('Theirs', { label: 'Pipeline', description: 'theirs', protect: true }));
    await other.apply();
    project.declare(folder('Sales'));
    await project.tryApply();
    expect(org.labels()).toEqual(['Pipeline']);
  });

  test('is refused to a project whose ledger is a file', async () => {
    const { org, project } = await world();
    project.declare(folder('Sales'), report('R', { protect: true }));
    await project.apply();
    const other = checkout({ prod: org }, { state: 'file' }, undefined, { project: 'other' });
    other.declare(report('R'));
    await other.tryApply();
    await other.run('destroy --auto-approve');
    expect(org.labels()).toEqual(['R']);
  });
});

describe('rollback', () => {
  test('undoes a rename together with a change to what refers to it', async () => {
    const { project } = await world();
    project.declare(base(), dashboard('D', [widget('R')]), notification('N', { dashboard: 'D' }));
    await project.apply();
    project.declare(
      base(),
      dashboard('E', [widget('R')], { renamedFrom: 'D' }),
      notification('N', { dashboard: 'E', schedule: { frequency: 'daily', hour: 9 } }),
    );
    await project.apply();
    const r = await project.run('rollback --auto-approve');
    expect(r.code, r.all).toBe(0);
  });

  test('restores a value that a run stopped ignoring', async () => {
    const { org, project } = await world();
    project.declare(folder('Sales'), report('R', { description: 'git', ignoreChanges: ['description'] }));
    await project.apply();
    org.editReport('R', { description: 'by hand' });
    project.declare(folder('Sales'), report('R', { description: 'git' }));
    await project.apply('--overwrite-drift');
    await project.must('rollback --auto-approve');
    expect(org.report('R').description).toBe('by hand');
  });

  test("removes a share that a run gave to the folder's creator", async () => {
    const { org, project } = await world({ switches: { creatorShare: false } });
    org.ui('POST', '/folders', { label: 'Sales', name: 'Sales', type: 'report' });
    project.declare(folder('Sales', { shares: [{ user: ADMIN, access: 'none' }] }));
    await project.apply('--overwrite-drift');
    project.declare(folder('Sales', { shares: [{ user: ADMIN, access: 'manage' }] }));
    await project.apply();
    await project.must('rollback --auto-approve');
    expect(org.shares('Sales')).toEqual([]);
  });

  test('gives each resource its own id when a name was reused', async () => {
    const { org, project } = await world();
    project.declare(folder('Sales'), report('X'), report('Y'));
    await project.apply();
    const y = org.idOf('Report', 'Y');
    project.declare(folder('Sales'), report('Y'));
    await project.apply();
    project.declare(folder('Sales'), report('X', { label: 'Y', renamedFrom: 'Y' }));
    await project.apply();
    await project.must('rollback 2 --auto-approve');
    expect(org.idOf('Report', 'Y')).toBe(y);
  });
});

test('a run that stalled past its lease starts nothing more', async () => {
  const { org, project } = await world();
  project.declare(folder('Sales'), report('A'), report('B'), report('C'));
  let fired = false;
  org.sim.intercept(async (r) => {
    if (fired || !/reports\/.*describe/.test(r.path)) return;
    fired = true;
    org.sim.advanceClock(LEASE_MS + 5000);
    await project.clone().apply();
  });
  await project.tryApply('--parallelism 1');
  org.sim.intercept(undefined);
  expect(org.labels()).toEqual(['A', 'B', 'C']);
});

test("a sandbox copy's hints outlast an apply of part of the project", async () => {
  const { org, project } = await world();
  project.declare(base(), dashboard('D', [widget('R')]));
  await project.apply();
  const box = await makeOrg({}, await org.sim.sandboxCopy('uat'));
  const p = checkout({ uat: box });
  p.declare(base(), dashboard('D', [widget('R')], { label: 'New label' }));
  await p.apply('--target report/R');
  await p.apply('--overwrite-drift');
  expect(box.labels('Dashboard')).toHaveLength(1);
});

test('onDrift: keep does not open a folder that a report was to leave', async () => {
  const { org, project } = await world({}, { onDrift: 'keep' });
  project.declare(folder('Sales', { shares: [] }), folder('Secret'), report('Pay'));
  await project.apply();
  org.editReport('Pay', { description: 'x' });
  project.declare(
    folder('Sales', { shares: [{ organization: true, access: 'view' }] }),
    folder('Secret'),
    report('Pay', { folder: 'Secret' }),
  );
  await project.apply();
  expect(org.shares('Sales').map((s) => s.shareType)).not.toContain('organization');
});

test('a create that lands after it was looked for leaves no duplicate', async () => {
  const { org, project } = await world();
  project.declare(folder('Sales'), report('R'));
  let first = null;
  org.sim.intercept((r) => {
    if (r.method !== 'POST' || !r.body?.reportMetadata) return;
    if (!first) {
      first = r.body;
      return { respond: { status: 504, body: '' } };
    }
    org.sim.call('ci@example.com', 'POST', '/analytics/reports', first);
  });
  await project.tryApply();
  expect(org.labels()).toEqual(['R']);
});

test('a rename that was skipped is made by the next apply', async () => {
  const { org, project } = await world();
  project.declare(folder('Sales'), report('X'));
  await project.apply();
  project.declare(folder('Sales', { label: 'S' }), report('Y', { label: 'X', renamedFrom: 'X' }));
  org.sim.intercept((r) =>
    r.method === 'PATCH' && r.path.includes('/folders/')
      ? { respond: { status: 400, body: [{ errorCode: 'X', message: 'no' }] } }
      : undefined,
  );
  await project.tryApply();
  org.sim.intercept(undefined);
  await project.apply();
  expect(org.report('X').developerName).toBe('Y');
});

test("a folder's label and a share that change together leave no drift", async () => {
  const { org, project } = await world();
  project.declare(folder('Sales', { shares: [{ group: 'Finance', access: 'edit' }] }));
  await project.apply();
  project.declare(folder('Sales', { label: 'S2', shares: [{ group: 'Finance', access: 'view' }] }));
  let patched = false;
  const wait = (ms) => new Promise((r) => setTimeout(r, ms));
  org.sim.intercept(async ({ method, path }) => {
    if (method === 'PATCH' && /folders\/\w+$/.test(path)) patched = true;
    else if (method === 'PATCH' && path.includes('/shares/')) await wait(150);
    else if (patched && path.includes('query')) {
      patched = false;
      await wait(500);
    }
  });
  await project.apply();
  org.sim.intercept(undefined);
  const r = await project.run('rollback --auto-approve');
  expect(r.code, r.all).toBe(0);
});

test('a rollback resets a display option that a run added', async () => {
  const { org, project } = await world();
  const metric = (options) => dashboard('D', [widget('R', { type: 'metric', groupBy: undefined, options })]);
  project.declare(base(), metric());
  await project.apply();
  const before = org.dashboard('D').components[0].properties;
  project.declare(base(), metric({ metricLabel: 'Total' }));
  await project.apply();
  await project.must('rollback --auto-approve');
  expect(org.dashboard('D').components[0].properties).toEqual(before);
});

test('a rollback over a name that was reused is refused, and works in two steps', async () => {
  const { org, project } = await world();
  const renamed = report('C', { label: 'A', renamedFrom: 'A' });
  for (const reports of [[report('A')], [renamed], [report('C', { label: 'A' }), report('A', { label: 'New' })]]) {
    project.declare(folder('Sales'), reports);
    await project.apply();
  }
  const original = org.idOf('Report', 'A');
  expect((await project.run('rollback 2 --auto-approve')).stderr).toContain('gave that name to something else');
  await project.must('rollback 3 --auto-approve');
  await project.must('rollback 2 --auto-approve');
  expect([org.labels(), org.idOf('Report', 'A')]).toEqual([['A'], original]);
});

test('a rollback leaves alone what has been forgotten', async () => {
  const { org, project } = await world();
  for (const label of ['One', 'Two']) {
    project.declare(base(), dashboard('D', [widget('R')], { label }));
    await project.apply();
  }
  await project.must('forget dashboard/D --auto-approve');
  expect((await project.must('rollback --auto-approve')).stdout).toContain('No longer managed');
  expect(org.labels('Dashboard')).toEqual(['Two']);
});

test('a rollback does not delete what a run failed to create and a later one adopted', async () => {
  const { org, project } = await world();
  project.declare(folder('Sales'));
  await project.apply();
  project.declare(folder('Sales'), report('R'));
  org.sim.intercept(({ body }) => (body?.reportMetadata ? REFUSED : undefined));
  await project.tryApply();
  org.sim.intercept(undefined);
  builder(org).report('R', org.idOf('Folder', 'Sales'));
  await project.apply('--overwrite-drift');
  await project.must('rollback 2 --auto-approve');
  expect(org.labels()).toEqual(['R']);
});

test('a rollback keeps an edit to undeclared columns', async () => {
  const { org, project } = await world();
  for (const description of ['One', 'Two']) {
    project.declare(folder('Sales'), report('R', { description, columns: undefined }));
    await project.apply();
  }
  org.editReport('R', { detailColumns: ['AMOUNT'] });
  await project.apply();
  await project.must('rollback --auto-approve');
  expect(org.report('R')).toMatchObject({ description: 'One', detailColumns: ['AMOUNT'] });
});

describe('a subscription that goes to another report', () => {
  async function subscribed(...more) {
    const { org, project } = await world();
    project.declare(base(), report('X'), notification('N', { report: 'R' }), more);
    await project.apply();
    project.declare(base(), report('X'), notification('N', { report: 'X' }));
    return { org, project };
  }

  test('is put back when the org refuses the new one', async () => {
    const { org, project } = await subscribed();
    org.sim.intercept(({ body }) => (body?.recordId === org.idOf('Report', 'X') ? REFUSED : undefined));
    expect((await project.tryApply()).code).toBe(1);
    expect(org.notifications()).toMatchObject([{ recordId: org.idOf('Report', 'R') }]);
    expect(await project.plan()).toMatchObject({ summary: { update: 1 }, drift: [] });
  });

  test('is refused in the plan when that report has one', async () => {
    const { project } = await subscribed(notification('M', { report: 'X' }));
    expect(codes(await project.plan())).toEqual(['already-subscribed']);
  });
});

test('an owner who adds themselves to a subscription is drift, whoever git adds', async () => {
  const { org, project } = await world();
  const to = (...users) => notification('N', { report: 'R', recipients: users.map((user) => ({ user })) });
  project.declare(base(), to('lead@example.com'));
  await project.apply();
  const [held] = org.notifications();
  held.thresholds[0].actions[0].configuration.recipients.push({ id: held.owner.id, type: 'user' });
  org.ui('PUT', `/analytics/notifications/${held.id}`, held, CI_USER);
  project.declare(base(), to('lead@example.com', ADMIN));
  expect((await project.plan()).drift).toHaveLength(1);
});

test('a widget does not follow a change to its report that onDrift: keep skips', async () => {
  const { org, project } = await world({}, { onDrift: 'keep' });
  const board = dashboard('D', [{ report: 'X', type: 'bar' }]);
  project.declare(base(), report('X'), board);
  await project.apply();
  org.editReport('X', { description: 'By hand' });
  project.declare(base(), report('X', { groupBy: ['TYPE'] }), board);
  expect((await project.plan()).changes).toEqual([]);
});
