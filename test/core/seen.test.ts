import { expect, test } from 'vitest';
import { hasSeen, isNewWitness } from '../../src/core/seen.js';

const source = (more = {}) => ({ by: 'me', at: 'then', commit: 'c1', committedAt: 10, branch: 'main', ...more });
const viewer = ({ ancestors = [], ...more } = {}) => ({
  commit: 'c2',
  committedAt: 20,
  branch: 'main',
  isShallow: false,
  hasAncestor: (commit) => ancestors.includes(commit),
  ...more,
});
const [after, job, mine] = [{ ancestors: ['c1'] }, { ci: true, isShallow: true }, { workingCopy: 'w' }];

test.each([
  ['its commit is an ancestor', after, { branch: 'hotfix' }, true],
  ['its commit is an ancestor, and its files differed from it', after, { uncommitted: true }, false],
  ['its commit is an ancestor, and it was a rollback', after, { rollback: true }, false],
  ['a full clone lacks its commit', { ci: true }, { ci: true }, false],
  ['both are jobs of one branch', job, { ci: true }, true],
  ['it was pushed from a laptop to that branch', job, { pushed: true }, true],
  ['it was not pushed', job, {}, false],
  ['it was a job of another branch', job, { ci: true, branch: 'hotfix' }, false],
  ['it was a newer job', job, { ci: true, committedAt: 30 }, false],
  ['its date is not known', job, { ci: true, committedAt: undefined }, false],
  ['a pull request targets its branch', { ...job, branch: 'topic', targetBranch: 'main' }, { ci: true }, true],
  ['a shallow laptop has commits of its own', { isShallow: true }, { ci: true }, false],
  ['it is this working copy, on this branch', mine, { ...mine, uncommitted: true }, true],
  ['it is this working copy, on another branch', mine, { ...mine, branch: 'hotfix' }, false],
  ['it is a rollback from this laptop', mine, { ...mine, rollback: true }, true],
  ['it is a rollback from this runner', { ...job, ...mine }, { ...mine, ci: true, rollback: true }, false],
  ['it is a newer job of this runner', { ...job, ...mine }, { ...mine, ci: true, committedAt: 30 }, false],
  ['neither has a branch or an id', { branch: undefined }, { branch: undefined }, false],
])('when %s', (_, here, there, expected) => expect(hasSeen(viewer(here), source(there))).toBe(expected));

test.each([
  ['a squashed branch', {}, [{ branch: 'hotfix' }], true],
  ['an ancestor', after, [{ branch: 'hotfix' }], false],
  ['an ancestor on another branch, in CI', { ...after, ci: true }, [{ branch: 'hotfix' }], true],
  ['what an earlier job agreed with', job, [{ branch: 'hotfix' }, { ci: true }], false],
  ['a newer commit', job, [{ branch: 'hotfix', committedAt: 30 }], false],
  ['its own uncommitted files, once committed', mine, [{ ...mine, uncommitted: true }], true],
  ['its own uncommitted files, again', { ...mine, uncommitted: true }, [{ ...mine, uncommitted: true }], false],
])('an apply that agrees with %s', (_, here, sources, expected) =>
  expect(isNewWitness(viewer(here), sources.map(source))).toBe(expected),
);
