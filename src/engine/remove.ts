// Deleting one resource: look, delete, look again, record.
import { isFolder, keyOf } from '../core/address.js';
import { isEdit, type Subject } from '../core/decide.js';
import { SfplanError } from '../core/diagnostics.js';
import { diff } from '../core/diff.js';
import { withoutShares } from '../core/shares.js';
import { count } from '../core/words.js';
import { folderContents } from '../kinds/folder/contents.js';
import { isRefusal, orGone } from '../salesforce/errors.js';
import { see } from './read-back.js';
import { changedSincePlan, type Work } from './work.js';

/** Why a folder cannot go yet; undefined once the org has accepted the delete. */
async function removeFolder({ org }: Work, { kind }: Subject, id: string): Promise<string | undefined> {
  // The org is not trusted to refuse: what is in the folder may be somebody else's.
  const held = await folderContents(org, kind.name, id);
  if (held > 0) return `It still holds ${count(held, 'item')}.`;
  try {
    await kind.remove(org, id).catch(orGone);
    return undefined;
  } catch (thrown) {
    if (!isRefusal(thrown)) throw thrown;
    return `What it held may still be in the recycle bin. ${thrown.message}`;
  }
}

/** Gives the reason when the delete is put off. */
export async function removeResource(work: Work, subject: Subject): Promise<string | undefined> {
  const { address, kind, row, live } = subject;
  const { entries } = work.ledger;
  const id = row?.id ?? '';
  const before = await see(work, subject, id);
  if (before && diff(withoutShares(live ?? {}), before.spec).some(isEdit)) throw changedSincePlan();
  if (before) {
    work.unsure.add(address);
    const reason = isFolder(kind.name)
      ? await removeFolder(work, subject, id)
      : void (await kind.remove(work.org, id).catch(orGone));
    const entry = entries.get(keyOf(address));
    if (reason && entry) {
      entries.set(keyOf(address), { ...entry, lingering: true });
      work.unsure.delete(address);
      return `Salesforce will not delete this folder yet, and each later apply tries again. Until then it keeps its shares. ${reason}`;
    }
    if (await kind.read(work.org, id))
      throw new SfplanError('read-back', 'The org accepted the delete, but still holds it.');
  }
  entries.delete(keyOf(address));
  work.unsure.delete(address);
  return undefined;
}
