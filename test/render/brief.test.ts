import { describe, expect, test } from 'vitest';
import { reporter } from '../../src/cli/progress.js';
import { fewerWarnings } from '../../src/render/brief.js';
import { casesType, VIA } from '../support/metadata-shapes.js';
import { checkout, folder, org as newOrg, report, world } from '../support/world.js';

const SALES = folder('Sales', { label: 'Sales Team', shares: [{ group: 'Sales_Ops', access: 'view' }] });
const reports = (count, more = {}) =>
  Array.from({ length: count }, (_, i) => report(`R${i}`, { ...VIA, label: `Report ${i}`, ...more }));
const linesOf = (text) => text.trimEnd().split('\n');

test.each([
  [20, /\+ report\/R0\n +\+ /],
  [21, /\+ report\/R0 \("Report 0"\)\n {2}\+ report/],
  [200, /\+ share\/report-folder\/Sales\/group:Sales_Ops \(view\)/],
  [201, /Changes\n {2}\+ report-folder\/Sales \("Sales Team"\): the folder, 199 reports, 1 share\n {2}Pass --verbose/],
])('a plan of %i creates', async (creates, expected) => {
  const { project } = await world();
  project.declare(SALES, reports(creates - 2));
  const { stdout } = await project.must('plan');
  expect(stdout).toMatch(expected);
  expect(stdout).toContain(`${creates} to create`);
  expect(stdout).toContain('Group Sales_Ops gains view access');
});

describe('with more than 200 creates', () => {
  test('updates, deletes and drift stay whole, and --verbose and JSON have everything', async () => {
    const { org, project } = await world();
    project.declare(SALES, report('Changed'), report('Edited'), report('Removed'));
    await project.apply();
    org.editReport('Edited', { description: 'By hand' });
    project.declare(SALES, report('Changed', { description: 'In git' }), report('Edited'), casesType(), reports(201));

    const verbose = (await project.must('plan --verbose')).stdout;
    expect(verbose.match(/label: "?Report \d+/g)).toHaveLength(201);
    expect((await project.plan()).changes).toHaveLength(205);
    const { stdout, stderr } = await project.apply('--overwrite-drift');
    expect(linesOf(stdout + stderr).length).toBeLessThan(70);
    for (const text of ['In git', 'By hand', '- report/Removed']) expect(stdout).toContain(text);
    expect(stdout.match(/\+ report-folder\/Sales.*: 201 reports\n/g)).toHaveLength(2);
    expect(stdout.match(/\+ In no folder: 1 report type\n/g)).toHaveLength(2);
    expect(stderr).toMatch(/Applying \[#+-+\] \d+\/205\n.*report\/Removed deleted/s);
  });

  test('each failure is shown, and what it held up is counted', async () => {
    const { project, org } = await world();
    project.declare(SALES, reports(201));
    const refusal = { status: 400, body: [{ errorCode: 'BAD_REQUEST', message: 'No more folders.' }] };
    org.sim.intercept(({ method, path }) =>
      method === 'POST' && path.endsWith('/folders') ? { respond: refusal } : undefined,
    );
    const { code, stdout, stderr } = await project.tryApply();
    expect([code, stderr]).toEqual([1, expect.stringContaining('report-folder/Sales failed')]);
    expect(stdout).toMatch(/Skipped\n.*: 201 reports, 1 share\n +It waits for report-folder\/Sales, which failed/);
    expect(stdout).toMatch(/Failed\n.*Sales\n.*No more folders/);
    expect(linesOf(stdout + stderr).length).toBeLessThan(50);
  });

  test('a promotion is short, and so is the plan that adopts what it read', async () => {
    const [uat, prod] = await Promise.all([newOrg({ name: 'uat' }), newOrg({ name: 'prod' })]);
    const author = checkout({ uat }, { state: 'file' });
    author.declare(SALES, reports(201));
    await author.apply();
    const project = checkout({ uat, prod });
    const { all } = await project.must('promote --from uat --to prod --all --via metadata --auto-approve');
    expect(linesOf(all).length).toBeLessThan(120);
    for (const task of ['Reading', 'Merging', 'Applying']) expect(all).toMatch(new RegExp(`${task} \\[#+\\] 20`));
    const { stdout } = await project.must('plan --env uat');
    expect(stdout).toContain('= report-folder/Sales ("Sales Team"): the folder, 201 reports');
  });
});

test('warnings of one kind are cut at 20, and errors never', () => {
  const many = (severity, code) => Array.from({ length: 25 }, (_, i) => ({ severity, code, message: `${code} ${i}` }));
  const all = [...many('warning', 'a'), ...many('error', 'b'), ...many('warning', 'c')];
  const kept = fewerWarnings(all, ({ code }) => code !== 'c');
  expect(kept).toEqual([
    ...all.slice(0, 20),
    expect.objectContaining({ message: expect.stringContaining('5 more warnings') }),
    ...all.slice(25),
  ]);
});

test('a bar follows counts that jump, and a message starts on a line of its own', () => {
  let text = '';
  const emit = reporter({ isTerminal: true, write: (more) => (text += more) });
  for (const done of [0, 2501]) emit({ type: 'progress', task: 'Reading', done, total: 4000 });
  emit({ type: 'notice', message: 'Waiting.' });
  expect(text).toMatch(/^\rReading \[-+\] 0\/4000\rReading \[#+-+\] 2501\/4000\nWaiting\.\n$/);
});
