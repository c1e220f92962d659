import { keysOf, omit } from '../core/json.js';
import type { Run } from '../core/ledger.js';
import { inWords } from '../core/words.js';
import type { PastChange, RunRecord } from '../engine/admin/history.js';
import { shown } from './lines.js';
import { renderTable } from './table.js';
import { type Colours, changeText, indent, paragraphs, section } from './text.js';
import { titlesOf } from './titles.js';

const outcomeOf = ({ outcome }: Run): string => (outcome === 'started' ? 'unfinished' : outcome);

export function renderHistory(runs: Run[]): string {
  const rows = runs.map((run) => [
    String(run.number),
    run.at,
    run.by,
    run.command,
    run.branch ?? '-',
    [run.commit?.slice(0, 10), run.uncommitted && 'uncommitted'].filter(Boolean).join(' + ') || '-',
    `+${run.summary.create} ~${run.summary.update} -${run.summary.delete}`,
    outcomeOf(run),
  ]);
  return runs.length > 0
    ? renderTable(['Run', 'When', 'By', 'Command', 'Branch', 'Commit', 'Planned', 'Outcome'], rows)
    : 'Nothing has been applied here yet.\n';
}

function originOf({ commit, uncommitted, branch, savedPlan, undoes }: Run): string[] {
  return [
    branch && `Its branch was ${branch}.`,
    undoes !== undefined && `It went back to before run ${undoes}.`,
    savedPlan && `It ran the saved plan ${savedPlan}.`,
    uncommitted
      ? `It ran from uncommitted files${commit ? `, on top of commit ${commit}` : ''}.`
      : commit && `It ran from commit ${commit}.`,
  ].flatMap((sentence) => (sentence ? shown(sentence) : []));
}

/** The history keeps a new resource's values once, as a whole. */
function withFields(change: PastChange): PastChange {
  if (change.action !== 'create' || change.fields.length > 0 || !change.after) return change;
  const after = omit(change.after, ['shares']);
  return { ...change, fields: keysOf(after).map((path) => ({ path, after: after[path] })) };
}

export function renderRunRecord({ run, changes, adoptions }: RunRecord, c: Colours): string {
  const titles = titlesOf({ changes });
  const lines = changes.flatMap((change) => [
    ...changeText(c, withFields(change), titles),
    ...indent(change.keys ? [shown(`${inWords(change.keys)} (the values were not recorded)`)] : [], 4),
  ]);
  const adopted = adoptions.map((address) => `= ${shown(titles(address))}`);
  const accepted = (run.acceptedSince ?? []).map(({ address, paths }) =>
    shown(`${titles(address)}: ${inWords(paths)}`),
  );
  return paragraphs(
    [c.bold(shown(`Run ${run.number}: ${run.command} by ${run.by} at ${run.at}, ${outcomeOf(run)}`)), ...originOf(run)],
    section(c, run.outcome === 'succeeded' ? 'Changes' : 'Changes that it planned (not all may have been made)', lines),
    section(c, 'Adopted', adopted),
    section(c, 'Edited in the org afterwards, and accepted by a later apply', accepted),
  );
}
