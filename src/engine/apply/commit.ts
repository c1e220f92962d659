import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { Run } from '../../core/ledger.js';
import { PROJECT_FILE } from '../../manifest/project.js';
import type { Session } from '../session.js';

/** The commit that the project is at, and whether its own files differ from that. */
export async function commitOf({ project, host }: Session): Promise<Pick<Run, 'commit' | 'uncommitted'>> {
  const git = (...args: string[]): Promise<string | undefined> =>
    promisify(execFile)('git', args, { cwd: project.dir, timeout: 10_000, maxBuffer: 2 ** 26 }).then(
      ({ stdout }) => stdout.trim(),
      () => undefined,
    );
  const head = await git('rev-parse', 'HEAD');
  const files = [PROJECT_FILE, ...project.manifests];
  const status =
    head && (await git('--no-optional-locks', '--literal-pathspecs', 'status', '--porcelain', '--', ...files));
  const commit = /^[0-9a-f]{7,64}$/.exec(head ?? host.variables.GITHUB_SHA ?? host.variables.CI_COMMIT_SHA ?? '')?.[0];
  return { commit, uncommitted: status ? true : undefined };
}
