// What a command costs in API calls. Times are the benchmark's business.
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FOLDERS, generate, reportFile, SHARES } from '../../../scripts/bench/project.mjs';
import { casesReport, casesType, VIA } from '../../support/metadata-shapes.js';
import { basics } from '../../support/shapes.js';
import { actions, checkout, folder, org as newOrg, report, world } from '../../support/world.js';

const SIZE = { reports: 2000, dashboards: 100 };
const RESOURCES = SIZE.reports + SIZE.dashboards + FOLDERS;

test('the cost follows what changed, not what exists', { timeout: 300_000 }, async () => {
  const org = await newOrg();
  const project = checkout({ local: org });
  generate(project.dir, SIZE);
  async function calls(work) {
    org.forgetRequests();
    await work();
    return org.sim.requests.length;
  }

  expect(await calls(() => project.apply())).toBeLessThanOrEqual(2.2 * (RESOURCES + SHARES));
  expect(await calls(() => project.expectNoChanges())).toBeLessThanOrEqual(40);
  expect(readdirSync(project.dir).sort()).toEqual(['analytics', 'sfplan.yaml']);

  project.edit(reportFile(7), 'value: 7 ', 'value: 70 ');
  const [firstRun] = org.query("SELECT Id FROM Document WHERE Name = 'sfplan.bench.run1'");
  expect(await calls(() => project.apply())).toBeLessThanOrEqual(60);
  expect(org.writes().filter(({ path }) => path.includes(firstRun.Id))).toEqual([]);

  org.editReport('Sample Report 1234', { description: 'By hand' });
  const plan = await project.plan();
  expect([actions(plan), plan.drift.length]).toEqual([['update report/Report_1234'], 1]);
  expect(await project.plan('--refresh')).toEqual(plan);

  const empty = checkout({ local: org });
  generate(empty.dir);
  expect(await calls(() => empty.must('import --all'))).toBeLessThanOrEqual(1.1 * RESOURCES);
});

test('a name that needs a PATCH costs one call more, and a report type is described once', async () => {
  const costs = [];
  for (const reportNameOnCreate of ['honoured', 'ignored']) {
    const { org, project } = await world({ switches: { reportNameOnCreate } });
    project.declare(
      basics()[0],
      Array.from({ length: 30 }, (_, i) => report(`R${i}`, { label: `Other ${i}` })),
    );
    await project.apply();
    costs.push(org.sim.requests.length);
    expect(org.sim.requests.filter(({ path }) => path.includes('/reportTypes'))).toHaveLength(1);
  }
  expect(costs[1] - costs[0]).toBe(30);
});

test.each([
  ['', 16],
  ['--parallelism 3', 3],
])('apply %s keeps %i requests in flight', async (flags, expected) => {
  const { org, project } = await world();
  project.declare(Array.from({ length: 48 }, (_, i) => report(`R${i}`, { folder: 'unfiled$public' })));
  // Each create waits until as many as expected have come, so fewer would never finish.
  const waiting = [];
  let [inFlight, most] = [0, 0];
  org.sim.intercept(async ({ body }) => {
    if (!body?.reportMetadata) return;
    most = Math.max(most, ++inFlight);
    await new Promise(
      (go) => waiting.push(go) === expected && setImmediate(() => waiting.splice(0).map((each) => each())),
    );
    inFlight--;
  });
  await project.apply(flags);
  expect(most).toBe(expected);
});

test('new report types cost no describe, unless a filter of their reports needs the field', async () => {
  const { org, project } = await world();
  const filtered = (operator, value) => ({ filters: [{ column: 'Account.Cases$Subject', operator, value }] });
  project.declare(
    folder('Sales'),
    report('Standard', { ...VIA, standardFilters: { terr: 'all' } }),
    [filtered('contains', 'Late'), filtered('notEqual', ''), filtered('equals', 'Late')].flatMap((keys, i) => [
      casesType({ name: `Type_${i}`, label: `Type ${i}` }),
      casesReport(`Report_${i}`, { type: `Type_${i}__c`, scope: 'organization', dateFilter: 'none', ...keys }),
    ]),
  );
  expect((await project.apply()).stdout).not.toContain('warning');
  expect(org.sim.requests.flatMap(({ path }) => /reportTypes\/(Type.*)/.exec(path)?.[1] ?? [])).toEqual(['Type_2__c']);
});
