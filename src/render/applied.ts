import { groupBy } from '../core/lists.js';
import type { Plan } from '../core/plan.js';
import type { ApplyResult } from '../engine/apply.js';
import type { StepResult } from '../engine/events.js';
import { detailFor, folderCounts } from './brief.js';
import { SIGNS, shown } from './lines.js';
import { valuePhrase } from './phrases.js';
import { type Colours, indent, paragraphs, type Style, section, warningLines } from './text.js';
import { type Titles, titlesOf } from './titles.js';

const DONE = { create: 'created', update: 'updated', delete: 'deleted' };

export const stepLine = ({ address, action, status }: StepResult): string =>
  `${shown(address)} ${status === 'succeeded' ? DONE[action] : status}`;

function resultLines(c: Colours, titles: Titles, { address, action, message, fields = [], url }: StepResult): string[] {
  const said = (value: (typeof fields)[number]['after']): string =>
    value === undefined ? 'nothing' : valuePhrase(value);
  const differences = fields.map(({ path, before, after }) =>
    shown(`${path}: declared ${said(after)}, but the org has ${said(before)}`),
  );
  return [
    `${SIGNS[action]} ${shown(titles(address))}${url ? `  ${c.dim(shown(url))}` : ''}`,
    ...indent([...(message ? [shown(message)] : []), ...differences], 4),
  ];
}

/** Creates by folder. Those that were skipped are grouped by the reason. */
const countLines = (plan: Plan, results: StepResult[]): string[] =>
  [...groupBy(results, ({ message = '' }) => message)].flatMap(([message, alike]) => [
    ...folderCounts(
      alike.map(({ address }) => address),
      plan,
    ).map((line) => `+ ${line}`),
    ...indent(message ? [shown(message)] : [], 4),
  ]);

export function renderApplied({ results, summary, diagnostics, ok, run, plan }: ApplyResult, c: Style): string {
  if (results.length === 0 && run === undefined && ok) return '';
  const titles = titlesOf(plan);
  const countsCreates = detailFor(plan.summary.create, c.verbose) === 'count';
  const isCounted = ({ action, status }: StepResult): boolean =>
    countsCreates && action === 'create' && status !== 'failed';
  function group(title: string, status: StepResult['status']): string[] {
    const chosen = results.filter((result) => result.status === status);
    const listed = chosen.filter((result) => !isCounted(result)).flatMap((result) => resultLines(c, titles, result));
    return section(c, title, [...countLines(plan, chosen.filter(isCounted)), ...listed]);
  }
  const extras = `${summary.postponed > 0 ? `, ${summary.postponed} postponed` : ''}${plan.summary.adopt > 0 ? `, ${plan.summary.adopt} adopted` : ''}${plan.forgotten ? `, ${plan.forgotten.length} forgotten` : ''}`;
  const totals = `${summary.succeeded} succeeded, ${summary.failed} failed, ${summary.skipped} skipped${extras}.`;
  // That error says itself what to run.
  const advice = diagnostics.some(({ code }) => code === 'ledger-not-saved')
    ? ''
    : ` ${summary.failed > 0 ? 'See to what failed, and run' : 'Run'} it again to carry on.`;
  return `\n${paragraphs(
    group('Succeeded', 'succeeded'),
    group('Skipped', 'skipped'),
    group('Failed', 'failed'),
    warningLines(c, plan, diagnostics),
    [ok ? c.green(`Apply complete: ${totals}`) : c.red(`Apply incomplete: ${totals}${advice}`)],
  )}`;
}
