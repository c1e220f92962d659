import { expect, test } from 'vitest';
import { resolveTargets } from '../../src/engine/plan/targets.js';
import { builder, component } from '../support/hand-built.js';
import { actions, folder, report, world } from '../support/world.js';

const KNOWN = [
  ['report/Sales_EMEA', 'Europe'],
  ['report/Sales_US', 'Twin'],
  ['report/Won', 'Won *'],
  ['dashboard/Sales_Wall', 'Twin'],
].map(([address, label]) => ({ address, spec: { label } }));

test.each([
  ['report/sales_emea', ['report/sales_emea']],
  ['europe', ['report/Sales_EMEA']],
  ['dashboard/Twin', ['dashboard/Sales_Wall']],
  ['Won *', ['report/Won']],
  ['report/Sales_*', ['report/Sales_EMEA', 'report/Sales_US']],
  ['sales*l', ['dashboard/Sales_Wall']],
  ['*/*_*s', ['report/Sales_US']],
])('the target %s means %j', (typed, addresses) => expect(resolveTargets([typed], KNOWN)).toEqual(addresses));

test.each([
  ['Twin', /Name one of them: dashboard\/Sales_Wall or report\/Sales_US/],
  ['report/Lost_*', /No address fits/],
  ['report/Won*on', /No address fits/],
  ['Europa', /Did you mean Europe/],
])('the target %s is refused', (typed, message) => expect(() => resolveTargets([typed], KNOWN)).toThrow(message));

test('a pattern or a label also names what is to be deleted', async () => {
  const { project } = await world();
  project.declare(folder('Sales'), report('Sales_Old', { label: 'Former' }), report('Other'));
  await project.apply();
  project.declare(folder('Sales'), report('Sales_New'));
  expect(actions(await project.plan('--target report/Sales_*'))).toEqual([
    'create report/Sales_New',
    'delete report/Sales_Old',
  ]);
  expect(actions(await project.plan('--target Former'))).toEqual(['delete report/Sales_Old']);
});

test("a dashboard's label stands beside an API name of random letters, and can be the target", async () => {
  const { org, project } = await world();
  const make = builder(org);
  make.dashboard('Board', make.folder('Boards', 'Boards', undefined, 'dashboard'), [
    component(make.report('Deals', org.sim.orgId)),
  ]);
  await project.must('import --all');
  const titled = /dashboard\/[A-Za-z]{30}`? \((&#34;|")Board/;
  expect((await project.must('plan')).stdout).toMatch(titled);
  await project.apply();
  project.edit('analytics/dashboards/boards/board.yaml', 'runAs: lead@example.com', 'runAs: viewer');
  const text = (await project.must('plan --target Board')).stdout;
  expect(text.match(/dashboard\/\w{30}(?! \("Board"\))/)).toBeNull();
  expect((await project.must('plan --format markdown')).stdout).toMatch(titled);
  expect((await project.apply('--target Board')).stdout).toMatch(/Succeeded\n +~ dashboard\/\w{30} \("Board"\)/);
});
