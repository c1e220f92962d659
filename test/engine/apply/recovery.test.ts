// Running the same command again is the recovery.
import { describe, expect, test } from 'vitest';
import { digestOf, hashOf } from '../../../src/engine/plan/make-plan.js';
import { LEASE_MS } from '../../../src/ledger/lock.js';
import { applied, base, DAILY, dieAt, documentId, isWriteTo, once, REFUSED, saved } from '../../support/mishaps.js';
import { ADMIN, CI_USER, dashboard, folder, notification, report, widget, world } from '../../support/world.js';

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

test('a run that dies while the next one is listing the org leaves no duplicate', async () => {
  const { org, project } = await applied();
  project.declare(base(), report('A'), report('B'));
  const next = project.clone();
  const signal = () => {
    const made = {};
    made.promise = new Promise((resolve) => Object.assign(made, { resolve }));
    return made;
  };
  const [pending, listed, dead] = [signal(), signal(), signal()];
  let [creates, isDead] = [0, false];
  org.sim.intercept(async ({ method, path, user }) => {
    if (user === ADMIN) {
      // The next run lists the reports before the first makes any, and reads the lock after it has died.
      if (path.includes('FROM%20Report')) return { after: () => void listed.resolve() };
      if (path.includes(documentId(org, 'lock'))) await dead.promise;
      return undefined;
    }
    if (method === 'POST' && path.endsWith('/analytics/reports')) {
      pending.resolve();
      await listed.promise;
      creates += 1;
      return undefined;
    }
    isDead ||= creates === 2;
    return isDead ? DAILY : undefined;
  });
  const first = project.tryApply('--parallelism 1');
  await pending.promise;
  const second = next.tryApply('', { user: ADMIN });
  await first;
  org.sim.advanceClock(LEASE_MS + 5000);
  dead.resolve();
  expect([(await second).code, org.labels()]).toEqual([0, ['A', 'B', 'R']]);
});

test('a report that is made by hand between the listing and the lock is not doubled', async () => {
  const { org, project } = await applied();
  project.declare(base(), report('A'));
  once(org, isWriteTo(documentId(org, 'lock')), () => {
    org.ui('POST', '/analytics/reports', {
      reportMetadata: { name: 'A', folderId: org.idOf('Folder', 'Sales'), reportType: { type: 'Opportunity' } },
    });
  });
  expect([(await project.tryApply()).stderr, org.labels()]).toEqual([expect.stringContaining('drift'), ['A', 'R']]);
});

describe("the deployer's own edit by hand, after the daily limit stopped an apply", () => {
  const isWrite = ({ method, path }) => method !== 'GET' && path.includes('/analytics/reports');

  test.each([
    ['before its update', isWrite, 'R'],
    [
      'after its update',
      ({ path }, state) =>
        state.wrote
          ? true
          : void Object.assign(state, { wrote: path.includes('/analytics/reports/') && !path.includes('describe') }),
      'R',
    ],
    [
      'after its create',
      ({ method, path }, state) =>
        state.wrote ? true : void Object.assign(state, { wrote: method === 'POST' && path.endsWith('/reports') }),
      'New',
    ],
  ])('is drift: %s', async (_, when, label) => {
    const { org, project } = await applied();
    project.declare(
      label === 'R' ? [...base().slice(0, 2), report('R', { description: 'From git' })] : [...base(), report('New')],
    );
    const state = {};
    await dieAt(org, project, (request) => when(request, state));
    expect((await project.plan()).drift).toEqual([]);
    org.editReport(label, { description: 'By hand' }, CI_USER);
    expect([(await project.tryApply()).stderr, org.report(label).description]).toEqual([
      expect.stringContaining('drift'),
      'By hand',
    ]);
  });
});

describe('a saved plan that is run again', () => {
  const withoutIds = (plan) => {
    const changes = plan.changes.map(({ id: _, ...change }) => change);
    const old = { ...plan, formatVersion: 1, afterRun: undefined, digest: undefined, changes };
    return { ...old, digest: hashOf(old) };
  };

  test.each([
    ['names the record', (plan) => plan],
    ['is from before deletes named their record', withoutIds],
  ])('does not delete a report that was made again, when it %s', async (_, asSaved) => {
    const { org, project } = await applied([report('Old')]);
    project.declare(base());
    project.write('delete.plan', JSON.stringify(asSaved(await project.plan())));
    await project.must('apply delete.plan');
    org.sim.emptyRecycleBin();
    project.declare(base(), report('Old'));
    await project.apply();
    expect([(await project.run('apply delete.plan')).stderr, org.labels()]).toEqual([
      expect.stringContaining('stale'),
      ['Old', 'R'],
    ]);
  });

  test('finishes what it left half done', async () => {
    const { org, project } = await applied();
    project.declare(base(), report('A'), report('B'));
    org.sim.intercept(({ body }) => (body?.reportMetadata?.name === 'A' ? REFUSED : undefined));
    expect((await saved(project)).code).toBe(1);
    org.sim.intercept(undefined);
    await project.must('apply p.json');
    expect(org.labels()).toEqual(['A', 'B', 'R']);
  });

  test('is not stale because an access note was reworded', async () => {
    const { project } = await applied();
    project.declare(base(), dashboard('Board', [widget('R')]));
    const plan = await project.plan();
    const reworded = { ...plan, access: plan.access.map((note) => ({ ...note, message: 'In other words.' })) };
    expect(reworded.access).not.toEqual([]);
    project.write('p.json', JSON.stringify({ ...reworded, digest: digestOf(reworded) }));
    await project.must('apply p.json');
  });
});
