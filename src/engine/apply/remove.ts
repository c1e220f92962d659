// Deleting one resource: look, delete, look again.
import { isEdit } from '../../core/decide.js';
import { SfplanError } from '../../core/diagnostics.js';
import { diff } from '../../core/diff.js';
import type { Row } from '../../core/kind.js';
import { withoutShares } from '../../core/shares.js';
import { count } from '../../core/words.js';
import type { Instance } from '../../kinds/kind.js';
import { isRefusal } from '../../salesforce/errors.js';
import { changedSincePlan } from '../../transport/transport.js';
import { type Current, readCurrent, remove, requireNoUnseenSave } from './calls.js';
import type { ApplyContext } from './context.js';

/** Why a folder cannot go yet; undefined once the org has accepted the delete. */
async function removeIfEmpty(
  context: ApplyContext,
  instance: Instance,
  row: Row,
  seen?: Current,
): Promise<string | undefined> {
  // The org is not trusted to refuse: what is in the folder may be somebody else's.
  const held = await instance.kind.countContents?.(context.org, row.id);
  if (held) return `It still holds ${count(held, 'item')}.`;
  try {
    return void (await remove(context, instance, row, seen));
  } catch (thrown) {
    if (held === undefined || !isRefusal(thrown)) throw thrown;
    return `What it held may still be in the recycle bin. ${thrown.message}`;
  }
}

/** Gives the reason when the delete is put off. */
export async function removeResource(context: ApplyContext, instance: Instance): Promise<string | undefined> {
  const { kind, live, replaced } = instance;
  const row = instance.row as Row;
  const seen = replaced ? undefined : await readCurrent(context, instance, row.id);
  if (seen && diff(withoutShares(live ?? {}), seen.spec, kind.shape).some(isEdit)) throw changedSincePlan();
  if (seen) await requireNoUnseenSave(context, instance, seen);
  const isThere = seen !== undefined || replaced;
  const reason = isThere ? await removeIfEmpty(context, instance, row, seen) : undefined;
  if (isThere && !reason && (await context.channel.read({ kind, id: row.id })))
    throw new SfplanError('read-back', 'The org accepted the delete, but still holds it.');
  Object.assign(context.trace, { observed: { state: reason ? 'lingering' : 'deleted' }, unsure: false });
  return (
    reason &&
    `Salesforce will not delete this folder yet, and each later apply tries again. Until then it keeps its shares. ${reason}`
  );
}
