// A rename in the manifests, and the API name that the org ends up with.
import { expect, test } from 'vitest';
import { APP, pageXml } from '../../support/dx.js';
import { xmlOf } from '../../support/metadata.js';
import { HIGHLIGHTS, VIA } from '../../support/metadata-shapes.js';
import { BUSY, dieAt, isWriteTo, once, REFUSED } from '../../support/mishaps.js';
import { codes, dashboard, dashboardFolder, folder, report, widget, world } from '../../support/world.js';

const apiNames = (org, object = 'Report') =>
  org.query(`SELECT DeveloperName FROM ${object}`).map((row) => row.DeveloperName);
const FOLDERS = [folder('Sales'), dashboardFolder('Boards')];
const deals = (name, more = {}) => report(name, { ...VIA, label: 'Deals', highlights: HIGHLIGHTS, ...more });
const wall = (name, shows, more = {}) => dashboard(name, [widget(shows)], { ...VIA, label: 'Wall', ...more });

async function applied(switches = {}) {
  const { org, project } = await world({ switches });
  project.declare(FOLDERS, deals('Deals'), wall('Wall', 'Deals'));
  await project.apply();
  return { org, project };
}

test.each([true, false])('a deployed report is renamed whole, where patchKeepsUnseenSettings is %s', async (keeps) => {
  const { org, project } = await applied({ patchKeepsUnseenSettings: keeps });
  const [id, [, xml]] = [org.idOf('Report', 'Deals'), await xmlOf(org.sim, 'Deals')];
  project.declare(
    FOLDERS,
    deals('Pipeline', { renamedFrom: 'Deals' }),
    wall('Wall', 'Pipeline', { description: 'New' }),
  );
  expect(await project.json('apply --auto-approve')).toMatchObject({ ok: true, diagnostics: [] });
  expect([apiNames(org), org.idOf('Report', 'Deals')]).toEqual([['Pipeline'], id]);
  expect((await xmlOf(org.sim, 'Pipeline'))[1]).toBe(xml);
  await project.expectNoChanges('--refresh');
  await project.must('rollback --auto-approve');
  expect((await xmlOf(org.sim, 'Deals'))[1]).toBe(xml);
});

test('when the org refuses the name, the apply says what that breaks', async () => {
  const { org, project } = await applied();
  org.sim.intercept((request) => (isWriteTo('/analytics/reports')(request) ? REFUSED : undefined));
  project.declare(FOLDERS, deals('Pipeline', { renamedFrom: 'Deals' }), wall('Wall', 'Pipeline'));
  expect((await project.apply()).all).toContain('a page or layout that names Pipeline will not find it');
  expect(apiNames(org)).toEqual(['Deals']);
});

test('the plan says that a dashboard keeps its old name', async () => {
  const { org, project } = await applied();
  project.declare(FOLDERS, deals('Deals'), wall('Board', 'Deals', { renamedFrom: 'Wall' }));
  expect((await project.plan()).diagnostics).toMatchObject([
    { code: 'name-kept', message: expect.stringContaining('keeps its old API name, Wall') },
  ]);
  await project.apply();
  expect(apiNames(org, 'Dashboard')).toEqual(['Wall']);
});

test('a page that names a renamed report by its old name is pointed out', async () => {
  const { project } = await applied();
  project.write(`${APP}/flexipages/Home.flexipage-meta.xml`, pageXml({ reportName: 'Deals' }));
  project.declare(FOLDERS, deals('Pipeline', { renamedFrom: 'Deals' }), wall('Wall', 'Pipeline'));
  expect(codes(await project.plan(), 'warning')).toEqual(['page-names-old']);
});

test('a rollback says that a restored report may get, and has got, another name', async () => {
  const { org, project } = await applied({ deployOverDeleted: 'renamed' });
  project.declare(FOLDERS);
  await project.apply();
  const { all } = await project.must('rollback --auto-approve');
  expect(apiNames(org)).toEqual(['Deals1']);
  expect(all).toMatch(/may give it another API name[\s\S]*has the API name Deals1\. .*will not find it/);
});

test('a run that dies between the REST save and the deploy is finished by the next', async () => {
  const { org, project } = await applied({ patchKeepsUnseenSettings: false });
  const [, xml] = await xmlOf(org.sim, 'Deals');
  project.declare(FOLDERS, deals('Pipeline', { renamedFrom: 'Deals' }), wall('Wall', 'Pipeline'));
  await dieAt(org, project, ({ operation }) => operation === 'deploy');
  expect((await xmlOf(org.sim, 'Pipeline'))[1]).not.toBe(xml);
  await project.apply();
  expect((await xmlOf(org.sim, 'Pipeline'))[1]).toBe(xml);
});

test("somebody's edit just after the REST save is not deployed over", async () => {
  const { org, project } = await applied();
  project.declare(FOLDERS, deals('Pipeline', { renamedFrom: 'Deals' }), wall('Wall', 'Pipeline'));
  const after = () => org.editReport('Deals', { description: 'By hand' });
  once(org, isWriteTo('/analytics/reports'), () => ({ after }));
  for (const _ of [1, 2])
    expect([(await project.tryApply()).code, org.report('Deals').description]).toEqual([1, 'By hand']);
});

test.each([
  ['is refused for now', BUSY],
  ['loses its answer', { after: () => BUSY.respond }],
])('a REST save that %s is tried again', async (_, fault) => {
  const { org, project } = await applied({ patchKeepsUnseenSettings: false });
  project.declare(FOLDERS, deals('Pipeline', { renamedFrom: 'Deals' }), wall('Wall', 'Pipeline'));
  once(org, isWriteTo('/analytics/reports'), () => fault);
  await project.apply();
  expect((await xmlOf(org.sim, 'Pipeline'))[1]).toContain('formattingRules');
});

test.each([
  ['loses the org', (org, project) => dieAt(org, project, isWriteTo('/analytics/reports'))],
  ...[
    ['cannot save by REST', isWriteTo('/analytics/reports')],
    ['cannot read by REST', ({ path }) => /reports.*describe/.test(path)],
  ].map(([name, isDown]) => [
    name,
    async (org, project) => {
      org.sim.intercept((request) => (isDown(request) ? BUSY : undefined));
      expect((await project.tryApply()).code).toBe(1);
      org.sim.intercept(undefined);
    },
  ]),
])('a run that %s before the name has changed is finished by the next', async (_, fail) => {
  const { org, project } = await applied();
  project.declare(FOLDERS, deals('Pipeline', { renamedFrom: 'Deals', description: 'New' }), wall('Wall', 'Pipeline'));
  await fail(org, project);
  await project.apply();
  expect(apiNames(org)).toEqual(['Pipeline']);
});

test('the plan says that a joined report keeps its old name', async () => {
  const { org, project } = await world();
  const blocks = ['Won', 'Lost'].map((label) => ({ label, type: 'Opportunity', join: 'o', columns: ['AMOUNT'] }));
  const joined = { ...VIA, label: 'Deals', format: 'joined', columns: undefined, measures: undefined, blocks };
  project.declare(FOLDERS, report('Deals', joined));
  await project.apply();
  project.declare(FOLDERS, report('Pipeline', { ...joined, renamedFrom: 'Deals' }));
  expect(codes(await project.plan(), 'warning')).toEqual(['name-kept']);
  await project.apply();
  expect(apiNames(org)).toEqual(['Deals']);
});
