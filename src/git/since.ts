// How the working tree differs from the commit where it left another branch.
import { resolve } from 'node:path';
import { SfplanError } from '../core/diagnostics.js';
import { filesAt, git, gitLines } from './run.js';

/** Paths are from `top`, the repository's directory, with forward slashes. */
export type Departure = {
  top: string;
  commit: string;
  /** Every file that the commit has. */
  paths: string[];
  /** Those that have been edited, moved or deleted since, whether or not that is committed. */
  changed: Set<string>;
  read(paths: string[]): Promise<Buffer[]>;
};

const failed = (what: string): SfplanError =>
  new SfplanError('no-git', `git could not ${what}. Check that \`git status\` works here.`);

async function listed(dir: string, args: string[]): Promise<string[]> {
  const output = await git(dir, args);
  if (!output) throw failed('list the files');
  return output.toString().split('\0').filter(Boolean);
}

async function topOf(dir: string): Promise<string> {
  const [answer, up = ''] = (await gitLines(dir, ['rev-parse', '--is-inside-work-tree', '--show-cdup'])) ?? [];
  if (answer === 'true') return resolve(dir, up);
  throw (await git(dir, ['--version']))
    ? new SfplanError(
        'no-git',
        `${dir} is not in a git repository that git can read, so there is nothing to compare with.`,
      )
    : new SfplanError('no-git', 'The git program is needed to compare with an earlier commit, and it is not on PATH.');
}

async function forkPoint(top: string, ref: string): Promise<string> {
  const [other] = (await gitLines(top, ['rev-parse', '--verify', '--end-of-options', `${ref}^{commit}`])) ?? [];
  const [commit] = (other && (await gitLines(top, ['merge-base', 'HEAD', other]))) || [];
  if (commit) return commit;
  const [isShallow] = (await gitLines(top, ['rev-parse', '--is-shallow-repository'])) ?? [];
  const problem = other ? `This branch has no commit in common with ${ref}.` : `git knows no branch or commit ${ref}.`;
  const advice =
    isShallow === 'true'
      ? 'The clone is shallow: fetch its history, as with fetch-depth: 0 on GitHub or GIT_DEPTH: 0 on GitLab.'
      : 'Check the name, or fetch it.';
  throw new SfplanError('unknown-ref', `${problem} ${advice}`);
}

export async function departureFrom(dir: string, ref: string): Promise<Departure> {
  const top = await topOf(dir);
  const commit = await forkPoint(top, ref);
  const [paths, changed] = await Promise.all([
    listed(top, ['ls-tree', '-r', '-z', '--name-only', commit]),
    listed(top, ['diff', '-z', '--name-only', '--no-renames', '--no-ext-diff', '--diff-filter=a', commit, '--']),
  ]);
  async function read(wanted: string[]): Promise<Buffer[]> {
    const contents = await filesAt(top, commit, wanted);
    if (contents.includes(undefined)) throw failed(`read ${wanted[contents.indexOf(undefined)]} at ${commit}`);
    return contents as Buffer[];
  }
  return { top, commit, paths, changed: new Set(changed), read };
}
