// Making a plan, and showing it wherever a reviewer will look.
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Diagnostic, isError, messageOf, SfplanError } from '../core/diagnostics.js';
import { obstaclesIn, overwriteFor } from '../core/guards.js';
import type { Plan } from '../core/plan.js';
import { failedPlan } from '../engine/commands.js';
import { writeFile } from '../manifest/files.js';
import { chooseEnvironment, readProject } from '../manifest/project.js';
import { renderHtml } from '../render/html/index.js';
import { renderMarkdown } from '../render/markdown.js';
import { outlookOf } from '../render/outlook.js';
import { colours, renderText } from '../render/text.js';
import { commentBody, keepComment } from './comment.js';
import { isDenied } from './github.js';
import { type Inputs, LAST_RUN, REVIEWED } from './inputs.js';
import { annotate, type Job, sfplan } from './job.js';
import { REVIEW_AGAIN, reviewedDigest } from './reviewed.js';
import { addSummary, SUMMARY_LIMIT, setOutputs } from './runner.js';

/** A plan with errors has no file, and neither has a rollback's: that is made again, and held to its digest. */
export type Made = { plan: Plan; file?: string };

export const isSound = ({ diagnostics }: Plan): boolean => !diagnostics.some(isError);

/** An adoption changes nothing in the org, but only an apply records it. */
export const hasChanges = ({ changes, adoptions, forgotten = [] }: Plan): boolean =>
  changes.length + adoptions.length + forgotten.length > 0;

export const newFolder = ({ terminal }: Job): string =>
  mkdtempSync(join(terminal.host.variables.RUNNER_TEMP ?? tmpdir(), 'sfplan-'));

export const targetFlags = ({ targets }: Inputs): string[] => targets.map((address) => `--target=${address}`);

export const overwriteFlags = ({ overwrite, overwriteDrift }: Inputs): string[] => [
  ...overwrite.map((address) => `--overwrite=${address}`),
  ...(overwriteDrift ? ['--overwrite-drift'] : []),
];

export const rollbackCommand = ({ run }: Inputs): string[] => (run === LAST_RUN ? ['rollback'] : ['rollback', run]);

export async function makePlan(job: Job, folder: string): Promise<Made> {
  const { inputs } = job;
  const file = inputs.run ? undefined : join(folder, 'plan.json');
  const command = file ? ['plan', '--out', file] : [...rollbackCommand(inputs), '--dry-run'];
  const flags = [...targetFlags(inputs), ...overwriteFlags(inputs)];
  const result = await sfplan<Plan | { diagnostics: Diagnostic[] }>(job, [...command, ...flags]);
  const plan = 'changes' in result ? result : failedPlan('', inputs.environment, result.diagnostics);
  return { plan, file: isSound(plan) ? file : undefined };
}

/** What an apply with this step's inputs would refuse, or hold back. */
function outlookFor({ projectDir, inputs }: Job, plan: Plan): Diagnostic[] {
  if (!isSound(plan)) return [];
  const environment = chooseEnvironment(readProject(projectDir), inputs.environment);
  const overwrite = overwriteFor(environment, { all: inputs.overwriteDrift, addresses: inputs.overwrite });
  return outlookOf(plan, obstaclesIn(plan, overwrite, inputs.allowMassDelete));
}

/** Writes the annotations, the job summary, the HTML page and the outputs. Gives the outlook that they show. */
export async function publish(job: Job, { plan, file }: Made, folder: string): Promise<Diagnostic[]> {
  const { host } = job.terminal;
  const outlook = outlookFor(job, plan);
  const page = join(folder, 'plan.html');
  await writeFile(page, renderHtml(plan));
  annotate(job, plan.diagnostics);
  addSummary(host, renderMarkdown(plan, SUMMARY_LIMIT, outlook));
  setOutputs(host, {
    'has-changes': isSound(plan) && hasChanges(plan),
    'can-apply': isSound(plan) && !outlook.some(isError),
    digest: isSound(plan) ? plan.digest : '',
    'create-count': plan.summary.create,
    'update-count': plan.summary.update,
    'delete-count': plan.summary.delete,
    'adopt-count': plan.summary.adopt,
    'drift-count': plan.drift.length,
    'plan-file': file ?? '',
    'html-file': page,
  });
  return outlook;
}

/** Gives the digest that was approved, once it is known to be this plan's. */
export async function approvedDigest({ inputs, github, commit, topic }: Job, plan: Plan): Promise<string> {
  if (!inputs.expectDigest) throw new SfplanError('not-reviewed', `No digest was given. ${REVIEW_AGAIN}`);
  const expected = inputs.expectDigest === REVIEWED ? await reviewedDigest(github, commit, topic) : inputs.expectDigest;
  if (expected === plan.digest) return expected;
  throw new SfplanError(
    'wrong-digest',
    `The plan that was approved is stale: its digest is ${expected}, and the plan now is ${plan.digest}. ${REVIEW_AGAIN}`,
  );
}

async function comment(job: Job, plan: Plan, outlook: Diagnostic[]): Promise<void> {
  const { github, pull, topic, inputs, runUrl } = job;
  if (!pull || !inputs.comment) return;
  await keepComment(github, pull, topic, commentBody(topic, plan, pull, runUrl, outlook)).catch((thrown) => {
    if (!isDenied(thrown)) throw thrown;
    const message = `The plan is only in the job summary: a comment needs a token with pull-requests: write. ${messageOf(thrown)}`;
    annotate(job, [{ severity: 'warning', code: 'no-comment', message }]);
  });
}

export async function runPlan(job: Job): Promise<boolean> {
  const folder = newFolder(job);
  const made = await makePlan(job, folder);
  const { plan } = made;
  if (isSound(plan)) job.terminal.stdout.write(renderText(plan, colours(false)));
  const outlook = await publish(job, made, folder);
  annotate(job, outlook);
  await comment(job, plan, outlook);
  if (!isSound(plan)) return false;
  if (job.inputs.expectDigest && hasChanges(plan)) await approvedDigest(job, plan);
  // A green check says that the merge will be released. Elsewhere a later step may allow what this one did not.
  return !(job.pull && outlook.some(isError));
}
