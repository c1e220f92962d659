import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { merge } from '../../../src/core/merge.js';
import { chooseBase } from '../../../src/engine/merge/base.js';
import { baseIn, baseText } from '../../../src/manifest/bases.js';
import { builder, component } from '../../support/hand-built.js';
import {
  DEALS,
  floor,
  floorIn,
  gitIn,
  manifestsOf,
  PROMOTE,
  PROMOTE_ALL,
  sandboxAndProduction,
  withoutStamps,
} from '../../support/promotion.js';
import { codes, folder, org as newOrg, ROOT, report } from '../../support/world.js';

const BASE = 'sfplan.base/uat/report.deals.json';

async function promoted(...options) {
  const all = await sandboxAndProduction(...options);
  await all.project.must(PROMOTE);
  return all;
}

const filter = (operator, value, column = 'AMOUNT') => ({ column, operator, value });

async function hotfix({ prod, project }, changes) {
  prod.editReport('Deals', changes);
  await project.must('pull --env prod');
  await project.apply('--env prod');
}

test.each([
  ['their change is taken', [{ a: 1 }, { a: 1 }, { a: 2 }], {}, { a: 2 }, { a: 2 }, []],
  ['our change stays', [{ a: 1 }, { a: 2 }, { a: 1 }], {}, { a: 2 }, { a: 1 }, []],
  ['the same change is no clash', [{ a: 1 }, { a: 2 }, { a: 2 }], {}, { a: 2 }, { a: 2 }, []],
  ['a removal is taken', [{ a: 1 }, { a: 1 }, {}], {}, {}, {}, []],
  [
    'a clash keeps its base',
    [
      { a: 1, b: 1 },
      { a: 2, b: 1 },
      { a: 3, b: 3 },
    ],
    {},
    { a: 2, b: 3 },
    { a: 1, b: 3 },
    ['a'],
  ],
  [
    'theirs is preferred',
    [
      { a: 1, b: 1 },
      { a: 2, b: 2 },
      { a: 3, b: 1 },
    ],
    { prefer: 'theirs' },
    { a: 3, b: 2 },
    { a: 3, b: 1 },
    [],
  ],
  [
    'ours is preferred',
    [
      { a: 1, b: 1 },
      { a: 2, b: 1 },
      { a: 3, b: 3 },
    ],
    { prefer: 'ours' },
    { a: 2, b: 3 },
    { a: 3, b: 3 },
    [],
  ],
  [
    'maps merge by key',
    [{}, { extra: { a: 1 } }, { extra: { b: 2 } }],
    {},
    { extra: { a: 1, b: 2 } },
    { extra: { b: 2 } },
    [],
  ],
  ['a list is one value', [{ a: [1, 1] }, { a: [2, 1] }, { a: [1, 2] }], {}, { a: [2, 1] }, { a: [1, 1] }, ['a']],
  [
    'so are keys that go together',
    [{ a: 1 }, { a: 2 }, { a: 1, b: 1 }],
    { shape: { together: [['a', 'b']] } },
    { a: 2 },
    { a: 1 },
    ['a', 'b'],
  ],
  [
    'a doubtful base gives nothing away',
    [
      { a: 1, b: 1 },
      { a: 1, b: 2 },
      { a: 2, b: 1 },
    ],
    { doubted: ['a', 'b'] },
    { a: 1, b: 2 },
    { a: 1, b: 1 },
    ['a'],
  ],
])('in a merge, %s', (_, [base, ours, theirs], rules, merged, agreed, paths) => {
  const result = merge({ base, ours, theirs }, { shape: {}, ...rules });
  expect([result.merged, result.agreed, result.clashes.map(({ path }) => path)]).toEqual([merged, agreed, paths]);
});

describe('a later promotion', () => {
  test('keeps a hotfix, from a fresh clone', async () => {
    const all = await promoted();
    await hotfix(all, { description: 'Hotfix' });
    all.uat.editReport('Deals', floor('200'));
    const clone = all.project.clone();
    expect((await clone.must(PROMOTE)).stdout).toContain('such as a hotfix');
    expect([all.prod.report('Deals').description, floorIn(all.prod)]).toEqual(['Hotfix', '200']);
    expect(clone.read(DEALS)).toContain('Hotfix');
  });

  test.each([
    ['org', '200'],
    ['files', '300'],
  ])('stops at a conflict each time, until --prefer %s settles it for good', async (side, value) => {
    const all = await promoted();
    const { uat, prod, project } = all;
    await hotfix(all, floor('300'));
    uat.editReport('Deals', { ...floor('200'), description: 'Second' });
    prod.forgetRequests();
    for (const _ of [1, 2]) {
      const { code, stdout } = await project.run(PROMOTE);
      expect([code, prod.writes()]).toEqual([1, []]);
      expect(stdout).toMatch(/the manifest has 300; uat has 200.*--prefer org/s);
      expect(stdout).not.toMatch(/--overwrite|left for you/);
    }
    expect((await project.run('import --env uat --all')).stdout).not.toContain('sfplan apply');
    await project.must(`${PROMOTE} --prefer ${side}`);
    await project.must(PROMOTE);
    expect([floorIn(prod), prod.report('Deals').description]).toEqual([value, 'Second']);
  });

  test('has no conflict with its own earlier change, whether an import or an apply came last', async () => {
    const { uat, prod, project } = await promoted();
    await project.apply('--env uat');
    for (const value of ['200', '300', '100']) {
      uat.editReport('Deals', floor(value));
      await project.must(PROMOTE);
      expect(floorIn(prod)).toBe(value);
    }
    project.edit(DEALS, '"100"', '"400"');
    await project.apply('--env uat');
    uat.editReport('Deals', floor('500'));
    await project.must(PROMOTE);
    expect(floorIn(prod)).toBe('500');
  });

  test('keeps what a stale checkout applied over', async () => {
    const { uat, prod, project } = await promoted();
    await project.apply('--env uat');
    const stale = project.clone();
    uat.editReport('Deals', floor('200'));
    await project.must(PROMOTE);
    await stale.apply('--env uat --overwrite-drift');
    await project.must(PROMOTE);
    expect([floorIn(uat), floorIn(prod)]).toEqual(['100', '200']);
  });

  test("does not pass over an edit to a variable's value, unless told to", async () => {
    const { uat, project } = await promoted();
    project.configure({}, { vars: { note: 'First' } });
    project.edit(DEALS, 'First', '${note}');
    uat.editReport('Deals', { description: 'Second' });
    for (const flag of ['', '', ' --prefer org'])
      expect(await project.run(PROMOTE + flag)).toMatchObject({ code: 1, stdout: expect.stringContaining('variable') });
    await project.must(`${PROMOTE} --prefer files`);
    await project.must(PROMOTE);
    expect(project.read(DEALS)).toContain('${note}');
  });

  test('follows a rename in git, and moves the base', async () => {
    const all = await promoted();
    const { uat, prod, project } = all;
    await hotfix(all, { description: 'Hotfix' });
    project.edit(DEALS, 'name: Deals', 'name: Open_Deals\nrenamedFrom: Deals');
    uat.editReport('Deals', floor('200'));
    await project.must(PROMOTE_ALL);
    expect([prod.labels(), prod.report('Deals').description, floorIn(prod)]).toEqual([['Deals'], 'Hotfix', '200']);
    expect(Object.keys(project.files()).filter((path) => path.includes('uat/report.'))).toEqual([
      'sfplan.base/uat/report.open_deals.json',
    ]);
  });

  test('follows a new API name in the source, says so, and makes no twin', async () => {
    const { uat, prod, project } = await promoted();
    uat.editReport('Deals', { developerName: 'Big_Deals', name: 'Big deals' });
    for (const _ of [1, 2])
      expect((await project.must(PROMOTE_ALL)).stdout).toContain('report/Deals now has the API name Big_Deals');
    expect(prod.labels()).toEqual(['Big deals']);
    project.edit(DEALS, 'name: Deals', 'name: Big_Deals\nrenamedFrom: Deals');
    expect((await project.must(PROMOTE_ALL)).stdout).not.toContain('API name');
  });

  test('prints no setting that does not reach the file', async () => {
    const { uat, project } = await promoted();
    rmSync(project.path('sfplan.base'), { recursive: true });
    uat.editReport('Deals', floor('200'));
    const { merged } = await project.json('import --env uat --all --prefer org');
    expect(merged.flatMap(({ fields }) => fields.map(({ path }) => path))).toEqual(['filters[0].value']);
  });
});

const [THIS_ORG, OLD_ORG] = ['00D000000000001', '00D000000000002'];
const applied = (more = {}) => ({ mark: 'second', sides: { base: {}, theirs: {} }, ...more });
const imported = (more = {}) => ({ address: 'report/Deals', orgId: THIS_ORG, spec: {}, ...more });
test.each([
  ['nothing', undefined, undefined, 'none'],
  ['only an import', imported(), undefined, 'import'],
  ['only an apply', undefined, applied(), 'apply'],
  ['an import after the apply', imported({ after: 'second' }), applied(), 'import'],
  ['an apply after the import', imported({ after: 'first' }), applied(), 'apply'],
  ['an import that the ledger agreed with', imported(), applied(), 'apply'],
  ['an import, and an apply to the org that this was copied from', imported(), applied({ isCopied: true }), 'import'],
  ['an import from before a refresh', imported({ orgId: OLD_ORG }), undefined, 'other-org'],
  ['that, and a copied apply', imported({ orgId: OLD_ORG }), applied({ isCopied: true }), 'apply'],
  ['the note of a rollback', imported({ spec: undefined }), undefined, 'none'],
  ['a later apply that kept no definition', imported(), applied({ sides: undefined }), 'none'],
])('the base after %s', (_, stored, lastApply, chosen) => {
  expect(chooseBase({ orgId: THIS_ORG }, stored, lastApply)).toBe(chosen);
});

describe('with no base', () => {
  async function adopted(description) {
    const all = await sandboxAndProduction();
    const make = builder(all.prod);
    make.report('Deals', make.folder('Sales'), { description, ...floor('100') });
    await all.project.must('import --env prod --all');
    await all.project.apply('--env prod');
    return all;
  }

  test.each([
    ['org', 'First'],
    ['files', 'Only in production'],
  ])('a difference is a conflict each time, until --prefer %s', async (side, description) => {
    const { prod, project } = await adopted('Only in production');
    const files = manifestsOf(project);
    for (const _ of [1, 2])
      expect(await project.run(PROMOTE)).toMatchObject({
        code: 1,
        stdout: expect.stringMatching(/which side changed this.*the manifest has "Only in production"; uat has First/s),
      });
    expect(manifestsOf(project)).toEqual(files);
    await project.must(`${PROMOTE} --prefer ${side}`);
    await project.must(PROMOTE);
    expect(prod.report('Deals').description).toBe(description);
  });

  test('two sides that agree have no conflict, and the next edit is taken', async () => {
    const { uat, prod, project } = await adopted('First');
    await project.must(PROMOTE);
    uat.editReport('Deals', floor('200'));
    await project.must(PROMOTE);
    expect(floorIn(prod)).toBe('200');
  });
});

describe('a resource with no manifest', () => {
  test('that a rollback deleted stays away, until it is edited or a dashboard shows it', async () => {
    const { uat, prod, make, sales, project } = await promoted();
    const [, shown] = ['Later', 'Shown'].map((name) => make.report(name, sales));
    await project.must(PROMOTE_ALL);
    await project.must('rollback 2 --env prod --auto-approve');
    await project.must('pull --env prod');
    for (const command of ['import --env uat --all', PROMOTE_ALL])
      expect((await project.must(command)).stdout).toContain('A rollback deleted it from prod');
    expect(prod.labels()).toEqual(['Deals']);
    uat.editReport('Later', { description: 'Mended' });
    make.dashboard('Board', make.folder('Boards', 'Boards', undefined, 'dashboard'), [component(shown)]);
    await project.must(PROMOTE_ALL);
    expect(prod.labels()).toEqual(['Deals', 'Later', 'Shown']);
  });

  test('stays away with its folder, when the rollback took the whole selection', async () => {
    const { prod, project } = await promoted();
    await project.must('rollback --env prod --auto-approve');
    await project.must('pull --env prod');
    await project.must(PROMOTE);
    expect(prod.labels()).toEqual([]);
    await project.must(`${PROMOTE} --prefer org`);
    expect(prod.labels()).toEqual(['Deals']);
  });

  test("is left out when it is a template's instance in another environment", async () => {
    const { make, sales, project } = await sandboxAndProduction();
    make.report('Deals_APAC', sales);
    const environments = { uat: { vars: { regions: {} } }, prod: { vars: { regions: { APAC: {} } } } };
    project.configure({}, { environments });
    project.declare(folder('Sales'), report('Deals_${each.key}', { forEach: '${regions}' }));
    const { leftOut } = await project.json('import --env uat --all');
    expect(leftOut).toMatchObject([{ address: 'report/Deals_APAC', reason: expect.stringContaining('for prod') }]);
    await project.must('validate');
  });

  test('is refused when its manifest may have been renamed, until renamedFrom is back', async () => {
    const { prod, project } = await promoted();
    project.edit(DEALS, 'name: Deals', 'name: Open_Deals\nrenamedFrom: Deals');
    project.edit(DEALS, 'label: Deals', 'label: Open deals');
    await project.apply('--env prod');
    const text = project.read(DEALS);
    project.edit(DEALS, 'renamedFrom: Deals\n', '');
    const files = project.files();
    for (const command of [PROMOTE_ALL, 'import --env uat --all'])
      expect(await project.run(command)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('renamedFrom: Deals'),
      });
    expect(project.files()).toEqual(files);
    project.write(DEALS, text);
    await project.must(PROMOTE_ALL);
    project.edit(DEALS, 'renamedFrom: Deals\n', '');
    await project.must(PROMOTE_ALL);
    expect(prod.labels()).toEqual(['Open deals']);
  });
});

describe('after a sandbox refresh', () => {
  async function refreshed(settings) {
    const all = await sandboxAndProduction();
    const { uat, prod, project, orgs } = all;
    project.configure(settings);
    await project.must(PROMOTE);
    uat.editReport('Deals', { description: 'Not released' });
    await project.must('import --env uat --all');
    orgs.uat = await newOrg({}, await prod.sim.sandboxCopy('second'));
    orgs.uat.editReport('Deals', floor('200'));
    return all;
  }

  test('the ledger that was copied is the base, so work that is only in git stays', async () => {
    const { prod, project } = await refreshed({});
    await project.must(PROMOTE);
    expect([prod.report('Deals').description, floorIn(prod)]).toEqual(['Not released', '200']);
  });

  test('with no ledger to copy, every difference is a conflict', async () => {
    const { project } = await refreshed({ state: 'file' });
    const files = manifestsOf(project);
    for (const _ of [1, 2])
      expect(await project.run(PROMOTE)).toMatchObject({ code: 1, stdout: expect.stringContaining('sandbox refresh') });
    expect(manifestsOf(project)).toEqual(files);
    await project.must(`${PROMOTE} --prefer files`);
    await project.must(PROMOTE);
  });
});

describe('pull', () => {
  test('takes one edit after another with no apply between, and one that goes back', async () => {
    const { prod, project } = await promoted();
    for (const value of ['200', '300', '100']) {
      prod.editReport('Deals', floor(value));
      await project.must('pull --env prod');
      expect(project.read(DEALS)).toContain(`"${value}"`);
    }
  });

  test('takes a share again after it was taken, reverted and overwritten', async () => {
    const { prod, project } = await promoted();
    const file = 'analytics/reports/sales/_folder.yaml';
    const [text, make] = [project.read(file), builder(prod)];
    for (const _ of [1, 2]) {
      make.share(prod.idOf('Folder', 'Sales'), 'group', make.idWhere('Group', 'DeveloperName', 'Finance'));
      await project.must('pull --env prod');
      expect(project.read(file)).toContain('Finance');
      project.write(file, text);
      await project.apply('--env prod --overwrite-drift');
    }
  });

  test.each([
    ['is raised, behind a new filter with its old value', [filter('notEqual', '100'), filter('greaterThan', '500')], 1],
    ['is replaced by a filter on another column', [filter('lessThan', '100', 'AGE')], 1],
    ['is replaced by one that differs only in its column', [filter('greaterThan', '100', 'AGE')], 1],
    ['gets another operator, and a neighbour', [filter('lessThan', '900'), filter('greaterOrEqual', '100')], 0],
  ])("never moves a variable to another filter, when the variable's filter %s", async (_, reportFilters, code) => {
    const { prod, project } = await promoted();
    project.configure({}, { vars: { floor: 100 } });
    project.edit(DEALS, '"100"', '"${floor}"');
    prod.editReport('Deals', { reportFilters });
    const result = await project.run('pull --env prod');
    expect([result.code, result.stdout.includes('comes from a variable')]).toEqual([code, code === 1]);
    expect(project.read(DEALS)).toMatch(/AMOUNT, operator: greater\w+, value: "\$\{floor\}"/);
  });

  test('says so when the drift that is left was turned down', async () => {
    const { prod, project } = await promoted();
    project.edit(DEALS, 'First', 'In git');
    prod.editReport('Deals', { description: 'By hand' });
    await project.must('pull --env prod --prefer files');
    expect(codes(await project.json('pull --env prod'), 'warning')).toEqual(['drift-declined']);
  });

  test('brings the files back after a rollback, and forward after a rollback of that', async () => {
    const { uat, make, sales, project } = await promoted();
    const first = manifestsOf(project);
    uat.editReport('Deals', floor('200'));
    make.report('Later', sales);
    await project.must(PROMOTE_ALL);
    const second = manifestsOf(project);
    for (const [run, files] of [
      [2, first],
      [3, second],
    ]) {
      await project.must(`rollback ${run} --env prod --auto-approve`);
      await project.must('pull --env prod');
      expect(manifestsOf(project)).toEqual(files);
      await project.expectNoChanges('--env prod');
    }
  });

  test('keeps a change in git to what one rollback deleted and the next made again', async () => {
    const { project } = await promoted();
    project.edit(DEALS, 'First', 'In git');
    for (const run of [1, 2]) await project.must(`rollback ${run} --env prod --auto-approve`);
    await project.must('pull --env prod');
    expect(project.read(DEALS)).toContain('In git');
  });

  test('after a rollback, keeps a manifest that has changed since, or was put back', async () => {
    const { project } = await promoted();
    const text = project.read(DEALS);
    await project.must('rollback --env prod --auto-approve');
    project.edit(DEALS, 'First', 'In git');
    expect((await project.run('pull --env prod')).code).toBe(1);
    expect(Object.keys(manifestsOf(project))).toHaveLength(3);
    await project.must('pull --env prod --prefer org');
    expect(Object.keys(manifestsOf(project))).toEqual(['sfplan.yaml']);
    project.write(DEALS, text);
    await project.must('pull --env prod');
    expect(project.read(DEALS)).toBe(text);
  });

  test('brings the report that a widget now shows, with its folder, even if the old one was deleted', async () => {
    const { prod, make, deals, project } = await sandboxAndProduction();
    make.dashboard('Board', make.folder('Boards', 'Boards', undefined, 'dashboard'), [component(deals)]);
    await project.must(PROMOTE_ALL);
    const byHand = builder(prod);
    const id = byHand.report('Fresh', byHand.folder('Hotfixes'));
    byHand.report('Unrelated', prod.idOf('Folder', 'Hotfixes'));
    prod.editDashboard('Board', ({ components }) => {
      components[0].reportId = id;
    });
    prod.ui('DELETE', `/analytics/reports/${prod.idOf('Report', 'Deals')}`);
    const { files, conflicts } = await project.json('pull --env prod');
    expect(files.created).toEqual(['analytics/reports/hotfixes/_folder.yaml', 'analytics/reports/hotfixes/fresh.yaml']);
    expect(conflicts.map(({ address, code }) => [address, code])).toEqual([['report/Deals', 'gone']]);
    expect(project.read('analytics/dashboards/boards/board.yaml')).toContain('report: Fresh');
  });
});

describe('name maps', () => {
  test('work in both directions, and never take over a name that is mapped', async () => {
    const extend = { groups: [{ name: 'Finance_Test' }], roles: [{ name: 'CEO_Test' }] };
    const { make, sales, prod, project } = await sandboxAndProduction({ extend });
    const uat = {
      groups: { Finance: 'Finance_Test' },
      roles: { CEO: 'CEO_Test' },
      users: { 'boss@example.com': 'lead@example.com' },
    };
    project.configure({}, { environments: { uat, prod: { users: uat.users } } });
    await project.must(PROMOTE);
    make.share(sales, 'group', make.idWhere('Group', 'DeveloperName', 'Finance_Test'));
    make.share(sales, 'role', make.idWhere('UserRole', 'DeveloperName', 'CEO_Test'));
    make.share(sales, 'user', make.idWhere('User', 'Username', 'lead@example.com'));
    await project.must(PROMOTE);
    const file = 'analytics/reports/sales/_folder.yaml';
    for (const text of ['group: Finance,', 'role: CEO,', 'user: boss@example.com,'])
      expect(project.read(file)).toContain(text);
    expect(prod.shares('Sales')).toHaveLength(4);

    make.share(sales, 'group', make.idWhere('Group', 'DeveloperName', 'Finance'), 'edit');
    await project.must('import --env uat --all');
    expect(project.read('sfplan.yaml')).toMatch(/Finance: Finance_Test\n +Finance_uat: Finance\n/);
    await project.expectNoChanges('--env uat');
  });
});

describe('the stored base', () => {
  test('merges in git when two branches promote different reports of one folder', async () => {
    const { make, sales, uat, project } = await sandboxAndProduction();
    make.report('Other', sales);
    const git = gitIn(project);
    const commit = () => [git('add', '-A'), git('commit', '-m', 'Sample')];
    git('init', '-b', 'start');
    commit();
    for (const name of ['Deals', 'Other']) {
      git('checkout', '-b', name, 'start');
      await project.must(`promote --from uat --to prod --report ${name} --auto-approve`);
      commit();
      // The folder's ledger entry changes between the two.
      await project.apply(`--env uat --target report/${name}`);
      uat.later();
    }
    git('merge', 'Deals', '-m', 'Sample');
    await project.expectNoChanges('--env prod');
  });

  test('is not read as a manifest when the project is its own manifest folder', async () => {
    const { project } = await sandboxAndProduction();
    project.configure({}, { manifests: ['.'] });
    await project.must(PROMOTE);
    expect(await project.json('validate')).toMatchObject({ ok: true, resources: 2, diagnostics: [] });
  });

  test('of version 2 is what is written', async () => {
    const pinned = readFileSync(join(ROOT, 'test/formats/base-2', BASE), 'utf8');
    const { project } = await promoted();
    expect(withoutStamps([project.read(BASE)])).toEqual(withoutStamps([pinned]));
    expect([baseIn(pinned).stamp, baseText(baseIn(pinned))]).toEqual([expect.stringMatching(/^2026/), pinned]);
    const folderBase = readFileSync(join(ROOT, 'test/formats/base-2/sfplan.base/uat/report-folder.sales.json'), 'utf8');
    expect(baseText(baseIn(folderBase))).toBe(folderBase);
  });

  test.each([1, 2])('of version %i is read', async (version) => {
    const { uat, prod, project } = await sandboxAndProduction();
    cpSync(join(ROOT, `test/formats/base-${version}`), project.dir, { recursive: true });
    uat.editReport('Deals', floor('200'));
    await project.must(PROMOTE);
    expect([prod.report('Deals').description, floorIn(prod)]).toEqual(['Hotfix', '200']);
  });

  test.each([
    ['newer', '"formatVersion": 2', '"formatVersion": 3', /report\.deals\.json has format version 3.*Upgrade/],
    ['in conflict', '{\n', '<<<<<<< HEAD\n{\n', /report\.deals\.json:1:1: error: This merge base is damaged/],
    ['of another address', 'report/Deals', 'report/Other', /damaged/],
    ...['5', '[null]', '{}', '[{ "column": ["AMOUNT"] }]'].map((filters) => [
      `given filters: ${filters}`,
      '\n  }\n}',
      `, "filters": ${filters} } }`,
      /report\.deals\.json:1:1: error: This merge base is damaged/,
    ]),
  ])('that is %s is refused, and nothing is written', async (_, from, to, message) => {
    const { uat, project } = await promoted();
    uat.editReport('Deals', floor('200'));
    project.edit(BASE, from, to);
    const files = project.files();
    expect(await project.run(PROMOTE)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    expect(project.files()).toEqual(files);
  });
});
