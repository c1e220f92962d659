// Seeded histories of everything that can go wrong, over each transport and a mix. Nothing may be lost, doubled or opened.
import * as fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LEASE_MS } from '../../src/ledger/lock.js';
import { runs } from '../support/depth.js';
import { BUSY, DAILY, REFUSED } from '../support/mishaps.js';
import { spyOnFs } from '../support/spy-fs.js';
import { ADMIN, CI_USER, dashboard, dashboardFolder, folder, report, widget, world } from '../support/world.js';

const VIAS = { rest: ['rest'], metadata: ['metadata'], mixed: ['rest', 'metadata'] };
const NAMES = ['A', 'B', 'Secret'];
const FLAGS = '--auto-approve --allow-mass-delete --parallelism 1';

/** Sales is shared with everyone only in the states where Secret is not in it. */
function manifests(vias) {
  const via = fc.constantFrom(...vias);
  const keys = fc.record({ via, folder: fc.constantFrom('Sales', 'Vault'), description: fc.constantFrom('a', 'b') });
  return fc
    .record({
      reports: fc.dictionary(fc.constantFrom(...NAMES), keys, { minKeys: 1 }),
      board: fc.option(via, { freq: 2 }),
    })
    .map(({ reports, board }) => [
      folder('Sales', { shares: reports.Secret?.folder === 'Sales' ? [] : [{ organization: true, access: 'view' }] }),
      folder('Vault'),
      dashboardFolder('Boards'),
      ...Object.entries(reports).map(([name, more]) => report(name, more)),
      ...(board
        ? [
            dashboard(
              'Board',
              Object.keys(reports).map((name) => widget(name)),
              { via: board },
            ),
          ]
        : []),
    ]);
}

const MISHAPS = [
  'none',
  'flaky',
  'outage',
  'refusal',
  'lost lease',
  'full disk',
  'edit at a read',
  'edit at a retry',
  'edit before',
];
const COMMANDS = ['apply', 'apply', 'saved plan', 'old saved plan', 'rollback', 'pull'];

const stepOver = (vias) =>
  fc.record({
    documents: manifests(vias),
    command: fc.constantFrom(...COMMANDS),
    mishap: fc.constantFrom(...MISHAPS),
    at: fc.integer({ min: 1, max: 30 }),
    editor: fc.constantFrom(ADMIN, CI_USER),
  });

async function history(settings) {
  const { org, project } = await world({}, settings);
  /** By label: edits made by hand that nobody has asked to discard. */
  const edits = new Map();
  const exposures = [];
  let made = 0;
  /** After a rollback or an old saved plan, the org may lack what the files declare. */
  let hasLeftFiles = false;

  function edit(label, editor) {
    if (!label) return;
    edits.set(label, `By hand ${++made}`);
    org.editReport(label, { description: edits.get(label) }, editor);
  }

  function watchAccess() {
    const sales = org.idOf('Folder', 'Sales');
    const isInside = org
      .query("SELECT OwnerId FROM Report WHERE Name = 'Secret'")
      .some(({ OwnerId }) => OwnerId === sales);
    if (isInside && org.shares('Sales').some(({ shareType }) => shareType === 'organization')) exposures.push(made);
  }

  /** The report that a request names: by id over REST, and by member in a retrieve. */
  const reportIn = ({ path, operation, body }) =>
    org
      .labels()
      .find((label) =>
        operation === 'retrieve' ? body.includes(`/${label}<`) : path.includes(org.idOf('Report', label)),
      );

  function interceptor({ mishap, at, editor }) {
    let [n, isDone, isAway] = [0, false, false];
    return async (request) => {
      if (request.method !== 'GET') watchAccess();
      if (isAway) return undefined;
      n += 1;
      const isDue = !isDone && n >= at;
      const isWrite = request.operation ? request.operation === 'deploy' : request.method !== 'GET';
      const isRead = request.operation === 'retrieve' || /reports\/.*describe/.test(request.path);
      if (mishap === 'flaky') return (n + at) % 7 === 0 ? { drop: n % 2 ? 'before' : 'after' } : undefined;
      if (mishap === 'outage') return n > at + 8 ? DAILY : n === at + 8 ? { drop: 'after' } : undefined;
      if (mishap === 'refusal' && isDue && isWrite && !request.path.includes('/sobjects')) {
        isDone = true;
        return REFUSED;
      }
      // Another run takes the lock while this one is stalled in a read, or in a write to the ledger.
      if (mishap === 'lost lease' && isDue && n > 10 && (!isWrite || request.path.includes('/sobjects'))) {
        [isDone, isAway] = [true, true];
        org.sim.advanceClock(LEASE_MS + 2000);
        if (settings.state !== 'file') await project.clone().run(`apply ${FLAGS}`);
        isAway = false;
      }
      const isMoment =
        mishap === 'edit at a read' ? isDue && isRead : mishap === 'edit at a retry' && !isDone && isWrite;
      const label = isMoment ? reportIn(request) : undefined;
      if (!label) return undefined;
      isDone = true;
      // Within a read-back the deployer's own edit cannot be told from what the org saved, so that one is somebody else's.
      edit(label, isRead ? ADMIN : editor);
      return isRead ? undefined : BUSY;
    };
  }

  /** The nth file that is written is cut short, with no error. */
  function fillDisk(nth) {
    let writes = 0;
    return spyOnFs('writeFileSync').mockImplementation((file, bytes) => {
      const whole = Buffer.from(bytes);
      const descriptor = typeof file === 'number' ? file : fs.openSync(file, 'w');
      fs.writeSync(descriptor, ++writes === nth ? whole.subarray(0, whole.length >> 1) : whole);
      if (descriptor !== file) fs.closeSync(descriptor);
    });
  }

  /** A pull keeps every manifest, but for those of what a rollback or an old plan deleted. That pull is then reverted, as in git. */
  function checkPulled(before) {
    const analytics = join(project.dir, 'analytics');
    const namesIn = (text) => [...text.matchAll(/^name: (.*)/gm)].map(([, name]) => name);
    const kept = fs.existsSync(join(analytics, 'all.yaml')) ? namesIn(project.read('analytics/all.yaml')) : [];
    if (!hasLeftFiles) return expect(kept).toEqual(namesIn(before));
    const held = [...org.labels(), ...org.labels('Dashboard')];
    expect(kept).toEqual(expect.arrayContaining(namesIn(before).filter((name) => held.includes(name))));
    fs.rmSync(analytics, { recursive: true, force: true });
    project.write('analytics/all.yaml', before);
  }

  /** Saves the plan of each `old saved plan` step now, so that the steps before it make it stale. */
  async function saveOldPlans(steps) {
    const files = project.read('analytics/all.yaml');
    for (const [n, { command, documents }] of steps.entries()) {
      if (command !== 'old saved plan') continue;
      project.declare(documents);
      await project.must(`plan --out ${n}.plan`);
    }
    project.write('analytics/all.yaml', files);
  }

  async function take(step, n) {
    const { documents, command, mishap, at, editor } = step;
    if (command === 'apply' || command === 'saved plan') project.declare(documents);
    if (mishap === 'edit before' || command === 'pull') edit(org.labels()[at % 3], editor);
    if (command === 'saved plan') await project.must(`plan --out ${n}.plan`);
    const files = project.read('analytics/all.yaml');
    const run =
      { apply: `apply ${FLAGS}`, rollback: `rollback ${FLAGS}`, pull: 'pull' }[command] ??
      `apply ${n}.plan --allow-mass-delete --parallelism 1`;

    org.sim.intercept(interceptor(step));
    const fullDisk = mishap === 'full disk' ? fillDisk(1 + (at % 3)) : undefined;
    const { code, stderr } = await project.run(run);
    fullDisk?.mockReset();
    org.sim.intercept(undefined);
    org.sim.advanceClock(LEASE_MS + 2000);

    expect(stderr).not.toMatch(/\.plan.*cannot be read/);
    watchAccess();
    const labels = org.labels();
    expect({ exposures, labels, boards: org.labels('Dashboard').length <= 1 }).toEqual({
      exposures: [],
      labels: [...new Set(labels)],
      boards: true,
    });
    expect([...edits.keys()].map((label) => labels.includes(label) && org.report(label).description)).toEqual([
      ...edits.values(),
    ]);
    if (command === 'rollback' || command === 'old saved plan') hasLeftFiles = true;
    if (command === 'pull') checkPulled(files);
    if (command === 'apply' && code === 0 && edits.size === 0) await project.expectNoChanges();
    if (edits.size > 0 && at % 2 === 0) await settle();
  }

  async function settle() {
    org.sim.intercept((request) => void (request.method !== 'GET' && watchAccess()));
    await project.must(`apply ${FLAGS}${edits.size > 0 ? ' --overwrite-drift' : ''}`);
    org.sim.intercept(undefined);
    edits.clear();
    await project.expectNoChanges('--refresh');
    expect(exposures).toEqual([]);
  }

  return { org, project, saveOldPlans, take, settle };
}

const RUNS = Number(process.env.SFPLAN_HISTORIES ?? runs(4, 40));

test.each([
  ['rest', {}],
  ['rest', { state: 'file' }],
  ['metadata', {}],
  ['mixed', {}],
])('over %s, with %j, nothing is lost, doubled or opened', { timeout: 3_000_000 }, async (name, settings) => {
  const steps = fc.array(stepOver(VIAS[name]), { minLength: 3, maxLength: 4 });
  const property = fc.asyncProperty(manifests(VIAS[name]), steps, async (first, later) => {
    const { org, project, saveOldPlans, take, settle } = await history(settings);
    project.declare(first);
    await settle();
    await saveOldPlans(later);
    for (const [n, step] of later.entries()) await take(step, n);
    await settle();
    const declared = [...project.read('analytics/all.yaml').matchAll(/^kind: Report\nname: (.*)/gm)].map(
      ([, label]) => label,
    );
    expect(org.labels()).toEqual(declared.sort());
    await org.sim.close();
  });
  await fc.assert(property, { seed: 10, numRuns: RUNS, endOnFailure: true });
});
