// An apply that this checkout has not seen is no base for a merge.
import { existsSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { beforeUnseen } from '../../../src/engine/merge/base.js';
import { team as newTeam } from '../../support/team.js';
import { folder, org as newOrg, report } from '../../support/world.js';

const deals = (more = {}) => report('Deals', { description: 'First', ...more });

/** Main is applied to both orgs. */
async function released() {
  const [uat, prod] = await Promise.all([newOrg({ name: 'uat' }), newOrg({ name: 'prod' })]);
  const team = newTeam({ uat, prod }, [folder('Sales', { shares: [] }), deals(), report('Other')]);
  const job = team.job();
  for (const name of ['uat', 'prod']) await job.apply(`--env ${name}`);
  /** Changes the files on a branch, and applies them from there. */
  async function onBranch(act, flags = '') {
    const laptop = team.laptop('theirs');
    await act(laptop);
    laptop.commit();
    await laptop.apply(flags);
  }
  return { uat, prod, team, onBranch, mine: team.laptop('mine') };
}

const changed = (from, to, isUnseen = false) => ({ before: { a: from }, after: { a: to }, keys: ['a'], isUnseen });
test.each([
  ['what the unseen run replaced', [changed(2, 3, true), changed(1, 2)], { a: 1 }, 2],
  ['with no such run, what the last run wrote', [changed(1, 2)], undefined, 2],
  ['what was imported since that run', [changed(1, 2)], { a: 5 }, 5],
  ['not an import that a run has replaced', [changed(1, 2)], { a: 1 }, 2],
  ['unknown when the unseen run created it', [{ after: { a: 1 }, keys: [], isUnseen: true }], undefined, undefined],
  ['unknown with no history', [], undefined, undefined],
])('the earlier value is %s', (_, history, imported, value) => {
  expect(beforeUnseen('a', history, imported)?.a).toBe(value);
});

describe('a hotfix that another branch pulled and applied', () => {
  async function hotfixed() {
    const all = await released();
    all.prod.editReport('Deals', { description: 'Hotfix' });
    await all.onBranch((laptop) => laptop.must('pull'));
    return all;
  }

  test.each(['pull', 'import --all'])(
    'is taken by %s, beside a change in git, which ends the drift',
    async (command) => {
      const { prod, mine } = await hotfixed();
      mine.put(deals({ label: 'Big deals' }));
      expect((await mine.tryApply()).code).toBe(1);
      await mine.must(command);
      mine.commit();
      await mine.apply();
      expect(prod.report('Big deals').description).toBe('Hotfix');
      mine.put(deals({ label: 'Big deals' }));
      await mine.apply();
      expect(prod.report('Big deals').description).toBe('First');
    },
  );

  test('is not reverted by a promotion, and is a conflict each time where git changed the same value', async () => {
    const { prod, mine } = await hotfixed();
    expect((await mine.run('promote --from uat --to prod --all --auto-approve')).code).toBe(1);
    mine.put(deals({ description: 'Mine' }));
    for (const _ of [1, 2]) expect([(await mine.run('pull')).code, (await mine.tryApply()).code]).toEqual([1, 1]);
    expect(prod.report('Deals').description).toBe('Hotfix');
    await mine.must('pull --prefer files');
    await mine.apply();
    expect(prod.report('Deals').description).toBe('Mine');
  });
});

const editing = (changes) => (prod) => prod.editReport('Deals', changes);
const unsharing = (prod) =>
  prod.ui('DELETE', `/folders/${prod.idOf('Folder', 'Sales')}/shares/${prod.shares('Sales').at(-1).shareId}`);

test.each([
  ['a further edit', deals({ description: 'Both' }), editing({ description: 'Edited' })],
  ['a revert', deals({ description: 'Both' }), editing({ description: 'First' })],
  ['a revert of what the org adds defaults to', deals({ chart: { type: 'Donut' } }), editing({ chart: null })],
  ['a revoked share', folder('Sales', { shares: [{ group: 'Finance', access: 'view' }] }), unsharing],
])('where another branch applied what these files declare, pull takes %s', async (_, document, editInOrg) => {
  const { prod, onBranch, mine } = await released();
  mine.put(document);
  mine.commit();
  await onBranch((laptop) => laptop.put(document));
  editInOrg(prod);
  expect((await mine.must('pull')).stdout).toContain('Pulled edits to 1 resource');
  expect((await mine.must('plan')).stdout).toContain('No changes.');
});

test('a promotion takes what another branch applied to the sandbox', async () => {
  const { prod, onBranch, mine } = await released();
  await onBranch((laptop) => laptop.put(deals({ description: 'Tested' })), '--env uat');
  await mine.must('promote --from uat --to prod --all --auto-approve');
  expect(prod.report('Deals').description).toBe('Tested');
});

test('pull takes a report and a share that another branch made, and the delete of another report', async () => {
  const { onBranch, mine } = await released();
  await onBranch((laptop) => {
    laptop.put(report('New'), folder('Sales', { shares: [{ group: 'Finance', access: 'view' }] }));
    laptop.remove('Other');
  });
  expect((await mine.must('pull')).stdout).toContain('Another branch deleted these from prod');
  expect(existsSync(mine.path('analytics/Other.yaml'))).toBe(false);
  expect(await mine.plan()).toMatchObject({ changes: [], drift: [] });
  mine.commit();
  const made = 'analytics/reports/sales/new.yaml';
  mine.edit(made, 'label: New', 'label: Newer');
  expect(await mine.plan()).toMatchObject({ summary: { update: 1 }, drift: [] });
  rmSync(mine.path(made));
  expect(await mine.plan()).toMatchObject({ summary: { delete: 1 }, drift: [] });
});

test('pull stops where one branch deleted what the other changed, or protected it', async () => {
  const { prod, onBranch, mine } = await released();
  await onBranch((laptop) => {
    laptop.put(deals({ description: 'Theirs' }), folder('Sales', { shares: [], protect: true }));
    laptop.remove('Other');
  });
  mine.remove('Deals');
  mine.put(report('Other', { description: 'Mine' }));
  const { code, stdout } = await mine.run('pull');
  expect(code).toBe(1);
  for (const words of ['another branch changed it in prod', 'Another branch deleted it', 'changed its protect'])
    expect(stdout).toContain(words);
  await mine.must('pull --prefer files');
  await mine.apply('--target report/Other --overwrite report-folder/Sales');
  expect(prod.labels()).toEqual(['Deals', 'Other']);
});

test('after a rollback, a pull in git removes what it deleted, and lets main change the rest again', async () => {
  const { prod, team } = await released();
  team.onMain((copy) => copy.put(deals({ description: 'Bad' }), report('New')));
  await team.job().apply();
  await team.job().must('rollback --auto-approve');
  const laptop = team.laptop('undo');
  await laptop.must('pull');
  laptop.commit();
  laptop.push();
  team.merge('undo', '--squash', (copy) => copy.put(deals({ description: 'Mended' }), report('New')));
  await team.job().apply();
  expect([prod.report('Deals').description, prod.labels()]).toEqual(['Mended', ['Deals', 'New', 'Other']]);
});
