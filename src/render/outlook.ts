// What the apply after a request's merge will make of its plan, and what to do about that.
import { declarerOf } from '../core/address.js';
import type { Diagnostic } from '../core/diagnostics.js';
import { branchesOf, type Obstacles } from '../core/guards.js';
import { unique } from '../core/lists.js';
import type { Drift, Plan } from '../core/plan.js';
import { inWords } from '../core/words.js';
import { shown } from './lines.js';

const addressesOf = (drift: Drift[]): string => inWords(unique(drift.map(({ address }) => address)), 'and', 10);

function howToKeep({ environment }: Plan, drift: Drift[]): string {
  const adopted = drift.filter(({ reason }) => reason === 'unmanaged');
  const branches = branchesOf(drift);
  const ways = [
    branches.length > 0 && `merge ${inWords(branches)} into this branch`,
    drift.some(({ from }) => from?.rollback) && 'revert the commit that was rolled back',
    `run \`sfplan pull --env ${environment}\` and commit the result`,
  ];
  const adopting = adopted.length > 0 ? ` To adopt ${addressesOf(adopted)} as the org has it, import it.` : '';
  return `To keep it, ${ways.filter(Boolean).join(', or ')}.${adopting}`;
}

const howToDiscard = (drift: Drift[]): string =>
  `To discard it, run the pipeline by hand with overwrite set to ${unique(
    drift.map(({ address }) => declarerOf(address)),
  )
    .slice(0, 10)
    .join(', ')}.`;

/** An error for each reason why the apply would refuse, and a warning of what `onDrift: keep` holds back. */
export function outlookOf(plan: Plan, { drift, massDelete }: Obstacles): Diagnostic[] {
  const kept = plan.drift.filter((item) => item.kept);
  const waiting = plan.diagnostics.flatMap(({ code, address }) => (code === 'drift-kept' && address) || []);
  const also = waiting.length > 0 ? ` So is ${inWords(waiting, 'and', 10)}, which depends on that.` : '';
  const notes: (Diagnostic | false | undefined)[] = [
    drift.length > 0 && {
      severity: 'error',
      code: 'drift',
      message: `The apply will refuse, and release nothing to ${plan.environment}: it would overwrite drift on ${addressesOf(drift)}. ${howToKeep(plan, drift)} ${howToDiscard(drift)}`,
    },
    massDelete && {
      severity: 'error',
      code: 'mass-delete',
      message: `The apply will refuse a mass delete in ${plan.environment}. Put back what was not meant to go. If all of it was, run the pipeline by hand with allow-mass-delete after the merge.`,
    },
    kept.length > 0 && {
      severity: 'warning',
      code: 'held-back',
      message: `Held back in ${plan.environment} for its drift, since onDrift is keep: ${addressesOf(kept)}.${also} The rest is released. ${howToKeep(plan, kept)} ${howToDiscard(kept)}`,
    },
  ];
  return notes.flatMap((note) => (note ? { ...note, message: shown(note.message) } : []));
}
