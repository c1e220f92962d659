import { keyOf, nameOf } from '../core/address.js';
import { type Diagnostic, SfplanError } from '../core/diagnostics.js';
import type { Resource } from '../core/plan.js';
import { inWords } from '../core/words.js';
import { type LedgerFile, openLedger } from '../ledger/format.js';
import { RUNS_KEPT, type Run } from '../ledger/ledger.js';
import { among, type Intent } from './intent.js';
import type { Session } from './session.js';

/** Newest first. */
export async function history({ store, org, project }: Session): Promise<Run[]> {
  return (await openLedger(store, org.id, project.name)).ledger.runs.toReversed();
}

function runsToUndo({ ledger: { runs } }: LedgerFile, number: number | undefined): Run[] {
  const first = number === undefined ? runs.at(-1) : runs.find((run) => run.number === number);
  if (first) return runs.filter((run) => run.number >= first.number).reverse();
  const kept =
    runs.length > 0
      ? `It holds runs ${runs[0]?.number} to ${runs.at(-1)?.number}; the last ${RUNS_KEPT} are kept.`
      : 'It is empty.';
  throw new SfplanError('unknown-run', `The history has no run ${number ?? 'to roll back'}. ${kept}`);
}

/** The way back to before a run: what it and every later run replaced. Nothing else is touched. */
export async function rollbackIntent(file: LedgerFile, number: number | undefined): Promise<Intent> {
  const runs = runsToUndo(file, number);
  // By the address that each resource had at the time, which a rename changes on the way back.
  const earliest = new Map<string, { now: string; before?: Resource }>();
  const touched: string[] = [];
  for (const replaced of await Promise.all(runs.map(file.replacedBy))) {
    for (const { address, before } of replaced) {
      const now = earliest.get(keyOf(address))?.now ?? address;
      earliest.delete(keyOf(address));
      earliest.set(keyOf(before?.address ?? address), { now, before });
      touched.push(address, before?.address ?? address);
    }
  }
  const resources = [...earliest.values()].flatMap(({ now, before }) =>
    before ? [{ ...before, renamedFrom: keyOf(now) === keyOf(before.address) ? undefined : [nameOf(now)] }] : [],
  );
  const isHeld = (address: string): boolean => file.ledger.entries.has(keyOf(address));
  const remade = [...earliest.values()]
    .filter(({ now, before }) => before && !isHeld(now) && !isHeld(before.address))
    .map(({ now }) => now);
  const warning = (message: string): Diagnostic => ({ severity: 'warning', code: 'rollback', message });
  const isTouched = among(touched);
  return {
    resources,
    isLeftAlone: (address) => !isTouched(address),
    diagnostics: [
      warning(
        `This goes back to before run ${runs.at(-1)?.number}. The manifests stay as they are: revert them too, or the next apply does it all again.`,
      ),
      ...(remade.length > 0
        ? [
            warning(
              `What was deleted comes back with a new id (${inWords(remade, 'and', 5)}). Links to the old ids, and other people's subscriptions, cannot be brought back.`,
            ),
          ]
        : []),
    ],
  };
}
