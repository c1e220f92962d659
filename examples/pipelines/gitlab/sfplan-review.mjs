// Ties the plan that is applied to the plan that a merge request showed.
//   note PLAN MARKDOWN   keeps one note on the merge request for this environment, with the plan's digest
//   check PLAN           prints the digest that was reviewed, and fails unless it is this plan's
//   is-empty PLAN        succeeds when the plan changes, adopts and forgets nothing
//   count-open BRANCH    prints how many merge requests from this project's BRANCH are open
import { existsSync, readFileSync } from 'node:fs';

const PAGE_SIZE = 100;
const { env } = process;
const project = `/projects/${env.CI_PROJECT_ID}`;
const marker = `<!-- sfplan ${env.SFPLAN_ENV} -->`;

async function request(method, path, body) {
  const response = await fetch(env.CI_API_V4_URL + path, {
    method,
    headers: { 'private-token': env.SFPLAN_GITLAB_TOKEN ?? '', 'content-type': 'application/json' },
    body: body && JSON.stringify(body),
    redirect: 'error',
  });
  if (!response.ok) throw new Error(`GitLab answered ${response.status} to ${method} ${path}.`);
  return response.json();
}

/** Anyone can post the marker, so only the token's own notes count. */
async function findNote(iid) {
  const { id } = await request('GET', '/user');
  for (let page = 1; ; page++) {
    const notes = await request('GET', `${project}/merge_requests/${iid}/notes?per_page=${PAGE_SIZE}&page=${page}`);
    const found = notes.find(({ author, body }) => author.id === id && body.startsWith(marker));
    if (found || notes.length < PAGE_SIZE) return found;
  }
}

const readPlan = (file) => JSON.parse(readFileSync(file, 'utf8'));

const isEmpty = ({ changes, adoptions, forgotten = [] }) => changes.length + adoptions.length + forgotten.length === 0;

async function note(planFile, markdownFile) {
  // In a merged results pipeline, CI_COMMIT_SHA is a trial merge and not the request's own commit.
  const commit = env.CI_MERGE_REQUEST_SOURCE_BRANCH_SHA || env.CI_COMMIT_SHA;
  const record = existsSync(planFile) ? `<!-- commit ${commit} digest ${readPlan(planFile).digest} -->` : '';
  const body = `${marker}\n${record}\n\n${readFileSync(markdownFile, 'utf8')}\nPlanned in [this job](${env.CI_JOB_URL}).`;
  const notes = `${project}/merge_requests/${env.CI_MERGE_REQUEST_IID}/notes`;
  const existing = await findNote(env.CI_MERGE_REQUEST_IID);
  await (existing ? request('PUT', `${notes}/${existing.id}`, { body }) : request('POST', notes, { body }));
}

async function reviewedDigest() {
  const requests = await request('GET', `${project}/repository/commits/${env.CI_COMMIT_SHA}/merge_requests`);
  // A fast-forward merge makes no commit of its own.
  const merged = requests.find(
    (one) => one.state === 'merged' && (one.merge_commit_sha ?? one.squash_commit_sha ?? one.sha) === env.CI_COMMIT_SHA,
  );
  const body = (merged && (await findNote(merged.iid))?.body) ?? '';
  const [, commit, digest] = /^.*\n<!-- commit (\w+) digest (\w+) -->/.exec(body) ?? [];
  return commit === merged?.sha ? digest : undefined;
}

async function check(planFile) {
  const plan = readPlan(planFile);
  const { digest } = plan;
  const approved = isEmpty(plan) ? digest : env.APPLY_DIGEST?.trim() || (await reviewedDigest());
  if (approved === digest) return console.log(approved);
  const reason = approved ? 'The plan that was approved is stale.' : 'No plan was reviewed for this commit.';
  throw new Error(
    `${reason} Review the plan above, then run a pipeline with APPLY_TO=${env.SFPLAN_ENV} and APPLY_DIGEST=${digest}.`,
  );
}

async function countOpen(branch) {
  const query = `state=opened&source_branch=${encodeURIComponent(branch)}`;
  const requests = await request('GET', `${project}/merge_requests?${query}`);
  console.log(String(requests.filter((one) => one.source_project_id === one.target_project_id).length));
}

const [command, ...files] = process.argv.slice(2);
try {
  if (command === 'note') await note(...files);
  else if (command === 'check') await check(...files);
  else if (command === 'is-empty') process.exitCode = isEmpty(readPlan(...files)) ? 0 : 1;
  else if (command === 'count-open') await countOpen(...files);
  else throw new Error('Usage: sfplan-review.mjs note PLAN MARKDOWN | check PLAN | is-empty PLAN | count-open BRANCH');
} catch (thrown) {
  console.error(thrown.message);
  process.exitCode = 1;
}
