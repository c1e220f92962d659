// Which plan the reviewers saw, asked after the merge.
import { SfplanError } from '../core/diagnostics.js';
import { asObject, asText } from '../core/json.js';
import { findComment, recordIn, type Topic } from './comment.js';
import { everyPage, type GitHub } from './github.js';

export const REVIEW_AGAIN =
  'Nothing was applied. Review the plan in the summary of this run, then run the workflow again with its digest as expect-digest.';

function refuse(reason: string): never {
  throw new SfplanError('not-reviewed', `${reason} ${REVIEW_AGAIN}`);
}

/** The digest in the comment on the pull request that was merged as `commit`. */
export async function reviewedDigest(github: GitHub, commit: string, topic: Topic): Promise<string> {
  const pulls = await everyPage(github, `/repos/${github.repository}/commits/${commit}/pulls`);
  const merged = pulls.find((pull) => pull.merged_at && pull.merge_commit_sha === commit);
  if (!merged) refuse(`Commit ${commit} is not the merge of a pull request, so no plan was reviewed for it.`);
  const pull = { number: Number(merged.number), head: asText(asObject(merged.head).sha) ?? '' };
  const record = recordIn(asText((await findComment(github, pull, topic))?.body) ?? '');
  if (!record) refuse(`Pull request ${pull.number} shows no plan for ${topic.environment} that could be applied.`);
  if (record.commit !== pull.head)
    refuse(`The plan for ${topic.environment} on pull request ${pull.number} is not of its last commit.`);
  return record.digest;
}
