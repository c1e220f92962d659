// Writes to one folder's shares would lock each other out, so they take turns. Their reads are shared.
import pLimit from 'p-limit';
import { type LiveShare, readShares } from '../../kinds/share/index.js';
import type { Org } from '../../salesforce/org.js';

export type ShareQueue = ReturnType<typeof shareQueue>;

export function shareQueue() {
  const inTurn = pLimit(1);
  let waiting: Promise<LiveShare[]> | undefined;
  /** The shares as of some moment after this call. Steps that ask while a read is waiting its turn get that one. */
  function read(org: Org, folderId: string): Promise<LiveShare[]> {
    waiting ??= inTurn(async () => {
      // The step whose write has just ended is about to ask too.
      await new Promise(setImmediate);
      waiting = undefined;
      return readShares(org, folderId);
    });
    return waiting;
  }
  return { read, write: inTurn };
}
