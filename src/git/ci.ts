// What GitHub's and GitLab's variables say of a job's checkout, which is usually on a detached head.
import type { Host } from '../core/host.js';

export type CiCheckout = { commit?: string; committedAt?: number; branch?: string; targetBranch?: string };

export function ciCheckout({ variables }: Host): CiCheckout {
  const first = (...names: string[]): string | undefined => names.map((name) => variables[name]).find(Boolean);
  const pushedTo = variables.GITHUB_REF_TYPE === 'tag' ? undefined : first('GITHUB_REF_NAME', 'CI_COMMIT_BRANCH');
  // GitLab's variable for any kind of ref.
  const ref = variables.CI_COMMIT_TAG ? undefined : first('CI_COMMIT_REF_NAME');
  return {
    commit: /^[0-9a-f]{7,64}$/.exec(first('GITHUB_SHA', 'CI_COMMIT_SHA') ?? '')?.[0],
    committedAt: Date.parse(variables.CI_COMMIT_TIMESTAMP ?? '') / 1000 || undefined,
    branch: first('GITHUB_HEAD_REF', 'CI_MERGE_REQUEST_SOURCE_BRANCH_NAME') ?? pushedTo ?? ref,
    targetBranch: first('GITHUB_BASE_REF', 'CI_MERGE_REQUEST_TARGET_BRANCH_NAME'),
  };
}
