import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { KINDS } from '../../src/kinds/index.js';
import { SCHEMAS } from '../../src/manifest/schemas.js';
import { validatorFor } from '../../src/manifest/validators.js';
import { actions, checkout, codes, folder, hasShared, org, ROOT, report, SHARED, world } from '../support/world.js';

const REGIONS = { EMEA: { label: 'Europe', floor: 500 }, APAC: { label: 'Asia', floor: 200 } };
const above = (value) => [{ column: 'AMOUNT', operator: 'greaterThan', value }];
const pipeline = (more = {}) =>
  report('Pipeline_${each.key}', {
    forEach: '${regions}',
    label: '${each.label}',
    filters: above('${each.floor}'),
    ...more,
  });

function offline(vars = { regions: REGIONS }, environments = { prod: {} }) {
  return checkout({}, {}, undefined, { vars, environments });
}
const rendered = async (project, flags = '') =>
  (await project.json(`render ${flags}`.trim())).manifests.map(({ manifest }) => manifest);

test('the example runs twelve regions under its rules', async () => {
  const local = await org();
  const project = checkout({ local });
  cpSync(join(ROOT, 'examples/regions'), project.dir, { recursive: true });
  expect(await project.json('validate')).toMatchObject({ ok: true, resources: 61, diagnostics: [{ code: 'excused' }] });
  expect((await project.apply('--env local')).stdout).toContain('Regional totals are shown to the whole company.');
  expect([local.labels().length, local.labels('Dashboard').length]).toEqual([36, 12]);
  expect(local.report('Pipeline, Japan').reportFilters[1].value).toMatch(/45,?000/);
  await project.expectNoChanges('--env local --refresh');
  expect(await rendered(project, '--env pilot')).toHaveLength(6);
});

test.skipIf(!hasShared)('the shared shapes apply as written', async () => {
  const [settings, ...manifests] = readFileSync(join(SHARED, 'shapes-templates.yaml'), 'utf8').split(/^---\n/m);
  const { org, project } = await world();
  project.write('sfplan.yaml', settings);
  project.write('analytics/all.yaml', manifests.join('---\n'));
  expect((await project.must('validate')).stderr).toBe('');
  await project.apply();
  expect(org.labels()).toEqual(['Pipeline, Asia Pacific', 'Pipeline, Europe']);
  await project.expectNoChanges('--refresh');
});

test('adding an entry plans its creates, removing one its deletes, and reordering nothing', async () => {
  const { project } = await world();
  const planWith = (regions) => {
    project.configure({}, { vars: { regions } });
    return project.plan();
  };
  project.declare(folder('Sales'), pipeline());
  const { EMEA, APAC } = REGIONS;
  expect(await planWith({ APAC, EMEA })).toEqual(await planWith({ EMEA, APAC }));
  await project.apply();
  expect(actions(await planWith({ APAC, EMEA }))).toEqual([]);
  expect(actions(await planWith({ US: { label: 'US', floor: 1 }, ...REGIONS }))).toEqual(['create report/Pipeline_US']);
  expect(actions(await planWith({ APAC }))).toEqual(['delete report/Pipeline_EMEA']);
});

test('emptying a list meets the usual guards', async () => {
  const { org, project } = await world();
  project.configure({}, { vars: { regions: [...'ABCDEFG'] } });
  project.declare(folder('Sales'), report('R_${each.key}', { forEach: '${regions}' }));
  await project.apply();
  project.configure({}, { vars: { regions: [] } });
  expect((await project.tryApply()).stderr).toContain('--allow-mass-delete');
  project.declare(report('R_${each.key}', { forEach: '${regions}' }));
  expect((await project.tryApply('--allow-mass-delete')).stderr).toContain('Every template is empty for prod');
  expect(org.labels()).toHaveLength(7);
});

test('values stay text as typed, and never become YAML or variables', async () => {
  const project = offline();
  const hostile = 'x" }\nprotect: true # ${other} $${each.key}';
  project.write(
    'sfplan.yaml',
    `version: 1\nproject: p\nenvironments: { prod: {} }\nvars:\n  other: no\n  regions:\n    010: { code: 010, rate: 1.10, flag: NO, none: null, text: ${JSON.stringify(hostile)} }\n`,
  );
  const values = ['key', 'code', 'rate', 'flag', 'none', 'text'].map((field) => `\${each.${field}}`);
  project.declare(
    report('R_${each.key}', {
      forEach: '${regions}',
      description: '<${each.text}>',
      filters: above(values),
      extra: { code: values[1] },
    }),
  );
  const expanded = await rendered(project);
  expect(expanded).toEqual([
    report('R_010', {
      description: `<${hostile}>`,
      filters: above(['010', '010', '1.10', 'NO', 'null', hostile]),
      extra: { code: '010' },
    }),
  ]);
  // What render prints declares the same.
  project.write('analytics/all.yaml', (await project.must('render')).stdout);
  expect(await rendered(project)).toEqual(expanded);
});

test('entries may be listed in place, hold one value or a list, and be skipped or overridden', async () => {
  const project = offline({ top: 9 }, { prod: {}, uat: {} });
  project.declare(
    folder('A_${each.key}', { forEach: ['One', '${top}'] }),
    folder('B_${each.key}', { forEach: { One: 'First' }, label: '${each.value}' }),
    folder('C_${each.key}', {
      forEach: { One: { shares: [{ role: 'CEO', access: 'view' }], skip: false }, Two: { shares: [], skip: true } },
      shares: '${each.shares}',
      overrides: { uat: { skip: '${each.skip}', label: 'Test ${each.key}' } },
    }),
  );
  expect(await rendered(project, '--env uat')).toEqual([
    folder('A_9'),
    folder('A_One'),
    folder('B_One', { label: 'First' }),
    folder('C_One', { label: 'Test One', shares: [{ role: 'CEO', access: 'view' }] }),
  ]);
  expect((await project.run('render report-folder/C_Two --env uat')).stderr).toContain('Its manifest skips uat');
});

test('render prints the addresses asked for, with where each comes from', async () => {
  const project = offline();
  project.declare(folder('Sales'), pipeline());
  const { stdout } = await project.must('render report/pipeline_emea');
  expect(stdout).toMatch(/^# analytics\/all.yaml:5 \(forEach: EMEA\)\nkind: Report\nname: Pipeline_EMEA\n/);
  expect(stdout).not.toContain('---');
  expect((await project.run('render report/Pipeline_EMAE')).stderr).toContain('Did you mean report/Pipeline_EMEA?');
  expect(await rendered(project, '*_emea')).toMatchObject([{ name: 'Pipeline_EMEA' }]);
  expect(await rendered(project, 'report-folder/*')).toMatchObject([{ name: 'Sales' }]);
  expect((await project.run('render *_Nowhere')).code).toBe(1);
});

test.each([
  [{ forEach: 'regions' }, `To use the variable, write \${regions}.`],
  [{ label: `\${regions.EMEA.label}` }, 'A part of regions cannot be named'],
])('%j says how a variable is used', async (keys, advice) => {
  const project = offline();
  project.declare(folder('Sales'), { ...pipeline(), ...keys });
  expect((await project.run('validate')).stderr).toContain(advice);
});

describe('an error names the line and the instance', () => {
  const TEMPLATE = 'kind: ReportFolder\nforEach: ${regions}\nname: F_${each.key}\nlabel: ${each.label}\n';
  test.each([
    [
      'a missing field',
      { ...REGIONS, US: { lable: 'US' } },
      TEMPLATE,
      /:4:8: .*has no label. Did you mean lable\? \(forEach: US\)/,
    ],
    [
      'a bad name',
      { 'North Sea': REGIONS.EMEA },
      TEMPLATE,
      /:3:7: .*name cannot be "F_North Sea".*\(forEach: North Sea\)/,
    ],
    ['a shared slip, once', REGIONS, `${TEMPLATE}parnet: A\n`, /:5:1: .*parent\? \(forEach: APAC and EMEA\)/],
    [
      'one name for two',
      REGIONS,
      TEMPLATE.replace('F_${each.key}', 'F'),
      /:3:7: .*already declared at analytics\/all.yaml:3, for APAC.*\(forEach: EMEA\)/,
    ],
    ['a name listed twice', ['A', 'a'], TEMPLATE.replace('each.label', 'each.key'), /:3:7: .*already declared/],
    ['an unset list', undefined, TEMPLATE, /:2:10: .*variable regions is not set for prod/],
    ['no list', 'EMEA', TEMPLATE, /:2:10: .*vars.regions in sfplan.yaml must be a map or a list/],
    ['an empty variable', null, TEMPLATE, /:2:10: .*For no instances, write \[\]/],
    ['a list of maps', [REGIONS.EMEA], TEMPLATE, /:2:10: .*each item must be a name/],
    ['a field named key', { A: { key: 'B' } }, TEMPLATE, /:2:10: .*field named key/],
    [
      'a map inside text',
      { A: { label: { a: 1 } } },
      TEMPLATE.replace('label: ', 'label: x'),
      /:4:8: .*is a map, so it must be the whole value/,
    ],
    [
      'no forEach',
      REGIONS,
      'kind: ReportFolder\nname: F\nlabel: ${each.key}\n',
      /:3:8: .*only in a manifest with forEach/,
    ],
    [
      'an overridden forEach',
      { A: REGIONS.EMEA },
      `${TEMPLATE}overrides: { prod: { forEach: [B] } }\n`,
      /:5:\d+: .*cannot replace forEach/,
    ],
    ['an escaped name', { A: REGIONS.EMEA }, TEMPLATE.replace('F_', () => '$'), /:3:7: .*name cannot be/],
  ])('%s', async (_, regions, text, message) => {
    const project = offline({ regions });
    project.write('analytics/all.yaml', text);
    const { code, stderr } = await project.run('validate');
    expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect(stderr).toContain('Found 1 error.');
  });

  test('at plan time too', async () => {
    const { project } = await world();
    project.configure({}, { vars: { regions: { A: { group: 'Finance' }, B: { group: 'Nobody' } } } });
    project.write(
      'analytics/all.yaml',
      `${TEMPLATE.replace('each.label', 'each.key')}shares:\n  - { group: "\${each.group}", access: view }\n`,
    );
    expect((await project.run('plan')).stderr).toMatch(/all.yaml:6:14: error: .*Nobody.*\(forEach: B\)/);
  });
});

test('expansion has a limit, in resources and in size', async () => {
  const names = (count) => Array.from({ length: count }, (_, n) => `N${n}`);
  const project = offline({ some: names(1000), many: names(50_001) });
  project.declare(report('R', { extra: { lists: Array(300).fill('${some}') } }));
  expect(codes(await project.json('validate'))).toEqual(['too-big']);
  project.declare(['A', 'B'].map((prefix) => folder(`${prefix}_\${each.key}`, { forEach: '${many}' })));
  expect(await project.json('validate')).toMatchObject({
    resources: 50_001,
    diagnostics: [{ line: 9, message: expect.stringContaining('more than 100000 resources') }],
  });
});

test('copy makes a manifest of its own from an instance', async () => {
  const project = offline({ regions: REGIONS, note: 'Kept' });
  project.declare(pipeline({ description: '${note} for ${each.key}' }));
  await project.must('copy report/Pipeline_EMEA Special');
  expect(project.read('analytics/special.yaml')).toContain('${note} for EMEA');
  expect(await rendered(project, 'report/Special')).toEqual([
    report('Special', { description: 'Kept for EMEA', filters: above('500') }),
  ]);
});

test('editors accept the example as it is written, and the shells complete render', async () => {
  const read = (file) => readFileSync(join(ROOT, 'examples/regions', file), 'utf8');
  expect(validatorFor('project')(parse(read('sfplan.yaml')))).toBe(true);
  const manifests = ['folders', 'reports', 'dashboards'].flatMap((name) =>
    read(`analytics/${name}.yaml`).split('---\n'),
  );
  expect(manifests.filter((text) => !validatorFor('manifest')(parse(text)))).toEqual([]);
  for (const name of new Set(KINDS.map(({ schema }) => schema)))
    expect(Object.keys(SCHEMAS[name].properties)).toEqual(expect.arrayContaining(['forEach', 'excuse']));
  for (const shell of ['bash', 'zsh'])
    expect((await offline().must(`completion ${shell}`)).stdout).toContain('render)');
});
