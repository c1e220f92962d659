// A pipeline, pull requests and laptops share one org, and no branch undoes another's work.
import { cpSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { dieAt } from '../../support/mishaps.js';
import { team as newTeam } from '../../support/team.js';
import { ADMIN, CI_USER, checkout, folder, org, report } from '../../support/world.js';

const sales = (shares = []) => folder('Sales', { shares });
const described = (description, more = {}) => report('A', { description, ...more });

/** Main has been applied by its pipeline. */
async function released(settings = {}, withUat = false) {
  const orgs = { prod: await org(), ...(withUat && { uat: await org({ name: 'uat' }) }) };
  const team = newTeam(orgs, [sales(), described('One'), report('B')], settings);
  await team.job().apply();
  return { ...orgs, orgs, team };
}

/** Applies a change from a branch, and pushes that without merging it. */
async function onBranch(team, act, branch = 'hotfix') {
  const laptop = team.laptop(branch);
  await act(laptop);
  const commit = laptop.commit();
  await laptop.apply();
  laptop.push();
  return { laptop, commit };
}

async function expectRefused(prod, copy, address = 'report/A') {
  prod.forgetRequests();
  const { code, stdout } = await copy.tryApply();
  expect([code, prod.writes()]).toEqual([1, []]);
  expect(stdout).toMatch(new RegExp(`! ${address}.* this checkout does not have that`));
}

describe('a hotfix that waits on a branch', () => {
  async function hotfixed(settings = {}) {
    const world = await released(settings);
    world.prod.editReport('A', { description: 'Hot' });
    return { ...world, ...(await onBranch(world.team, (laptop) => laptop.must('pull'))) };
  }

  test('stops main, from any kind of clone, and names the branch, the commit and the person', async () => {
    const { prod, team, laptop, commit } = await hotfixed();
    expect((await team.job().plan()).drift).toMatchObject([
      {
        address: 'report/A',
        reason: 'unmerged',
        by: CI_USER,
        from: { branch: 'hotfix', commit },
        fields: [{ after: 'Hot' }],
      },
    ]);
    laptop.git('checkout', '-q', 'main');
    for (const copy of [team.job(), team.job({ isShallow: false }), laptop]) await expectRefused(prod, copy);
  });

  test('fails the check of every request but its own, and the comment names the branch', async () => {
    const { team } = await hotfixed();
    const check = (commit) =>
      team
        .job({ commit, variables: { GITHUB_HEAD_REF: commit, GITHUB_BASE_REF: 'main' } })
        .run('plan --check --format markdown');
    team.laptop('topic').push();
    expect(await check('topic')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('merge hotfix into this branch'),
    });
    expect((await check('hotfix')).code).toBe(0);
  });

  test('does not stop a --target on something else, which does not make it seen', async () => {
    const { prod, team } = await hotfixed();
    team.onMain((main) => main.put(report('B', { description: 'New' })));
    await team.job().apply('--target report/B');
    await expectRefused(prod, team.job());
  });

  test('is held back by onDrift: keep, while the rest is released', async () => {
    const { prod, team } = await hotfixed({ onDrift: 'keep' });
    team.onMain((main) => main.put(report('B', { description: 'New' })));
    for (const _ of [1, 2]) await team.job().apply();
    expect(['A', 'B'].map((name) => prod.report(name).description)).toEqual(['Hot', 'New']);
  });

  test('can be overwritten, and then it is the branch that is stopped', async () => {
    const { prod, team, laptop } = await hotfixed();
    team.onMain((main) => main.put(report('B', { description: 'New' })));
    await team.job().apply('--overwrite report/A');
    await expectRefused(prod, laptop);
    team.onMain((main) => main.put(described('Two')));
    await team.job().apply();
  });

  test('stops a saved plan of main, wherever that is applied', async () => {
    const { orgs, prod, team } = await hotfixed();
    const [job, elsewhere] = [team.job(), checkout(orgs)];
    await job.must('plan --out saved.plan');
    cpSync(job.path('saved.plan'), elsewhere.path('saved.plan'));
    expect([(await elsewhere.run('apply saved.plan')).code, prod.report('A').description]).toEqual([1, 'Hot']);
  });

  test('does not stop a folder with no git', async () => {
    const { orgs, prod } = await hotfixed();
    const plain = checkout(orgs);
    plain.declare(sales(), described('Plain'), report('B'));
    await plain.apply();
    expect(prod.report('A').description).toBe('Plain');
  });
});

describe.each([
  ['an edit', (copy) => copy.put(described('Branch')), 'report/A'],
  ['a new report', (copy) => copy.put(report('New')), 'report/New'],
  ['a delete', (copy) => copy.remove('A'), 'report/A'],
  ['a rename', (copy) => [copy.remove('A'), copy.put(described('One', { name: 'C', renamedFrom: 'A' }))], 'report/A'],
  [
    'a share',
    (copy) => copy.put(sales([{ group: 'Finance', access: 'view' }])),
    'share/report-folder/Sales/group:Finance',
  ],
])('%s that a branch applied', (_, act, address) => {
  test('stops main until it is squashed in and applied, and then main may revert it', async () => {
    const { prod, team } = await released();
    await onBranch(team, act);
    await expectRefused(prod, team.job(), address);
    const squashed = team.merge('hotfix');
    // As the Action does it.
    const job = team.job();
    await job.must('plan --out saved.plan');
    await job.must('apply saved.plan');
    team.onMain((main) => main.git('revert', '--no-commit', squashed));
    await team.job().apply();
    expect([prod.labels(), prod.report('A').description]).toEqual([['A', 'B'], 'One']);
  });
});

test('an old branch, and an old job of main, do not revert what main has applied since', async () => {
  const { prod, team } = await released();
  const old = team.laptop('old');
  const commit = old.git('rev-parse', 'HEAD');
  team.onMain((main) => main.put(described('Two')));
  await team.job().apply();
  old.put(report('B', { description: 'Old' }));
  old.commit();
  for (const copy of [old, team.job({ commit })]) await expectRefused(prod, copy);
  old.git('pull', '-q', '--rebase', 'origin', 'main');
  await old.apply();
});

test('a squash that changes another value of the same report is no drift', async () => {
  const { team } = await released();
  const filters = (...values) =>
    values.map((value, i) => ({ column: ['AMOUNT', 'AGE'][i], operator: 'greaterThan', value }));
  team.onMain((main) => main.put(described('One', { filters: filters(1, 1) })));
  await team.job().apply();
  await onBranch(team, (laptop) => laptop.put(described('One', { filters: filters(2, 1) })));
  team.merge('hotfix', '--squash', (main) => main.put(described('Two', { filters: filters(2, 3) })));
  await team.job().apply();
});

test('one working copy applies uncommitted edits and amended commits again and again', async () => {
  const { team } = await released();
  const laptop = team.laptop('topic');
  for (const [text, act] of [
    ['Two'],
    ['Three', laptop.commit],
    ['Four', () => laptop.git('commit', '-qam', 'Again', '--amend')],
    ['Five'],
  ]) {
    laptop.put(described(text));
    act?.();
    await laptop.apply();
  }
});

test("a pull request's plan has no drift, and the digest of main's plan after the merge", async () => {
  const { team } = await released();
  const laptop = team.laptop('topic');
  laptop.put(described('Two'));
  laptop.commit();
  laptop.push();
  const variables = { GITHUB_REF_NAME: '7/merge', GITHUB_HEAD_REF: 'topic', GITHUB_BASE_REF: 'main' };
  const reviewed = await team.job({ commit: 'topic', variables }).plan();
  team.merge('topic');
  expect([reviewed.drift, reviewed.changes.length, reviewed.digest]).toEqual([[], 1, (await team.job().plan()).digest]);
});

describe('a promotion from a laptop', () => {
  const PROMOTE = 'promote --from uat --to prod --report New --auto-approve';

  async function promoted(branch) {
    const world = await released({}, true);
    const sandbox = checkout({ uat: world.uat }, {}, undefined, { project: 'other' });
    sandbox.declare(sales(), report('New', { description: 'From uat' }));
    await sandbox.apply();
    await sandbox.must('forget report/New report-folder/Sales --auto-approve');
    const laptop = world.team.laptop(branch);
    await laptop.must(PROMOTE);
    return { ...world, laptop };
  }

  test('on main, not committed or not pushed, is not deleted by the pipeline', async () => {
    const { prod, team, laptop } = await promoted(undefined);
    await expectRefused(prod, team.job(), 'report/New');
    laptop.commit();
    await laptop.apply();
    team.onMain((main) => main.put(report('B', { description: 'Later' })));
    await expectRefused(prod, team.job(), 'report/New');
  });

  test('may be edited in review and squashed', async () => {
    const { prod, team, laptop } = await promoted('promotion');
    laptop.commit();
    laptop.push();
    team.merge('promotion', '--squash', (main) =>
      main.edit('analytics/reports/sales/new.yaml', 'From uat', 'Reviewed'),
    );
    await team.job().apply();
    expect(prod.report('New').description).toBe('Reviewed');
  });

  test('may be followed by one from another laptop, with no apply between', async () => {
    const { prod, uat, team, laptop } = await promoted('promotion');
    laptop.commit();
    laptop.push();
    team.merge('promotion');
    uat.editReport('New', { description: 'Next week' }, ADMIN);
    await team.laptop('next').must(PROMOTE);
    expect(prod.report('New').description).toBe('Next week');
  });
});

test('a pipeline does not put back what was rolled back, until main agrees with the rollback', async () => {
  const { prod, team } = await released();
  const bad = team.onMain((main) => main.put(described('Bad')));
  await team.job().apply();
  await team.job().must('rollback --auto-approve');
  await expectRefused(prod, team.job());
  team.onMain((main) => main.git('revert', '--no-commit', bad));
  await team.job().apply();
  team.onMain((main) => main.put(described('Good')));
  await team.job().apply();
});

test("what a branch's dead run wrote is not undone by main", async () => {
  const { prod, team } = await released();
  const laptop = team.laptop('hotfix');
  laptop.put(report('New'));
  laptop.commit();
  await dieAt(prod, laptop, ({ path }) => path.includes('/describe'));
  await expectRefused(prod, team.job(), 'report/New');
});

describe('branch: main', () => {
  test('refuses an apply from anywhere else, and lets it plan', async () => {
    const { prod, team } = await released({ branch: 'main' });
    const topic = team.laptop('topic');
    topic.put(described('Two'));
    expect((await topic.must('plan --out saved.plan')).stderr).toContain('Saved, for review only');
    prod.forgetRequests();
    for (const [copy, command] of [
      [topic, 'apply --auto-approve'],
      [topic, 'destroy --auto-approve'],
      [team.job({ variables: { GITHUB_REF_NAME: 'topic' } }), 'apply --auto-approve'],
      [team.job({ variables: { GITHUB_REF_TYPE: 'tag' } }), 'apply --auto-approve'],
    ])
      expect(await copy.run(command)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('only from the branch main'),
      });
    topic.git('checkout', '-q', 'main');
    expect([(await topic.run('apply saved.plan')).stderr, prod.writes()]).toEqual([
      expect.stringMatching(/was made on topic.*from there, without the file/),
      [],
    ]);
    await team.job({ variables: { GITHUB_REF_NAME: undefined, CI_COMMIT_BRANCH: 'main' } }).apply();
  });

  test('refuses a promotion before it writes a file', async () => {
    const { team } = await released({ branch: 'main' }, true);
    const topic = team.laptop('topic');
    const { code, stderr } = await topic.run('promote --from uat --to prod --all --auto-approve');
    expect([code, stderr, topic.git('status', '--porcelain')]).toEqual([1, expect.stringContaining('only from'), '']);
  });
});
