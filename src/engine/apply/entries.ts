// What the ledger's entries become, from what planning learnt and from what each step observed. The journal stores them.

import { declarerOf, isShare, keyOf, refOf, sameId, shareAddress } from '../../core/address.js';
import { formerName, isAdoption, isEdit } from '../../core/decide.js';
import { diff } from '../../core/diff.js';
import type { Directory } from '../../core/directory.js';
import { equal, omit } from '../../core/json.js';
import type { Row } from '../../core/kind.js';
import {
  type Entry,
  inState,
  isConfirmed,
  isOwnWrite,
  type Ledger,
  type Pending,
  type Run,
  type State,
  stampOf,
} from '../../core/ledger.js';
import { sharesOf } from '../../core/shares.js';
import { kindOf } from '../../kinds/index.js';
import type { Instance } from '../../kinds/kind.js';
import { renameRecipient } from '../../kinds/share/manifest.js';
import { without } from '../plan/forgotten.js';
import { among } from '../plan/intent.js';
import { writerOf } from '../plan/live.js';
import type { Planned } from '../plan.js';
import type { Observed } from './context.js';

/** The entry of a resource whose manifest has been applied, as far as the org allowed. */
function entryFor(
  { address, kind, resource, manifest, entry, restores }: Instance,
  state: State,
  held: Pick<Entry, 'id' | 'saved' | 'stamp'>,
  caller: string,
): Entry {
  return {
    ...(restores ? { state: 'rolled-back', before: entry?.state === 'rolled-back' ? entry.before : entry } : state),
    address,
    ...held,
    declared: manifest ?? resource?.spec,
    run: entry?.run,
    sources: entry?.sources,
    protect: resource?.protect,
    ignoreChanges: resource?.ignoreChanges,
    owner: kind.personal ? caller : undefined,
  };
}

/** The entry after one step. Undefined when there is to be none. */
export function entryAfter(
  instance: Instance,
  entry: Entry | undefined,
  observed: Observed,
  caller: string,
): Entry | undefined {
  switch (observed.state) {
    case 'deleted':
      return undefined;
    case 'withdrawn':
      return instance.entry?.declared && { ...instance.entry, address: instance.address };
    case 'lingering':
      return entry && inState(entry, { state: 'deleting' });
    case 'shared': {
      const held = sharesOf(entry?.saved?.shares ? entry.saved : instance.liveById);
      const shares = { ...omit(held, Object.keys(held).filter(observed.isRecipient)), ...observed.share };
      const { recipient } = observed;
      const declared = entry?.declared && {
        ...entry.declared,
        shares: { ...sharesOf(entry.declared), [recipient]: sharesOf(instance.resource?.spec)[recipient] },
      };
      return entry && { ...entry, declared, saved: { ...entry.saved, shares } };
    }
    case 'saved': {
      const { id, spec, result } = observed;
      // Shares are recorded by steps of their own.
      const saved = { ...spec, shares: sameId(entry?.id, id) ? entry?.saved?.shares : spec.shares };
      // A folder has no stamp that could show its last save to be ours.
      const state = result === 'written' && !instance.kind.stamped ? 'agreed' : result;
      if (state !== 'undone') return entryFor(instance, { state }, { id, saved }, caller);
      const undone = entryFor(instance, { state: 'unconfirmed' }, { id, saved }, caller);
      return { ...undone, declared: instance.entry?.declared };
    }
  }
}

/** The entry of a resource that was read and has no drift. `isDone`: the org needs no change to it. */
function refreshedEntry(instance: Instance, row: Row, isDone: boolean, caller: string): Entry {
  const { address, kind, entry, liveById: saved, changedBy } = instance;
  // The stamp was read before the definition, so it cannot be the newer of the two.
  const held = { id: row.id, saved, stamp: kind.stamped ? stampOf(row) : undefined };
  const unwritten = changedBy === 'a hidden save' ? 'resaved' : 'agreed';
  const found: State = { state: isOwnWrite(entry, row, writerOf(instance)) ? 'written' : unwritten };
  if (isDone) return entryFor(instance, found, held, caller);

  const kept = { ...(entry ?? entryFor(instance, { state: 'unconfirmed' }, held, caller)), address, ...held };
  if (formerName(instance) !== undefined) return inState(kept, { state: 'renaming' });
  return isConfirmed(kept) ? inState(kept, equal(entry?.saved, saved) ? found : { state: 'unconfirmed' }) : kept;
}

/** An adopted folder may have a share that no manifest lists. It is kept out of the entry, so that it stays drift. */
function withoutSpared(instance: Instance, directory: Directory, isSpared: (share: string) => boolean): Instance {
  const { address, liveById } = instance;
  if (!liveById?.shares) return instance;
  const spared = Object.keys(sharesOf(liveById)).filter((recipient) =>
    isSpared(shareAddress(address, renameRecipient(recipient, directory.spell))),
  );
  return { ...instance, liveById: { ...liveById, shares: omit(sharesOf(liveById), spared) } };
}

/** The ledger with everything that planning has learnt: adoptions, renames, recoveries and fresh stamps. */
export function refreshedLedger(planned: Planned): Pick<Ledger, 'entries' | 'pending'> {
  const { file, instances, plan, drift, changes, orgIndex } = planned;
  const { org, directory } = orgIndex;
  const entries = new Map(file.ledger.entries);
  const isAdopted = among(plan.adoptions);
  const hasDrift = among(drift.map(({ address }) => declarerOf(address)));
  const hasChange = among(changes);
  const isPlanned = among(plan.changes);
  const isSpared = among(drift.map(({ address }) => address).filter((address) => !isPlanned(address)));
  const settledKeys = new Set<string>();

  for (const [key, instance] of instances) {
    const { address, resource, entry, row, liveById } = instance;
    if (isAdoption(instance) && !isAdopted(address)) continue;
    const keepsName = entry && keyOf(entry.address) !== key && !isPlanned(address);
    if (keepsName || (row && !liveById && !instance.replaced)) continue;
    if (!entry || !hasDrift(address))
      for (const name of [address, entry?.address ?? address]) settledKeys.add(keyOf(name));
    // In a rollback that swaps two names, the old address may hold the other resource by now.
    if (entry && entries.get(keyOf(entry.address))?.id === entry.id) entries.delete(keyOf(entry.address));
    if (!row) {
      // A declared resource that is gone stays known as gone until it is made again.
      if (resource && entry) entries.set(key, { ...entry, address });
    } else if (entry && (hasDrift(address) || instance.replaced)) {
      entries.set(key, { ...entry, address });
    } else {
      const seen = entry ? instance : withoutSpared(instance, directory, isSpared);
      entries.set(key, refreshedEntry(seen, row, resource !== undefined && !hasChange(address), org.user.username));
    }
  }
  // A pending write is also dropped when its resource is neither declared nor in the org.
  const isOver = (key: string, { deployer }: Pending): boolean =>
    settledKeys.has(key) ||
    (!instances.has(key) &&
      directory.idOf(refOf(key)) === undefined &&
      (!kindOf(key).personal || sameId(deployer.id, org.user.id)));
  const pending = file.ledger.pending.filter((write) => {
    const key = keyOf(declarerOf(write.address));
    if (!isOver(key, write)) return true;
    if (write.action === 'delete' && !isShare(write.address) && !instances.get(key)?.row) entries.delete(key);
    return false;
  });
  return without({ entries, pending }, plan.forgotten);
}

/** Edits made in the org that the manifests now declare too, as after a pull. */
export function acceptedEdits({ instances, drift, plan }: Planned): NonNullable<Run['acceptedSince']> {
  const hasDrift = among(drift.map(({ address }) => declarerOf(address)));
  return plan.resources.flatMap(({ address }) => {
    const { kind, lastApplied, live } = instances.get(keyOf(address)) as Instance;
    const edits = lastApplied && live && !hasDrift(address) ? diff(lastApplied, live, kind.shape).filter(isEdit) : [];
    return edits.length > 0 ? [{ address, paths: edits.map(({ path }) => path) }] : [];
  });
}

export function hasNews(planned: Planned): boolean {
  const { entries, pending } = refreshedLedger(planned);
  const { ledger } = planned.file;
  const differs = [...entries].some(([key, entry]) => !equal(entry, ledger.entries.get(key)));
  return (
    differs ||
    planned.plan.checkout?.agreements !== undefined ||
    entries.size !== ledger.entries.size ||
    pending.length !== ledger.pending.length
  );
}
