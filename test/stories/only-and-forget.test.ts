// A resource that only some environments have, and one that leaves the project.

import { describe, expect, test } from 'vitest';
import { filesIn } from '../support/dx.js';
import { DEALS, PROMOTE, PROMOTE_ALL, sandboxAndProduction } from '../support/promotion.js';
import { team as newTeam } from '../support/team.js';
import {
  actions,
  checkout,
  codes,
  dashboard,
  dashboardFolder,
  folder,
  org,
  report,
  scratch,
  widget,
  world,
} from '../support/world.js';

const SALES = folder('Sales');
const BOARD = [dashboardFolder('Boards'), dashboard('Board', [widget('Trial')])];

async function twoOrgs() {
  const [uat, prod] = await Promise.all([org({ name: 'uat' }), org({ name: 'prod' })]);
  return { uat, prod, project: checkout({ uat, prod }) };
}

describe('only', () => {
  test('adding an environment creates the resource there, and taking it out deletes it', async () => {
    const { uat, prod, project } = await twoOrgs();
    project.declare(SALES, report('Trial', { only: ['uat'] }));
    for (const name of ['uat', 'prod']) await project.apply(`--env ${name}`);
    expect([uat.labels(), prod.labels()]).toEqual([['Trial'], []]);
    await project.expectNoChanges('--env prod --target report/Trial');

    project.declare(SALES, report('Trial', { only: ['uat', 'prod'] }));
    await project.expectNoChanges('--env uat');
    await project.apply('--env prod');
    expect(prod.labels()).toEqual(['Trial']);

    project.declare(SALES, report('Trial', { only: 'uat', overrides: { prod: { skip: true } } }));
    await project.expectNoChanges('--env prod');
    project.declare(SALES, report('Trial', { only: 'uat' }));
    await project.must('plan --env prod --out saved.plan');
    await project.must('apply --env prod saved.plan');
    expect([uat.labels(), prod.labels()]).toEqual([['Trial'], []]);
  });

  test.each([
    [{ only: ['prd'] }, 'Did you mean prod?'],
    [{ only: null }, 'only must list environments'],
    [{ only: [['uat']] }, 'only must list environments'],
    [{ only: '${unset}' }, 'unset'],
    [{ overrides: { prod: { only: ['prod'] } } }, 'cannot replace only'],
  ])('%j is an error', async (keys, words) => {
    const { project } = await twoOrgs();
    project.declare(SALES, report('Trial', keys));
    expect(await project.run('validate')).toMatchObject({ code: 1, all: expect.stringContaining(words) });
  });

  test('what uses it cannot be for more environments', async () => {
    const { project } = await twoOrgs();
    project.declare(SALES, report('Trial', { only: ['uat'] }), BOARD);
    expect((await project.json('validate')).diagnostics).toMatchObject([
      { code: 'needs-absent', address: 'dashboard/Board', file: 'analytics/all.yaml' },
    ]);
    await project.apply('--env uat');
  });

  test("each of a template's instances has its own list, and needs no variable where it is absent", async () => {
    const { project } = await twoOrgs();
    const vars = { regions: { EMEA: { orgs: ['uat', 'prod'] }, APAC: { orgs: ['uat'] } } };
    project.configure({}, { vars, environments: { uat: { vars: { note: 'On trial' } }, prod: {} } });
    project.declare(
      SALES,
      report('Deals_${each.key}', { forEach: '${regions}', only: '${each.orgs}' }),
      report('Trial', { only: ['uat'], description: '${note}' }),
    );
    expect(actions(await project.plan('--env prod'))).toEqual([
      'create report-folder/Sales',
      'create report/Deals_EMEA',
    ]);
  });

  test('a promotion takes the edit into the manifest, leaves the resource out, and says so', async () => {
    const { uat, prod, project } = await sandboxAndProduction();
    await project.must('import --env uat --all');
    project.edit(DEALS, 'label:', 'only: [uat]\nlabel:');
    uat.editReport('Deals', { description: 'Second' });
    for (const more of ['', ' --target report/Deals'])
      expect((await project.must(PROMOTE + more)).all).toContain(
        'report/Deals is left out of prod. Its manifest is only for uat.',
      );
    expect(project.read(DEALS)).toMatch(/only: \[uat\][\s\S]*Second/);
    expect(prod.labels()).toEqual([]);
  });

  test('a new manifest gets the list of its folder', async () => {
    const { prod, project, make, sales } = await sandboxAndProduction();
    await project.must('import --env uat --all');
    for (const file of Object.keys(project.files()).filter((path) => path.startsWith('analytics')))
      project.edit(file, 'label:', 'only: [uat]\nlabel:');
    make.report('Leads', sales);
    await project.must(PROMOTE_ALL);
    expect(project.read(DEALS.replace('deals', 'leads'))).toContain('only: [uat]');
    expect([prod.labels(), prod.folders()]).toEqual([[], []]);
  });

  test('an import from an unlisted environment writes no second manifest', async () => {
    const { project } = await twoOrgs();
    project.declare(SALES, report('Trial'), BOARD);
    await project.apply('--env prod');
    project.declare(SALES, report('Trial', { only: ['uat'] }));
    expect((await project.json('import --env prod --all')).leftOut).toMatchObject([
      { address: 'dashboard/Board', reason: 'It needs a resource that is only for uat.' },
      { address: 'report/Trial', reason: 'Its manifest is only for uat.' },
    ]);
    await project.must('validate');
  });

  test('after a rollback of its release, pull takes the environment out of the list', async () => {
    const { project } = await twoOrgs();
    project.declare(SALES);
    await project.apply('--env prod');
    project.declare(SALES, report('Trial', { only: ['uat', 'prod'] }));
    for (const name of ['uat', 'prod']) await project.apply(`--env ${name}`);
    await project.must('rollback --env prod --auto-approve');
    await project.must('pull --env prod');
    for (const name of ['uat', 'prod']) await project.expectNoChanges(`--env ${name}`);
  });

  test('an export for an unlisted environment removes the file', async () => {
    const { project } = await twoOrgs();
    project.declare(SALES, report('Trial', { only: ['uat'] }));
    await project.must('export --dx out --env uat');
    expect(await project.json('export --dx out --env prod')).toMatchObject({
      leftOut: [{ address: 'report/Trial' }],
      files: { removed: [expect.stringContaining('Trial.report')] },
    });
  });
});

describe('forget', () => {
  async function applied(forget = ['report/trial']) {
    const { org, project } = await world();
    project.declare(SALES, report('Trial', { protect: true }), BOARD);
    await project.apply();
    project.declare(SALES, BOARD);
    project.configure({}, { forget });
    return { org, project };
  }

  test.each(['directly', 'by a saved plan'])('applied %s, the report stays, and is nobody’s', async (how) => {
    const { org, project } = await applied();
    expect(await project.plan('--out saved.plan')).toMatchObject({ changes: [], forgotten: ['report/Trial'] });
    expect((await project.run('plan')).stdout).toContain('1 resource to forget');
    expect((await project.run('apply')).code).toBe(1);
    await project.must(how === 'directly' ? 'apply --auto-approve' : 'apply saved.plan');
    expect((await project.plan()).forgotten).toBeUndefined();

    org.editReport('Trial', { description: 'Mine now' });
    await project.must('drift');
    project.configure();
    await project.expectNoChanges();
    expect(org.labels()).toEqual(['Trial']);
  });

  test('the digest covers it, and --target on something else leaves it in the ledger', async () => {
    const { project } = await applied();
    const narrowed = await project.plan('--target report-folder/Sales');
    expect(narrowed.forgotten).toBeUndefined();
    expect((await project.plan()).digest).not.toBe(narrowed.digest);
  });

  test.each(['destroy', 'rollback'])('%s leaves it alone before any apply', async (command) => {
    const { org, project } = await applied();
    await project.must(`${command} --auto-approve`);
    expect([org.labels(), org.labels('Dashboard')]).toEqual([['Trial'], []]);
  });

  test('rollback --dry-run gives the digest of the rollback that leaves it alone', async () => {
    const { org, project } = await applied();
    const { digest } = await project.json('rollback --dry-run');
    await project.must(`rollback --auto-approve --expect-digest ${digest}`);
    expect(org.labels()).toEqual(['Trial']);
  });

  test('the last manifest may go, and then nothing is deleted', async () => {
    const { org, project } = await applied();
    project.write('analytics/all.yaml', '# Handed over.\n');
    expect(await project.json('apply --auto-approve')).toMatchObject({
      ok: true,
      plan: { forgotten: ['report/Trial'] },
    });
    expect([org.labels(), org.labels('Dashboard')]).toEqual([['Trial'], ['Board']]);
  });

  test('import leaves it out, and its exported file stays', async () => {
    const { org, project } = await world();
    project.declare(SALES, report('Trial'));
    await project.apply();
    await project.must('export --dx out');
    project.declare(SALES);
    project.configure({}, { forget: ['report/Trial'] });
    await project.must('export --dx out');
    await project.must('export --dx out --check');
    expect(Object.keys(filesIn(project.path('out'))).join()).toContain('Trial');
    for (const from of ['--all', '--dx out'])
      expect((await project.json(`import ${from}`)).leftOut).toMatchObject([{ address: 'report/Trial' }]);
    expect(org.labels()).toEqual(['Trial']);
  });

  test('a saved plan that deletes it is stale, and a slip in the name is pointed out', async () => {
    const { org, project } = await world();
    project.declare(SALES, report('Trial'));
    await project.apply();
    project.declare(SALES);
    project.configure({}, { forget: ['report/Trail'] });
    expect(codes(await project.plan('--out saved.plan'), 'warning')).toContain('forget-unknown');
    project.configure({}, { forget: ['report/Trial'] });
    expect((await project.run('apply saved.plan')).stderr).toContain('stale');
    expect(org.labels()).toEqual(['Trial']);
  });

  test.each([
    ['Trial', 'not an address'],
    ['reports/Trial', 'not an address'],
    ['report/T*', 'not an address'],
    ['share/report-folder/Sales/organization', 'through its folder'],
    ['report-folder/Sales', 'still declared in analytics/all.yaml'],
  ])('%s is an error', async (address, words) => {
    const { project } = await world();
    project.declare(SALES);
    project.configure({}, { forget: [address] });
    expect((await project.json('validate')).diagnostics).toMatchObject([
      { file: 'sfplan.yaml', message: expect.stringContaining(words) },
    ]);
  });
});

test('in a team, the pipeline stages, releases, withdraws and forgets with no alarm, and undoes no branch', async () => {
  const { uat, prod } = await twoOrgs();
  const trial = (...only) => report('Trial', { only });
  const team = newTeam({ uat, prod }, [SALES, trial('uat'), report('Kept')]);
  for (const only of [['uat'], ['uat', 'prod'], ['uat'], ['uat', 'prod']]) {
    team.onMain((main) => main.put(trial(...only)));
    await team.job().apply();
    expect(prod.labels().includes('Trial')).toBe(only.includes('prod'));
  }
  team.onMain((main) => [main.remove('Kept'), main.configure({}, { forget: ['report/Kept'] })]);
  const job = team.job();
  // Each test checkout writes a default sfplan.yaml.
  job.git('restore', 'sfplan.yaml');
  await job.apply();
  team.onMain((main) => main.configure());

  const hotfix = team.laptop('hotfix');
  hotfix.put(trial('uat'));
  hotfix.commit();
  await hotfix.apply();
  const main = team.laptop();
  expect((await main.tryApply()).code).toBe(1);
  await main.must('pull');
  expect(main.read('analytics/Trial.yaml')).toMatch(/only:\s+- uat\s*$/);
  await main.apply();
  expect(prod.labels()).toEqual(['Kept']);
});

test.each([{}, { onDrift: 'keep' }])('an old branch does not adopt again what main forgot: %o', async (settings) => {
  const prod = await org();
  const team = newTeam({ prod }, [SALES, report('Kept'), report('Other')], settings);
  await team.job().apply();
  const old = team.laptop('old');
  team.onMain((main) => [main.remove('Kept'), main.configure(settings, { forget: ['report/Kept'] })]);
  const job = team.job();
  job.git('restore', 'sfplan.yaml');
  await job.apply();
  team.onMain((main) => main.configure(settings));
  await team.job().apply();

  old.put(report('Other', { description: 'Old' }));
  old.commit();
  expect((await old.plan()).drift).toMatchObject([{ address: 'report/Kept', reason: 'unmerged' }]);
  expect((await old.tryApply()).code).toBe(settings.onDrift ? 0 : 1);
  expect(await old.run('pull')).toMatchObject({ code: 1, stdout: expect.stringContaining('stopped managing it') });
  old.push();
  team.merge('old', '--no-ff');
  await team.job({ isShallow: false }).apply();
  expect(prod.labels()).toEqual(['Kept', 'Other']);

  const again = team.laptop('again');
  await again.must('import --report Kept');
  expect(await again.plan()).toMatchObject({ drift: [], adoptions: ['report/Kept'] });
  await again.apply();
});

test('a team rule sees only', async () => {
  const { project } = await twoOrgs();
  project.configure({}, { rules: [{ name: 'staged', kinds: 'Report', require: 'only' }] });
  project.declare(SALES, report('Trial', { only: ['uat'] }), report('Other'));
  expect((await project.json('validate')).diagnostics).toMatchObject([{ address: 'report/Other' }]);
});

test('two projects that init makes in folders of one name delete nothing of each other', async () => {
  const prod = await org();
  for (const name of ['First', 'Second']) {
    const project = checkout({ prod }, {}, scratch());
    await project.must('-C reports init');
    project.edit('reports/sfplan.yaml', 'environments:', 'environments:\n  prod: {}');
    project.write(
      'reports/analytics/sample.yaml',
      [folder(name), report(name, { folder: name })].map((one) => JSON.stringify(one)).join('\n---\n'),
    );
    await project.must('-C reports apply --env prod --auto-approve');
  }
  expect(prod.labels()).toEqual(['First', 'Second']);
});
