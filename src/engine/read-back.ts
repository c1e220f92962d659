// A 200 does not mean saved: each write is read again, recorded, and undone if it changed who sees what.
import { keyOf } from '../core/address.js';
import type { Subject } from '../core/decide.js';
import { messageOf, SfplanError } from '../core/diagnostics.js';
import { diff, type Field } from '../core/diff.js';
import { asText, equal } from '../core/json.js';
import type { Live, Row } from '../core/kind.js';
import { parsePath } from '../core/path.js';
import type { Spec } from '../core/plan.js';
import { withoutShares } from '../core/shares.js';
import { inWords } from '../core/words.js';
import { orGone, orRefused } from '../salesforce/errors.js';
import { inOurWords, readLive, targetFor } from './live.js';
import { entryFor } from './reconcile.js';
import { NotAsDeclared, type Work, warn } from './work.js';
import { update } from './write.js';

/** A resource as it is now: in the org's terms, and in ours. */
export type Seen = { live: Live; spec: Spec };

export async function see(work: Work, subject: Subject, id: string, withShares = false): Promise<Seen | undefined> {
  const live = await readLive(work.org, subject.kind, id, { withShares });
  return live && { live, spec: withoutShares(await inOurWords(work, subject, live.spec)) };
}

const SAVED_OTHERWISE =
  "The org saved something other than what was declared. Change the manifest, or run `sfplan pull` to accept the org's values.";

export const declaredOf = (subject: Subject): Spec => withoutShares(subject.resource?.spec ?? {});

/** Where the org's copy is not what was declared. What decides access must be what was sent, ignored or not. */
async function shortfall(work: Work, subject: Subject, sent: Spec, seen: Seen): Promise<Field[]> {
  const access = Object.fromEntries(subject.kind.accessKeys.map((key) => [key, sent[key]]));
  // On a create nothing is ignored yet.
  const strict = subject.row ? subject : { ...subject, resource: undefined };
  return diff(seen.spec, { ...(await targetFor(work, strict, declaredOf(subject), seen.spec, true)), ...access });
}

/**
 * A dead run made it and never read it back, and nobody has saved it since. It was found in the right folder,
 * but any other access that it has may be the org's choice, and so is nothing to go back to.
 */
const wasNeverRight = ({ entry }: Subject, wrong: Field[]): boolean =>
  entry?.recovered === true && !entry.saved && wrong.some(({ path }) => path !== 'folder');

/** Puts `before` back, or without one removes the new resource, and says how that went. */
async function undo(work: Work, subject: Subject, id: string, seen: Seen, before: Seen | undefined): Promise<string> {
  const { kind, address } = subject;
  const known = subject.entry?.declared && subject.entry;
  const key = keyOf(address);
  try {
    if (before) await update(work, subject, id, before.spec, seen.live);
    else await kind.remove(work.org, id).catch(orGone);
    const now = await see(work, subject, id);
    if (!before && !now) {
      if (known) work.ledger.entries.set(key, { ...known, address });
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

/** What the manifest leaves to the org was sent back too. A setting that changed is a warning; a widget that went is not. */
async function checkUndeclared(work: Work, subject: Subject, sent: Spec, seen: Seen): Promise<void> {
  const { address } = subject;
  const lost = diff(seen.spec, await targetFor(work, { ...subject, resource: undefined }, sent, seen.spec, true));
  const dropped = lost.filter(
    ({ path, before }) => before === undefined && parsePath(path).length === 2 && path.endsWith(']'),
  );
  if (dropped.length > 0)
    throw new NotAsDeclared(
      'The change was saved, but the org dropped a part that was added in Salesforce. Add it there again.',
      dropped,
    );
  if (lost.length === 0) return;
  const paths = inWords(lost.map(({ path }) => path));
  warn(
    work,
    'settings-changed',
    address,
    `On saving ${address}, the org changed what the manifest leaves to it: ${paths}. The earlier values are in the history.`,
  );
}

/** Reads the resource again, records it, and fails unless it is as declared. */
export async function readBack(work: Work, subject: Subject, row: Row, target: Spec, before?: Seen): Promise<Seen> {
  const { address, kind, resource } = subject;
  const isNewWithShares = !before && resource?.spec.shares !== undefined;

  async function readAndRecord(): Promise<[Seen, Field[]]> {
    const seen = await see(work, { ...subject, entry: undefined }, row.id, isNewWithShares);
    if (!seen) throw new SfplanError('read-back', 'The org accepted it, but it cannot be found now.');
    const fields = await shortfall(work, subject, target, seen);
    // Shares are recorded by steps of their own, which may have run meanwhile.
    const shares = work.ledger.entries.get(keyOf(address))?.saved?.shares;
    const saved = before ? { ...seen.live.spec, shares } : seen.live.spec;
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
    const fallback = wasNeverRight(subject, fields.filter(isAccess)) ? undefined : before;
    const outcome = await undo(work, subject, row.id, seen, fallback);
    const stayed = before && target.folder !== before.spec.folder && seen.spec.folder === before.spec.folder;
    const problem = stayed
      ? 'The org would not move it through its API: move it in Salesforce, then apply again.'
      : 'The org saved it with other access than was declared.';
    throw new NotAsDeclared(`${problem} ${outcome}`, fields);
  }
  if (fields.length > 0) throw new NotAsDeclared(kind.reduce?.(target, seen.spec)?.advice ?? SAVED_OTHERWISE, fields);
  if (before) await checkUndeclared(work, subject, target, seen);
  return seen;
}
