import { declarerOf, keyOf, shortId } from '../../core/address.js';
import { type Diagnostic, isError, throwOnErrors } from '../../core/diagnostics.js';
import { isConfirmed, type Ledger } from '../../core/ledger.js';
import { byAddress } from '../../core/lists.js';
import type { Drift } from '../../core/plan.js';
import { APIS } from '../../core/via.js';
import { inWords } from '../../core/words.js';
import type { Instance } from '../../kinds/kind.js';
import { writeDraft } from '../../manifest/draft.js';
import { howToRemove } from '../../manifest/instance.js';
import type { PlanOptions, Ready } from '../commands.js';
import { incoming, markOf, notOurs, type Remembered, remember } from '../import/from-org.js';
import { type Gatherer, gatherer, neededBy } from '../import/gather.js';
import type { Imported } from '../import/import.js';
import type { Picked } from '../import/select.js';
import { memoryOf } from '../import/stamps.js';
import { madeElsewhere } from '../import/unseen.js';
import { choiceOf, listTypesFor, metadataRefusal, viaNotices } from '../import/via.js';
import { isFailure, mergeAll } from '../merge/merge-all.js';
import { type Conflict, conflictAt, type Preference } from '../merge/merge-in.js';
import { cautionAbout } from '../merge/notices.js';
import { type Comparison, compare, type Recall } from '../plan/compare.js';
import { among, manifestIntent } from '../plan/intent.js';
import { writerOf } from '../plan/live.js';
import { removeDeleted } from './deleted.js';

export type Pulled = Pick<
  Imported,
  'ok' | 'environment' | 'files' | 'merged' | 'conflicts' | 'leftOut' | 'diagnostics'
>;

/** Whether there may be something to pull with no drift: after a rollback, say, or when an edit that was pulled is undone. */
function isPastLedger(instance: Instance, { bases }: Remembered, ledger: Ledger): boolean {
  const { address, entry } = instance;
  if (!entry || !isConfirmed(entry)) return true;
  const after = bases.get(keyOf(address))?.after;
  return after !== undefined && after === markOf(instance, ledger);
}

/** Reads the resources that need a new manifest: a report that a widget now shows, and those that a rollback made again. */
async function readNew(
  ready: Ready,
  comparison: Comparison,
  edited: Instance[],
  remade: Instance[],
): Promise<Pick<Gatherer, 'instances' | 'leftOut'> & { diagnostics: Diagnostic[] }> {
  const { directory } = comparison.orgIndex;
  await listTypesFor(comparison.orgIndex, edited);
  const isNew = ({ row }: Picked): boolean => !ready.manifests.origins.has(keyOf(directory.addressOf(row.id) ?? ''));
  // A manifest may refer to something that it does not manage, and that stays so.
  const newlyNeeded = edited.flatMap((instance) => {
    const declared = neededBy(directory, { ...instance, liveById: instance.resource?.spec });
    const known = new Set(declared.map(({ row }) => shortId(row.id)));
    return neededBy(directory, instance).filter((item) => !known.has(shortId(item.row.id)) && isNew(item));
  });
  const wanted = [...newlyNeeded, ...remade.flatMap(({ kind, row }) => (row ? [{ kind: kind.name, row }] : []))];
  if (wanted.length === 0) return { instances: [], leftOut: [], diagnostics: [] };
  const choice = choiceOf(undefined, await metadataRefusal(ready.session, undefined));
  const read = gatherer(ready.session, comparison, { refuses: await notOurs(ready), follows: isNew, choice });
  await read.take(wanted);
  const isRead = among(read.instances);
  const notes = read.notes.filter(({ address }) => isRead(address));
  return { ...read, diagnostics: viaNotices(choice, notes) };
}

/** Hidden looks the same as gone, so a manifest is never deleted on the org's word. */
function oneSided({ manifests, session }: Ready, { address, resource, row }: Instance, isUnmerged: boolean): Conflict {
  const origin = manifests.origins.get(keyOf(address));
  const { name } = session.environment;
  if (resource && row && isUnmerged) {
    const advice = `${howToRemove(origin)} to accept that, or apply with --overwrite ${address} to manage it again.`;
    return conflictAt(origin, address, 'gone', `Another branch stopped managing it in ${name}. ${advice}`);
  }
  const message = resource
    ? `${isUnmerged ? `Another branch deleted it from ${name}` : 'It is gone from the org, or hidden from this user'}. ${howToRemove(origin)} to accept that, or apply with --overwrite ${address} to make it again.`
    : `Its manifest ${origin ? `is not for ${name}` : 'was removed'}, and ${isUnmerged ? 'another branch changed it' : 'it was edited'} in ${name}. ${origin ? `Add ${name} to its only and pull` : 'Import it'} to keep it, or apply with --overwrite ${address} to delete it.`;
  return conflictAt(origin, address, 'gone', message);
}

/** Another branch's new name or `protect` is not in the org's definition, so only git can bring it. */
function beyondMerge({ manifests, session }: Ready, { address, fields }: Drift): Conflict[] {
  const keys = fields.map(({ path }) => path).filter((path) => ['name', 'protect'].includes(path));
  const message = `Another branch changed its ${inWords(keys)} in ${session.environment.name}. Merge that branch, or apply with --overwrite ${address} to undo that.`;
  return keys.length > 0 ? [conflictAt(manifests.origins.get(keyOf(address)), address, 'not-editable', message)] : [];
}

const saidOfConverted = (listed: string): string =>
  `REST cannot carry the edit to ${listed}, so each now has via: metadata and is spelled as its XML is. Applying that needs the Metadata API in every environment.`;

/** Merges the edits made in the org into the manifests. It only reads the org. */
export async function pull(ready: Ready, options: PlanOptions & { prefer?: Preference }): Promise<Pulled> {
  const { session, manifests } = ready;
  const { targets, refresh, prefer } = options;
  const { remembered, listing } = remember(ready);
  const { ledger } = listing.file;
  // The comparison itself looks through the other API, where somebody has saved since the last apply.
  const choice = { readsXml: false, takesXml: false, checksXml: false };
  const recall: Recall = (matched, wanted) => memoryOf(matched, remembered, choice, refresh).recall(wanted);
  const intent = { ...manifestIntent(manifests, targets, ledger), seeksHiddenEdits: true, recall };
  const comparison = await compare(session, listing, intent, refresh);
  const { orgIndex, drift, diagnostics } = comparison;
  throwOnErrors(diagnostics);

  const instances = [...comparison.instances.values()].sort(byAddress);
  const hasDrift = among(drift.map(({ address }) => declarerOf(address)));
  // An edit that only XML shows makes the manifest go by the Metadata API.
  const converting = instances.filter(
    (instance) => APIS[writerOf(instance)].hidesEdits && instance.otherView?.lost.length,
  );
  for (const instance of converting) instance.liveById = instance.otherView?.spec;
  const ofBranches = drift.filter(({ reason }) => reason === 'unmerged');
  const isUnmerged = among(ofBranches.map(({ address }) => declarerOf(address)));
  const edited = instances.filter(
    (one) =>
      one.resource &&
      one.live &&
      (one.entry || !isUnmerged(one.address)) &&
      one.entry?.state !== 'deleting' &&
      (hasDrift(one.address) || isPastLedger(one, remembered, ledger)),
  );
  const isNewElsewhere = await madeElsewhere(
    session,
    ledger,
    instances.filter((one) => !one.resource && isUnmerged(one.address)),
  );
  const remade = instances.filter((one) => {
    const { address, resource, entry, row } = one;
    if (resource || !row) return false;
    if (isNewElsewhere(address)) return true;
    const wasPulled = remembered.bases.get(keyOf(address))?.after === markOf(one, ledger);
    return (entry?.state === 'rolled-back' && !entry.before && !wasPulled) || (prefer === 'org' && hasDrift(address));
  });
  const added = await readNew(ready, comparison, edited, remade);
  const items = await incoming(session, orgIndex, listing.file, [...edited, ...added.instances]);
  const source = { ...remembered, spell: orgIndex.directory.spell };
  const outcome = await mergeAll(session, manifests, source, items, { prefer, editsOnly: true });
  const deleted = await removeDeleted(manifests, source, comparison, outcome, prefer);

  const isMerged = among([...items, ...deleted]);
  const unsettled = instances.filter(({ address }) => hasDrift(address) && !isMerged(address) && prefer !== 'files');
  const conflicts = [
    ...unsettled.map((one) => oneSided(ready, one, isUnmerged(one.address))),
    ...(prefer === 'files' ? [] : ofBranches.flatMap((item) => beyondMerge(ready, item))),
    ...outcome.conflicts,
  ];
  const leftOut = [...added.leftOut, ...outcome.leftOut].sort(byAddress);
  const isChanged = among(outcome.merged);
  const converted = converting.map(({ address }) => address).filter(isChanged);
  const declined = outcome.ahead.filter((address) => hasDrift(address) && !isUnmerged(address) && !isChanged(address));
  const saidOfDeclined = (listed: string): string =>
    `Git has the later word on edits that were made in ${source.name} to ${listed}. They still count as drift there: apply with --overwrite ADDRESS to discard them.`;
  return {
    ok: conflicts.length === 0 && !diagnostics.some(isError) && !leftOut.some(isFailure),
    environment: source.name,
    files: await writeDraft(session.project, session.environment, outcome.draft),
    merged: outcome.merged,
    conflicts,
    leftOut,
    diagnostics: [
      ...diagnostics,
      ...outcome.diagnostics,
      ...cautionAbout('via-metadata', converted, saidOfConverted),
      ...added.diagnostics,
      ...cautionAbout('drift-declined', declined, saidOfDeclined),
    ],
  };
}
