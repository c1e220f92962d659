// A step's calls to its transport, in the terms that manifests use.
import { sameId } from '../../core/address.js';
import { isEdit, isSubstitution } from '../../core/decide.js';
import { diff, editsAtRisk } from '../../core/diff.js';
import type { Live, Row } from '../../core/kind.js';
import { stampOf } from '../../core/ledger.js';
import type { Spec } from '../../core/plan.js';
import { withoutShares } from '../../core/shares.js';
import type { Instance } from '../../kinds/kind.js';
import { mayRetry, waitToRetry } from '../../salesforce/retry.js';
import { changedSincePlan, type Operation, Unreadable, type Written } from '../../transport/transport.js';
import { normalized, withIds } from '../plan/live.js';
import { type ApplyContext, warn, writing } from './context.js';

/** A resource as it is now: in the org's terms, and in ours. */
export type Current = { live: Live; spec: Spec };

export async function readCurrent(context: ApplyContext, instance: Instance, id: string): Promise<Current | undefined> {
  const live = await context.channel.read({ kind: instance.kind, id });
  if (live instanceof Unreadable) throw live;
  return live && { live, spec: withoutShares(await normalized(context, instance, live.spec)) };
}

/** A save since the plan that REST shows no trace of may have set what only XML shows. The next plan looks at that. */
export async function requireNoUnseenSave(
  { org, transport }: ApplyContext,
  instance: Instance,
  seen: Current,
): Promise<void> {
  const { kind, row, live } = instance;
  if (!transport.merges || !kind.stamped || !kind.xml || !row || !live) return;
  if (diff(withoutShares(live), seen.spec, kind.shape).some(isEdit)) return;
  const [latest] = (await kind.find?.(org, [row.id])) ?? [];
  if (latest && stampOf(latest) !== stampOf(row) && !sameId(latest.modifiedBy, org.user.id))
    throw changedSincePlan('saved');
}

async function send(context: ApplyContext, operation: Operation): Promise<Written> {
  const written = await writing(context.trace, () => context.channel.write(operation));
  if (written.warning) warn(context, 'deploy-warning', operation.address, `${operation.address}: ${written.warning}`);
  return written;
}

export type UpdateOptions = Pick<Extract<Operation, { action: 'update' }>, 'rename' | 'isSecondTry'> & {
  /** The spec to write over this one. */
  over(current: Spec): Promise<Spec> | Spec;
};

/**
 * Writes over `seen`. Before another try it looks again, and stops at an edit that the write would undo.
 * Gives the spec that was last sent, or that was found to be there already.
 */
export async function update(
  context: ApplyContext,
  instance: Instance,
  row: Row,
  seen: Current,
  { over, rename, isSecondTry }: UpdateOptions,
): Promise<{ sent: Spec; row: Row; answer?: Spec }> {
  const { kind, address } = instance;
  let [current, sent] = [seen, await over(seen.spec)];
  for (let attempt = 1; ; attempt++) {
    const isThere = diff(current.spec, sent, kind.shape).length === 0;
    if (isThere && !rename) return { sent, row };
    const operation: Operation = {
      action: 'update',
      kind,
      address,
      row,
      spec: withIds(context, kind, sent),
      live: current.live,
      rename: isThere ? 'only' : rename,
      isSecondTry,
    };
    try {
      return { sent, ...(await send(context, operation)) };
    } catch (thrown) {
      if (!mayRetry(thrown, attempt)) throw thrown;
      await waitToRetry(context.org.host, thrown, attempt);
    }
    const now = await readCurrent(context, instance, row.id);
    if (!now) throw changedSincePlan('deleted');
    const again = await over(now.spec);
    const edits = editsAtRisk(seen.spec, now.spec, again, kind.shape);
    if (edits.some((field) => !isSubstitution(kind, field, context.org.user.username))) throw changedSincePlan();
    // Our own write landed, with the wrong access. The read-back undoes it.
    if (edits.length > 0) return { sent, row };
    [current, sent] = [now, again];
  }
}

/** Deletes what was `seen`. Before another try it looks again, and stops at an edit. */
export async function remove(
  context: ApplyContext,
  instance: Instance,
  row: Row,
  seen: Current | undefined,
): Promise<void> {
  const { kind, address } = instance;
  for (let attempt = 1; ; attempt++) {
    try {
      return void (await send(context, { action: 'delete', kind, address, row }));
    } catch (thrown) {
      if (!mayRetry(thrown, attempt)) throw thrown;
      await waitToRetry(context.org.host, thrown, attempt);
    }
    if (!seen) continue;
    const now = await readCurrent(context, instance, row.id);
    if (!now) return;
    if (diff(seen.spec, now.spec, kind.shape).some(isEdit)) throw changedSincePlan();
  }
}

export function create(context: ApplyContext, { kind, address }: Instance, spec: Spec): Promise<Written> {
  const operation: Operation = { action: 'create', kind, address, spec: withIds(context, kind, spec) };
  return send(context, operation);
}
