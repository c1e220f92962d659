import { type KindName, keyOf, shortId } from '../../core/address.js';
import { warning } from '../../core/diagnostics.js';
import { upFrom } from '../../core/directory.js';
import { isRemoval } from '../../core/order.js';
import type { Instance, Noted, PlanView } from '../kind.js';

/** Salesforce deletes a folder only once what was deleted from it has left the recycle bin. */
export function preflightPlan(folderKind: KindName, { changes, instances }: PlanView): Noted[] {
  const removed = changes.filter(isRemoval).flatMap(({ address }) => instances.get(keyOf(address)) ?? []);
  const folders = new Map(
    removed.flatMap((item) => (item.kind.name === folderKind && item.row ? [[shortId(item.row.id), item]] : [])),
  );
  const holderOf = ({ row }: Instance): Instance | undefined => folders.get(shortId(row?.holderId ?? ''));
  // A folder that stays keeps the folders around it too.
  const kept = new Set(
    removed.filter(({ kind }) => kind.name !== folderKind).flatMap((item) => upFrom(holderOf(item), holderOf)),
  );
  return [...kept].map(({ address }) => {
    const message = `What is deleted from ${address} goes to the recycle bin, and Salesforce may keep the folder, with its shares, until that is emptied. Each later apply tries again.`;
    return { ...warning('recycle-bin', [], message), address };
  });
}
