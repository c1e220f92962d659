// An approval can come days late. By then a newer merge may have changed or reverted what the run would apply.
import { posix } from 'node:path';
import { caution, messageOf, SfplanError } from '../core/diagnostics.js';
import { asObject, asObjects, asText } from '../core/json.js';
import { PROJECT_FILE, readProject } from '../manifest/project.js';
import { isDenied, request } from './github.js';
import { annotate, type Job } from './job.js';

/** GitHub lists no more files than this in a comparison. */
const MOST_FILES = 300;

/** Whether a path in the repository is sfplan.yaml or a manifest. */
function projectFiles({ projectDir, topic }: Job): (path: string) => boolean {
  const roots = [PROJECT_FILE, ...readProject(projectDir).manifests].map((path) => posix.join(topic.project, path));
  return (path) => roots.some((root) => posix.relative(root, path).split('/')[0] !== '..');
}

/** Throws if the branch has moved on, unless none of its new commits is about this project: those start no run. */
export async function requireNewest(job: Job): Promise<void> {
  const { github, commit, branch } = job;
  if (!branch || !commit) return;
  const path = `/repos/${github.repository}/compare/${commit}...${encodeURIComponent(branch)}`;
  const comparison = asObject(
    await request(github, 'GET', path).catch((thrown) => {
      if (!isDenied(thrown)) throw thrown;
      const message = `Whether a newer merge has superseded this run is not known: that needs a token with contents: read. ${messageOf(thrown)}`;
      return void annotate(job, [caution('not-compared', message)]);
    }),
  );
  const files = asObjects(comparison.files);
  const paths = files.flatMap((file) => [file.filename, file.previous_filename].flatMap((name) => asText(name) ?? []));
  const wasRewritten = comparison.status === 'diverged' || comparison.status === 'behind';
  if (!wasRewritten && files.length < MOST_FILES && !paths.some(projectFiles(job))) return;
  throw new SfplanError(
    'superseded',
    `This run is superseded: the project has changed on ${branch} since commit ${commit.slice(0, 10)}. Nothing was applied. Approve the run of the newest merge, or start one by hand.`,
  );
}
