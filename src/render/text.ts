import picocolors from 'picocolors';
import { isShare } from '../core/address.js';
import { type Diagnostic, isError } from '../core/diagnostics.js';
import type { Change, Drift, Plan } from '../core/plan.js';
import { detailFor, fewerWarnings, folderCounts, isAboutCreate, VERBOSE_HINT, withLabel } from './brief.js';
import { changeLines, driftLines, type Line, plainLine, SIGNS, type Sign, shown } from './lines.js';
import {
  adviceOn,
  deletionLine,
  deletions,
  driftLine,
  NEW_LEDGER,
  planTitle,
  positionOf,
  previewLines,
  summaryLine,
} from './sections.js';
import { type Titles, titlesOf, withTitle } from './titles.js';

export type Colours = ReturnType<typeof picocolors.createColors>;

/** With `verbose`, nothing is shortened. */
export type Style = Colours & { verbose?: boolean };

export const colours = (enabled: boolean): Colours => picocolors.createColors(enabled);

export const signed = (c: Colours, sign: Sign, text: string): string =>
  ({ '+': c.green, '-': c.red, '~': c.yellow })[sign](text);

export const indent = (lines: string[], by = 2): string[] => lines.map((line) => ' '.repeat(by) + line);

/** Blocks of lines, with a blank line between those that have any. */
export const paragraphs = (...blocks: string[][]): string =>
  `${blocks
    .filter((block) => block.length > 0)
    .map((block) => block.join('\n'))
    .join('\n\n')}\n`;

export const section = (c: Colours, title: string, lines: string[]): string[] =>
  lines.length > 0 ? [c.bold(title), ...indent(lines)] : [];

export function lineText(c: Colours, line: Line): string {
  const words = line.words?.map((word) => ({ ...word, text: word.sign ? signed(c, word.sign, word.text) : word.text }));
  return signed(c, line.sign, line.sign) + plainLine({ ...line, words }).slice(1);
}

export function diagnosticLines(c: Colours, diagnostics: Diagnostic[]): string[] {
  return diagnostics.flatMap((item) => {
    const severity = (isError(item) ? c.red : c.yellow)(`${item.severity}:`);
    const related = (item.related ?? []).map(
      (other) => `${other.file ? `${positionOf(other)}: ` : ''}${shown(other.message)}`,
    );
    return [`${item.file ? `${positionOf(item)}: ` : ''}${severity} ${shown(item.message)}`, ...indent(related, 4)];
  });
}

export function changeText(c: Colours, change: Change, titles: Titles): string[] {
  const sign = SIGNS[change.action];
  const heading = signed(c, sign, `${sign} ${shown(titles(change.address))}`);
  const access = [change.before?.access, change.after?.access].filter(Boolean).join(' -> ');
  if (isShare(change.address)) return [`${heading} (${shown(access)})`];
  return [
    heading,
    ...indent(
      changeLines(change).map((line) => lineText(c, line)),
      4,
    ),
  ];
}

export const driftText = (c: Colours, drift: Drift[], plan: Pick<Plan, 'changes'>): string[] => {
  const titles = titlesOf(plan);
  return drift.flatMap((item) => [
    `${c.magenta('!')} ${driftLine(item, titles)}`,
    ...indent(
      driftLines(item, plan).map((line) => lineText(c, line)),
      4,
    ),
  ]);
};

function changesText(plan: Plan, c: Style, titles: Titles): string[] {
  const detail = detailFor(plan.summary.create, c.verbose);
  const added = (line: string): string => signed(c, '+', `+ ${line}`);
  const lines = plan.changes.flatMap((change) => {
    if (change.action !== 'create' || detail === 'fields') return changeText(c, change, titles);
    if (detail === 'count') return [];
    return isShare(change.address) ? changeText(c, change, titles) : added(withLabel(change.address, change.after));
  });
  if (detail === 'fields') return lines;
  const created = plan.changes.flatMap(({ address, action }) => (action === 'create' ? address : []));
  return [...(detail === 'count' ? folderCounts(created, plan).map(added) : []), ...lines, c.dim(VERBOSE_HINT)];
}

function adoptionsText(plan: Plan, c: Style, titles: Titles): string[] {
  const isCounted = detailFor(plan.adoptions.length, c.verbose) === 'count';
  const lines = isCounted ? folderCounts(plan.adoptions, plan) : plan.adoptions.map((one) => shown(titles(one)));
  return lines.map((line) => `= ${line}`);
}

/** A plan's or an apply's warnings, with fewer about its creates where those are only counted. */
export function warningLines(c: Style, plan: Plan, diagnostics: Diagnostic[]): string[] {
  const isCounted = detailFor(plan.summary.create, c.verbose) === 'count';
  return diagnosticLines(c, isCounted ? fewerWarnings(diagnostics, isAboutCreate(plan)) : diagnostics);
}

/** Errors are left to the caller, which prints them with its other messages. */
export function renderText(plan: Plan, c: Style, overwritesDrift = false): string {
  const effects = { gain: '+', loss: '-', change: '~' } as const;
  const advice = plan.drift.some(({ kept }) => !kept)
    ? [overwritesDrift ? 'This apply discards those edits.' : adviceOn(plan.drift)]
    : [];
  const titles = titlesOf(plan);
  const isEmpty = plan.changes.length + plan.adoptions.length === 0 && !plan.forgotten;
  return paragraphs(
    isEmpty ? [] : [c.bold(planTitle(plan))],
    plan.newLedger ? [NEW_LEDGER] : [],
    section(
      c,
      'Access changes',
      plan.access.map(
        (note) => `${signed(c, effects[note.effect], effects[note.effect])} ${shown(withTitle(titles, note))}`,
      ),
    ),
    section(
      c,
      'Deletes',
      deletions(plan).map((change) => signed(c, '-', `- ${deletionLine(change)}`)),
    ),
    section(c, 'Drift', [...driftText(c, plan.drift, plan), ...advice]),
    section(c, 'Changes', changesText(plan, c, titles)),
    section(c, 'Adopted (in the org already; the next apply records them)', adoptionsText(plan, c, titles)),
    section(
      c,
      'Forgotten (left in the org; the next apply stops managing them)',
      (plan.forgotten ?? []).map((address) => `. ${shown(address)}`),
    ),
    section(
      c,
      'Data, before and after',
      (plan.previews ?? []).flatMap((preview) => [shown(preview.address), ...indent(previewLines(preview), 4)]),
    ),
    warningLines(
      c,
      plan,
      plan.diagnostics.filter((item) => !isError(item)),
    ),
    [c.dim(`Digest: ${shown(plan.digest)}`), c.bold(summaryLine(plan))],
  );
}
