// Creating or updating one resource: look, write, read back.

import { sameId } from '../../core/address.js';
import { formerName, isRemade } from '../../core/decide.js';
import { SfplanError } from '../../core/diagnostics.js';
import type { Row } from '../../core/kind.js';
import type { Spec } from '../../core/plan.js';
import { withoutShares } from '../../core/shares.js';
import { APIS } from '../../core/via.js';
import type { Instance } from '../../kinds/kind.js';
import { isRefusedWrite } from '../../salesforce/errors.js';
import { changedSincePlan, Unreadable } from '../../transport/transport.js';
import { writerOf } from '../plan/live.js';
import { noteName, renameDeployed } from './api-name.js';
import { assumed, type Current, create, readCurrent, update } from './calls.js';
import { type ApplyContext, isNotWritten } from './context.js';
import { declaredOver, justWritten, readBack } from './read-back.js';
import { removeResource } from './remove.js';

/** Whether one that no listing showed is still there. An org may list somebody's private report and not describe it. */
async function stillExists({ org, channel }: ApplyContext, { kind }: Instance, id: string): Promise<boolean> {
  const live = await channel.read({ kind, id });
  if (live && !(live instanceof Unreadable)) return true;
  const others = await org.cached(`private ${kind.name} rows`, async () => kind.listPrivate?.(org));
  return others?.some((row) => sameId(row.id, id)) ?? false;
}

export async function createResource(context: ApplyContext, instance: Instance): Promise<string> {
  const { address, entry } = instance;
  if (entry && !context.directory.addressOf(entry.id) && (await stillExists(context, instance, entry.id))) {
    throw new SfplanError(
      'stale',
      'It still exists, in a place that the plan did not see, so no second one was made. Plan again, or move it back.',
    );
  }
  const sent = withoutShares(instance.desired ?? {});
  const { row, awaitsName, isListed } = await create(context, instance, sent);
  context.directory.bind(address, row);
  if (awaitsName) {
    // One that was found after a lost answer has a date, and somebody may have edited it by now.
    const assume = (attempt: number): Current | undefined =>
      attempt === 1 && !row.modifiedAt ? assumed(context, instance, sent) : undefined;
    await update(context, justWritten(instance), row, {
      expected: sent,
      over: declaredOver(context, instance),
      rename: 'only',
      assume,
    });
  }
  noteName(context, instance, await readBack(context, instance, row, { sent, isListed }));
  return row.id;
}

/** The old one goes first, as it may hold the last place in a quota. If the org refuses the new one, it is put back. */
async function remake(context: ApplyContext, instance: Instance, desired: Spec, old?: Spec): Promise<string> {
  await removeResource(context, instance);
  const anew = { ...instance, entry: undefined, row: undefined };
  return createResource(context, { ...anew, desired }).catch(async (thrown) => {
    const resource = old && instance.resource && { ...instance.resource, spec: old };
    if (resource && isNotWritten(thrown)) await createResource(context, { ...anew, resource, desired: old });
    throw thrown;
  });
}

/** Writing over it keeps its id and what refers to that. If the org still cannot read it, a new one takes its place. */
async function replaceUnreadable(context: ApplyContext, instance: Instance, row: Row): Promise<string> {
  const sent = withoutShares(instance.desired ?? {});
  const unknown = assumed(context, instance, sent, {});
  try {
    const written = await update(context, instance, row, { expected: {}, over: () => sent, assume: () => unknown });
    await readBack(context, instance, written.row, { sent, before: unknown });
    return written.row.id;
  } catch (thrown) {
    // What a deploy refuses here, it would refuse in a new one too. A delete by deploy may take other things with it.
    const isStuck = thrown instanceof Unreadable || (context.transport.merges && isRefusedWrite(thrown));
    if (!isStuck || !instance.kind.rest || instance.keepsItsId) throw thrown;
    // If it can be read after all, the fault is in the new definition, and a new one would be refused too.
    if (!((await context.channel.read({ kind: instance.kind, id: row.id })) instanceof Unreadable)) throw thrown;
    return remake(context, instance, sent);
  }
}

export async function updateResource(context: ApplyContext, instance: Instance): Promise<string> {
  const { live = {}, desired = {} } = instance;
  const row = instance.row as Row;
  if (instance.replaced) return replaceUnreadable(context, instance, row);
  if (isRemade(instance)) {
    if (!(await readCurrent(context, instance, row.id))) throw changedSincePlan('deleted');
    return remake(context, instance, desired, live);
  }
  const over = declaredOver(context, instance);
  const rename = formerName(instance) === undefined ? undefined : 'too';
  const written = await update(context, instance, row, { expected: withoutShares(live), over, rename });
  const saved = await readBack(context, instance, written.row, written);
  if (!rename) return written.row.id;
  const named = APIS[writerOf(instance)].replaces ? await renameDeployed(context, instance, written.row, saved) : saved;
  noteName(context, instance, named);
  return written.row.id;
}
