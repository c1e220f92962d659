// Creating or updating one resource: look, write, read back.
import { nameOf } from '../core/address.js';
import { formerName, isRemade, type Subject } from '../core/decide.js';
import { SfplanError } from '../core/diagnostics.js';
import { diff, editsAtRisk } from '../core/diff.js';
import { asText } from '../core/json.js';
import type { Spec } from '../core/plan.js';
import { withoutShares } from '../core/shares.js';
import { sameName } from '../core/words.js';
import { isRefusedWrite, orRefused } from '../salesforce/errors.js';
import { targetFor } from './live.js';
import { declaredOf, readBack, see } from './read-back.js';
import { removeResource } from './remove.js';
import { changedSincePlan, type Work, warn } from './work.js';
import { askForName, create, update } from './write.js';

function noteName(work: Work, { address, kind }: Subject, granted: string | undefined): void {
  if (!kind.renamable || !granted || sameName(granted, nameOf(address))) return;
  const message = `In the org, ${address} has the API name ${granted}. sfplan finds it by id, so nothing needs doing.`;
  warn(work, 'name-not-granted', address, message);
}

/** Sends the spec; if the org refuses it and part of it is known to be refusable, sends the rest. */
async function orTheRest<T>(
  subject: Subject,
  spec: Spec,
  live: Spec | undefined,
  send: (spec: Spec) => Promise<T>,
): Promise<T> {
  try {
    return await send(spec);
  } catch (thrown) {
    const rest = isRefusedWrite(thrown) ? subject.kind.reduce?.(spec, live) : undefined;
    if (!rest) throw thrown;
    return send(rest.spec);
  }
}

export async function createResource(work: Work, subject: Subject): Promise<string> {
  const { address, kind, entry } = subject;
  const target = withoutShares(subject.target ?? {});
  if (entry && !work.directory.addressOf(entry.id) && (await kind.read(work.org, entry.id).catch(orRefused))) {
    throw new SfplanError(
      'stale',
      'It still exists, in a place that the plan did not see, so no second one was made. Plan again, or move it back.',
    );
  }
  work.unsure.add(address);
  const row = await orTheRest(subject, target, undefined, (spec) => create(work, subject, spec)).catch((thrown) => {
    if (isRefusedWrite(thrown)) work.unsure.delete(address);
    throw thrown;
  });
  if (row.name && !(work.refusesNames.has(kind.name) && !kind.stamped))
    await askForName(work, subject, row, target, { spec: target, raw: {} });
  const { live } = await readBack(work, subject, row, target);
  noteName(work, subject, asText(live.raw.developerName));
  return row.id;
}

/** The old one goes first, as it may hold the last place in a quota. If the org refuses the new one, it is put back. */
async function remake(work: Work, subject: Subject, old: Spec, target: Spec): Promise<string> {
  await removeResource(work, subject);
  const anew = { ...subject, entry: undefined, row: undefined };
  return createResource(work, { ...anew, target }).catch(async (thrown) => {
    const resource = subject.resource && { ...subject.resource, spec: old };
    if (isRefusedWrite(thrown)) await createResource(work, { ...anew, resource, target: old });
    throw thrown;
  });
}

export async function updateResource(work: Work, subject: Subject): Promise<string> {
  const { address, row, live: planned } = subject;
  const before = row && (await see(work, subject, row.id));
  if (!row || !before) throw changedSincePlan('deleted');
  // An edit to something that the manifest leaves alone is carried along; any other stops the write.
  const target = await targetFor(work, subject, declaredOf(subject), before.spec);
  if (editsAtRisk(withoutShares(planned ?? {}), before.spec, target).length > 0) throw changedSincePlan();

  if (isRemade(subject)) return remake(work, subject, before.spec, target);

  work.unsure.add(address);
  if (diff(before.spec, target).length > 0) {
    await orTheRest(subject, target, before.spec, (spec) => update(work, subject, row.id, spec, before.live)).catch(
      (thrown) => {
        if (isRefusedWrite(thrown)) work.unsure.delete(address);
        throw thrown;
      },
    );
  }
  const isRenamed = formerName(subject) !== undefined;
  if (isRenamed) await askForName(work, subject, row, target, before.live);
  const { live } = await readBack(work, subject, row, target, before);
  if (isRenamed) noteName(work, subject, asText(live.raw.developerName));
  return row.id;
}
