// Changing one share: look, write, read back.

import pLimit from 'p-limit';
import { idRef, nameOf, recipientOf } from '../../core/address.js';
import { asText } from '../../core/json.js';
import type { Change } from '../../core/plan.js';
import { accessRank, sharesOf } from '../../core/shares.js';
import type { Instance } from '../../kinds/kind.js';
import {
  accessByRecipient,
  addShare,
  changeShare,
  type LiveShare,
  readShares,
  removeShare,
} from '../../kinds/share/index.js';
import { renameRecipient } from '../../kinds/share/manifest.js';
import { type Org, sendingOnce } from '../../salesforce/org.js';
import { createOnce, mayRetry, waitToRetry } from '../../salesforce/retry.js';
import { changedSincePlan } from '../../transport/transport.js';
import { peopleIn, requireId } from '../plan/live.js';
import { type ApplyContext, NotAsDeclared, observe, writing } from './context.js';

export type ShareQueue = ReturnType<typeof shareQueue>;

/** Writes to one folder's shares would lock each other out, so they take turns. Their reads are shared. */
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

export async function saveShare(
  context: ApplyContext,
  queue: ShareQueue,
  folder: Instance,
  { address, before, after }: Change,
): Promise<string> {
  const { org, directory, people, trace } = context;
  const folderId = requireId(context, folder.kind.name, nameOf(folder.address));
  const recipient = recipientOf(address);
  const [planned, wanted] = [asText(before?.access), asText(after?.access)];
  const isRecipient = (byId: string): boolean => renameRecipient(byId, directory.spell) === recipient;
  const byId = (): string => renameRecipient(recipient, (type, name) => idRef(requireId(context, type, name)));

  const callers = `user:${org.user.username}`;
  let shares: LiveShare[] = [];

  async function current(): Promise<LiveShare | undefined> {
    shares = await queue.read(org, folderId);
    await people.loadIds(peopleIn(folder.kind, { shares: accessByRecipient(shares) }));
    return shares.find((share) => isRecipient(share.recipient));
  }

  /** Before another try it looks again, and stops if somebody has changed the share meanwhile. */
  async function set(
    share: LiveShare | undefined,
    access: string | undefined,
    attempt = 1,
  ): Promise<LiveShare | undefined> {
    if (share?.access === access) return share;
    const add = (): Promise<void> => queue.write(() => addShare(org, folderId, byId(), access as string));
    if (!share) await createOnce<unknown>(org.host, add, current);
    try {
      if (share && access) await queue.write(() => changeShare(sendingOnce(org), folderId, share, byId(), access));
      else if (share) await queue.write(() => removeShare(sendingOnce(org), folderId, share));
    } catch (thrown) {
      if (!mayRetry(thrown, attempt)) throw thrown;
      await waitToRetry(org.host, thrown, attempt);
      const now = await current();
      if (now?.access !== share?.access && now?.access !== access) throw changedSincePlan();
      return set(now, access, attempt + 1);
    }
    return current();
  }

  function record(share: LiveShare | undefined): void {
    const isCreators = ({ recipient: held }: LiveShare): boolean => renameRecipient(held, directory.spell) === callers;
    const hasOwnStep = callers in sharesOf(folder.resource?.spec);
    const seen = [...(folder.row || hasOwnStep ? [] : shares.filter(isCreators)), ...(share ? [share] : [])];
    observe(trace, { state: 'shared', recipient, isRecipient, share: accessByRecipient(seen) });
  }

  // A folder that this run made has no shares yet, apart from one that the org may have given its creator.
  const found = folder.row || recipient === callers ? await current() : undefined;
  if (folder.row && found?.access !== planned && found?.access !== wanted) throw changedSincePlan();
  const saved = await writing(trace, () => set(found, wanted));
  const isWider = accessRank(saved?.access) > Math.max(accessRank(wanted), accessRank(found?.access));
  const now = isWider ? await set(saved, found?.access) : saved;
  // Nothing says who changed a share. One that is neither as it was nor as declared is left unrecorded, and so is drift.
  record(now?.access === wanted || now?.access === found?.access ? now : found);
  if (saved?.access === wanted) return folderId;
  const undone =
    now?.access === found?.access
      ? ' So it was put back as it was.'
      : ' Undoing that did not work: correct it in Salesforce now.';
  throw new NotAsDeclared(`The org saved other access than was declared.${isWider ? undone : ''}`, [
    { path: 'access', before: saved?.access, after: wanted },
  ]);
}
