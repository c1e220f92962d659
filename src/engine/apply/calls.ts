// A step's calls to its transport. Every write over a resource goes through one loop: look, write, and look again before a retry.
import { sameId } from '../../core/address.js';
import { isEdit, isSubstitution } from '../../core/decide.js';
import { diff, editsAtRisk } from '../../core/diff.js';
import { equal } from '../../core/json.js';
import type { Live, Row } from '../../core/kind.js';
import { stampOf } from '../../core/ledger.js';
import type { Spec } from '../../core/plan.js';
import { withoutShares } from '../../core/shares.js';
import type { Instance } from '../../kinds/kind.js';
import { mayRetry, waitToRetry } from '../../salesforce/retry.js';
import { hasBlindSpots, type Look, lookBehind, MayNotLook } from '../../transport/blind-spots.js';
import { changedSincePlan, type Operation, Unreadable, type Written } from '../../transport/transport.js';
import { normalized, withIds, writerOf } from '../plan/live.js';
import { type ApplyContext, warn, writing } from './context.js';

/** A resource as the org holds it now. `live` refers to folders and people by id, and `spec` by name. */
export type Current = { live: Live; spec: Spec; isAssumed?: boolean };

export async function readCurrent(
  context: ApplyContext,
  instance: Instance,
  id: string,
  listed?: Row,
): Promise<Current | undefined> {
  const live = await context.channel.read({ kind: instance.kind, id, listed });
  if (live instanceof Unreadable) throw live;
  return live && { live, spec: withoutShares(await normalized(context, instance, live.spec)) };
}

/** Stands in for a read of something that was made a moment ago, or that cannot be read. */
export const assumed = (context: ApplyContext, { kind }: Instance, sent: Spec, spec = sent): Current => ({
  live: { spec: withIds(context, kind, sent), raw: {} },
  spec,
  isAssumed: true,
});

/**
 * A save since the plan may have added what this API cannot see, so the other one is asked. Throws if it did.
 * Gives true after such a look, which takes long enough for `now` to be out of date.
 */
async function lookedBehind(context: ApplyContext, instance: Instance, id: string, now: Current): Promise<boolean> {
  const { org, trace } = context;
  const { kind, row: planned, live, otherView } = instance;
  const writer = writerOf(instance);
  if (now.isAssumed || !hasBlindSpots(writer, kind)) return false;
  const row = now.live.row ?? (await kind.find?.(org, [id]))?.[0];
  if (!row || stampOf(row) === (trace.lookedAt ?? (planned && stampOf(planned)))) return false;
  const isCallers = sameId(row.modifiedBy, org.user.id);
  if (isCallers && trace.hasWritten) return false;

  const [look] = (await lookBehind(context, writer, [{ kind, id, listed: row }])) as [Look | Unreadable];
  const isExplained = isCallers || diff(withoutShares(live ?? {}), now.spec, kind.shape).some(isEdit);
  const isSafe =
    look instanceof Unreadable
      ? look instanceof MayNotLook && isExplained
      : look.fields.every((field) => otherView?.lost.some((approved) => equal(approved, field)));
  if (!isSafe) throw changedSincePlan('saved');
  trace.lookedAt = stampOf(row);
  return true;
}

async function send(context: ApplyContext, operation: Operation): Promise<Written> {
  const written = await writing(context.trace, () => context.channel.write(operation));
  context.trace.hasWritten = true;
  if (written.warning) warn(context, 'deploy-warning', operation.address, `${operation.address}: ${written.warning}`);
  return written;
}

/** Gives the resource's state when it is known without a read, as just after its create. */
type Assumption = (attempt: number) => Current | undefined;

/** `operationFor` sees the resource before each try. It throws to stop, and gives nothing when no write is needed. */
async function guarded(
  context: ApplyContext,
  instance: Instance,
  row: Row,
  assume: Assumption | undefined,
  operationFor: (now: Current | undefined, attempt: number) => Promise<Operation | undefined>,
): Promise<Written | undefined> {
  for (let attempt = 1; ; ) {
    const now = assume?.(attempt) ?? (await readCurrent(context, instance, row.id));
    const operation = await operationFor(now, attempt);
    if (!operation || !now) return undefined;
    if (await lookedBehind(context, instance, row.id, now)) continue;
    try {
      return await send(context, operation);
    } catch (thrown) {
      if (!mayRetry(thrown, attempt)) throw thrown;
      await waitToRetry(context.org.host, thrown, attempt++);
    }
  }
}

export type UpdateOptions = Pick<Extract<Operation, { action: 'update' }>, 'rename' | 'isSecondTry'> & {
  /** The resource as it was last seen. An edit since then stops the write, unless `over` carries it along. */
  expected: Spec;
  /** The spec to write over this one. */
  over(current: Spec): Promise<Spec> | Spec;
  assume?: Assumption;
};

/** `sent` was last sent, or found to be there already. `before` is the first look. */
export type Updated = Written & { sent: Spec; before: Current };

export async function update(
  context: ApplyContext,
  instance: Instance,
  row: Row,
  options: UpdateOptions,
): Promise<Updated> {
  const { expected, over, assume, rename, isSecondTry } = options;
  const { kind, address } = instance;
  let last: Updated | undefined;
  const written = await guarded(context, instance, row, assume, async (now, attempt) => {
    if (!now) throw changedSincePlan('deleted');
    const sent = await over(now.spec);
    const edits = editsAtRisk(expected, now.spec, sent, kind.shape);
    // An earlier try may have landed with the wrong running user. The read-back undoes that.
    const isOurs = attempt > 1 && edits.every((field) => isSubstitution(kind, field, context.org.user.username));
    if (edits.length > 0 && !isOurs) throw changedSincePlan();
    if (edits.length > 0) return undefined;

    last = { row, sent, before: attempt === 1 || !last ? now : last.before };
    const isThere = diff(now.spec, sent, kind.shape).length === 0;
    if (isThere && !rename) return undefined;
    const spec = withIds(context, kind, sent);
    return {
      action: 'update',
      kind,
      address,
      row,
      spec,
      live: now.live,
      rename: isThere ? 'only' : rename,
      isSecondTry,
    };
  });
  return { ...(last as Updated), ...written };
}

/** Deletes it unless it differs from `expected`. With none, it cannot be read, and goes unseen. Gives whether it was there. */
export async function remove(context: ApplyContext, instance: Instance, row: Row, expected?: Spec): Promise<boolean> {
  const { kind, address } = instance;
  const unread: Current = { live: { spec: {}, raw: {} }, spec: {}, isAssumed: true };
  const written = await guarded(context, instance, row, expected ? undefined : () => unread, async (now) => {
    if (now && diff(expected ?? {}, now.spec, kind.shape).some(isEdit)) throw changedSincePlan();
    return { action: 'delete', kind, address, row };
  });
  return written !== undefined;
}

export function create(context: ApplyContext, { kind, address }: Instance, spec: Spec): Promise<Written> {
  return send(context, { action: 'create', kind, address, spec: withIds(context, kind, spec) });
}
