// Creating or updating one resource: look, write, read back, record.
import { keyOf, nameOf } from '../core/address.js';
import { formerName, type Subject } from '../core/decide.js';
import { messageOf, SfplanError } from '../core/diagnostics.js';
import { diff, editsAtRisk, type Field } from '../core/diff.js';
import { asText, equal } from '../core/json.js';
import type { Live, Row } from '../core/kind.js';
import { parsePath } from '../core/path.js';
import type { Spec } from '../core/plan.js';
import { withoutShares } from '../core/shares.js';
import { inWords, sameName } from '../core/words.js';
import { isRefusedWrite, orGone, orRefused } from '../salesforce/errors.js';
import { entryFor } from './journal.js';
import { inOurWords, readLive, targetFor } from './live.js';
import { changedSincePlan, NotAsDeclared, type Work, warn } from './work.js';
import { askForName, create, update } from './write.js';

/** A resource as it is now: in the org's terms, and in ours. */
export type Seen = { live: Live; spec: Spec };

export async function see(work: Work, subject: Subject, id: string, withShares = false): Promise<Seen | undefined> {
  const live = await readLive(work.org, subject.kind, id, { withShares });
  return live && { live, spec: withoutShares(await inOurWords(work, subject, live.spec)) };
}

const declaredOf = (subject: Subject): Spec => withoutShares(subject.resource?.spec ?? {});

/** Where the org's copy is not what was declared. What decides access must be what was sent, ignored or not. */
async function shortfall(work: Work, subject: Subject, sent: Spec, seen: Seen): Promise<Field[]> {
  const access = Object.fromEntries(subject.kind.accessKeys.map((key) => [key, sent[key]]));
  // On a create nothing is ignored yet.
  const strict = subject.row ? subject : { ...subject, resource: undefined };
  return diff(seen.spec, { ...(await targetFor(work, strict, declaredOf(subject), seen.spec)), ...access });
}

/** Puts the old definition back, or removes the new resource, and says how that went. */
async function undo(work: Work, subject: Subject, id: string, seen: Seen, before: Seen | undefined): Promise<string> {
  const { kind, address } = subject;
  const key = keyOf(address);
  try {
    if (before) await update(work, subject, id, before.spec, seen.live);
    else await kind.remove(work.org, id).catch(orGone);
    const now = await see(work, subject, id);
    if (!before && !now) {
      if (subject.entry) work.ledger.entries.set(key, { ...subject.entry, address });
      else work.ledger.entries.delete(key);
      work.unsure.delete(address);
      return 'So it was removed again.';
    }
    const entry = work.ledger.entries.get(key);
    if (entry && now)
      work.ledger.entries.set(key, { ...entry, declared: subject.entry?.declared, saved: now.live.spec });
    work.unsure.delete(address);
    if (before && now && kind.accessKeys.every((name) => equal(now.spec[name], before.spec[name])))
      return 'So the old definition was put back.';
    return 'Undoing that did not work: correct it in Salesforce now.';
  } catch (thrown) {
    return `Undoing that failed, so correct it in Salesforce now. ${messageOf(thrown)}`;
  }
}

/** A 200 does not mean saved: reads the resource again, records it, and fails unless it is as declared. */
async function readBack(work: Work, subject: Subject, row: Row, target: Spec, before?: Seen): Promise<void> {
  const { address, kind, resource } = subject;
  const earlier = work.ledger.entries.get(keyOf(address));
  const isNewWithShares = !before && resource?.spec.shares !== undefined;

  async function readAndRecord(): Promise<[Seen, Field[]]> {
    const seen = await see(work, subject, row.id, isNewWithShares);
    if (!seen) throw new SfplanError('read-back', 'The org accepted it, but it cannot be found now.');
    const fields = await shortfall(work, subject, target, seen);
    const saved = before ? { ...seen.live.spec, shares: earlier?.saved?.shares } : seen.live.spec;
    const awaiting = kind.reduce?.(target, seen.spec) !== undefined || undefined;
    work.ledger.entries.set(keyOf(address), {
      ...entryFor(subject, row.id, saved, work.org.user.username),
      settled: fields.length === 0 || undefined,
      awaiting,
    });
    work.unsure.delete(address);
    row.format = asText(seen.live.raw.reportFormat);
    return [seen, fields];
  }

  const isAccess = ({ path }: Field): boolean => kind.accessKeys.includes(String(parsePath(path)[0]));
  let [seen, fields] = await readAndRecord();
  // One more try, with empty values in place of nulls, for what the org kept or filled in by itself.
  if (
    !fields.some(isAccess) &&
    (fields.some(({ after }) => after === undefined) || (!before && kind.reduce?.(target, seen.spec)))
  ) {
    work.unsure.add(address);
    await update(
      work,
      subject,
      row.id,
      await targetFor(work, subject, declaredOf(subject), seen.spec),
      seen.live,
      true,
    ).catch(orRefused);
    [seen, fields] = await readAndRecord();
  }

  if (fields.some(isAccess)) {
    work.unsure.add(address);
    const outcome = await undo(work, subject, row.id, seen, before);

    throw new NotAsDeclared(`The org saved it with other access than was declared. ${outcome}`, fields);
  }
  if (fields.length > 0) {
    const advice = kind.reduce?.(target, seen.spec)?.advice;
    throw new NotAsDeclared(
      advice ??
        "The org saved something other than what was declared. Change the manifest, or run `sfplan pull` to accept the org's values.",
      fields,
    );
  }
  const lost = before
    ? diff(seen.spec, await targetFor(work, { ...subject, resource: undefined }, target, seen.spec))
    : [];
  if (lost.length > 0) {
    warn(
      work,
      'settings-changed',
      address,
      `On saving ${address}, the org changed what the manifest leaves to it: ${inWords(lost.map(({ path }) => path))}. The earlier values are in the history.`,
    );
  }
  const granted = asText(seen.live.raw.developerName);
  if (
    kind.renamable &&
    granted &&
    !sameName(granted, nameOf(address)) &&
    (!before || formerName(subject)) &&
    !work.warnings.some((item) => item.address === address)
  ) {
    warn(
      work,
      'name-not-granted',
      address,
      `The org gave ${address} the API name ${granted}. sfplan finds it by id, so nothing needs doing.`,
    );
  }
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
  await readBack(work, subject, row, target);
  return row.id;
}

export async function updateResource(work: Work, subject: Subject): Promise<string> {
  const { address, row, live: planned } = subject;
  const before = row && (await see(work, subject, row.id));
  if (!row || !before) throw changedSincePlan('deleted');
  // An edit to something that the manifest leaves alone is carried along; any other stops the write.
  const target = await targetFor(work, subject, declaredOf(subject), before.spec);
  if (editsAtRisk(withoutShares(planned ?? {}), before.spec, target).length > 0) throw changedSincePlan();

  work.unsure.add(address);
  if (diff(before.spec, target).length > 0) {
    await orTheRest(subject, target, before.spec, (spec) => update(work, subject, row.id, spec, before.live)).catch(
      (thrown) => {
        if (isRefusedWrite(thrown)) work.unsure.delete(address);
        throw thrown;
      },
    );
  }
  if (formerName(subject) !== undefined) await askForName(work, subject, row, target, before.live);
  await readBack(work, subject, row, target, before);
  return row.id;
}
