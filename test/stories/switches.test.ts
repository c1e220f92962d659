// Whichever way each unknown falls, an apply converges or fails by name.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SWITCHES } from '../../src/simulator/index.js';
import { runs } from '../support/depth.js';
import { basics, changing, everything, filtered } from '../support/shapes.js';
import { dashboardFolder, report, trouble, widget, world } from '../support/world.js';

/** Where the org refuses what the scenario asks, what the failure must say. */
const REFUSALS = {
  'shareTypes=basic': /share type|shareType/i,
  'documentsAvailable=false': /state: file/,
  'notificationHour=utc': /schedule: declared/,
  'dashboardMoves=false': /move it in Salesforce.*old definition was put back/,
};

async function scenario(switches) {
  const { org, project } = await world({ switches: { dashboardFilterCreation: 'allowed', ...switches } });
  const canFilter = org.sim.switches.dashboardFilterCreation === 'allowed';
  const first = [...everything(), dashboardFolder('Other'), ...(canFilter ? [filtered()] : [])];
  const edits = {
    Matrix: {
      ...Object.fromEntries(
        ['description', 'filters', 'filterLogic', 'scope', 'standardFilters', 'crossFilters'].map((key) => [
          key,
          undefined,
        ]),
      ),
      folder: 'Deep',
    },
    Gallery: {
      folder: 'Other',
      description: undefined,
      widgets: [widget('Won'), widget('Pipeline', { type: 'line', header: 'line' })],
    },
    Sales: {
      label: 'Selling',
      shares: [
        { role: 'VP_Sales', access: 'edit' },
        { organization: true, access: 'view' },
      ],
    },
    Weekly: { runAs: undefined, attachment: undefined, when: undefined },
  };
  const second = Object.entries(edits).reduce((documents, [name, keys]) => changing(documents, name, keys), first);
  const refusals = Object.entries(switches).flatMap(([name, value]) => REFUSALS[`${name}=${value}`] ?? []);

  for (const documents of [first, second, [...basics(), report('Matrix'), report('Top')]]) {
    project.declare(documents);
    const result = await project.tryApply('--allow-mass-delete');
    if (result.code !== 0) {
      expect(
        refusals.some((pattern) => pattern.test(trouble(result))),
        trouble(result),
      ).toBe(true);
      expect((await project.run('plan --detailed-exitcode')).code).not.toBe(0);
      return 'refused';
    }
    await project.expectNoChanges();
    await project.expectNoChanges('--refresh');
    expect(org.labels()).toEqual([...new Set(org.labels())]);
  }
  return 'converged';
}

const positions = Object.entries(SWITCHES).flatMap(([name, { values }]) =>
  values.slice(name === 'dashboardFilterCreation' ? 0 : 1).map((value) => [name, value]),
);

test.each(positions)('%s = %s', async (name, value) => {
  expect(await scenario({ [name]: value })).toBe(`${name}=${value}` in REFUSALS ? 'refused' : 'converged');
});

test('seeded combinations converge', async () => {
  const choices = Object.entries(SWITCHES).map(([name, { values }]) => [
    name,
    fc.constantFrom(...values.filter((value) => !(`${name}=${value}` in REFUSALS))),
  ]);
  await fc.assert(
    fc.asyncProperty(fc.record(Object.fromEntries(choices)), async (switches) => {
      expect(await scenario(switches)).toBe('converged');
    }),
    { seed: 7, numRuns: runs(3, 15), endOnFailure: true },
  );
});
