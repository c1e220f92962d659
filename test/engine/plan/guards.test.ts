import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { basics, changing, without } from '../../support/shapes.js';
import { actions, codes, folder, report, world } from '../../support/world.js';

const reports = (n) => [folder('Sales'), ...Array.from({ length: n }, (_, i) => report(`R${i}`))];

test('a project with no manifests is an error, not a request to delete everything', async () => {
  const { org, project } = await world();
  project.declare(basics());
  await project.apply();
  project.write('analytics/all.yaml', '# nothing\n---\n');
  expect((await project.tryApply('--allow-mass-delete')).stderr).toContain('There are no manifests');
  rmSync(project.path('analytics'), { recursive: true });
  expect((await project.tryApply('--allow-mass-delete')).stderr).toContain('does not exist');
  expect(org.labels()).toHaveLength(2);
});

test.each([
  [10, 5, 0],
  [10, 6, 1],
  [19, 6, 0],
  [18, 6, 1],
])('of %i reports and their folder, deleting %i exits %i without the flag', async (managed, deleted, code) => {
  const { org, project } = await world();
  project.declare(reports(managed));
  await project.apply();
  project.declare(reports(managed - deleted));
  expect((await project.tryApply()).code).toBe(code);
  expect(org.labels()).toHaveLength(code === 0 ? managed - deleted : managed);
  await project.apply('--allow-mass-delete');
  expect(org.labels()).toHaveLength(managed - deleted);
});

test('protect outlives its file, and lifting it is a change', async () => {
  const { org, project } = await world();
  project.declare(folder('Sales'), report('Board', { protect: true }));
  await project.apply();
  for (const documents of [[folder('Sales')], [folder('Sales'), report('Other', { label: 'Board' })]]) {
    project.declare(documents);
    expect(codes(await project.plan())).toEqual(['protected']);
  }
  expect((await project.run('destroy --auto-approve --allow-mass-delete --overwrite-drift')).code).toBe(1);
  project.declare(folder('Sales'), report('Board'));
  expect((await project.plan()).changes).toMatchObject([
    { action: 'update', fields: [{ path: 'protect', before: true, after: false }] },
  ]);
  await project.apply();
  project.declare(folder('Sales'));
  expect((await project.apply()).stdout).toContain("everyone's subscriptions");
  expect(org.labels()).toEqual([]);
});

test('prune: false holds for apply, a saved plan, rollback and destroy', async () => {
  const { org, project } = await world();
  project.declare(basics());
  await project.apply();
  project.declare(changing(without(basics(), 'Daily'), 'Sales', { shares: [] }));
  await project.must('plan --out p.plan');
  project.configure({ prune: false });
  org.forgetRequests();
  expect(codes(await project.plan(), 'warning')).toEqual(['not-pruned']);
  await project.apply();
  await project.must('rollback --auto-approve --allow-mass-delete');
  expect((await project.run('apply p.plan')).code).toBe(1);
  expect((await project.run('destroy --auto-approve')).stderr).toContain('prune: false');
  expect(org.resourceWrites()).toEqual([]);
});

test('ciOnly shows the plan and refuses every write outside CI', async () => {
  const { org, project } = await world({}, { ciOnly: true });
  project.declare(basics());
  await project.apply('', { variables: { CI: 'true' } });
  project.declare(changing(basics(), 'Won', { label: 'New' }));
  await project.must('plan --out p.plan');
  org.forgetRequests();
  expect((await project.tryApply()).stdout).toContain('1 to update');
  for (const command of ['apply', 'apply p.plan', 'destroy', 'rollback --allow-mass-delete', 'forget report/Won']) {
    expect(await project.run(`${command} --auto-approve`, { variables: { CI: 'false' } })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('ciOnly'),
    });
  }
  expect(org.writes()).toEqual([]);
});

test('nothing is written without a yes', async () => {
  const { org, project } = await world();
  project.declare(basics());
  expect((await project.run('apply')).stderr).toContain('--auto-approve');
  expect((await project.run('apply', { answer: 'no' })).stderr).toContain('Cancelled');
  expect(org.writes()).toEqual([]);
  await project.must('apply', { answer: 'yes' });
  expect(org.labels()).toHaveLength(2);
});

test('an edit made while the question is open is not overwritten', async () => {
  const { org, project } = await world();
  project.declare(basics());
  await project.apply();
  project.declare(changing(basics(), 'Won', { description: 'From git' }));
  const answer = () => org.editReport('Won', { description: 'Meanwhile' }) ?? 'yes';
  expect((await project.run('apply --overwrite-drift', { answer })).code).toBe(1);
  expect(org.report('Won').description).toBe('Meanwhile');
});

test('an edit made after the plan, just before the write, stops an update and a delete', async () => {
  for (const documents of [[folder('Sales'), report('R', { label: 'New' })], [folder('Sales')]]) {
    const { org, project } = await world();
    project.declare(folder('Sales'), report('R'));
    await project.apply();
    project.declare(documents);
    org.sim.intercept(({ method }) => {
      if (method === 'PATCH' && !org.report('R').description) org.editReport('R', { description: 'Meanwhile' });
    });
    expect((await project.tryApply()).stdout).toContain('after the plan was made');
    expect(org.report('R').description).toBe('Meanwhile');
  }
});

test('a pinned org id refuses any other org', async () => {
  const { project } = await world({}, { orgId: '00D000000000001' });
  project.declare(basics());
  expect(codes(await project.plan())).toEqual(['wrong-org']);
});

test('access narrows first and widens last, and a failure skips only its dependants and the deletes', async () => {
  const { org, project } = await world();
  const old = [...basics(), folder('Apart'), report('Old')];
  project.declare(old);
  await project.apply();
  const shares = [
    { group: 'Sales_Ops', access: 'view' },
    { group: 'Finance', access: 'view' },
  ];
  project.declare(
    changing(without(old, 'Old'), 'Sales', { shares }),
    report('Bad'),
    report('Fine', { folder: 'Apart' }),
  );
  expect(actions(await project.plan())).toEqual([
    'update share/report-folder/Sales/group:Sales_Ops',
    'delete share/report-folder/Sales/role:VP_Sales',
    'create report/Bad',
    'create report/Fine',
    'delete report/Old',
    'create share/report-folder/Sales/group:Finance',
  ]);
  org.forgetRequests();
  org.sim.intercept(({ body }) =>
    body?.reportMetadata?.name === 'Bad'
      ? { respond: { status: 400, body: [{ errorCode: 'BAD_REQUEST', message: 'No.' }] } }
      : undefined,
  );
  const { results, ok } = await project.json('apply --auto-approve');
  expect([ok, results.map(({ status }) => status)]).toEqual([
    false,
    ['succeeded', 'succeeded', 'failed', 'succeeded', 'skipped', 'skipped'],
  ]);
  const writes = org.resourceWrites();
  expect(writes.findLastIndex(({ path }) => path.includes('/shares'))).toBeLessThan(
    writes.findIndex(({ body }) => body?.reportMetadata?.name === 'Bad'),
  );
  org.sim.intercept(undefined);
  await project.apply();
  await project.expectNoChanges();
});
