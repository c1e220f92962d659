// Applying a plan or a rollback, and only the one that was approved.
import { resolve } from 'node:path';
import { type Diagnostic, isError, SfplanError } from '../core/diagnostics.js';
import type { Plan } from '../core/plan.js';
import type { ApplyResult } from '../engine/apply.js';
import { readPlan } from '../engine/plan/plan-file.js';
import { renderApplied } from '../render/applied.js';
import { colours } from '../render/text.js';
import { annotate, type Job, sfplan } from './job.js';
import {
  approvedDigest,
  hasChanges,
  isSound,
  type Made,
  makePlan,
  newFolder,
  overwriteFlags,
  publish,
  rollbackCommand,
  targetFlags,
} from './plan.js';
import { addSummaryText } from './runner.js';
import { requireNewest } from './superseded.js';

function givenPlan({ workspace, inputs }: Job): Made {
  const file = resolve(workspace, inputs.planFile);
  return { plan: readPlan(file, inputs.planFile), file };
}

async function approvalFlags(job: Job, plan: Plan): Promise<string[]> {
  const { inputs } = job;
  return [
    `--expect-digest=${await approvedDigest(job, plan)}`,
    ...overwriteFlags(inputs),
    ...(inputs.allowMassDelete ? ['--allow-mass-delete'] : []),
  ];
}

export async function runApply(job: Job): Promise<boolean> {
  const { planFile } = job.inputs;
  const folder = newFolder(job);
  const made = planFile ? givenPlan(job) : await makePlan(job, folder);
  const outlook = await publish(job, made, folder);
  if (!made.file) return false;
  annotate(
    job,
    outlook.filter((note) => !isError(note)),
  );
  // An empty plan needs no review, but the ledger must still learn of edits that were pulled into the manifests.
  if (!planFile && !hasChanges(made.plan)) return carryOut(job, ['apply', made.file]);
  if (hasChanges(made.plan)) await requireNewest(job);
  return carryOut(job, ['apply', made.file, ...(await approvalFlags(job, made.plan))]);
}

export async function runRollback(job: Job): Promise<boolean> {
  const { inputs } = job;
  const folder = newFolder(job);
  const made = await makePlan(job, folder);
  await publish(job, made, folder);
  if (!isSound(made.plan)) return false;
  const approval = await approvalFlags(job, made.plan);
  return carryOut(job, [...rollbackCommand(inputs), '--auto-approve', ...targetFlags(inputs), ...approval]);
}

async function carryOut(job: Job, command: string[]): Promise<boolean> {
  const { terminal } = job;
  const result = await sfplan<ApplyResult | { diagnostics: Diagnostic[] }>(job, command);
  if (!('results' in result))
    throw new SfplanError('refused', 'Nothing was applied.', result.diagnostics.filter(isError));

  const report = renderApplied(result, colours(false)) || 'Nothing needed changing.\n';
  const failures = result.results
    .filter(({ status }) => status === 'failed')
    .map(
      ({ address, message = '' }): Diagnostic => ({
        severity: 'error',
        code: 'failed',
        message: `${address}: ${message}`,
      }),
    );
  terminal.stdout.write(report);
  annotate(job, [...failures, ...result.diagnostics]);
  addSummaryText(terminal.host, result.ok ? 'Applied' : 'Applied in part', report);
  return result.ok;
}
