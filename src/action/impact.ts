// The command `impact`. It needs no sfplan.yaml and no org, so it is no Job.
import { relative, resolve, sep } from 'node:path';
import type { Terminal } from '../cli/terminal.js';
import { type Diagnostic, SfplanError } from '../core/diagnostics.js';
import { findImpact, type Impact } from '../engine/impact/impact.js';
import { causeInWords, renderImpact, renderImpactMarkdown, useInWords } from '../render/impact.js';
import { colours } from '../render/text.js';
import type { Inputs } from './inputs.js';
import { addSummary, annotations, SUMMARY_LIMIT } from './runner.js';

/** One for each line that has to be edited. What only shows an affected report is mended with that report. */
function findingsOf({ causes, uses }: Impact): Diagnostic[] {
  const words = new Map(causes.map((cause) => [cause.name, causeInWords(cause)]));
  return uses
    .filter(({ through }) => !through)
    .map((use) => ({
      severity: use.possible ? 'warning' : 'error',
      code: 'impact',
      message: `${words.get(use.cause)}. In ${use.address}, ${useInWords(use)}.`,
      file: use.file,
      line: use.line,
    }));
}

/** Fails while anything uses what the branch takes away. */
export async function runImpact({ host, cwd, stdout }: Terminal, inputs: Inputs): Promise<boolean> {
  const { GITHUB_WORKSPACE: workspace = cwd, GITHUB_BASE_REF: target } = host.variables;
  const since = inputs.since || (target && `origin/${target}`);
  if (!since) throw new SfplanError('usage', 'Outside a pull request, impact needs the input since.');
  const dir = resolve(workspace, inputs.directory);
  const impact = await findImpact({ since, dir });
  stdout.write(renderImpact(impact, colours(false)));
  const folder = relative(workspace, dir).replaceAll(sep, '/');
  stdout.write(annotations([...impact.diagnostics, ...findingsOf(impact)], folder));
  addSummary(host, renderImpactMarkdown(impact, SUMMARY_LIMIT));
  return impact.ok && impact.uses.length === 0;
}
