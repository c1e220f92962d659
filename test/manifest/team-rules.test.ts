import { expect, test } from 'vitest';
import { checkout, codes, dashboard, folder, notification, org, report, widget, world } from '../support/world.js';

const DESCRIBED = { name: 'described', require: ['description'] };
const EVERYONE = {
  shares: [
    { role: 'CEO', access: 'view' },
    { organization: true, access: 'view' },
  ],
};

async function validated(rules, manifests, flags = '') {
  const project = checkout({}, {}, undefined, { rules: [rules].flat(), environments: { uat: {}, prod: {} } });
  project.declare(manifests);
  const { diagnostics } = await project.json(`validate ${flags}`.trim());
  return diagnostics.map(
    ({ file, line, severity, message }) => `${file.split('/').at(-1)}:${line} ${severity} ${message}`,
  );
}

const titled = (header) => widget('R', { header });

test.each([
  ['require', DESCRIBED, report('R'), 'all.yaml:1 error This breaks the rule r: description is required.'],
  [
    'require, of a blank',
    DESCRIBED,
    report('R', { description: ' ' }),
    'all.yaml:14 error This breaks the rule r: description is required.',
  ],
  ['require, met', DESCRIBED, report('R', { description: 'x' })],
  ['require, of a kind without the key', DESCRIBED, [folder('F'), notification('N', { report: 'R' })]],
  [
    'require, of each item',
    { require: 'widgets[*].header' },
    dashboard('D', [titled('x'), titled(undefined)]),
    'all.yaml:14 error This breaks the rule r: widgets[1].header is required.',
  ],
  [
    'forbid',
    { forbid: ['shares[*].organization'], message: 'Use a group.' },
    folder('F', EVERYONE),
    'all.yaml:7 error This breaks the rule r: shares[1].organization is forbidden. Use a group.',
  ],
  ['forbid, met', { forbid: ['shares[*].user', 'shares[2]'] }, folder('F', EVERYONE)],
  [
    'forbid, in an open map',
    { forbid: 'extra.*.b' },
    report('R', { extra: { a: { b: 1 } } }),
    'all.yaml:16 error This breaks the rule r: extra.a.b is forbidden.',
  ],
  ['other kinds', { ...DESCRIBED, kinds: ['dashboard'] }, report('R')],
  [
    'a schema',
    { severity: 'warning', schema: { properties: { label: { maxLength: 3 } } } },
    folder('Long'),
    'all.yaml:3 warning This breaks the rule r: label must not have more than 3 characters.',
  ],
  [
    'a schema with a choice',
    { schema: { properties: { name: { anyOf: [{ pattern: '^A' }, { pattern: '^B' }] } } } },
    folder('C'),
    'all.yaml:2 error This breaks the rule r: name must match a schema in anyOf.',
  ],
  [
    'a schema that requires',
    { schema: { required: ['description'] } },
    [folder('F'), report('R')],
    'all.yaml:5 error This breaks the rule r: this manifest needs the key description.',
  ],
  ['a skipped manifest', DESCRIBED, report('R', { overrides: { uat: { skip: true }, prod: { description: 'x' } } })],
  [
    'an override',
    DESCRIBED,
    report('R', { description: 'x', overrides: { prod: { description: null } } }),
    'all.yaml:17 error This breaks the rule r: description is required.',
  ],
  [
    'a template',
    DESCRIBED,
    report('R_${each.key}', { forEach: { A: '', B: 'x', C: '' }, description: '${each.value}' }),
    'all.yaml:18 error This breaks the rule r: description is required. (forEach: A and C)',
  ],
  [
    'an excuse',
    DESCRIBED,
    report('R', { excuse: { r: 'It goes in May.' } }),
    'all.yaml:15 warning Excused from the rule r: It goes in May.',
  ],
  ['an excuse that is not needed', DESCRIBED, report('R', { description: 'x', excuse: { r: 'Old' } })],
  [
    'an excuse with no reason',
    DESCRIBED,
    report('R', { excuse: { r: null } }),
    'all.yaml:15 error Give the reason for the excuse from r.',
  ],
  [
    'an excuse that is no map',
    DESCRIBED,
    report('R', { excuse: ['r'] }),
    "all.yaml:14 error excuse must be a map from a rule's name to the reason.",
  ],
  [
    'an excuse from no rule',
    DESCRIBED,
    folder('F', { excuse: { rr: 'x' } }),
    'all.yaml:5 error sfplan.yaml has no rule rr to be excused from. Did you mean r?',
  ],
])('%s', async (_, rule, manifests, expected = []) => {
  expect(await validated({ ...rule, name: 'r' }, manifests)).toEqual([expected].flat());
});

test('a rule can be limited to environments', async () => {
  const rule = { ...DESCRIBED, environments: ['prod'] };
  expect(await validated(rule, report('R'), '--env uat')).toEqual([]);
  expect(await validated(rule, report('R'), '--env prod')).toHaveLength(1);
});

test.each([
  [{ require: ['descripton'] }, 'names descripton, which no manifest has. Did you mean description?'],
  [
    { forbid: ['shares[*].organisation'] },
    'names shares[*].organisation, which no manifest has. Did you mean organization?',
  ],
  [{ forbid: ['shares.organization'] }, 'For each item of a list, write [*].organization.'],
  [{ forbid: ['label.text'] }, 'names label.text'],
  [{ forbid: ['overrides'] }, 'Rules see a manifest after it is expanded'],
  [{ require: ['columns'], kinds: ['Dashboard'] }, 'which no Dashboard has'],
  [{ schema: { properties: { lable: { maxLength: 3 } } } }, 'names lable'],
  [{ schema: { not: { properties: { filters: { items: { required: ['colum'] } } } } } }, 'names filters[*].colum'],
  [{ schema: { properties: { label: { maxLenght: 3 } } } }, 'unknown keyword: "maxLenght"'],
  [{ schema: { $ref: 'other.json' } }, 'no valid JSON schema'],
  [{ schema: { $async: true } }, 'no valid JSON schema'],
  [{ ...DESCRIBED, kinds: ['Reprot'] }, 'Did you mean Report?'],
  [{ ...DESCRIBED, environments: ['prd'] }, 'Did you mean prod?'],
  [{ ...DESCRIBED, severity: 'fatal' }, 'Use error or warning'],
  [{}, 'checks nothing'],
])('the rule %j is itself an error', async (rule, message) => {
  const found = await validated({ ...rule, name: 'r' }, folder('F'));
  expect(found).toEqual([expect.stringMatching(/^sfplan.yaml:\d+ error /)]);
  expect(found[0]).toContain(message);
});

test('two rules cannot share a name', async () => {
  expect(await validated([DESCRIBED, { ...DESCRIBED }], folder('F'))).toEqual([
    expect.stringContaining('a rule described already'),
  ]);
});

test('an error stops plan and apply before any request, and shows in the comment', async () => {
  const { org, project } = await world();
  project.configure({}, { rules: [DESCRIBED] });
  project.declare(folder('Sales'), report('Deals'));
  for (const command of ['plan', 'apply --auto-approve', 'apply --auto-approve --target report-folder/Sales'])
    expect(await project.run(command)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('all.yaml:5:1: error: This breaks the rule'),
    });
  expect((await project.run('plan --format markdown')).stdout).toMatch(
    /Errors\s+- .*all.yaml:5:1.*breaks the rule described/,
  );
  expect(org.sim.requests).toEqual([]);
});

test('a warning and an excuse show in the plan, which applies', async () => {
  const { org, project } = await world();
  project.configure({}, { rules: [DESCRIBED, { name: 'flat', severity: 'warning', forbid: 'groupBy' }] });
  project.declare(folder('Sales'), report('Deals', { excuse: { described: 'It goes in May' } }));
  expect(codes(await project.plan(), 'warning')).toEqual(['broken-rule', 'excused']);
  for (const format of ['text', 'markdown', 'html'])
    expect((await project.must(`plan --format ${format}`)).stdout).toContain('It goes in May');
  await project.apply();
  project.declare(folder('Sales'), report('Deals', { excuse: { described: 'It goes in June' } }));
  await project.expectNoChanges();
  expect(org.labels()).toEqual(['Deals']);
});

test('an error stops promote, and no command that only reads or removes', async () => {
  const [uat, prod] = [await org(), await org({ name: 'prod' })];
  const project = checkout({ uat, prod });
  project.declare(folder('Sales'), report('Deals'));
  await project.apply('--env uat');
  project.configure({}, { rules: [DESCRIBED] });
  const promote = 'promote --from uat --to prod --report Deals --auto-approve';
  expect(await project.run(promote)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('breaks the rule described'),
  });
  expect(prod.writes()).toEqual([]);
  for (const command of ['render', 'drift', 'pull', 'import --all', 'run report/Deals'])
    await project.must(`${command} --env uat`);
  uat.editReport('Deals', { description: 'Described in the org' });
  await project.must(promote);
  expect(prod.labels()).toEqual(['Deals']);
  project.configure({}, { rules: [{ name: 'none', forbid: 'label' }] });
  await project.must('destroy --auto-approve --env prod');
});

test.each([
  ['backtracks', { properties: { description: { pattern: '^(\\w+\\s?)+$' } } }, 'takes too long'],
  ['is only itself', { $ref: '#' }, 'refers to itself'],
  ['goes round', { definitions: { a: { $ref: '#/definitions/a' } }, $ref: '#/definitions/a' }, 'refers to itself'],
])('a schema that %s is an error that names the rule, even as a warning', async (_, schema, why) => {
  const reports = ['A', 'B'].map((name) => report(name, { description: `${'word'.repeat(20)}!` }));
  expect(await validated({ name: 'tidy', severity: 'warning', schema }, reports)).toEqual([
    expect.stringMatching(new RegExp(`^sfplan.yaml:\\d+ error The rule tidy .*${why}`)),
  ]);
});
