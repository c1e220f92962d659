// Deleting one resource: look, delete, look again, record.

import { isFolder, keyOf } from '../../core/address.js';
import { isEdit } from '../../core/decide.js';
import { SfplanError } from '../../core/diagnostics.js';
import { diff } from '../../core/diff.js';
import { withoutShares } from '../../core/shares.js';
import { count } from '../../core/words.js';
import type { Instance, RestResource } from '../../kinds/kind.js';
import { isRefusal, orGone } from '../../salesforce/errors.js';
import { type ApplyContext, changedSincePlan } from './context.js';
import { readCurrent } from './read-back.js';

/** Why a folder cannot go yet; undefined once the org has accepted the delete. */
async function removeFolder({ org }: ApplyContext, { kind }: Instance, id: string): Promise<string | undefined> {
  // The org is not trusted to refuse: what is in the folder may be somebody else's.
  const held = (await kind.countContents?.(org, id)) ?? 0;
  if (held > 0) return `It still holds ${count(held, 'item')}.`;
  try {
    await (kind.rest as RestResource).remove(org, id).catch(orGone);
    return undefined;
  } catch (thrown) {
    if (!isRefusal(thrown)) throw thrown;
    return `What it held may still be in the recycle bin. ${thrown.message}`;
  }
}

/** Gives the reason when the delete is put off. */
export async function removeResource(context: ApplyContext, instance: Instance): Promise<string | undefined> {
  const { address, kind, row, live } = instance;
  const { entries } = context.ledger;
  const id = row?.id ?? '';
  const before = await readCurrent(context, instance, id);
  if (before && diff(withoutShares(live ?? {}), before.spec, instance.kind.shape).some(isEdit))
    throw changedSincePlan();
  if (before) {
    context.unsure.add(address);
    const reason = isFolder(kind.name)
      ? await removeFolder(context, instance, id)
      : void (await (kind.rest as RestResource).remove(context.org, id).catch(orGone));
    const entry = entries.get(keyOf(address));
    if (reason && entry) {
      entries.set(keyOf(address), { ...entry, lingering: true });
      context.unsure.delete(address);
      return `Salesforce will not delete this folder yet, and each later apply tries again. Until then it keeps its shares. ${reason}`;
    }
    if (await (kind.rest as RestResource).read(context.org, id))
      throw new SfplanError('read-back', 'The org accepted the delete, but still holds it.');
  }
  entries.delete(keyOf(address));
  context.unsure.delete(address);
  return undefined;
}
