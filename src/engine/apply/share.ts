// Changing one share: look, write, read back, record.

import { declarerOf, idRef, keyOf, nameOf, recipientOf } from '../../core/address.js';
import { asText, omit } from '../../core/json.js';
import type { Change } from '../../core/plan.js';
import { accessRank, sharesOf } from '../../core/shares.js';
import type { Instance } from '../../kinds/kind.js';
import { addShare, changeShare, type LiveShare, readShares, removeShare } from '../../kinds/share/index.js';
import { renameRecipient } from '../../kinds/share/manifest.js';
import { isRefusedWrite } from '../../salesforce/errors.js';
import { createOnce } from '../../salesforce/retry.js';
import { peopleIn, requireId } from '../plan/live.js';
import { type ApplyContext, changedSincePlan, NotAsDeclared } from './context.js';

export function saveShare(context: ApplyContext, { address, before, after }: Change): Promise<string> {
  const { org, directory, people, ledger } = context;
  const folder = context.instances.get(keyOf(declarerOf(address))) as Instance;
  const folderId = requireId(context, folder.kind.name, nameOf(folder.address));
  const recipient = recipientOf(address);
  const [planned, wanted] = [asText(before?.access), asText(after?.access)];
  const isThisOne = (byId: string): boolean => renameRecipient(byId, directory.spell) === recipient;

  async function current(): Promise<LiveShare | undefined> {
    const shares = await readShares(org, folderId);
    await people.loadIds(
      peopleIn(folder.kind, { shares: Object.fromEntries(shares.map((share) => [share.recipient, share.access])) }),
    );
    return shares.find((share) => isThisOne(share.recipient));
  }

  async function set(share: LiveShare | undefined, access: string | undefined): Promise<LiveShare | undefined> {
    if (share?.access === access) return share;
    const byId = (): string => renameRecipient(recipient, (type, name) => idRef(requireId(context, type, name)));
    if (share && access) await changeShare(org, folderId, share, byId(), access);
    else if (share) await removeShare(org, folderId, share);
    else if (access) await createOnce<unknown>(org.host, () => addShare(org, folderId, byId(), access), current);
    return current();
  }

  function record(share: LiveShare | undefined): void {
    const entry = ledger.entries.get(keyOf(folder.address));
    const held = sharesOf(entry?.saved?.shares ? entry.saved : folder.liveById);
    const shares = {
      ...omit(held, Object.keys(held).filter(isThisOne)),
      ...(share && { [share.recipient]: share.access }),
    };
    if (entry) ledger.entries.set(keyOf(folder.address), { ...entry, saved: { ...entry.saved, shares } });
    context.unsure.delete(address);
  }

  // Writes to one folder's shares would lock each other out.
  return context.inTurn(folder.address, async () => {
    const found = await current();
    // On a folder that this run made, the org may have added a share of its own.
    if (folder.row && found?.access !== planned && found?.access !== wanted) throw changedSincePlan();
    context.unsure.add(address);
    const saved = await set(found, wanted).catch((thrown) => {
      if (isRefusedWrite(thrown)) context.unsure.delete(address);
      throw thrown;
    });
    if (saved?.access === wanted) {
      record(saved);
      return folderId;
    }
    const isWider = accessRank(saved?.access) > Math.max(accessRank(wanted), accessRank(found?.access));
    const now = isWider ? await set(saved, found?.access) : saved;
    record(now);
    const outcome = !isWider
      ? ''
      : now?.access === found?.access
        ? ' So it was put back as it was.'
        : ' Undoing that did not work: correct it in Salesforce now.';
    throw new NotAsDeclared(`The org saved other access than was declared.${outcome}`, [
      { path: 'access', before: saved?.access, after: wanted },
    ]);
  });
}
