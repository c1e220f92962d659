// A field and the report that uses it arrive in one commit, and the org has neither.

import { expect, test } from 'vitest';
import { APP } from '../../support/dx.js';
import { builder } from '../../support/hand-built.js';
import { casesReport, withCaseColumns } from '../../support/metadata-shapes.js';
import {
  checkout,
  codes,
  dashboard,
  dashboardFolder,
  folder,
  org as newOrg,
  report,
  scratch,
  widget,
} from '../../support/world.js';
import { document } from '../../support/xml.js';

const CARRIER = 'Opportunity.Carrier__c';
const fileOf = (field, root = APP) => `${root}/objects/${field.replace('.', '/fields/')}.field-meta.xml`;
const WITH_FIELD = { extend: { reportTypes: [{ name: 'Opportunity', columns: [{ name: CARRIER }] }] } };

/** The project is in a directory of a DX project. */
async function repository(documents, files = [fileOf(CARRIER)], options = {}) {
  const org = await newOrg(options);
  const project = checkout({ prod: org }, {}, `${scratch()}/reporting`);
  project.declare(folder('Sales'), documents);
  project.write('../sfdx-project.json', '{ "packageDirectories": [{ "path": "force-app" }] }');
  for (const file of files) project.write(`../${file}`, document('CustomField', '<type>Text</type>'));
  return { org, project };
}

const deals = (via, column = CARRIER) =>
  report('Deals', { via, columns: ['AMOUNT', column], filters: [{ column, operator: 'equals', value: 'Air' }] });

test.each(['rest', 'metadata'])('via %s, the plan names the field, and the apply waits for it', async (via) => {
  const { org, project } = await repository(deals(via));
  expect((await project.must('plan --validate --out saved.plan')).stdout).toContain(`${CARRIER} is in this repository`);
  const plan = await project.plan();
  expect(plan.awaitedFields).toEqual([{ field: CARRIER, file: `../${fileOf(CARRIER)}`, addresses: ['report/Deals'] }]);
  for (const command of ['apply --auto-approve', 'apply saved.plan'])
    expect(await project.run(command)).toMatchObject({ code: 1, stderr: expect.stringContaining(CARRIER) });
  expect(org.writes()).toEqual([]);

  // The same org, once the field has been deployed.
  const later = await newOrg(WITH_FIELD);
  const again = checkout({ prod: later }, {}, project.dir);
  expect(await again.plan()).toMatchObject({ digest: plan.digest, diagnostics: [] });
  await again.must('apply saved.plan');
  expect(later.labels()).toEqual(['Deals']);
});

test.each([
  ['in neither place', []],
  ['only outside the package directories', [fileOf(CARRIER, 'retrieved')]],
  ['of another object', [fileOf('Account.Carrier__c')]],
])('a field that is %s is an error', async (_, files) => {
  for (const via of ['rest', 'metadata'])
    expect(codes(await (await repository(deals(via), files)).project.plan())).toContain('unknown-column');
});

test("a dashboard's filter waits too", async () => {
  const filters = [{ name: 'Carrier', column: CARRIER, options: ['Air'] }];
  const wall = dashboard('Wall', [widget('Deals')], { via: 'metadata', filters });
  const { project } = await repository([report('Deals'), dashboardFolder('Boards'), wall]);
  const plan = await project.plan();
  expect([codes(plan), plan.awaitedFields]).toMatchObject([[], [{ addresses: ['dashboard/Wall'] }]]);
});

test("so does a report type's new column, unless the org takes it", async () => {
  const type = withCaseColumns('Subject', 'Tier__c');
  const { org, project } = await repository(type, [fileOf('Case.Tier__c')]);
  expect((await project.plan()).awaitedFields).toMatchObject([{ field: 'Case.Tier__c' }]);
  expect([(await project.tryApply()).code, org.writes()]).toEqual([1, []]);
  await (await repository(type, [fileOf('Case.Tier__c')], { openSchema: true })).project.apply();
});

test('a swap to a new field waits with its report, and a column that the declared type lacks is an error', async () => {
  const cases = (field) => casesReport('Cases', { columns: [`Account.Cases$${field}`] });
  const { project } = await repository([withCaseColumns('Status'), cases('Status')], [fileOf('Case.Tier__c')]);
  await project.apply();
  project.declare(folder('Sales'), withCaseColumns('Tier__c'), cases('Tier__c'));
  const plan = await project.plan('--validate');
  expect([codes(plan), plan.awaitedFields]).toMatchObject([[], [{ field: 'Case.Tier__c' }]]);
  project.declare(folder('Sales'), withCaseColumns('Status'), cases('Tier__c'));
  expect(codes(await project.plan())).toEqual(['unknown-column']);
});

test('a promotion waits for the field, and can save its plan', async () => {
  const { org, project } = await repository([]);
  const uat = await newOrg({ name: 'uat', ...WITH_FIELD });
  const make = builder(uat);
  make.report('Deals', make.folder('Trials'), { detailColumns: ['AMOUNT', CARRIER] });
  const both = checkout({ uat, prod: org }, {}, project.dir);
  const promote = 'promote --from uat --to prod --report Deals';
  expect(await both.run(`${promote} --auto-approve`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`not have ${CARRIER} yet`),
  });
  await both.must(`${promote} --out saved.plan`);
  expect(org.writes()).toEqual([]);
});
