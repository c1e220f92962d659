import { expect, test } from 'vitest';
import { APP, layoutXml, pageXml } from '../../support/dx.js';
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

const HOME = `${APP}/flexipages/Home.flexipage-meta.xml`;
const FOLDERS = [folder('Sales'), dashboardFolder('Boards')];

/** The project is in a directory of a DX project. Its report and dashboard are applied, and their manifests removed. */
async function leaving(files) {
  const org = await newOrg();
  const project = checkout({ prod: org }, {}, `${scratch()}/reporting`);
  project.declare(FOLDERS, report('Deals'), dashboard('Wall', [widget('Deals')]));
  await project.apply();
  project.declare(FOLDERS);
  const all = { 'sfdx-project.json': '{ "packageDirectories": [{ "path": "force-app" }] }', ...files };
  for (const [file, text] of Object.entries(all)) project.write(`../${file}`, text);
  return { org, project };
}

test.each([
  ['report/Deals', HOME, pageXml({ reportName: 'deals' })],
  ['dashboard/Wall', HOME, pageXml({ dashboardName: 'Wall' })],
  ['report/Deals', `${APP}/layouts/Account-Main.layout-meta.xml`, layoutXml('Sales/Deals')],
])('%s is not deleted while %s shows it', async (address, file, text) => {
  const { org, project } = await leaving({ [file]: text });
  expect((await project.plan()).diagnostics.filter(({ code }) => code === 'in-use')).toMatchObject([
    { severity: 'error', code: 'in-use', address, file: `../${file}`, line: text.trimEnd().split('\n').length },
  ]);
  expect((await project.tryApply()).code).toBe(1);
  expect([org.labels(), org.labels('Dashboard')]).toEqual([['Deals'], ['Wall']]);
});

test('a page outside the packages, or one that shows something else, stops nothing', async () => {
  const { project } = await leaving({
    [HOME]: pageXml({ reportName: 'Wall' }, { dashboardName: 'Deals' }),
    'retrieved/flexipages/Old.flexipage-meta.xml': pageXml({ reportName: 'Deals' }),
  });
  await project.apply();
});

test('a broken page stops a delete, and nothing else', async () => {
  const { project } = await leaving({ [HOME]: '<FlexiPage>' });
  expect(codes(await project.plan())).toEqual(['invalid-xml']);
  await project.expectNoChanges('--target report-folder/Sales');
});

test.each(['destroy', 'rollback'])('%s only warns', async (command) => {
  const { org, project } = await leaving({ [HOME]: pageXml({ reportName: 'Deals' }) });
  expect((await project.must(`${command} --auto-approve`)).all).toContain('the page Home shows it');
  expect(org.labels()).toEqual([]);
});
