// After a crash: which records the dead run's pending writes left behind.

import { keyOf, nameOf, refOf, sameId, shortId } from './address.js';
import type { Directory } from './directory.js';
import { couldBeMadeBy, placeKey, rowsByPlace } from './identity.js';
import type { Row, Rules } from './kind.js';
import { type Entry, inState, type Pending } from './ledger.js';
import { sameName } from './words.js';

/**
 * One kind's entries, as they would be had the runs that left `pending` been able to save them.
 * Nothing is stored: an apply does that once it has read each resource.
 */
export function recover(
  directory: Directory,
  { name: kind, personal }: Rules,
  stored: Map<string, Entry>,
  pending: Pending[],
  callerId: string,
  /** Ids that other projects manage. */
  elsewhere: Iterable<string>,
): Map<string, Entry> {
  const entries = new Map(stored);
  const rowOf = (address: string): Row | undefined => directory.row(entries.get(keyOf(address))?.id ?? '');

  for (const write of pending) {
    const [key, row] = [keyOf(write.address), rowOf(write.address)];
    const entry = entries.get(key);
    // Somebody else's personal resource is never listed, gone or not.
    const isVisible = !entry?.owner || sameId(write.deployer.id, callerId);
    if (write.action === 'delete' && !row && isVisible) entries.delete(key);
    if (entry && write.renaming && !sameName(row?.name, nameOf(write.address)))
      entries.set(key, inState(entry, { state: 'renaming' }));
  }

  let creates = pending.filter((write) => write.action === 'create' && !rowOf(write.address));
  if (creates.length === 0) return entries;
  const taken = new Set([...elsewhere, ...[...entries.values()].map(({ id }) => shortId(id))]);
  const rowsAt = rowsByPlace(directory.rows(kind));

  function candidates(write: Pending): Row[] {
    const { holder, label = '' } = write;
    const holderId = holder && (write.holderId ?? rowOf(holder)?.id ?? directory.idOf(refOf(holder)));
    if (holder && !holderId) return [];
    // A report type has no label in its listing, and always gets the name that it asks for.
    const named = label === '' ? directory.byApiName(kind, nameOf(write.address)) : undefined;
    return (named ? [named] : (rowsAt.get(placeKey(holderId, label)) ?? [])).filter(
      (row) => !taken.has(shortId(row.id)) && couldBeMadeBy(write, row),
    );
  }

  const namesake = (write: Pending): Row | undefined =>
    candidates(write).find((row) => sameName(row.name, nameOf(write.address)));

  function adopt(write: Pending, row: Row | undefined): boolean {
    if (!row) return false;
    const { address, protect, deployer } = write;
    const owner = personal ? deployer.username : undefined;
    const state = sameName(row.name, nameOf(address)) ? 'unconfirmed' : 'renaming';
    entries.set(keyOf(address), { state, address, id: row.id, protect, owner });
    taken.add(shortId(row.id));
    return true;
  }

  // Names first, for resources that share a label; and round again, for folders inside folders.
  for (let before = -1; before !== creates.length; ) {
    before = creates.length;
    creates = creates.filter((write) => !adopt(write, namesake(write)));
    creates = creates.filter((write) => !adopt(write, candidates(write)[0]));
  }
  return entries;
}
