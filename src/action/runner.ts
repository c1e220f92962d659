// What a step says to GitHub's runner: annotations, outputs and the job summary.
import { randomUUID } from 'node:crypto';
import { posix } from 'node:path';
import type { Diagnostic } from '../core/diagnostics.js';
import type { Host } from '../core/host.js';
import { appendWhole } from '../manifest/replace-files.js';
import { shown } from '../render/lines.js';

// GitHub takes 1 MiB for a step's summary, and a character takes up to three bytes.
export const SUMMARY_LIMIT = 250_000;
const LONGEST_TEXT = 50_000;

const escapeMessage = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
const escapeProperty = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);

/** Workflow commands, a line each. `project` is the project's folder in the repository, with forward slashes. */
export function annotations(diagnostics: Diagnostic[], project: string): string {
  return diagnostics
    .flatMap((item) => [
      item,
      ...(item.related ?? []).map((other) => ({ severity: item.severity, code: item.code, ...other })),
    ])
    .map(({ severity, code, message, file, line, column }) => {
      const place = file ? { file: posix.join(project, file), line, col: column } : {};
      const properties = Object.entries({ ...place, title: `sfplan: ${code}` })
        .filter(([, value]) => value)
        .map(([name, value]) => `${name}=${escapeProperty(String(value))}`);
      return `::${severity} ${properties.join(',')}::${escapeMessage(shown(message))}\n`;
    })
    .join('');
}

export function setOutputs({ variables }: Host, outputs: Record<string, string | number | boolean>): void {
  // No value can end itself early and set another output, because none can know the delimiter.
  const delimiter = randomUUID();
  const entries = Object.entries(outputs).map(([name, value]) => `${name}<<${delimiter}\n${value}\n${delimiter}\n`);
  if (variables.GITHUB_OUTPUT) appendWhole(variables.GITHUB_OUTPUT, entries.join(''));
}

export function addSummary({ variables }: Host, markdown: string): void {
  if (variables.GITHUB_STEP_SUMMARY) appendWhole(variables.GITHUB_STEP_SUMMARY, markdown);
}

/** Plain text, as an indented block: nothing in one is Markdown. A long text keeps its end, where the outcome is. */
export function addSummaryText(host: Host, title: string, text: string): void {
  const block = text.trim().replace(/^/gm, '    ');
  const end =
    block.length > LONGEST_TEXT ? block.slice(-LONGEST_TEXT).replace(/^.*/, '    (cut; the log has it all)') : block;
  addSummary(host, `\n## ${title}\n\n${end}\n`);
}
