// What the commands that show or apply a plan share.

import type { Option } from 'commander';
import { type Diagnostic, isError, SfplanError, stopsEverything } from '../core/diagnostics.js';
import { applyAfterMerge, mayOverwrite, overwriteAsked, overwriteFor } from '../core/guards.js';
import type { Plan } from '../core/plan.js';
import type { ApplyResult } from '../engine/apply.js';
import type { ApplyOptions } from '../engine/commands.js';
import type { Workspace } from '../engine/session.js';
import { renderApplied } from '../render/applied.js';
import { MARKDOWN_LIMIT, renderMarkdown, SMALLEST_MARKDOWN_LIMIT } from '../render/markdown.js';
import { renderJson } from '../render/printable.js';
import { renderText } from '../render/text.js';
import { autoApprove, type Cli, option, repeatable, wholeNumber } from './command.js';

export const PLAN_FORMATS = ['text', 'json', 'markdown', 'html'];

export const maxLength = (): Option =>
  wholeNumber(
    '--max-length <characters>',
    `longest Markdown to write (default: ${MARKDOWN_LIMIT})`,
    SMALLEST_MARKDOWN_LIMIT,
  );

export const target = (): Option =>
  repeatable('--target <address>', 'only this resource and what it needs, by address, label or a pattern with *');

export const refresh = (): Option => option('--refresh', 'read every resource, trusting no timestamp');

export async function printPlan(cli: Cli, plan: Plan, longest?: number, outlook: Diagnostic[] = []): Promise<void> {
  const failed = plan.diagnostics.some(isError);
  const isPrinted = !plan.diagnostics.some(stopsEverything);
  if (cli.format === 'json') cli.print(renderJson(plan));
  else if (cli.format === 'markdown') cli.print(renderMarkdown(plan, longest, outlook));
  else if (cli.format === 'html') cli.print((await import('../render/html/index.js')).renderHtml(plan));
  else if (isPrinted) cli.print(renderText(plan, cli.colours));
  if (failed) cli.complain(isPrinted ? plan.diagnostics.filter(isError) : plan.diagnostics);
  else cli.complain(outlook);
}

/** What to do with a plan that has just been saved as `file`. */
export function savedAdvice({ environment: { name, branch } }: Workspace, { checkout }: Plan, file: string): string {
  if (!branch || !checkout || checkout.branch === branch) return `Saved. To run exactly this: sfplan apply ${file}`;
  return `Saved, for review only: ${name} takes no plan that was made outside the branch ${branch}. ${applyAfterMerge(name, branch)}`;
}

export type ApplyFlags = Omit<ApplyOptions, 'targets' | 'plan' | 'confirm' | 'signal'> & { target?: string[] };

export const applyOptions = (): Option[] => [
  autoApprove(),
  option('--overwrite-drift', 'discard every edit made in the org that is in the way'),
  repeatable('--overwrite <address>', 'discard the edits made in the org to this resource'),
  option('--allow-mass-delete', 'allow deleting more than 5 resources and more than 30% of those managed'),
  target(),
  wholeNumber('--parallelism <n>', 'requests at a time (default: 16)', 1, 200),
  refresh(),
  option('--expect-digest <digest>', 'refuse any plan but the one with this digest'),
];

/** Runs something that plans and applies, showing the plan first. With --format json that goes to standard error. */
export async function runApply<R extends ApplyResult>(
  cli: Cli,
  workspace: Workspace,
  flags: ApplyFlags,
  run: (workspace: Workspace, options: ApplyOptions) => Promise<R>,
): Promise<R> {
  const interrupt = new AbortController();
  const approval = cli.approval(flags.autoApprove, interrupt.signal);
  let isCatching = false;
  const emit: Workspace['emit'] = (event) => {
    if (event.type !== 'plan') return workspace.emit(event);
    // Until there is a plan, nothing is held and Ctrl-C can simply end the process.
    if (!isCatching) cli.terminal.catchInterrupt().addEventListener('abort', () => interrupt.abort());
    isCatching = true;
    if (event.plan.diagnostics.some(stopsEverything)) return;
    const { stdout, stderr } = cli.terminal;
    const overwrite = overwriteFor(workspace.environment, overwriteAsked(flags));
    const overwrites = event.plan.drift.every(({ address, kept }) => kept || mayOverwrite(overwrite, address));
    if (cli.format !== 'json') cli.print(renderText(event.plan, cli.colours, overwrites));
    // Whoever is asked must see the plan, wherever the results go.
    const isUnseen = typeof approval === 'function' && stderr.isTerminal && !stdout.isTerminal;
    if (cli.format === 'json' || isUnseen) stderr.write(renderText(event.plan, cli.messageColours, overwrites));
  };
  const confirm = approval === true ? undefined : approval;
  return run({ ...workspace, emit }, { ...flags, targets: flags.target, confirm, signal: interrupt.signal });
}

/** Prints how an apply went, and gives the exit code. */
export const printApplied = (cli: Cli, result: ApplyResult): number =>
  cli.result(result, () => renderApplied(result, cli.colours));

export function runNumber(typed: string | undefined): number | undefined {
  if (typed === undefined) return undefined;
  if (/^\d+$/.test(typed)) return Number(typed);
  throw new SfplanError('usage', `${typed} is not a run's number. \`sfplan history\` lists them.`);
}
