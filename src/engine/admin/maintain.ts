// The commands that change the ledger or the lock, and nothing in the org besides.

import { isShare, keyOf } from '../../core/address.js';
import { SfplanError } from '../../core/diagnostics.js';
import type { Ledger } from '../../core/ledger.js';
import { inWords } from '../../core/words.js';
import { openLedger } from '../../ledger/format.js';
import { describeHolder, freeLock, holderIn, requireFree, takeLock } from '../../ledger/lock.js';
import { SHARE_NOT_FORGOTTEN } from '../../manifest/forget.js';
import { without } from '../plan/forgotten.js';
import { unknownAddress } from '../plan/intent.js';
import { type Approval, requireApproval, type Session } from '../session.js';

function managed(ledger: Ledger, addresses: string[]): string[] {
  const known = [...ledger.entries.values(), ...ledger.pending].map(({ address }) => address);
  return addresses.map((address) => {
    if (isShare(address)) throw new SfplanError('invalid-address', SHARE_NOT_FORGOTTEN);
    const found = known.find((other) => keyOf(other) === keyOf(address));
    if (!found) throw unknownAddress(address, known, "in this project's ledger");
    return found;
  });
}

/** Stops managing resources, leaving them in the org. Gives their addresses as the ledger spelled them. */
export async function forget(session: Session, addresses: string[], approval: Approval): Promise<string[]> {
  const { store, org, project, environment } = session;
  const forgotten = managed((await openLedger(store, org.id, project.name)).ledger, addresses);
  await requireFree(store.lock, org);
  await requireApproval(
    session,
    approval,
    `Stop managing ${inWords(forgotten)} in ${environment.name}? Nothing is deleted.`,
  );
  const lock = await takeLock(store.lock, org, 'forget');
  try {
    const { ledger, save } = await openLedger(store, org.id, project.name);
    Object.assign(ledger, without(ledger, forgotten));
    await save(lock);
    return forgotten;
  } finally {
    await lock.release();
  }
}

/** Frees the lock, and gives who held it; undefined when nobody did. */
export async function unlock(session: Session, approval: Approval): Promise<string | undefined> {
  const { store, org } = session;
  const state = await store.lock.read();
  const holder = holderIn(state, org);
  if (!holder) return undefined;
  const who = describeHolder(holder);
  await requireApproval(session, approval, `The lock is held by ${who}. Free it? Do so only if that run is dead.`);
  await freeLock(store.lock, org, state);
  return who;
}
