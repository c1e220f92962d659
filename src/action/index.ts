// The GitHub Action. action.yml builds this and runs it.
import type { Terminal } from '../cli/terminal.js';
import { type Diagnostic, messageOf, SfplanError } from '../core/diagnostics.js';
import { colours, diagnosticLines } from '../render/text.js';
import { runApply, runRollback } from './apply.js';
import { runImpact } from './impact.js';
import { readInputs } from './inputs.js';
import { annotate, type Job, jobFor, sfplan } from './job.js';
import { runPlan } from './plan.js';
import { addSummaryText, annotations } from './runner.js';

async function runValidate(job: Job): Promise<boolean> {
  const { ok, diagnostics } = await sfplan<{ ok: boolean; diagnostics: Diagnostic[] }>(job, ['validate']);
  annotate(job, diagnostics);
  const findings = diagnosticLines(colours(false), diagnostics).join('\n');
  addSummaryText(job.terminal.host, ok ? 'The manifests are valid' : 'The manifests have errors', findings);
  return ok;
}

const COMMANDS = { validate: runValidate, plan: runPlan, apply: runApply, rollback: runRollback };

/** Gives the step's exit code. */
export async function runAction(terminal: Terminal): Promise<number> {
  let job: Job | undefined;
  try {
    const inputs = readInputs(terminal.host.variables);
    if (inputs.command === 'impact') return (await runImpact(terminal, inputs)) ? 0 : 1;
    job = jobFor(terminal);
    return (await COMMANDS[inputs.command](job)) ? 0 : 1;
  } catch (thrown) {
    const { diagnostics } = thrown instanceof SfplanError ? thrown : new SfplanError('unexpected', messageOf(thrown));
    terminal.stdout.write(annotations(diagnostics, job?.topic.project ?? ''));
    try {
      addSummaryText(terminal.host, 'Stopped', diagnosticLines(colours(false), diagnostics).join('\n'));
    } catch {
      // The disk may be what stopped the step, and the log has the reason already.
    }
    return 1;
  }
}
