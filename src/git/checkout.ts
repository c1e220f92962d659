// Where this checkout stands. Git is asked three times, and once more if the history is needed.

import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { upFrom } from '../core/directory.js';
import { type Host, isCi } from '../core/host.js';
import type { Standing, Viewer } from '../core/seen.js';
import { ciCheckout } from './ci.js';
import { gitLines } from './run.js';

/** In git's own folder, so that it is never committed or cloned. */
const ID_FILE = 'sfplan-working-copy';

export type Checkout = {
  standing: Standing;
  /** With as much of the history as it takes to judge these commits. */
  viewer(commits: (string | undefined)[]): Promise<Viewer>;
  /** The id of this working copy, which is made at its first apply. */
  identify(): string | undefined;
};

export const isInRepository = (dir: string): boolean => upFrom(dir, dirname).some((at) => existsSync(join(at, '.git')));

/** What follows a prefix, on each line that has it. */
const after = (lines: string[] | undefined, prefix: string): string[] =>
  (lines ?? []).filter((line) => line.startsWith(prefix)).map((line) => line.slice(prefix.length));

/** The one remote branch among a commit's refs, as in `HEAD, refs/remotes/origin/main, refs/remotes/origin/HEAD`. */
function remoteBranchIn(refs = ''): string | undefined {
  const names = refs.split(', ').flatMap((ref) => /^refs\/remotes\/[^/]+\/(?!HEAD$)(.+)/.exec(ref)?.[1] ?? []);
  return new Set(names).size === 1 ? names[0] : undefined;
}

/** `files` are those whose uncommitted changes count. Undefined outside a repository. */
export async function checkoutAt(dir: string, files: string[], host: Host): Promise<Checkout | undefined> {
  if (!isInRepository(resolve(dir))) return undefined;
  const [status, [gitDir, shallow] = [], head = []] = await Promise.all([
    gitLines(dir, ['status', '--porcelain=v2', '--branch', '--untracked-files=normal', '--', ...files]),
    gitLines(dir, ['rev-parse', '--absolute-git-dir', '--is-shallow-repository']),
    gitLines(dir, ['log', '-1', '--no-show-signature', '--decorate=full', '--format=%ct%n%D']),
  ]);
  const ci = ciCheckout(host);
  // Git says `(initial)` for no commit, and `(detached)` for no branch.
  const [commit, branch] = ['oid', 'head'].map((key) =>
    after(status, `# branch.${key} `).find((name) => !/^\(\w+\)$/.test(name)),
  );
  const idFile = gitDir && join(gitDir, ID_FILE);
  const standing: Standing = {
    commit: status ? commit : ci.commit,
    committedAt: status ? Number(head[0]) || undefined : ci.committedAt,
    uncommitted: (status ? status.some((line) => !line.startsWith('#')) : !isCi(host)) || undefined,
    branch: branch ?? ci.branch,
    tipOf: branch || ci.branch ? undefined : remoteBranchIn(head[1]),
    ci: isCi(host) || undefined,
    pushed: after(status, '# branch.ab ')[0]?.startsWith('+0 ') || undefined,
    workingCopy: idFile && existsSync(idFile) ? readFileSync(idFile, 'utf8').trim() : undefined,
  };

  let history: Promise<Set<string>> | undefined;
  return {
    standing,
    async viewer(commits) {
      if (commits.some((other) => other && other !== standing.commit))
        history ??= gitLines(dir, ['rev-list', 'HEAD']).then((ancestors) => new Set(ancestors));
      const ancestors = await history;
      return {
        ...standing,
        targetBranch: branch ? undefined : ci.targetBranch,
        isShallow: shallow !== 'false',
        hasAncestor: (other) => other === standing.commit || ancestors?.has(other) === true,
      };
    },
    identify() {
      try {
        if (idFile && !standing.workingCopy) writeFileSync(idFile, randomUUID());
        return idFile && readFileSync(idFile, 'utf8').trim();
      } catch {
        // A read-only checkout is known by its commit alone.
        return undefined;
      }
    },
  };
}
