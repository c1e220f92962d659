import { addressOf, keyOf, nameOf } from '../core/address.js';
import { type Diagnostic, SfplanError } from '../core/diagnostics.js';
import type { Rename } from '../core/kind.js';
import type { Resource } from '../core/plan.js';
import { inWords } from '../core/words.js';
import { kindOf } from '../kinds/index.js';
import { type LedgerFile, openLedger } from '../ledger/format.js';
import { type Replaced, RUNS_KEPT, type Run } from '../ledger/ledger.js';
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

/** A resource's address today, and what it was before the runs that are undone. With no `before`, one of them made it. */
type Undone = { now?: string; before?: Resource };

/** Goes back over one more run. The keys are the addresses as they were then, which a rename changes. */
function overRun(
  later: Map<string, Undone>,
  replaced: Replaced[],
  isHeld: (address: string) => boolean,
): Map<string, Undone> {
  const undone = new Map(later);
  for (const { address } of replaced) undone.delete(keyOf(address));
  // A name that a later run gave to something else is not this resource's any more.
  const isReused = among([...later.values()].flatMap(({ now }) => now ?? []));
  const formerNames = new Map<string, string>();
  for (const { address, before } of replaced) {
    const next = later.get(keyOf(address));
    const now = next ? next.now : isHeld(address) && !isReused(address) ? address : undefined;
    const ignoreChanges = before?.ignoreChanges?.filter(
      (path) => !next?.before || next.before.ignoreChanges?.includes(path),
    );
    undone.set(keyOf(before?.address ?? address), { now, before: before && { ...before, ignoreChanges } });
    if (before && keyOf(before.address) !== keyOf(address)) formerNames.set(keyOf(address), nameOf(before.address));
  }
  const asThen: Rename = (type, name) => formerNames.get(keyOf(addressOf(type, name))) ?? name;
  for (const [key, { now, before }] of undone) {
    if (before) undone.set(key, { now, before: { ...before, spec: kindOf(key).mapRefs(before.spec, asThen) } });
  }
  return undone;
}

/** The way back to before a run: what it and every later run replaced. Nothing else is touched. */
export async function rollbackIntent(file: LedgerFile, number: number | undefined): Promise<Intent> {
  const runs = runsToUndo(file, number);
  const records = await Promise.all(runs.map(file.replacedBy));
  const isHeld = (address: string): boolean => file.ledger.entries.has(keyOf(address));
  const undone = [
    ...records.reduce((later, replaced) => overRun(later, replaced, isHeld), new Map<string, Undone>()).values(),
  ];
  const resources = undone.flatMap(({ now, before }) =>
    before ? [{ ...before, renamedFrom: now && keyOf(now) !== keyOf(before.address) ? [nameOf(now)] : undefined }] : [],
  );
  const remade = undone.flatMap(({ now, before }) => (before && !now ? [before.address] : []));
  const touched = records.flat().flatMap(({ address, before }) => [address, before?.address ?? address]);
  const warning = (message: string): Diagnostic => ({ severity: 'warning', code: 'rollback', message });
  const isTouched = among(touched);
  return {
    resources,
    resets: true,
    restores: true,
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
