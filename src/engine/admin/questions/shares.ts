import { kindNameOf } from '../../../core/address.js';
import { messageOf } from '../../../core/diagnostics.js';
import type { Shares } from '../../../core/shares.js';
import { hasPermission, SEES_EVERY_FOLDER } from '../../../salesforce/caller.js';
import { ApiError, isDenied } from '../../../salesforce/errors.js';
import { sharesById } from '../../plan/live.js';
import type { Inventory, Item } from '../inventory.js';
import type { Unseen } from './answer.js';

/** A call for each of these root folders. One whose shares cannot be read is noted, and left out. */
export async function readSharesOf(
  { session }: Inventory,
  roots: Item[],
  unseen: Unseen[],
): Promise<Map<Item, Shares>> {
  let done = 0;
  const read = await Promise.all(
    roots.map(async (root) => {
      const shares = await sharesById(session.org, root.id).catch((thrown) => {
        if (!(thrown instanceof ApiError)) throw thrown;
        return thrown;
      });
      session.emit({ type: 'progress', task: 'Reading shares', done: ++done, total: roots.length });
      return [root, shares] as const;
    }),
  );
  const found = new Map<Item, Shares>();
  for (const [root, shares] of read) {
    if (!(shares instanceof ApiError)) {
      found.set(root, shares);
      continue;
    }
    // Only someone who manages a folder is sure to be shown its shares.
    const [, manages] = SEES_EVERY_FOLDER[kindNameOf(root.address) === 'report-folder' ? 'report' : 'dashboard'];
    const isBeyondUser = isDenied(shares) && (await hasPermission(session.org, manages)) === false;
    const message = `Its shares cannot be read. ${messageOf(shares)}`;
    unseen.push({ address: root.address, message, failed: !isBeyondUser || undefined });
  }
  return found;
}
