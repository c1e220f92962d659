// The sentences that every format of a plan shares. Each is printable, and not yet escaped for Markdown or HTML.
import { type Diagnostic, isError, type Position, stopsEverything } from '../core/diagnostics.js';
import { driftAdvice } from '../core/guards.js';
import { asText } from '../core/json.js';
import { isRemoval } from '../core/order.js';
import type { Change, Drift, Plan, Preview } from '../core/plan.js';
import { count } from '../core/words.js';
import { wordingOf } from './kinds/index.js';
import { shown } from './lines.js';
import type { Titles } from './titles.js';

export const NEW_LEDGER = 'This starts a new ledger: the org holds no record of this project yet.';

export const planTitle = ({ project, environment }: Plan): string => shown(`Plan for ${project} in ${environment}`);

export function summaryLine({ summary, changes, diagnostics, drift, forgotten = [] }: Plan): string {
  const errors = diagnostics.filter(isError).length;
  if (diagnostics.some(stopsEverything)) return `This plan cannot be applied: ${count(errors, 'error')}.`;
  const some = (n: number, verb: string): string => (n > 0 ? ` ${count(n, 'resource')} to ${verb}.` : '');
  const adopted = some(summary.adopt, 'adopt') + some(forgotten.length, 'forget');
  const kept = drift.some((item) => item.kept) ? ' Drift is kept.' : '';
  const unread = errors > 0 ? ` ${count(errors, 'resource')} could not be read.` : '';
  if (changes.length === 0) return `No changes${unread && ' to what was read'}.${adopted}${kept}${unread}`;
  return `Plan: ${summary.create} to create, ${summary.update} to update, ${summary.delete} to delete.${adopted}${kept}${unread}`;
}

export const deletions = (plan: Plan): Change[] => plan.changes.filter(isRemoval);

export function deletionLine({ address, before }: Change): string {
  const label = asText(before?.label);
  const { deletedToo } = wordingOf(address);
  return shown(`${address}${label ? ` ("${label}")` : ''}${deletedToo ? `, and ${deletedToo}` : ''}`);
}

function checkoutInWords({ branch, commit, uncommitted }: NonNullable<Drift['from']>): string {
  const state = commit && `commit ${commit.slice(0, 10)}`;
  return [branch ? `branch ${branch}` : 'no branch', state, uncommitted && 'with uncommitted files']
    .filter(Boolean)
    .join(', ');
}

export function driftLine({ address, reason, by, at, from = {}, kept }: Drift, titles: Titles): string {
  const author = `${by ? ` by ${by}` : ''}${at ? ` at ${at}` : ''}`;
  const what = {
    edited: `was edited in the org${author}`,
    gone: 'is gone from the org, or hidden from this user',
    unmanaged: `is in the org already and differs from its manifest${author && `; last saved${author}`}`,
    hidden: `has settings that no manifest holds${author && `; last saved${author}`}`,
    unmerged: `was ${from.rollback ? 'rolled back' : 'applied'}${author} from ${checkoutInWords(from)}, and this checkout does not have that`,
  }[reason];
  return shown(`${titles(address)} ${what}${kept ? ' (kept as it is)' : ''}`);
}

export const adviceOn = (drift: Drift[]): string =>
  shown(`Apply does not overwrite drift unless told to. ${driftAdvice(drift.filter(({ kept }) => !kept))}`);

export const positionOf = ({ file, line, column }: Position): string =>
  file ? shown([file, line, column].filter(Boolean).join(':')) : '';

export const diagnosticLine = (item: Diagnostic): string =>
  `${item.file ? `${positionOf(item)}: ` : ''}${shown(item.message)}`;

/** A row for the count and for each grand total: what it is, before, after, and by how much it moves. */
export function previewRows({ before, after }: Preview): [string, string, string, string][] {
  const change = (from: number | null | undefined, to: number | null | undefined): string => {
    if (typeof from !== 'number' || typeof to !== 'number') return '';
    if (from === to) return 'same';
    return from === 0
      ? 'from zero'
      : `${to > from ? '+' : ''}${Number((((to - from) / Math.abs(from)) * 100).toPrecision(3))}%`;
  };
  const measures = new Map(
    [...(before?.totals ?? []), ...(after?.totals ?? [])].map(({ measure, label }) => [measure, label]),
  );
  measures.delete('count');
  return [
    ['Rows', String(before?.rows ?? '-'), String(after?.rows ?? '-'), change(before?.rows, after?.rows)],
    ...[...measures].map(([measure, label]): [string, string, string, string] => {
      const [from, to] = [before, after].map((run) => run?.totals.find((total) => total.measure === measure));
      return [shown(label), shown(from?.text ?? '-'), shown(to?.text ?? '-'), change(from?.value, to?.value)];
    }),
  ];
}

export function previewLines(preview: Preview): string[] {
  const rows = preview.before || preview.after ? previewRows(preview) : [];
  const figures = rows.map(
    ([label, before, after, change]) => `${label}: ${before} -> ${after}${change && ` (${change})`}`,
  );
  return [...figures, ...(preview.skipped ? [shown(`Not run: ${preview.skipped}`)] : [])];
}
