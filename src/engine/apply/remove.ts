import { SfplanError } from '../../core/diagnostics.js';
import type { Row } from '../../core/kind.js';
import { withoutShares } from '../../core/shares.js';
import { count } from '../../core/words.js';
import type { Instance } from '../../kinds/kind.js';
import { isRefusal } from '../../salesforce/errors.js';
import { remove } from './calls.js';
import type { ApplyContext } from './context.js';
import { observe } from './context.js';

/** Why a folder cannot go yet; undefined once it is gone. */
async function removeIfEmpty(context: ApplyContext, instance: Instance): Promise<string | undefined> {
  const { kind, live } = instance;
  const row = instance.row as Row;
  // The org is not trusted to refuse: what is in the folder may be somebody else's.
  const held = await kind.rest?.countContents?.(context.org, row.id);
  if (held) return `It still holds ${count(held, 'item')}.`;
  try {
    if (!(await remove(context, instance, row, live && withoutShares(live)))) return undefined;
  } catch (thrown) {
    if (held === undefined || !isRefusal(thrown)) throw thrown;
    return `What it held may still be in the recycle bin. ${thrown.message}`;
  }
  if (await context.channel.read({ kind, id: row.id }))
    throw new SfplanError('read-back', 'The org accepted the delete, but still holds it.');
  return undefined;
}

/** Gives the reason when the delete is put off. */
export async function removeResource(context: ApplyContext, instance: Instance): Promise<string | undefined> {
  const reason = await removeIfEmpty(context, instance);
  observe(context.trace, { state: reason ? 'lingering' : 'deleted' });
  return (
    reason &&
    `Salesforce will not delete this folder yet, and each later apply tries again. Until then it keeps its shares. ${reason}`
  );
}
