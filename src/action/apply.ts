// Applying a saved plan, and only the one that was approved.
import { resolve } from 'node:path';
import { type Diagnostic, isError, SfplanError } from '../core/diagnostics.js';
import type { Plan } from '../core/plan.js';
import type { ApplyResult } from '../engine/apply.js';
import { readPlan } from '../engine/plan/plan-file.js';
import { renderApplied } from '../render/applied.js';
import { colours } from '../render/text.js';
import { annotate, type Job, sfplan } from './job.js';
import { approvedDigest, hasChanges, type Made, newFolder, publish, savePlan } from './plan.js';
import { addSummaryText } from './runner.js';

function givenPlan({ workspace, inputs }: Job): Made {
  const file = resolve(workspace, inputs.planFile);
  return { plan: readPlan(file, inputs.planFile), file };
}

async function applyArguments(job: Job, plan: Plan, file: string): Promise<string[]> {
  const { planFile, overwriteDrift, allowMassDelete } = job.inputs;
  // An empty plan needs no review, but the ledger must still learn of edits that were pulled into the manifests.
  if (!planFile && !hasChanges(plan)) return ['apply', file];
  return [
    'apply',
    file,
    `--expect-digest=${await approvedDigest(job, plan)}`,
    ...(overwriteDrift ? ['--overwrite-drift'] : []),
    ...(allowMassDelete ? ['--allow-mass-delete'] : []),
  ];
}

export async function runApply(job: Job): Promise<boolean> {
  const { inputs, terminal } = job;
  const folder = newFolder(job);
  const made = inputs.planFile ? givenPlan(job) : await savePlan(job, folder);
  await publish(job, made, folder);
  if (!made.file) return false;
  const result = await sfplan<ApplyResult | { diagnostics: Diagnostic[] }>(
    job,
    await applyArguments(job, made.plan, made.file),
  );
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
