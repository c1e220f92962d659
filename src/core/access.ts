// Who will see what: the part of a plan that a reviewer must not miss.

import { declarerOf, isFolder, isShare, kindNameOf, recipientOf } from './address.js';
import { keysOf } from './json.js';
import type { Rules } from './kind.js';
import { groupBy } from './lists.js';
import type { AccessChange, AccessNote, Change, Spec } from './plan.js';
import { accessRank, recipientInWords, type Shares, sharesOf } from './shares.js';
import { count, inWords } from './words.js';

export type Audiences = {
  /** Who can open a resource with this spec, through its root folder, before or after the apply. */
  of(address: string, spec: Spec | undefined, when: 'before' | 'after'): Shares | undefined;
  /** The name of the folder that the org lists it in. */
  folderOf(address: string): string | undefined;
  kindOf(address: string): Rules;
  /** Whoever is applying. */
  caller: string;
};

const sentence = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;

function folderNote(recipient: string, before: unknown, after: unknown, to: string): AccessNote {
  const who = recipientInWords(recipient);
  const words = !before
    ? `${who} gains ${after} access to ${to}`
    : !after
      ? `${who} loses ${before} access to ${to}`
      : `${who} goes from ${before} to ${after} access to ${to}`;
  return {
    topic: 'folder',
    effect: accessRank(after) > accessRank(before) ? 'gain' : 'loss',
    message: sentence(words),
    terms: [recipient, String(before ?? 'none'), String(after ?? 'none')],
  };
}

function moveNotes({ address, before, after }: Change, audiences: Audiences): AccessNote[] {
  // One that is written over unread has no `before`, and may move all the same.
  const folder = before ? before.folder : audiences.folderOf(address);
  if (!folder || !after || folder === after.folder) return [];
  const [from, to] = [audiences.of(address, before, 'before'), audiences.of(address, after, 'after')];
  const moving = `${address}, which moves from ${folder} to ${after.folder}`;
  if (!from || !to) {
    const message = `Access may change for ${moving}: the shares of one of them cannot be read.`;
    return [{ topic: 'folder', effect: 'change', message, terms: [] }];
  }
  return keysOf(from, to)
    .sort()
    .filter((recipient) => from[recipient] !== to[recipient])
    .map((recipient) => folderNote(recipient, from[recipient], to[recipient], moving));
}

function notesFor(change: Change, audiences: Audiences): AccessNote[] {
  const { address, before, after } = change;
  if (isShare(address)) return [folderNote(recipientOf(address), before?.access, after?.access, declarerOf(address))];
  if (isFolder(kindNameOf(address))) {
    const lost = after ? [] : Object.entries(sharesOf(before)).sort();
    const once = `${address}, once Salesforce lets it be deleted`;
    return lost.map(([recipient, access]) => folderNote(recipient, access, undefined, once));
  }
  return [
    ...moveNotes(change, audiences),
    ...(audiences.kindOf(address).accessNotes?.(change, audiences.caller) ?? []),
  ];
}

/** One note for the new resources of one kind that land in one folder. */
function arrival(group: Change[], audiences: Audiences): AccessChange[] {
  const { address, after } = group[0] as Change;
  const everyone = keysOf(audiences.of(address, after, 'after') ?? {});
  const who = everyone.filter((recipient) => recipient !== `user:${audiences.caller}`).sort();
  if (who.length === 0) return [];
  const what = group.length === 1 ? `${address} is` : `${count(group.length, `new ${kindNameOf(address)}`)} are`;
  const message = `${what} created in ${after?.folder}, which is open to ${inWords(who.map(recipientInWords), 'and', 500)}.`;
  return [{ address, topic: 'folder', effect: 'gain', message, terms: who }];
}

export function accessChanges(changes: Change[], audiences: Audiences): AccessChange[] {
  const created = changes.filter(({ action, after }) => action === 'create' && after?.folder);
  const byFolder = groupBy(created, ({ address, after }) => `${kindNameOf(address)}/${after?.folder}`);
  const all = [
    ...changes.flatMap((change) => notesFor(change, audiences).map((note) => ({ address: change.address, ...note }))),
    ...[...byFolder.values()].flatMap((group) => arrival(group, audiences)),
  ];
  const topics = ['folder', 'data', 'email'];
  return all.sort((a, b) => topics.indexOf(a.topic) - topics.indexOf(b.topic));
}
