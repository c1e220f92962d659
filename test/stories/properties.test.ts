import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LEASE_MS } from '../../src/ledger/lock.js';
import { runs } from '../support/depth.js';
import { everything } from '../support/shapes.js';
import {
  ADMIN,
  CI_USER,
  dashboard,
  dashboardFolder,
  folder,
  notification,
  report,
  widget,
  world,
  yaml,
} from '../support/world.js';

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const filter = fc.constantFrom(
  { column: 'AMOUNT', operator: 'greaterThan', value: 100000 },
  { column: 'WON', operator: 'equals', value: false },
  { column: 'TYPE', operator: 'equals', value: ['New Business', 'Renewal'] },
  { column: 'CREATED_DATE', operator: 'lessThan', value: '2026-07-01' },
);
const shares = fc.uniqueArray(
  fc
    .tuple(
      fc.constantFrom({ group: 'Finance' }, { role: 'CEO' }, { user: 'lead@example.com' }, { organization: true }),
      fc.constantFrom('view', 'edit'),
    )
    .map(([who, access]) => ({ ...who, access })),
  { selector: (share) => Object.keys(share)[0], maxLength: 3 },
);
const reportKeys = fc.record({
  folder: fc.constantFrom('Sales', 'Deep'),
  description: maybe(fc.constantFrom('a', 'b')),
  filters: fc.array(filter, { maxLength: 2 }),
  scope: maybe(fc.constant('team')),
  suffix: fc.constantFrom('', ' v2'),
});

const manifests = fc
  .record({
    shares: maybe(shares),
    reports: fc.dictionary(fc.constantFrom('A', 'B', 'C'), reportKeys, { maxKeys: 3 }),
    board: maybe(fc.constantFrom('bar', 'donut')),
    hour: maybe(fc.nat(23)),
  })
  .map(({ shares: list, reports, board, hour }) => {
    const names = Object.keys(reports);
    return [
      folder('Sales', { shares: list }),
      folder('Deep', { parent: 'Sales' }),
      dashboardFolder('Boards'),
      ...Object.entries(reports).map(([name, { suffix, ...keys }]) => report(name, { ...keys, label: name + suffix })),
      ...(board
        ? [
            dashboard(
              'Board',
              names.map((name) => widget(name, { type: board })),
            ),
          ]
        : []),
      ...(hour !== undefined && reports.A
        ? [notification('Mail', { report: 'A', schedule: { frequency: 'daily', hour } })]
        : []),
    ];
  });

const UNREACHABLE = {
  respond: { status: 403, body: [{ errorCode: 'REQUEST_LIMIT_EXCEEDED', message: 'TotalRequests Limit exceeded.' }] },
};
const FAULTS = {
  none: () => undefined,
  flaky: (n, at) => ((n + at) % 5 === 0 ? { drop: n % 2 ? 'before' : 'after' } : undefined),
  // The run gets no further, and cannot save its ledger or free its lock: to the org, a crash.
  outage: (n, at) => (n > at ? UNREACHABLE : n === at ? { drop: 'after' } : undefined),
  refusal: (n, at, { method }) =>
    n >= at && n < at + 4 && method !== 'GET'
      ? { respond: { status: 400, body: [{ errorCode: 'BAD_REQUEST', message: 'No.' }] } }
      : undefined,
};

const step = fc.record({
  documents: manifests,
  fault: fc.constantFrom(...Object.keys(FAULTS)),
  at: fc.integer({ min: 8, max: 45 }),
  byHand: fc.constantFrom('nothing', 'nothing', 'edit', 'delete'),
});
const switches = fc.record({
  reportNameOnCreate: fc.constantFrom('honoured', 'ignored', 'refused'),
  folderName: fc.constantFrom('honoured', 'refused'),
  nullClears: fc.boolean(),
  numberSeparators: fc.boolean(),
});

test.each([1, 2, 3, 4])(
  'random sequences of edits, faults and applies converge, and never touch what is not managed (seed %i)',
  { timeout: 400_000 },
  async (seed) => {
    const property = fc.asyncProperty(
      switches,
      fc.array(step, { minLength: 2, maxLength: 3 }),
      async (chosen, steps) => {
        const { org, project } = await world({ switches: chosen });
        const theirs = org.ui('POST', '/analytics/reports', {
          reportMetadata: { name: 'Theirs', folderId: org.sim.orgId, reportType: { type: 'Opportunity' } },
        }).reportMetadata.id;
        let touchedByHand = false;
        for (const { documents, fault, at, byHand } of steps) {
          project.declare(documents);
          if (!touchedByHand) expect((await project.plan()).drift).toEqual([]);
          let n = 0;
          org.sim.intercept((request) => FAULTS[fault](++n, at, request));
          const { code } = await project.tryApply('--overwrite-drift --allow-mass-delete --parallelism 1');
          org.sim.intercept(undefined);
          org.sim.advanceClock(LEASE_MS + 2000);
          if (code === 0) await project.expectNoChanges();
          const victim = org.labels().find((label) => label !== 'Theirs');
          if (code !== 0 || !victim || byHand === 'nothing') continue;
          touchedByHand = true;
          if (byHand === 'edit') org.editReport(victim, { description: 'By hand' });
          else org.sim.ui(ADMIN, 'DELETE', `/analytics/reports/${org.idOf('Report', victim)}`);
        }
        await project.apply(touchedByHand ? '--overwrite-drift --allow-mass-delete' : '--allow-mass-delete');
        await project.expectNoChanges('--refresh');
        const labels = (kind) =>
          steps
            .at(-1)
            .documents.filter((document) => document.kind === kind)
            .map(({ label }) => label);
        expect([org.labels(), org.labels('Dashboard'), org.folders()]).toEqual([
          [...labels('Report'), 'Theirs'].sort(),
          labels('Dashboard'),
          ['Boards', 'Deep', 'Sales'],
        ]);
        expect(org.notifications(CI_USER)).toHaveLength(labels('Notification').length);
        expect(org.writes().filter(({ path }) => path.includes(theirs))).toEqual([]);
        await org.sim.close();
      },
    );
    await fc.assert(property, { seed, numRuns: runs(8, 50), endOnFailure: true });
  },
);

test('the order of files and documents changes no byte of the plan', async () => {
  const { project } = await world();
  project.declare(everything());
  const expected = (await project.must('plan --format json')).stdout;
  const shuffled = fc.shuffledSubarray(everything(), { minLength: everything().length });
  // An empty file is warned of, so both files hold something.
  const cuts = fc.integer({ min: 1, max: everything().length - 1 });
  const property = fc.asyncProperty(shuffled, cuts, async (documents, cut) => {
    project.declare(documents.slice(0, cut));
    project.write(
      'analytics/a/more.yml',
      yaml(...documents.slice(cut).map((document) => Object.fromEntries(Object.entries(document).reverse()))),
    );
    expect((await project.must('plan --format json')).stdout).toBe(expected);
  });
  await fc.assert(property, { seed: 5, numRuns: runs(4, 10) });
});
