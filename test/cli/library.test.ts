import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import * as sfplan from '../../src/index.js';
import { ROOT, scratch } from '../support/world.js';

function example() {
  const dir = scratch();
  cpSync(join(ROOT, 'examples/revenue'), dir, { recursive: true });
  return dir;
}

test('the exports are the ones that were promised', () => {
  expect(Object.keys(sfplan).sort()).toEqual([
    'SfplanError',
    'apply',
    'catalog',
    'destroy',
    'forget',
    'impact',
    'init',
    'load',
    'plan',
    'replace',
    'simulate',
    'validate',
  ]);
});

test('a plan is plain data that apply runs, and nothing is written without approval', async () => {
  const events = [];
  const project = await sfplan.load({ dir: example(), variables: {}, onEvent: ({ type }) => events.push(type) });
  const plan = JSON.parse(JSON.stringify(await sfplan.plan(project)));
  expect(plan.summary).toEqual({ create: 10, update: 0, delete: 0, adopt: 0 });
  await expect(sfplan.apply(project)).rejects.toMatchObject({ code: 'not-approved' });
  await expect(sfplan.apply(project, { confirm: async () => false })).rejects.toMatchObject({ code: 'not-approved' });
  await expect(sfplan.apply(project, { plan: { ...plan, changes: [] } })).rejects.toMatchObject({
    code: 'plan-damaged',
  });
  expect(await sfplan.apply(project, { plan })).toMatchObject({ ok: true, run: 1, summary: { succeeded: 10 } });
  expect(events.filter((type) => type === 'step')).toHaveLength(10);
  expect((await sfplan.plan(project)).changes).toEqual([]);

  await sfplan.forget(project, ['notification/Friday_Pipeline'], { autoApprove: true });
  expect((await sfplan.plan(project)).adoptions).toEqual(['notification/Friday_Pipeline']);
  expect(await sfplan.destroy(project, { autoApprove: true })).toMatchObject({
    ok: true,
    plan: { summary: { delete: 6 } },
  });
});

test('init, validate and simulate work together, and a wrong project throws its diagnostics', async () => {
  const dir = scratch();
  await expect(sfplan.load({ dir })).rejects.toBeInstanceOf(sfplan.SfplanError);
  await sfplan.init({ dir });
  expect(await sfplan.validate({ dir })).toMatchObject({ ok: true, resources: 4 });
  const simulator = await sfplan.simulate({ dir });
  onTestFinished(simulator.close);
  const project = await sfplan.load({ dir, environment: 'local', variables: simulator.variables });
  expect((await sfplan.plan(project)).orgId).toBe(simulator.orgId);

  cpSync(join(dir, 'analytics/sample.yaml'), join(dir, 'analytics/twice.yaml'));
  await expect(sfplan.load({ dir, environment: 'local' })).rejects.toMatchObject({
    diagnostics: Array(4).fill({ code: 'duplicate-name', file: 'analytics/twice.yaml' }),
  });
});
