// A template is shared by its instances, so nothing that happens to one of them in an org may change it.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout, codes, folder, org, ROOT, report, world } from '../../support/world.js';

const [SETTINGS, TEMPLATE, RULES, EXCUSED] = [
  ...readFileSync(join(ROOT, 'docs/templates.md'), 'utf8').matchAll(/```yaml\n(.*?)```/gs),
].map(([, text]) => text);
const FILE = 'analytics/pipeline.yaml';

/** The project of docs/templates.md, applied to both of its orgs. */
async function documented() {
  const [uat, prod] = [await org(), await org({ name: 'prod' })];
  const project = checkout({ uat, prod });
  project.write('sfplan.yaml', SETTINGS);
  project.write(FILE, TEMPLATE);
  for (const name of ['uat', 'prod']) await project.apply(`--env ${name}`);
  const expectUntouched = () => expect([project.read('sfplan.yaml'), project.read(FILE)]).toEqual([SETTINGS, TEMPLATE]);
  return { uat, prod, project, expectUntouched };
}

const floor = (value) => ({ reportFilters: [{ column: 'AMOUNT', operator: 'greaterThan', value }] });

test("the page's rules and excuse hold for its project", async () => {
  const { project } = await documented();
  project.write('sfplan.yaml', SETTINGS + RULES);
  project.write('analytics/company.yaml', EXCUSED);
  expect(await project.json('validate')).toMatchObject({ ok: true, diagnostics: [{ code: 'excused' }] });
});

test.each([
  [
    'a field',
    'prod',
    floor('7'),
    'pipeline.yaml:10:53: report/Pipeline_EMEA: It comes from vars.regions.EMEA.floor in sfplan.yaml',
  ],
  [
    "an environment's own field",
    'uat',
    floor('7'),
    'It comes from environments.uat.vars.regions.EMEA.floor in sfplan.yaml',
  ],
  ['a shared value', 'prod', { detailColumns: ['AMOUNT'] }, 'would change every instance, not only EMEA'],
  [
    'a key that the template lacks',
    'prod',
    { hasDetailRows: true, sortBy: [{ sortColumn: 'AMOUNT', sortOrder: 'Desc' }] },
    'would change every instance',
  ],
])('an edit of %s is a conflict that says where the value comes from', async (_, name, edit, message) => {
  const { project, expectUntouched, ...orgs } = await documented();
  orgs[name].editReport('Pipeline, Europe', edit);
  for (const command of ['pull', 'pull', 'pull --prefer org', 'import --all']) {
    const { code, stdout } = await project.run(`${command} --env ${name}`);
    expect([code, stdout], command).toEqual([1, expect.stringContaining(message)]);
    expectUntouched();
  }
});

test("pull never advises deleting a template, or editing an entry's key", async () => {
  const { prod, project } = await documented();
  project.edit(FILE, 'Open deals in ${each.label}', 'Open deals in ${each.key}');
  await project.apply('--env prod');
  prod.editReport('Pipeline, Europe', { description: 'Theirs' });
  prod.ui('DELETE', `/analytics/reports/${prod.idOf('Report', 'Pipeline, Asia Pacific')}`);
  const { conflicts } = await project.json('pull --env prod');
  expect(conflicts.map(({ message }) => message)).toEqual([
    expect.stringContaining('Remove APAC from vars.regions in sfplan.yaml, and so all that templates make for APAC'),
    expect.stringContaining('would change every instance, not only EMEA'),
  ]);
});

test('the conflict ends once the entry is edited, and other manifests are merged meanwhile', async () => {
  const { prod, project } = await documented();
  project.declare(folder('Sales'), report('Own'));
  await project.apply('--env prod');
  prod.editReport('Pipeline, Europe', floor('7'));
  prod.editReport('Own', { description: 'From the org' });
  expect((await project.run('pull --env prod')).code).toBe(1);
  expect(project.read('analytics/all.yaml')).toContain('From the org');
  project.edit('sfplan.yaml', '50000', '7');
  await project.must('pull --env prod');
  await project.must('import --all --env prod');
  await project.expectNoChanges('--env prod');
  expect(project.read(FILE)).toBe(TEMPLATE);
});

test('promote takes no edit into a template, and prunes none', async () => {
  const { uat, prod, project, expectUntouched } = await documented();
  const promote = 'promote --from uat --to prod --all --auto-approve';
  await project.must(promote);
  uat.editReport('Pipeline, Europe', floor('7'));
  expect((await project.run(promote)).code).toBe(1);
  uat.ui('DELETE', `/analytics/reports/${uat.idOf('Report', 'Pipeline, Europe')}`);
  expect((await project.run(`${promote} --prune`)).all).toContain(
    'not pruned, because it is an instance of a template',
  );
  expectUntouched();
  expect(prod.labels()).toHaveLength(3);
});

test('pull keeps a template after a rollback deleted one of its instances', async () => {
  const { project } = await documented();
  project.edit('sfplan.yaml', '    APAC:', '    US: { label: US, floor: 1 }\n    APAC:');
  await project.apply('--env prod');
  await project.must('rollback --auto-approve --env prod');
  expect((await project.run('pull --env prod')).all).toContain('because it is an instance of a template');
  expect(project.read(FILE)).toBe(TEMPLATE);
});

test('import tells of a family once, and it folds into a template with an empty plan', async () => {
  const { prod, project: first } = await documented();
  for (const key of ['EMEA', 'APAC', 'LATAM'])
    await first.must(`forget report/Pipeline_${key} --auto-approve --env prod`);
  const project = checkout({ prod });
  project.write('sfplan.yaml', SETTINGS);
  const imported = await project.json('import --all --env prod');
  expect(imported.diagnostics).toMatchObject([
    { code: 'near-copies', message: expect.stringMatching(/^These 3 .*report\/Pipeline_APAC/) },
  ]);
  await project.apply('--env prod');
  expect(codes(await project.json('import --all --env prod'), 'warning')).toEqual([]);

  rmSync(project.path('analytics'), { recursive: true });
  project.write(FILE, TEMPLATE);
  await project.expectNoChanges('--env prod');
  expect(await project.json('import --all --env prod')).toMatchObject({
    ok: true,
    diagnostics: [],
    files: { created: [], updated: [] },
  });
});

test('reports that differ in more than labels and values are no family', async () => {
  const { org, project } = await world();
  const filtered = (name, operator) => report(name, { filters: [{ column: 'AMOUNT', operator, value: 1 }] });
  project.declare(folder('Sales'), filtered('A', 'equals'), filtered('B', 'equals'), filtered('C', 'lessThan'));
  await project.apply();
  const imported = await checkout({ prod: org }).json('import --all');
  expect([imported.files.created.length, imported.diagnostics]).toEqual([4, []]);
});
