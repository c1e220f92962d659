// Ordinary releases, from every kind of clone. None may raise an alarm, and none may hide one.
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { builder } from '../support/hand-built.js';
import { team as newTeam } from '../support/team.js';
import { checkout, folder, org, report, scratch } from '../support/world.js';

const described = (description) => report('A', { description });
const FIRST = [folder('Sales'), described('One'), report('B')];
const ON_GITLAB = { GITHUB_REF_NAME: undefined, CI_COMMIT_BRANCH: 'main' };

function detached(copy) {
  copy.git('checkout', '-q', '--detach');
  return copy;
}

const CLONES = {
  'a full clone': (team) => team.laptop(),
  'a full clone, detached': (team) => detached(team.laptop()),
  'a shallow clone': (team) => team.laptop(undefined, '--depth=1'),
  'a shallow clone, detached': (team) => detached(team.laptop(undefined, '--depth=1')),
  'a GitHub job': (team) => team.job(),
  'a GitLab job': (team) => team.job({ variables: ON_GITLAB }),
};

test.each(Object.keys(CLONES))('commits on main and a revert, each applied from %s', async (name) => {
  const prod = await org();
  const team = newTeam({ prod }, FIRST);
  const old = CLONES[name](team);
  await CLONES[name](team).apply();
  const edit = team.onMain((main) => [main.put(described('Two')), main.remove('B')]);
  await CLONES[name](team).apply();
  expect((await old.tryApply()).code).toBe(1);
  team.onMain((main) => main.git('revert', '--no-commit', edit));
  await CLONES[name](team).apply();
  expect([prod.report('A').description, prod.labels()]).toEqual(['One', ['A', 'B']]);
});

test.each(['--no-ff', '--squash'])('a branch that applied is merged with %s, and main goes on', async (how) => {
  const prod = await org();
  const team = newTeam({ prod }, FIRST);
  await team.job().apply();
  const laptop = team.laptop('topic');
  laptop.put(described('Branch'), report('New'));
  laptop.commit();
  await laptop.apply();
  laptop.push();
  team.merge('topic', how);
  await team.job().apply();
  team.onMain((main) => [main.put(described('Later')), main.remove('New')]);
  await team.job().apply();
  team.onMain((main) => main.remove('A'));
  await team.laptop().apply();
  expect(prod.labels()).toEqual(['B']);
});

test('a report that was promoted from a branch is deleted by no other checkout', async () => {
  const [prod, uat] = [await org(), await org({ name: 'uat' })];
  const team = newTeam({ prod, uat }, FIRST);
  for (const name of ['uat', 'prod']) await team.job().apply(`--env ${name}`);
  builder(uat).report('New', uat.idOf('Folder', 'Sales'));
  await team.laptop('promotion').must('promote --from uat --to prod --report New --auto-approve');
  for (const copy of [...Object.values(CLONES).map((clone) => clone(team)), team.laptop('other')])
    expect((await copy.tryApply()).stdout).toMatch(/! report\/New.* from branch promotion/);
  expect(prod.labels()).toEqual(['A', 'B', 'New']);
});

test('a detached head at the tip of main passes no guard for main', async () => {
  const team = newTeam({ prod: await org() }, FIRST, { branch: 'main' });
  expect((await detached(team.laptop()).tryApply()).stderr).toContain('on no branch');
});

test('two folders with no git take turns', async () => {
  const prod = await org();
  const folders = [checkout({ prod }), checkout({ prod })];
  for (const [i, text] of ['One', 'Two', 'Three'].entries()) {
    folders[i % 2].declare(folder('Sales'), described(text));
    await folders[i % 2].apply();
  }
  expect(prod.report('A').description).toBe('Three');
});

test('an unchanged plan makes no call more for being in git, and asks git five times at most', async () => {
  const prod = await org();
  const team = newTeam({ prod }, FIRST);
  await team.job().apply();
  team.onMain(() => {});
  const [job, plain, bin, { PATH }] = [team.job({ isShallow: false }), checkout({ prod }), scratch(), process.env];
  plain.declare(FIRST);
  writeFileSync(join(bin, 'git'), `#!/bin/sh\necho >> '${job.path('asked')}'\nPATH='${PATH}' exec git "$@"\n`, {
    mode: 0o755,
  });
  process.env.PATH = bin + delimiter + PATH;
  onTestFinished(() => void Object.assign(process.env, { PATH }));
  const calls = [];
  for (const copy of [job, plain]) {
    prod.forgetRequests();
    expect((await copy.plan()).changes).toEqual([]);
    calls.push(prod.sim.requests.length);
  }
  expect(calls[0]).toBe(calls[1]);
  expect(job.read('asked').length).toBeLessThanOrEqual(5);
});

/** The team's commits are dated long before the org's applies. This one is written after them. */
function commitLater(copy) {
  copy.git('add', '-A');
  copy.git('commit', '-q', '--date=2090-01-01T00:00:00Z', '-m', 'Later');
}

test('files that were applied on main and then committed on a branch are that branch’s own', async () => {
  const prod = await org();
  const team = newTeam({ prod }, FIRST);
  await team.job().apply();
  const laptop = team.laptop();
  laptop.put(described('Tried'), report('New'));
  await laptop.apply();
  laptop.git('checkout', '-q', '-b', 'topic');
  commitLater(laptop);

  const other = team.laptop('other');
  other.put(report('A', { description: 'One', label: 'Other' }));
  commitLater(other);
  expect((await other.plan()).drift.map(({ address }) => address)).toEqual(['report/A', 'report/New']);

  laptop.put(described('Better'));
  laptop.remove('New');
  laptop.commit();
  await laptop.apply();
  expect([prod.report('A').description, prod.labels()]).toEqual(['Better', ['A', 'B']]);
});

test('a squash is edited again before main is applied', async () => {
  const prod = await org();
  const team = newTeam({ prod }, FIRST);
  await team.job().apply();
  const laptop = team.laptop('topic');
  laptop.put(described('Branch'));
  laptop.commit();
  await laptop.apply();
  laptop.push();
  team.merge('topic', '--squash', commitLater);
  team.onMain((main) => main.put(described('Later')));
  await team.job({ isShallow: false }).apply();
  expect(prod.report('A').description).toBe('Later');
});

test('a hotfix that puts back an old value is not seen for the old commit’s sake', async () => {
  const prod = await org();
  const team = newTeam({ prod }, FIRST);
  const stale = team.laptop('hotfix');
  team.onMain((main) => main.put(described('Two')));
  team.onMain((main) => main.put(described('Three')));
  await team.job().apply();
  stale.put(described('Two'));
  await stale.apply('--overwrite report/A');
  expect((await team.laptop().tryApply()).code).toBe(1);
  expect(prod.report('A').description).toBe('Two');
});

test.each([
  [
    'commit -a and checkout',
    (laptop) => [laptop.git('commit', '-qam', 'Hotfix'), laptop.git('checkout', '-q', 'main')],
  ],
  ['stash and checkout', (laptop) => [laptop.git('stash', '-q'), laptop.git('checkout', '-q', 'main')]],
])('a merge base that %s leave behind does not let main revert the hotfix', async (_, leave) => {
  const prod = await org();
  const team = newTeam({ prod }, FIRST);
  await team.job().apply();
  prod.editReport('A', { description: 'Hotfix' });
  const laptop = team.laptop('hotfix');
  await laptop.must('pull');
  await laptop.apply();
  leave(laptop);
  expect(laptop.git('status', '--porcelain')).toBe('?? sfplan.base/');
  expect((await laptop.tryApply()).code).toBe(1);
  laptop.put(report('A', { description: 'One', label: 'Edited' }));
  expect((await laptop.tryApply()).code).toBe(1);
  expect(prod.report('A').description).toBe('Hotfix');

  expect((await laptop.run('pull')).code).toBe(1);
  await laptop.must('pull --prefer org');
  expect(laptop.read('analytics/A.yaml')).toContain('Hotfix');
  laptop.put(described('Knowingly'));
  await laptop.apply();
  expect(prod.report('A').description).toBe('Knowingly');
});
