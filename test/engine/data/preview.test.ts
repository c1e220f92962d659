import { expect, test } from 'vitest';
import { allowanceOf } from '../../../src/engine/data/allowance.js';
import { changing, everything, without } from '../../support/shapes.js';
import { folder, report, world } from '../../support/world.js';

const LARGE = { filters: [{ column: 'AMOUNT', operator: 'greaterOrEqual', value: 185000 }] };
const documents = [folder('Sales'), report('Deals'), report('Steady')];

/** A harmless-looking filter that drops half of the sample org's 48 opportunities. */
async function halved(options = {}) {
  const { org, project } = await world(options);
  project.declare(documents);
  await project.apply();
  project.declare(changing(documents, 'Deals', LARGE));
  org.forgetRequests();
  return { org, project };
}

const runsIn = (org) => org.sim.requests.filter(({ path }) => path.includes('/reports/query'));
const rows = ({ previews }) => previews.map(({ address, before, after }) => [address, before?.rows, after?.rows]);

test('is off unless asked for', async () => {
  const { org, project } = await halved();
  expect(await project.plan()).not.toHaveProperty('previews');
  expect(runsIn(org)).toEqual([]);
});

test('shows rows and grand totals before and after in every format, and never writes', async () => {
  const { org, project } = await halved();
  const sum = (value) => expect.arrayContaining([expect.objectContaining({ measure: 'sum(AMOUNT)', value })]);
  expect((await project.plan('--preview-data')).previews).toEqual([
    { address: 'report/Deals', before: { rows: 48, totals: sum(8700000) }, after: { rows: 24, totals: sum(6510000) } },
  ]);
  expect((await project.must('plan --preview-data')).stdout).toMatch(
    /Rows: 48 -> 24 \(-50%\)\n +Sum of Amount: \$8,700,000\.00 -> \$6,510,000\.00 \(-25\.2%\)/,
  );
  for (const format of ['markdown', 'html'])
    expect((await project.must(`plan --preview-data --format ${format}`)).stdout).toMatch(
      /Rows\D+48\D+24\D+50%.*8,700,000.*6,510,000/s,
    );
  expect(org.writes()).toEqual([]);
  expect(runsIn(org).map(({ path }) => path.split('?')[1])).toEqual(Array(8).fill('includeDetails=false'));
  expect(org.labels()).toEqual(['Deals', 'Steady']);
});

test('a saved plan shows its figures offline, and applies', async () => {
  const { org, project } = await halved();
  await project.must('plan --preview-data --out the.plan');
  org.forgetRequests();
  expect((await project.must('show the.plan')).stdout).toContain('Rows: 48 -> 24');
  expect(org.sim.requests).toEqual([]);
  await project.must('apply the.plan');
  await project.expectNoChanges();
});

test('a new report has no before, a deleted one no after, and a relabelled one runs once', async () => {
  const { org, project } = await halved();
  const fresh = report('Fresh', { ...LARGE, folder: 'Later', measures: ['max(AMOUNT)'] });
  project.declare(changing(without(documents, 'Deals'), 'Steady', { label: 'Still' }), folder('Later'), fresh);
  expect(rows(await project.plan('--preview-data')).sort()).toEqual([
    ['report/Deals', 48, undefined],
    ['report/Fresh', undefined, 24],
    ['report/Steady', 48, 48],
  ]);
  expect(runsIn(org)).toHaveLength(3);
});

test('"before" is what the org holds, though someone has edited it', async () => {
  const { org, project } = await halved();
  org.editReport('Deals', { reportFilters: [{ column: 'AMOUNT', operator: 'lessThan', value: '6000' }] });
  expect(rows(await project.plan('--preview-data'))).toEqual([['report/Deals', 1, 24]]);
});

test('every shape of report runs unsaved to the count that it has once saved', async () => {
  const { project } = await world();
  project.declare(everything());
  const { previews } = await project.plan('--preview-data');
  expect(previews.map(({ skipped }) => skipped)).toEqual(Array(4).fill(undefined));
  await project.apply();
  for (const { address, after } of previews)
    expect((await project.must(`run ${address} --live --format csv`)).stdout.split('\n')).toHaveLength(after.rows + 2);
});

test('a side that does not run is said so, and spares the other side and the plan', async () => {
  const { org, project } = await halved();
  const respond = { status: 400, body: [{ errorCode: 'BAD_REQUEST', message: 'Obsolete.' }] };
  org.sim.intercept(({ body }) => (body?.reportMetadata?.reportFilters.length === 0 ? { respond } : undefined));
  const { code, stdout } = await project.run('plan --preview-data --detailed-exitcode');
  expect(code).toBe(2);
  expect(stdout).toMatch(/Rows: - -> 24\n.*Not run: As it is: .*Obsolete\./s);
});

test('a comparison that the hourly allowance cannot pay for in full is skipped, in every format', async () => {
  const { org, project } = await halved({ extend: { limits: { HourlySyncReportRuns: 3 } } });
  project.declare(folder('Sales'), report('Deals', LARGE), report('Steady', LARGE));
  const { previews } = await project.plan('--preview-data');
  expect(previews.map(({ after, skipped }) => after?.rows ?? skipped)).toEqual([
    24,
    expect.stringContaining('3 report runs an hour'),
  ]);
  for (const format of ['text', 'markdown', 'html'])
    expect((await project.must(`plan --preview-data --format ${format}`)).stdout).toContain('3 report runs an hour');
  expect(runsIn(org).map(({ status }) => status)).toEqual([200, 200]);
});

test.each([
  ['HourlySyncReportRuns', 500, 20],
  ['HourlyDashboardRefreshes', 200, 8],
])('where the org tells no limits, %s is held to %i an hour and %i at once', async (name, hourly, atOnce) => {
  const spend = await allowanceOf({ cached: async () => null }, name);
  let [running, most] = [0, 0];
  async function task() {
    most = Math.max(most, ++running);
    await new Promise(setImmediate);
    running--;
  }
  const settled = await Promise.allSettled(Array.from({ length: hourly + 5 }, () => spend(task)));
  expect(settled.flatMap(({ reason }) => reason?.code ?? [])).toEqual(Array(5).fill('org-limit'));
  expect(most).toBe(atOnce);
});
