// A 200 does not mean saved: each write is read again, recorded, and undone if it changed who sees what.

import { keyOf } from '../../core/address.js';
import { messageOf, SfplanError } from '../../core/diagnostics.js';
import { diff, type Field } from '../../core/diff.js';
import { asText, equal } from '../../core/json.js';
import type { Live, Row } from '../../core/kind.js';
import { parsePath } from '../../core/path.js';
import type { Spec } from '../../core/plan.js';
import { withoutShares } from '../../core/shares.js';
import { inWords } from '../../core/words.js';
import type { Instance, RestResource } from '../../kinds/kind.js';
import { orGone, orRefused } from '../../salesforce/errors.js';
import { desiredFor, normalized, readLive } from '../plan/live.js';
import { type ApplyContext, NotAsDeclared, warn } from './context.js';
import { entryFor } from './refreshed-ledger.js';
import { update } from './write.js';

/** A resource as it is now: in the org's terms, and in ours. */
export type Seen = { live: Live; spec: Spec };

export async function readCurrent(
  context: ApplyContext,
  instance: Instance,
  id: string,
  withShares = false,
): Promise<Seen | undefined> {
  const live = await readLive(context.org, instance.kind, id, { withShares });
  return live && { live, spec: withoutShares(await normalized(context, instance, live.spec)) };
}

const SAVED_OTHERWISE =
  "The org saved something other than what was declared. Change the manifest, or run `sfplan pull` to accept the org's values.";

export const declaredOf = (instance: Instance): Spec => withoutShares(instance.resource?.spec ?? {});

/** Where the org's copy is not what was declared. What decides access must be what was sent, ignored or not. */
async function unmetFields(context: ApplyContext, instance: Instance, sent: Spec, seen: Seen): Promise<Field[]> {
  const access = Object.fromEntries(instance.kind.accessKeys.map((key) => [key, sent[key]]));
  // On a create nothing is ignored yet.
  const strict = instance.row ? instance : { ...instance, resource: undefined };
  return diff(
    seen.spec,
    { ...(await desiredFor(context, strict, declaredOf(instance), seen.spec, true)), ...access },
    instance.kind.shape,
  );
}

/**
 * A dead run made it and never read it back, and nobody has saved it since. It was found in the right folder,
 * but any other access that it has may be the org's choice, and so is nothing to go back to.
 */
const wasNeverRight = ({ entry }: Instance, wrong: Field[]): boolean =>
  entry?.recovered === true && !entry.saved && wrong.some(({ path }) => path !== 'folder');

/** Puts `before` back, or without one removes the new resource, and says how that went. */
async function undo(
  context: ApplyContext,
  instance: Instance,
  id: string,
  seen: Seen,
  before: Seen | undefined,
): Promise<string> {
  const { kind, address } = instance;
  const known = instance.entry?.declared && instance.entry;
  const key = keyOf(address);
  try {
    if (before) await update(context, instance, id, before.spec, seen.live);
    else await (kind.rest as RestResource).remove(context.org, id).catch(orGone);
    const now = await readCurrent(context, instance, id);
    if (!before && !now) {
      if (known) context.ledger.entries.set(key, { ...known, address });
      else context.ledger.entries.delete(key);
      context.unsure.delete(address);
      return 'So it was removed again.';
    }
    const entry = context.ledger.entries.get(key);
    if (entry && now)
      context.ledger.entries.set(key, { ...entry, declared: instance.entry?.declared, saved: now.live.spec });
    context.unsure.delete(address);
    if (before && now && kind.accessKeys.every((name) => equal(now.spec[name], before.spec[name])))
      return 'So the old definition was put back.';
    return 'Undoing that did not work: correct it in Salesforce now.';
  } catch (thrown) {
    return `Undoing that failed, so correct it in Salesforce now. ${messageOf(thrown)}`;
  }
}

/** What the manifest leaves to the org was sent back too. A setting that changed is a warning; a widget that went is not. */
async function checkUndeclared(context: ApplyContext, instance: Instance, sent: Spec, seen: Seen): Promise<void> {
  const { address } = instance;
  const lost = diff(
    seen.spec,
    await desiredFor(context, { ...instance, resource: undefined }, sent, seen.spec, true),
    instance.kind.shape,
  );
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
    context,
    'settings-changed',
    address,
    `On saving ${address}, the org changed what the manifest leaves to it: ${paths}. The earlier values are in the history.`,
  );
}

/** Reads the resource again, records it, and fails unless it is as declared. */
export async function readBack(
  context: ApplyContext,
  instance: Instance,
  row: Row,
  target: Spec,
  before?: Seen,
): Promise<Seen> {
  const { address, kind, resource } = instance;
  const isNewWithShares = !before && resource?.spec.shares !== undefined;

  async function readAndRecord(): Promise<[Seen, Field[]]> {
    const seen = await readCurrent(context, { ...instance, entry: undefined }, row.id, isNewWithShares);
    if (!seen) throw new SfplanError('read-back', 'The org accepted it, but it cannot be found now.');
    const fields = await unmetFields(context, instance, target, seen);
    // Shares are recorded by steps of their own, which may have run meanwhile.
    const shares = context.ledger.entries.get(keyOf(address))?.saved?.shares;
    const saved = before ? { ...seen.live.spec, shares } : seen.live.spec;
    const awaiting = kind.reduce?.(target, seen.spec) !== undefined || undefined;
    context.ledger.entries.set(keyOf(address), {
      ...entryFor(instance, row.id, saved, context.org.user.username),
      settled: fields.length === 0 || undefined,
      awaiting,
    });
    context.unsure.delete(address);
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
    context.unsure.add(address);
    await update(
      context,
      instance,
      row.id,
      await desiredFor(context, instance, declaredOf(instance), seen.spec),
      seen.live,
      true,
    ).catch(orRefused);
    [seen, fields] = await readAndRecord();
  }

  if (fields.some(isAccess)) {
    context.unsure.add(address);
    const fallback = wasNeverRight(instance, fields.filter(isAccess)) ? undefined : before;
    const outcome = await undo(context, instance, row.id, seen, fallback);
    const stayed = before && target.folder !== before.spec.folder && seen.spec.folder === before.spec.folder;
    const problem = stayed
      ? 'The org would not move it through its API: move it in Salesforce, then apply again.'
      : 'The org saved it with other access than was declared.';
    throw new NotAsDeclared(`${problem} ${outcome}`, fields);
  }
  if (fields.length > 0) throw new NotAsDeclared(kind.reduce?.(target, seen.spec)?.advice ?? SAVED_OTHERWISE, fields);
  if (before) await checkUndeclared(context, instance, target, seen);
  return seen;
}
