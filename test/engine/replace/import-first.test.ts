import { join } from 'node:path';
import { expect, test } from 'vitest';
import { shipping } from '../../support/dx.js';
import { OPEN, seedOrg, xmlOf } from '../../support/metadata.js';
import { checkout, folder, org, ROOT, report } from '../../support/world.js';

const COMMAND = 'replace --column Delivery__c.Hours__c --with Delivery__c.Due__c --import --env prod';
const deliveries = (name, column) =>
  report(name, {
    type: 'OpportunityCustomEntity$Delivery__c',
    columns: ['OPPORTUNITY_NAME', column],
    groupBy: undefined,
    measures: undefined,
  });

/** An org with reports that another project made, and an empty project. */
async function unmanaged(forgotten = ['report/Hours', 'report/Plain', 'report-folder/Sales']) {
  const prod = await org();
  const other = checkout({ prod }, {}, undefined, { project: 'other' });
  other.declare(folder('Sales'), deliveries('Hours', 'Delivery__c.Hours__c'), deliveries('Plain', 'Delivery__c.Name'));
  await other.apply();
  await other.must(['forget', ...forgotten, '--auto-approve']);
  return { prod, project: checkout({ prod }) };
}

test('imports what uses the field, replaces it, and applies with no drift', async () => {
  const { prod, project } = await unmanaged();
  const before = project.files();
  expect((await project.must(`${COMMAND} --dry-run`)).stdout).toMatch(/^\+columns: .*Delivery__c.Due__c/m);
  expect(project.files()).toEqual(before);

  expect((await project.json(COMMAND)).imported.addresses.sort()).toEqual(['report-folder/Sales', 'report/Hours']);
  expect(prod.report('Hours').detailColumns).toContain('Delivery__c.Hours__c');
  await project.apply();
  expect(prod.report('Hours').detailColumns).toEqual(['OPPORTUNITY_NAME', 'Delivery__c.Due__c']);
  await project.expectNoChanges('--refresh');
});

test('an edit in the org after the import is still drift', async () => {
  const { prod, project } = await unmanaged();
  await project.must(COMMAND);
  prod.editReport('Hours', { description: 'Edited since' });
  expect((await project.plan()).drift).toMatchObject([{ address: 'report/Hours', reason: 'unmanaged' }]);
});

test('what another project manages is not settled', async () => {
  const { project } = await unmanaged(['report/Plain']);
  const { code, stdout } = await project.run(COMMAND);
  expect([code, stdout]).toEqual([1, expect.stringMatching(/Not settled\n {2}report\/Hours, column/)]);
});

test('it takes report types and dashboards too', async () => {
  const prod = await org(OPEN);
  const files = await seedOrg(prod.sim, join(ROOT, 'examples/shipping/force-app'));
  const renamed = Object.entries(files).map(([path, xml]) => [path, xml.replaceAll('Region__c', 'Territory__c')]);
  await prod.sim.adoptSchema(Object.fromEntries(renamed));
  const project = checkout({ prod }, {}, shipping().dir);
  await project.must('replace --column Account.Region__c --with Account.Territory__c --import');
  await project.apply();
  await project.must('uses --column Account.Region__c --detailed-exitcode');
  expect((await xmlOf(prod.sim, 'Late_in_EMEA'))[1]).toMatch(/Shipments__r\$Region__c.*Account\$Territory__c/s);
});
