// Manifests from DX files, when they meet an org.
import { expect, test } from 'vitest';
import { filterXml, folderXml, reportXml } from '../support/dx.js';
import { xmlOf } from '../support/metadata.js';
import { codes, dashboard, dashboardFolder, folder, report, widget, world } from '../support/world.js';

async function wall() {
  const { org, project } = await world();
  const others = [folder('Sales'), report('Deals'), dashboardFolder('Boards')];
  project.declare(others, dashboard('Wall', [widget('Deals')]));
  await project.apply();
  const [{ DeveloperName: name }] = org.query('SELECT DeveloperName FROM Dashboard');
  expect(name).not.toBe('Wall');
  return { org, project, others, name };
}

test('XML under the name that the org chose makes no second dashboard', async () => {
  const { org, project, others, name } = await wall();
  project.write(`src/dashboards/Boards/${name}.dashboard-meta.xml`, (await xmlOf(org.sim, name))[1]);
  await project.must('import --dx src');
  expect(await project.tryApply()).toMatchObject({ code: 1, all: expect.stringContaining('renamedFrom: Wall here') });

  project.declare(others);
  const file = Object.keys(project.files()).find((path) => path.endsWith('/wall.yaml'));
  project.edit(file, `name: ${name}`, `name: ${name}\nrenamedFrom: Wall`);
  const id = org.idOf('Dashboard', 'Wall');
  await project.apply();
  expect([org.labels('Dashboard'), org.idOf('Dashboard', 'Wall')]).toEqual([['Wall'], id]);
});

test('an export warns that the org may have another name, and gives it once that is known', async () => {
  const { project, name } = await wall();
  expect(codes(await project.json('export --dx out'), 'warning')).toEqual(['other-api-name']);
  await project.must('import --dashboard Wall');
  expect((await project.must('export --dx out')).stdout).toContain(`write name: ${name} and renamedFrom: Wall`);
});

test('a subfolder that is stored flat is told which parent to declare', async () => {
  const { org, project } = await world();
  const top = org.ui('POST', '/folders', { name: 'Top', label: 'Top', type: 'report' });
  org.ui('POST', '/folders', { name: 'Child', label: 'Child', type: 'report', parentId: top.id });
  project.write('src/reports/Child.reportFolder-meta.xml', folderXml('Child'));
  await project.must('import --dx src');
  expect((await project.tryApply()).all).toContain('To keep it where it is, write `parent: Top`');
  const manifest = 'analytics/reports/child/_folder.yaml';
  project.edit(manifest, 'label: Child', 'label: Child\nparent: Top');
  await project.apply();
  project.edit(manifest, '\nparent: Top', '');
  expect(codes(await project.plan())).toEqual(['cannot-change']);
});

test.each([
  ['0015g00000AbCdEAAV', ['org-bound-value']],
  ['EnterpriseSalesUSA', []],
])('a filter on %s is warned of only if that is a record id', async (value, warnings) => {
  const { project } = await world();
  project.write('src/reports/unfiled$public/Deals.report-meta.xml', reportXml('Deals', filterXml('ACCOUNT_ID', value)));
  expect(codes(await project.json('import --dx src'), 'warning')).toEqual(warnings);
});
