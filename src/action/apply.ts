// Applying a saved plan, and only the one that was approved.
import { resolve } from 'node:path';
import { type Diagnostic, isError, SfplanError } from '../core/diagnostics.js';
import type { ApplyResult } from '../engine/apply.js';
import { readPlan } from '../engine/saved-plan.js';
import { renderApplied } from '../render/applied.js';
import { colours } from '../render/text.js';
import { REVIEWED } from './inputs.js';
import { annotate, type Job, sfplan } from './job.js';
import { approvedDigest, hasChanges, type Made, newFolder, publish, savePlan } from './plan.js';
import { addSummaryText } from './runner.js';

function givenPlan({ workspace, inputs }: Job): Made {
  const file = resolve(workspace, inputs.planFile);
  return { plan: readPlan(file, inputs.planFile), file };
}

export async function runApply(job: Job): Promise<boolean> {
  const { inputs, terminal } = job;
  const folder = newFolder(job);
  const made = inputs.planFile ? givenPlan(job) : await savePlan(job, folder);
  publish(job, made, folder);
  if (!made.file) return false;
  // An empty plan needs no review. A given file must still have its given digest, or it may be the wrong file.
  const isPinned = inputs.planFile !== '' && inputs.expectDigest !== REVIEWED;
  if (!hasChanges(made.plan) && !isPinned) {
    terminal.stdout.write('No changes, so there is nothing to apply.\n');
    return true;
  }

  const result = await sfplan<ApplyResult | { diagnostics: Diagnostic[] }>(job, [
    'apply',
    made.file,
    `--expect-digest=${await approvedDigest(job, made.plan)}`,
    ...(inputs.overwriteDrift ? ['--overwrite-drift'] : []),
    ...(inputs.allowMassDelete ? ['--allow-mass-delete'] : []),
  ]);
  if (!('results' in result))
    throw new SfplanError('refused', 'Nothing was applied.', result.diagnostics.filter(isError));

  const report = renderApplied(result, colours(false));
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
