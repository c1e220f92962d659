// Going back to before a run.
import { describe, expect, test } from 'vitest';
import { builder } from '../../support/hand-built.js';
import { applied, base, documentId, isWriteTo, once, REFUSED } from '../../support/mishaps.js';
import { ADMIN, dashboard, folder, notification, report, widget, world } from '../../support/world.js';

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

test('a rollback that failed half way finishes when it is run again', async () => {
  const { org, project } = await applied([report('A'), report('B')]);
  project.declare(
    base(),
    ['A', 'B'].map((name) => report(name, { description: 'Bad' })),
  );
  await project.apply();
  org.sim.intercept(({ body }) => (body?.reportMetadata?.name === 'B' ? REFUSED : undefined));
  expect((await project.run('rollback --auto-approve')).code).toBe(1);
  org.sim.intercept(undefined);
  await project.must('rollback --auto-approve');
  expect(['A', 'B'].map((label) => org.report(label).description ?? undefined)).toEqual([undefined, undefined]);
});

test("after a hotfix was pulled and applied, a rollback says so and needs the run's number", async () => {
  const { org, project } = await applied();
  project.declare(base(), report('Promoted'));
  await project.apply();
  org.editReport('R', { description: 'Hotfix' });
  await project.must('pull');
  await project.apply();
  const { code, stderr } = await project.run('rollback --auto-approve');
  expect([code, stderr, org.labels()]).toEqual([
    1,
    expect.stringMatching(/report\/R \(description\).*sfplan rollback 2/),
    ['Promoted', 'R'],
  ]);
  await project.must('rollback 2 --auto-approve');
  expect([org.labels(), org.report('R').description]).toEqual([['R'], 'Hotfix']);
});

test("a second rollback needs a run's number, to undo the first or to go further back", async () => {
  const { org, project } = await applied();
  for (const description of ['Bad', 'Worse']) {
    project.declare(base().slice(0, 2), report('R', { description }));
    await project.apply();
  }
  await project.must('rollback --auto-approve');
  org.forgetRequests();
  const { code, stderr } = await project.run('rollback --auto-approve');
  expect([code, stderr, org.writes()]).toEqual([
    1,
    expect.stringMatching(/`sfplan rollback 4`.*`sfplan rollback 2`/),
    [],
  ]);
  expect((await project.must('rollback 4 --auto-approve')).stdout).toContain('puts back what it undid');
  expect(org.report('R').description).toBe('Worse');
  await project.must('rollback 2 --auto-approve');
  expect(org.report('R').description).toBeNull();
});

test('of two rollbacks that start at once, the second does not put the bad change back', async () => {
  const { org, project } = await applied();
  project.declare(base().slice(0, 2), report('R', { description: 'Bad' }));
  await project.apply();
  once(
    org,
    isWriteTo(documentId(org, 'lock')),
    async () => void (await project.clone().must('rollback --auto-approve')),
  );
  await project.must('rollback --auto-approve');
  expect(org.report('R').description).toBeNull();
});

test('a rollback that cannot tell whether it saved the ledger advises a command that is right either way', async () => {
  const { org, project } = await applied();
  project.declare(base().slice(0, 2), report('R', { description: 'Bad' }));
  await project.apply();
  const head = documentId(org, 'head');
  let saves = 0;
  org.sim.intercept((request) => {
    if (isWriteTo(head)(request)) saves += 1;
    return saves === 2 && request.path.endsWith(`${head}/Body`) ? REFUSED : undefined;
  });
  const { code, stdout } = await project.run('rollback --auto-approve');
  org.sim.intercept(undefined);
  expect([code, stdout]).toEqual([1, expect.stringContaining('`sfplan rollback 2`')]);
  expect(stdout).not.toMatch(/it again to carry on/);
  await project.must('rollback 2 --auto-approve');
  expect(org.report('R').description).toBeNull();
});
