// A 200 does not mean saved: each write is read again, and undone if it changed who sees what.

import { sameId } from '../../core/address.js';
import { isSubstitution } from '../../core/decide.js';
import { messageOf, SfplanError } from '../../core/diagnostics.js';
import { diff, editsAtRisk, type Field } from '../../core/diff.js';
import { asText, equal, keysOf } from '../../core/json.js';
import type { Row } from '../../core/kind.js';
import { stampOf } from '../../core/ledger.js';
import { parsePath } from '../../core/path.js';
import type { Spec } from '../../core/plan.js';
import { sharesOf, withoutShares } from '../../core/shares.js';
import { inWords } from '../../core/words.js';
import type { Instance } from '../../kinds/kind.js';
import { orRefused } from '../../salesforce/errors.js';
import type { Written } from '../../transport/transport.js';
import { desiredFor, normalized, sharesById, withIds } from '../plan/live.js';
import { type Current, readCurrent, remove, update } from './calls.js';
import { type ApplyContext, NotAsDeclared, observe, warn } from './context.js';
import { rounds } from './rounds.js';

/** `before` is absent for a create. */
export type Sent = Pick<Written, 'answer' | 'isListed'> & { sent: Spec; before?: Current };

const SAVED_OTHERWISE =
  "The org saved something other than what was declared. Change the manifest, or run `sfplan pull` to accept the org's values.";
const EDITED_SINCE =
  'It was edited in the org just after it was written. That edit was left as it is, and is drift now: keep it with `sfplan pull`, or overwrite it.';

const declaredOf = (instance: Instance): Spec => withoutShares(instance.resource?.spec ?? {});

/** The manifest laid over what the org holds: an edit to something that it leaves alone is carried along. */
export const declaredOver =
  (context: ApplyContext, instance: Instance) =>
  (current: Spec): Promise<Spec> =>
    desiredFor(context, instance, declaredOf(instance), current);

export const justWritten = (instance: Instance): Instance => ({ ...instance, entry: undefined, isJustWritten: true });

/** Where the org's copy is not what was declared. What decides access must be what was sent, ignored or not. */
async function unmetFields(context: ApplyContext, instance: Instance, sent: Spec, saved: Spec): Promise<Field[]> {
  const { kind } = instance;
  const access = Object.fromEntries(kind.accessKeys.map((key) => [key, sent[key]]));
  // On a create nothing is ignored yet.
  const strict = instance.row ? instance : { ...instance, resource: undefined };
  const desired = await desiredFor(context, strict, declaredOf(instance), saved, true);
  return diff(saved, { ...desired, ...access }, kind.shape);
}

/** Whether a person saved it after our write: somebody else did, or it has moved on from the org's own answer. */
async function wasEditedSince(
  context: ApplyContext,
  instance: Instance,
  row: Row,
  write: Sent,
  now: Spec,
): Promise<boolean> {
  const { kind } = instance;
  const { org } = context;
  const [latest] = (await kind.find?.(org, [row.id])) ?? [];
  // A write that changed nothing leaves the last editor as it was.
  const isUntouched = latest && instance.row && stampOf(latest) === stampOf(instance.row);
  if (latest && !isUntouched && !sameId(latest.modifiedBy, org.user.id)) return true;
  if (!write.answer || !write.before) return false;
  const answer = await normalized(context, justWritten(instance), write.answer);
  if ((await unmetFields(context, instance, write.sent, answer)).length > 0) return false;
  // An org may echo a value and keep the old one, or swap a user. Any other new value is a person's.
  const edits = editsAtRisk(answer, now, write.before.spec, kind.shape);
  return edits.length > 0 && !edits.some((field) => isSubstitution(kind, field, org.user.username));
}

/**
 * A dead run made it and never read it back, and nobody has saved it since. It was found in the right folder,
 * but any other access that it has may be the org's choice, and so is nothing to go back to.
 */
const wasNeverRight = ({ entry, changedBy }: Instance, wrong: Field[]): boolean =>
  changedBy === 'a dead run' && !entry?.saved && wrong.some(({ path }) => path !== 'folder');

/** Puts `before` back, or without one removes the new resource, and says how that went. */
async function undo(
  context: ApplyContext,
  instance: Instance,
  row: Row,
  seen: Current,
  before?: Current,
): Promise<string> {
  const { trace } = context;
  if (!before && instance.keepsItsId) return 'It may not be deleted, so correct it in Salesforce now.';
  try {
    const { id } = before
      ? (await update(context, justWritten(instance), row, { expected: seen.spec, over: () => before.spec })).row
      : row;
    if (!before) await remove(context, justWritten(instance), row, seen.spec);
    const now = await readCurrent(context, instance, id);
    observe(trace, now ? { state: 'saved', id, spec: now.live.spec, result: 'undone' } : { state: 'withdrawn' });
    if (!before && !now) return 'So it was removed again.';
    if (before && now && instance.kind.accessKeys.every((name) => equal(now.spec[name], before.spec[name])))
      return 'So the old definition was put back.';
    return 'Undoing that did not work: correct it in Salesforce now.';
  } catch (thrown) {
    trace.unsure = true;
    return `Undoing that failed, so correct it in Salesforce now. ${messageOf(thrown)}`;
  }
}

/** Only a deploy can bring back a text widget that a REST save has dropped, from the XML that the plan read. */
async function redeploy(context: ApplyContext, instance: Instance, row: Row): Promise<string> {
  const { transports, jobs, trace } = context;
  const { resource, otherView } = instance;
  const spec = otherView?.restorable;
  if (!resource || !spec) return 'Add it there again.';
  const byDeploy = { ...context, transport: transports.metadata, channel: rounds(transports.metadata, jobs, 1) };
  const inXml = justWritten({ ...instance, resource: { address: resource.address, spec } });
  try {
    const { spec: expected = {} } = (await readCurrent(byDeploy, inXml, row.id)) ?? {};
    await update(byDeploy, inXml, row, { expected, over: () => spec });
    const now = await readCurrent(context, instance, row.id);
    observe(trace, { state: 'saved', id: row.id, spec: now?.live.spec as Spec, result: 'undone' });
    if (now && diff(now.spec, instance.live ?? {}, instance.kind.shape).every((field) => !isItemLost(field)))
      return 'So the old definition was put back. To make this change, convert the manifest with `sfplan import --via metadata`.';
    return 'Putting it back did not work: add it there again.';
  } catch (thrown) {
    return `Putting it back failed, so add it there again. ${messageOf(thrown)}`;
  }
}

const isItemLost = ({ path, before }: Field): boolean =>
  before === undefined && parsePath(path).length === 2 && path.endsWith(']');

/** What the manifest leaves to the org was sent back too. A setting that changed is a warning; a whole list item that went is not. */
async function checkUndeclared(
  context: ApplyContext,
  instance: Instance,
  row: Row,
  sent: Spec,
  seen: Current,
): Promise<void> {
  const { address } = instance;
  const desired = await desiredFor(context, { ...instance, resource: undefined }, sent, seen.spec, true);
  const lost = diff(seen.spec, desired, instance.kind.shape);
  const dropped = lost.filter(isItemLost);
  if (dropped.length > 0) {
    const outcome = await redeploy(context, instance, row);
    throw new NotAsDeclared(`On saving it, the org dropped a part that was added in Salesforce. ${outcome}`, dropped);
  }
  if (lost.length === 0) return;
  const paths = inWords(lost.map(({ path }) => path));
  warn(
    context,
    'settings-changed',
    address,
    `On saving ${address}, the org changed what the manifest leaves to it: ${paths}. The earlier values are in the history.`,
  );
}

/** Reads the resource again, notes what the org holds, and fails unless that is as declared. */
export async function readBack(context: ApplyContext, instance: Instance, row: Row, write: Sent): Promise<Current> {
  const { kind, resource } = instance;
  const { org, trace, transport } = context;
  const { sent, before } = write;
  const adviceOn = ({ spec }: Current): string | undefined => transport.adviceOnMissing?.(kind, sent, spec);
  // The org may give a new folder's creator a share. Where shares are to be granted, those steps see it.
  const isGranted = keysOf(sharesOf(instance.desired)).length > 0;
  const shares = !before && resource?.spec.shares ? { shares: isGranted ? {} : await sharesById(org, row.id) } : {};

  async function read(written: Sent): Promise<[Current, Field[]]> {
    const seen = await readCurrent(context, justWritten(instance), row.id, written.isListed ? row : undefined);
    const readAt = org.client.now();
    if (!seen) throw new SfplanError('read-back', 'The org accepted it, but it cannot be found now.');
    const fields = await unmetFields(context, instance, sent, seen.spec);
    const isEdited = fields.length > 0 && (await wasEditedSince(context, instance, row, written, seen.spec));
    if (isEdited) {
      // Recording our own write, and not the edit, makes the edit drift.
      const spec = { ...(written.answer ?? withIds(context, kind, sent)), ...shares };
      observe(trace, { state: 'saved', id: row.id, spec, result: 'written' });
      throw new NotAsDeclared(EDITED_SINCE, fields);
    }
    const result = fields.length === 0 ? 'written' : adviceOn(seen) ? 'awaiting' : 'unconfirmed';
    observe(trace, { state: 'saved', id: row.id, spec: { ...seen.live.spec, ...shares }, readAt, result });
    // Later steps name it, and its folder, as the org has them now.
    const { spec, raw, format } = seen.live;
    const { holder } = kind.place(spec);
    const holderId = holder && context.directory.idOf(holder);
    context.directory.bind(instance.address, { ...row, name: asText(raw.developerName) ?? row.name, holderId, format });
    return [seen, fields];
  }

  const isAccess = ({ path }: Field): boolean => kind.accessKeys.includes(String(parsePath(path)[0]));
  let [seen, fields] = await read(write);
  const hasLeftovers = fields.some(({ after }) => after === undefined) || (!before && adviceOn(seen));
  if (transport.merges && hasLeftovers && !fields.some(isAccess)) {
    const over = declaredOver(context, instance);
    const second = await update(context, justWritten(instance), row, {
      expected: seen.spec,
      over,
      isSecondTry: true,
    }).catch(orRefused);
    [seen, fields] = await read({ sent, answer: second?.answer, before: seen });
  }

  if (fields.some(isAccess)) {
    const fallback = wasNeverRight(instance, fields.filter(isAccess)) || instance.replaced ? undefined : before;
    const outcome = await undo(context, instance, row, seen, fallback);
    const stayed = before && sent.folder !== before.spec.folder && seen.spec.folder === before.spec.folder;
    const problem = stayed
      ? 'The org would not move it through its API: move it in Salesforce, then apply again.'
      : 'The org saved it with other access than was declared.';
    throw new NotAsDeclared(`${problem} ${outcome}`, fields);
  }
  if (fields.length > 0) throw new NotAsDeclared(adviceOn(seen) ?? SAVED_OTHERWISE, fields);
  if (before) await checkUndeclared(context, instance, row, sent, seen);
  return seen;
}
