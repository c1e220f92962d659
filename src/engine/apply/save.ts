// Creating or updating one resource: look, write, read back.

import { nameOf } from '../../core/address.js';
import { formerName, isRemade } from '../../core/decide.js';
import { SfplanError } from '../../core/diagnostics.js';
import { diff, editsAtRisk } from '../../core/diff.js';
import { asText } from '../../core/json.js';
import type { Spec } from '../../core/plan.js';
import { withoutShares } from '../../core/shares.js';
import { sameName } from '../../core/words.js';
import type { Instance, RestResource } from '../../kinds/kind.js';
import { isRefusedWrite, orRefused } from '../../salesforce/errors.js';
import { desiredFor } from '../plan/live.js';
import { type ApplyContext, changedSincePlan, warn } from './context.js';
import { declaredOf, readBack, readCurrent } from './read-back.js';
import { removeResource } from './remove.js';
import { askForName, create, update } from './write.js';

function noteName(context: ApplyContext, { address, kind }: Instance, granted: string | undefined): void {
  if (!kind.renamable || !granted || sameName(granted, nameOf(address))) return;
  const message = `In the org, ${address} has the API name ${granted}. sfplan finds it by id, so nothing needs doing.`;
  warn(context, 'name-not-granted', address, message);
}

/** Sends the spec; if the org refuses it and part of it is known to be refusable, sends the rest. */
async function orTheRest<T>(
  instance: Instance,
  spec: Spec,
  live: Spec | undefined,
  send: (spec: Spec) => Promise<T>,
): Promise<T> {
  try {
    return await send(spec);
  } catch (thrown) {
    const rest = isRefusedWrite(thrown) ? instance.kind.reduce?.(spec, live) : undefined;
    if (!rest) throw thrown;
    return send(rest.spec);
  }
}

export async function createResource(context: ApplyContext, instance: Instance): Promise<string> {
  const { address, kind, entry } = instance;
  const target = withoutShares(instance.desired ?? {});
  if (
    entry &&
    !context.directory.addressOf(entry.id) &&
    (await (kind.rest as RestResource).read(context.org, entry.id).catch(orRefused))
  ) {
    throw new SfplanError(
      'stale',
      'It still exists, in a place that the plan did not see, so no second one was made. Plan again, or move it back.',
    );
  }
  context.unsure.add(address);
  const row = await orTheRest(instance, target, undefined, (spec) => create(context, instance, spec)).catch(
    (thrown) => {
      if (isRefusedWrite(thrown)) context.unsure.delete(address);
      throw thrown;
    },
  );
  if (row.name && !(context.refusesNames.has(kind.name) && !kind.stamped))
    await askForName(context, instance, row, target, { spec: target, raw: {} });
  const { live } = await readBack(context, instance, row, target);
  noteName(context, instance, asText(live.raw.developerName));
  return row.id;
}

/** The old one goes first, as it may hold the last place in a quota. If the org refuses the new one, it is put back. */
async function remake(context: ApplyContext, instance: Instance, old: Spec, target: Spec): Promise<string> {
  await removeResource(context, instance);
  const anew = { ...instance, entry: undefined, row: undefined };
  return createResource(context, { ...anew, desired: target }).catch(async (thrown) => {
    const resource = instance.resource && { ...instance.resource, spec: old };
    if (isRefusedWrite(thrown)) await createResource(context, { ...anew, resource, desired: old });
    throw thrown;
  });
}

export async function updateResource(context: ApplyContext, instance: Instance): Promise<string> {
  const { address, row, live: planned } = instance;
  const before = row && (await readCurrent(context, instance, row.id));
  if (!row || !before) throw changedSincePlan('deleted');
  // An edit to something that the manifest leaves alone is carried along; any other stops the write.
  const target = await desiredFor(context, instance, declaredOf(instance), before.spec);
  if (editsAtRisk(withoutShares(planned ?? {}), before.spec, target, instance.kind.shape).length > 0)
    throw changedSincePlan();

  if (isRemade(instance)) return remake(context, instance, before.spec, target);

  context.unsure.add(address);
  if (diff(before.spec, target, instance.kind.shape).length > 0) {
    await orTheRest(instance, target, before.spec, (spec) =>
      update(context, instance, row.id, spec, before.live),
    ).catch((thrown) => {
      if (isRefusedWrite(thrown)) context.unsure.delete(address);
      throw thrown;
    });
  }
  const isRenamed = formerName(instance) !== undefined;
  if (isRenamed) await askForName(context, instance, row, target, before.live);
  const { live } = await readBack(context, instance, row, target, before);
  if (isRenamed) noteName(context, instance, asText(live.raw.developerName));
  return row.id;
}
