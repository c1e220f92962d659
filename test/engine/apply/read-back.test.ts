// A write is read back, and undone if the org saved other access.
import { describe, expect, test } from 'vitest';
import { applied, base, dieAt, refusal, saved } from '../../support/mishaps.js';
import { dashboard, dashboardFolder, notification, trouble, widget, world } from '../../support/world.js';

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

test('a dashboard that was never read back, and runs as the deployer, is removed by the next apply', async () => {
  const { org, project } = await applied([], { invalidRunningUser: 'replaced' });
  project.declare(base(), dashboard('D', [widget('R')]));
  let describes = 0;
  org.sim.intercept(({ path, body }) => {
    if (body?.runningUser) return { body: { ...body, runningUser: { id: '005000000000999AAA' } } };
    return /dashboards.*describe/.test(path) && describes++ === 0 ? refusal(403, 'FORBIDDEN', 'Not now.') : undefined;
  });
  expect([(await project.tryApply()).code, org.labels('Dashboard')]).toEqual([1, ['D']]);
  expect(trouble(await project.tryApply())).toContain('removed again');
  expect(org.labels('Dashboard')).toEqual([]);
});
