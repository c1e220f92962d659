// A plan as a pull-request comment.
import { type Diagnostic, isError } from '../core/diagnostics.js';
import type { Change, Plan } from '../core/plan.js';
import { count, inWords } from '../core/words.js';
import { changeLines, driftLines, type Line, plainLine, SIGNS, shown } from './lines.js';
import {
  adviceOn,
  deletionLine,
  deletions,
  diagnosticLine,
  driftLine,
  NEW_LEDGER,
  planTitle,
  previewLines,
  summaryLine,
} from './sections.js';
import { type Titles, titlesOf, withTitle } from './titles.js';

/** GitHub's limit for a comment. */
export const MARKDOWN_LIMIT = 65_536;
export const SMALLEST_MARKDOWN_LIMIT = 1000;

const ROOM_FOR_NOTE = 400;
const LONGEST_LINE = 1500;
const MOST_DIFF_LINES = 100;

const entity = (character: string): string => `&#${character.charCodeAt(0)};`;
const NAMED: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;' };

/** Only a code span stops mentions, links and emoji as well as markup, so each word that could be any of them goes in one. */
function word(text: string): string {
  const [, open = '', core = '', close = ''] = /^([("]*)(.*?)([)".,:;?]*)$/s.exec(text) ?? [];
  if (/^[\p{L}\p{M}\p{N}]+(['-][\p{L}\p{M}\p{N}]+)*$/u.test(core) || core === '') return text;
  if (!/[<`]/.test(core)) return `${open}\`${core}\`${close}`;
  if (/^`[^`<]+`$/.test(core)) return text;
  // A zero-width space after the sign keeps a mention or a link from forming.
  return text.replace(/[^\p{L}\p{M}\p{N}]/gu, (sign) =>
    sign.length > 1 ? sign : (NAMED[sign] ?? entity(sign)) + ('@#:.'.includes(sign) ? '&#8203;' : ''),
  );
}

const clipped = (text: string): string =>
  text.length > LONGEST_LINE ? `${[...text].slice(0, LONGEST_LINE).join('')} (cut: ${text.length} characters)` : text;

/** Commands that sfplan's own messages put in backticks stay whole. */
export const inline = (text: string): string =>
  clipped(text).replace(/(?<!\S)`sfplan [\w /-]+`(?![^\s.,;])|\S+/g, (found) =>
    /^`sfplan .*`$/.test(found) ? found : word(found),
  );

function diffRows(line: Line): string[] {
  if (line.sign !== '~') return [plainLine(line)];
  if (line.words || line.isOneLine) return [`!${plainLine(line).slice(1)}`];
  return [`- ${line.subject}: ${line.before}`, `+ ${line.subject}: ${line.after}`];
}

function diffBlock(lines: Line[], indent = ''): string {
  const rows = lines.slice(0, MOST_DIFF_LINES).flatMap(diffRows);
  if (lines.length > MOST_DIFF_LINES) rows.push(`# ${count(lines.length - MOST_DIFF_LINES, 'more line')} cut`);
  const body = rows.map(clipped);
  // The fence is longer than any run of backticks inside it.
  const fence = '`'.repeat(Math.max(2, ...(body.join('\n').match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return [`${fence}diff`, ...body, fence].map((row) => `${indent}${row}\n`).join('');
}

/** `verb` says what happens to it. */
export function details(change: Change, titles: Titles, verb: string = change.action): string {
  const address = clipped(shown(titles(change.address))).replace(/[<>&"'`]/g, (sign) => NAMED[sign] ?? entity(sign));
  const lines = changeLines(change);
  const body = diffBlock(
    lines.length > 0 ? lines : [{ sign: SIGNS[change.action], subject: 'delete', before: deletionLine(change) }],
  );
  return `<details><summary>${verb} <code>${address}</code></summary>\n\n${body}\n</details>\n\n`;
}

export type Section = { title: string; noun: string; items: string[]; footer?: string };

export const bullet = (text: string, mark = ''): string => `- ${mark}${inline(text)}\n`;

/** A bullet, with others below it. */
const nested = (text: string, below: string[]): string[] => [bullet(text), ...below.map((line) => `  ${bullet(line)}`)];

const relatedLines = (item: Diagnostic): string[] =>
  (item.related ?? []).map((other) => diagnosticLine({ ...item, ...other }));

function sectionsOf(plan: Plan, outlook: Diagnostic[]): Section[] {
  const titles = titlesOf(plan);
  const diagnostics = (errors: boolean): string[] =>
    plan.diagnostics
      .filter((item) => isError(item) === errors)
      .flatMap((item) => nested(diagnosticLine(item), relatedLines(item)));
  const marks = { gain: '**Gain:** ', loss: '**Loss:** ', change: '**Change:** ' };
  return [
    { title: 'What to do', noun: 'note', items: outlook.map(({ message }) => bullet(message)) },
    { title: 'Errors', noun: 'error', items: diagnostics(true) },
    {
      title: 'Access changes',
      noun: 'access change',
      items: plan.access.map((note) => bullet(shown(withTitle(titles, note)), marks[note.effect])),
    },
    { title: 'Deletes', noun: 'delete', items: deletions(plan).map((change) => bullet(deletionLine(change))) },
    {
      title: 'Drift',
      noun: 'drifted resource',
      items: plan.drift.map(
        (drift) =>
          bullet(driftLine(drift, titles)) + (drift.fields.length > 0 ? diffBlock(driftLines(drift, plan), '  ') : ''),
      ),
      footer:
        outlook.length === 0 && plan.drift.some(({ kept }) => !kept)
          ? `\n${inline(adviceOn(plan.drift))}\n`
          : undefined,
    },
    {
      title: 'Data, before and after',
      noun: 'data preview',
      items: (plan.previews ?? []).map((preview) => nested(shown(preview.address), previewLines(preview)).join('')),
    },
    { title: 'Warnings', noun: 'warning', items: diagnostics(false) },
    { title: 'Changes', noun: 'resource diff', items: plan.changes.map((change) => details(change, titles)) },
    { title: 'Adopted', noun: 'adoption', items: plan.adoptions.map((address) => bullet(shown(titles(address)))) },
    {
      title: 'Forgotten, and left in the org',
      noun: 'forgotten resource',
      items: (plan.forgotten ?? []).map((address) => bullet(shown(address))),
    },
  ];
}

const written = ({ title, footer = '' }: Section, items: string[]): string =>
  items.length > 0 ? `\n### ${title}\n\n${items.join('')}${footer}` : '';

/** How many items of each section fit. Each gets a share first, so that a long one cannot hide the others. */
function fit(sections: Section[], room: number): number[] {
  const taken = sections.map(() => 0);
  let left = room;
  for (const share of [room / (2 * sections.length), room]) {
    for (const [i, section] of sections.entries()) {
      for (let spent = 0, n = taken[i] ?? 0; n < section.items.length; n++) {
        const item = section.items[n] ?? '';
        const cost = n === 0 ? written(section, [item]).length : item.length;
        if (cost > left || spent + cost > share) break;
        [spent, left, taken[i]] = [spent + cost, left - cost, n + 1];
      }
    }
  }
  return taken;
}

/** `forAll` says how to see what was cut. */
export function fitted(head: string, all: Section[], limit: number, forAll: string): string {
  const sections = all.filter(({ items }) => items.length > 0);
  const whole = head + sections.map((section) => written(section, section.items)).join('');
  if (whole.length <= limit) return whole;

  const taken = fit(sections, limit - head.length - ROOM_FOR_NOTE);
  const cut = sections.flatMap(({ items, noun }, i) =>
    items.length > (taken[i] ?? 0) ? [count(items.length - (taken[i] ?? 0), noun)] : [],
  );
  const note = `\n> **Cut to fit ${limit} characters.** Not shown: ${inWords(cut)}. ${forAll}\n`;
  return head + note + sections.map((section, i) => written(section, section.items.slice(0, taken[i]))).join('');
}

/** `outlook` is for a request's comment: see outlook.ts. */
export function renderMarkdown(plan: Plan, limit = MARKDOWN_LIMIT, outlook: Diagnostic[] = []): string {
  const ledger = plan.newLedger ? `\n${NEW_LEDGER}\n` : '';
  const head = `## ${inline(planTitle(plan).slice(0, 100))}\n\n**${summaryLine(plan)}**\n\nDigest: \`${plan.digest}\`\n${ledger}`;
  return fitted(head, sectionsOf(plan, outlook), limit, '`sfplan show` on the saved plan gives all of it.');
}
