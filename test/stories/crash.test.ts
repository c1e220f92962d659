// An apply dies after each of its writes in turn. A rerun from another checkout must finish the job.

import { expect, test } from 'vitest';
import { LEASE_MS } from '../../src/ledger/lock.js';
import { sfplan, start } from '../support/bin.js';
import { runs } from '../support/depth.js';
import { casesReport, casesType, deployed, VIA } from '../support/metadata-shapes.js';
import { basics, changing, without } from '../support/shapes.js';
import { ADMIN, CI_USER, report, world } from '../support/world.js';

const DERIVED_NAMES = { reportNameOnCreate: 'ignored', folderName: 'refused' };

const APPLY = 'apply --auto-approve --parallelism 1';

/** A deploy counts as two writes: when it is sent, and when its end is first asked for. */
const isWrite = ({ method, operation }) => method !== 'GET' && (!operation || /deploy/i.test(operation));

/** Kills the built command. False when the apply ended before its nth write. */
async function killAfterWrite(org, project, nth) {
  let writes = 0;
  const { child, done } = start(APPLY, project.dir, org.credentials('prod'));
  org.sim.intercept((request) => {
    // Spares the command its waits for the next second.
    org.sim.advanceClock(1000);
    if (!isWrite(request) || ++writes !== nth) return undefined;
    return { after: async () => void (child.kill('SIGKILL') && (await done)) };
  });
  const { signal } = await done;
  org.sim.intercept(undefined);
  return signal === 'SIGKILL';
}

/** The same as the org sees it, with no process to start: the nth write lands, and no later request arrives. */
async function cutOffAfterWrite(org, project, nth) {
  let writes = 0;
  org.sim.intercept((request) => {
    if (writes === nth) return { drop: 'before' };
    return isWrite(request) && ++writes === nth ? { drop: 'after' } : undefined;
  });
  await project.run(APPLY);
  org.sim.intercept(undefined);
  return writes === nth;
}

const dieAfterWrite = runs(cutOffAfterWrite, killAfterWrite);

const labelsOf = (documents, ...kinds) =>
  documents
    .filter(({ kind }) => kinds.includes(kind))
    .map(({ label }) => label)
    .sort();
const edited = changing(changing(basics(), 'Won', { label: 'Closed', description: 'Edited' }), 'Sales', {
  label: 'Selling',
  shares: [
    { group: 'Sales_Ops', access: 'view' },
    { group: 'Finance', access: 'edit' },
  ],
});

const SCENARIOS = {
  'the first apply': { crashing: basics() },
  'when the org derives names and another user reruns': {
    switches: DERIVED_NAMES,
    crashing: without(basics(), 'Daily'),
    user: ADMIN,
  },
  'when the manifests changed meanwhile': {
    switches: DERIVED_NAMES,
    crashing: [...basics(), report('Dropped')],
    rerun: changing(without(edited, 'Daily'), 'Overview', { label: 'Board' }),
  },
  'a subscription that goes to another report': {
    first: basics(),
    crashing: changing(basics(), 'Daily', { report: 'Won' }),
    writes: 5,
  },
  'the first apply by the Metadata API': { crashing: deployed() },
  'both transports, when the manifests changed meanwhile and another user reruns': {
    first: without(basics(), 'Daily'),
    crashing: [...changing(without(edited, 'Daily'), 'Won', VIA), casesType(), casesReport('Cases'), report('Fresh')],
    rerun: [...without(basics(), 'Daily'), casesType(), casesReport('Cases', { label: 'Renamed' })],
    user: ADMIN,
  },
  'updates and deletes, reverted meanwhile': {
    first: [...basics(), report('Old')],
    crashing: without(edited, 'Daily'),
    rerun: [...basics(), report('Old')],
  },
};

test.each(Object.keys(SCENARIOS))('%s', { timeout: 400_000 }, async (name) => {
  const { switches = {}, first, crashing, rerun = crashing, user = CI_USER, writes = 10 } = SCENARIOS[name];
  let nth = 1;
  for (; ; nth++) {
    const { org, project } = await world({ switches });
    if (first) {
      project.declare(first);
      await project.apply();
    }
    project.declare(crashing);
    if (!(await dieAfterWrite(org, project, nth))) break;
    org.sim.advanceClock(LEASE_MS + 2000);
    const other = project.clone();
    other.declare(rerun);
    expect((await other.plan('', { user })).drift, `after write ${nth}`).toEqual([]);
    await other.apply('', { user });
    await other.expectNoChanges('--refresh', { user });
    expect({
      nth,
      reports: org.labels(),
      dashboards: org.labels('Dashboard'),
      folders: org.folders(),
      notifications: org.notifications().length,
    }).toEqual({
      nth,
      reports: labelsOf(rerun, 'Report'),
      dashboards: labelsOf(rerun, 'Dashboard'),
      folders: labelsOf(rerun, 'ReportFolder', 'DashboardFolder'),
      notifications: labelsOf(rerun, 'Notification').length,
    });
  }
  expect(nth).toBeGreaterThan(writes);
});

test("a dead run's lock holds against another machine, and is taken at once on its own", async () => {
  const { org, project } = await world();
  project.declare(basics());
  await killAfterWrite(org, project, 6);
  expect((await project.tryApply()).stderr).toContain('locked');
  expect((await sfplan('apply --auto-approve', project.dir, org.credentials('prod'))).code).toBe(0);
});

test('an edit by someone else after a crash is still drift', async () => {
  const { org, project } = await world();
  project.declare(basics());
  await project.apply();
  project.declare(changing(basics(), 'Won', { description: 'From git' }));
  await killAfterWrite(org, project, 4);
  expect(org.report('Won').description).toBe('From git');
  org.editReport('Won', { description: 'By hand' });
  expect((await project.plan()).drift).toMatchObject([{ address: 'report/Won', by: ADMIN }]);
});

test('Ctrl-C ends the command cleanly', async () => {
  const { org, project } = await world();
  project.declare(basics());
  const { child, output, done } = start(APPLY, project.dir, org.credentials('prod'));
  org.sim.intercept(async ({ body }) => {
    if (!body?.reportMetadata) return;
    child.kill('SIGINT');
    await expect.poll(() => output.stderr, { timeout: 30_000 }).toContain('Stopping');
  });
  expect(await done).toMatchObject({ code: 1, stdout: expect.stringContaining('interrupted') });
  org.sim.intercept(undefined);
  expect(org.labels()).toHaveLength(1);
  await project.apply();
});
