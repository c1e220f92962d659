// Which record a manifest means, and what the org calls it.
import { expect, test } from 'vitest';
import { applied, base, refusal } from '../../support/mishaps.js';
import { checkout, dashboard, folder, org as makeOrg, report, widget, world } from '../../support/world.js';

test("a sandbox copy's hints outlast an apply of part of the project", async () => {
  const { org, project } = await world();
  project.declare(base(), dashboard('D', [widget('R')]));
  await project.apply();
  const box = await makeOrg({}, await org.sim.sandboxCopy('uat'));
  const p = checkout({ uat: box });
  p.declare(base(), dashboard('D', [widget('R')], { label: 'New label' }));
  await p.apply('--target report/R');
  await p.apply('--overwrite-drift');
  expect(box.labels('Dashboard')).toHaveLength(1);
});

test('a server error is not taken for a refusal of the name, and a name that was not granted is told', async () => {
  const { org, project } = await world();
  project.declare(folder('Sales', { label: 'Revenue Team' }));
  org.sim.intercept(({ body }) =>
    body?.name === 'Sales' ? refusal(500, 'UNKNOWN_EXCEPTION', 'Unexpected.') : undefined,
  );
  expect([(await project.tryApply()).code, org.folders()]).toEqual([1, []]);
  org.sim.intercept(undefined);
  org.sim.switches.folderName = 'refused';
  expect((await project.apply()).stdout).toContain('has the API name Revenue_Team');
});

test('the PATCH that sets a name sends no scope that the org would refuse', async () => {
  const { org } = await applied(report('Wanted', { label: 'Other' }), {
    reportNameOnCreate: 'ignored',
    returnedScopeRefused: true,
  });
  expect(org.report('Other').developerName).toBe('Wanted');
});
