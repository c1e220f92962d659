// Making a plan, and showing it wherever a reviewer will look.
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Diagnostic, isError, messageOf, SfplanError } from '../core/diagnostics.js';
import type { Plan } from '../core/plan.js';
import { failedPlan } from '../engine/commands.js';
import { writeFile } from '../manifest/files.js';
import { renderHtml } from '../render/html/index.js';
import { renderMarkdown } from '../render/markdown.js';
import { colours, renderText } from '../render/text.js';
import { commentBody, keepComment } from './comment.js';
import { isDenied } from './github.js';
import { REVIEWED } from './inputs.js';
import { annotate, type Job, sfplan } from './job.js';
import { REVIEW_AGAIN, reviewedDigest } from './reviewed.js';
import { addSummary, SUMMARY_LIMIT, setOutputs } from './runner.js';

/** A plan with errors has no file. */
export type Made = { plan: Plan; file?: string };

/** An adoption changes nothing in the org, but only an apply records it. */
export const hasChanges = ({ changes, adoptions, forgotten = [] }: Plan): boolean =>
  changes.length + adoptions.length + forgotten.length > 0;

export const newFolder = ({ terminal }: Job): string =>
  mkdtempSync(join(terminal.host.variables.RUNNER_TEMP ?? tmpdir(), 'sfplan-'));

export async function savePlan(job: Job, folder: string): Promise<Made> {
  const file = join(folder, 'plan.json');
  const result = await sfplan<Plan | { diagnostics: Diagnostic[] }>(job, ['plan', '--out', file]);
  const plan = 'changes' in result ? result : failedPlan('', job.inputs.environment, result.diagnostics);
  return { plan, file: plan.diagnostics.some(isError) ? undefined : file };
}

/** Writes the annotations, the job summary, the HTML page and the outputs. */
export async function publish(job: Job, { plan, file }: Made, folder: string): Promise<void> {
  const { host } = job.terminal;
  const page = join(folder, 'plan.html');
  await writeFile(page, renderHtml(plan));
  annotate(job, plan.diagnostics);
  addSummary(host, renderMarkdown(plan, SUMMARY_LIMIT));
  setOutputs(host, {
    'has-changes': file !== undefined && hasChanges(plan),
    digest: file ? plan.digest : '',
    'create-count': plan.summary.create,
    'update-count': plan.summary.update,
    'delete-count': plan.summary.delete,
    'adopt-count': plan.summary.adopt,
    'drift-count': plan.drift.length,
    'plan-file': file ?? '',
    'html-file': page,
  });
}

/** Gives the digest that was approved, once it is known to be this plan's. */
export async function approvedDigest({ inputs, github, commit, topic }: Job, plan: Plan): Promise<string> {
  const expected = inputs.expectDigest === REVIEWED ? await reviewedDigest(github, commit, topic) : inputs.expectDigest;
  if (expected === plan.digest) return expected;
  throw new SfplanError(
    'wrong-digest',
    `The plan that was approved is stale: its digest is ${expected}, and the plan now is ${plan.digest}. ${REVIEW_AGAIN}`,
  );
}

async function comment(job: Job, plan: Plan): Promise<void> {
  const { github, pull, topic, inputs, runUrl } = job;
  if (!pull || !inputs.comment) return;
  await keepComment(github, pull, topic, commentBody(topic, plan, pull, runUrl)).catch((thrown) => {
    if (!isDenied(thrown)) throw thrown;
    const message = `The plan is only in the job summary: a comment needs a token with pull-requests: write. ${messageOf(thrown)}`;
    annotate(job, [{ severity: 'warning', code: 'no-comment', message }]);
  });
}

export async function runPlan(job: Job): Promise<boolean> {
  const folder = newFolder(job);
  const made = await savePlan(job, folder);
  if (made.file) job.terminal.stdout.write(renderText(made.plan, colours(false)));
  await publish(job, made, folder);
  await comment(job, made.plan);
  if (made.file && job.inputs.expectDigest && hasChanges(made.plan)) await approvedDigest(job, made.plan);
  return made.file !== undefined;
}
