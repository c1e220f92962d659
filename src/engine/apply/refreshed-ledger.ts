// What planning learns that the ledger should keep, whether or not the org needs a change.

import { declarerOf, isShare, keyOf, refOf, sameId } from '../../core/address.js';
import { formerName, isAdoption, stampOf } from '../../core/decide.js';
import { equal } from '../../core/json.js';
import type { Entry, Ledger, Pending } from '../../core/ledger.js';
import type { Spec } from '../../core/plan.js';
import type { Instance } from '../../kinds/kind.js';
import { among } from '../plan/intent.js';
import type { Planned } from '../plan.js';

/** The entry of a resource whose manifest has been applied, as far as the org allowed. */
export function entryFor(
  { address, kind, resource, restores }: Instance,
  id: string,
  saved: Spec | undefined,
  caller: string,
): Entry {
  const owner = kind.name === 'notification' ? caller : undefined;
  return {
    address,
    id,
    declared: resource?.spec,
    restored: restores,
    saved,
    settled: true,
    protect: resource?.protect,
    ignoreChanges: resource?.ignoreChanges,
    owner,
  };
}

/** The ledger with everything that planning has learnt: adoptions, renames, recoveries and fresh stamps. */
export function refreshedLedger({
  file,
  instances,
  plan,
  drift,
  changes,
  orgIndex,
}: Planned): Pick<Ledger, 'entries' | 'pending'> {
  const entries = new Map(file.ledger.entries);
  const isAdopted = among(plan.adoptions);
  const hasDrift = among(drift.map(({ address }) => declarerOf(address)));
  const hasChange = among(changes.map(({ address }) => address));
  const isPlanned = among(plan.changes.map(({ address }) => address));
  const settledKeys = new Set<string>();

  for (const [key, instance] of instances) {
    const { address, kind, resource, entry, row, liveById } = instance;
    if (isAdoption(instance) && !isAdopted(address)) continue;
    const keepsName = entry && keyOf(entry.address) !== key && !isPlanned(address);
    if (keepsName || (row && !liveById)) continue;
    if (!entry || !hasDrift(address))
      for (const name of [address, entry?.address ?? address]) settledKeys.add(keyOf(name));
    // In a rollback that swaps two names, the old address may hold the other resource by now.
    if (entry && entries.get(keyOf(entry.address))?.id === entry.id) entries.delete(keyOf(entry.address));
    if (!row) {
      // A declared resource that is gone stays known as gone until it is made again.
      if (resource && entry) entries.set(key, { ...entry, address });
    } else if (entry && hasDrift(address)) {
      entries.set(key, { ...entry, address, recovered: undefined });
    } else {
      // The stamp was read before the describe, so it cannot be newer than what was described.
      const stamp = kind.stamped ? stampOf(row) : undefined;
      const applied = entryFor(instance, row.id, liveById, orgIndex.org.user.username);
      const isDone = resource && !hasChange(address);
      entries.set(
        key,
        isDone
          ? { ...applied, stamp }
          : {
              ...(entry ?? { ...applied, settled: undefined }),
              address,
              saved: liveById,
              stamp,
              recovered: undefined,
              misnamed: formerName(instance) !== undefined || undefined,
              ...(!equal(entry?.saved, liveById) && { settled: undefined }),
            },
      );
    }
  }
  // What left no trace, and is not declared or held any more, is over too.
  const isOver = (key: string, { deployer }: Pending): boolean =>
    settledKeys.has(key) ||
    (!instances.has(key) &&
      orgIndex.directory.idOf(refOf(key)) === undefined &&
      (!key.startsWith('notification/') || sameId(deployer.id, orgIndex.org.user.id)));
  const pending = file.ledger.pending.filter((write) => {
    const key = keyOf(declarerOf(write.address));
    if (!isOver(key, write)) return true;
    if (write.action === 'delete' && !isShare(write.address) && !instances.get(key)?.row) entries.delete(key);
    return false;
  });
  return { entries, pending };
}

export function hasNews(planned: Planned): boolean {
  const { entries, pending } = refreshedLedger(planned);
  const { ledger } = planned.file;
  const differs = [...entries].some(([key, entry]) => !equal(entry, ledger.entries.get(key)));
  return differs || entries.size !== ledger.entries.size || pending.length !== ledger.pending.length;
}
