// A rollback, or another branch's apply, may have deleted a resource. The history says so for certain, so pull can
// remove its manifest.

import { keyOf } from '../../core/address.js';
import { caution } from '../../core/diagnostics.js';
import { groupBy } from '../../core/lists.js';
import type { Spec } from '../../core/plan.js';
import type { LedgerFile } from '../../ledger/format.js';
import { basePath, baseText } from '../../manifest/bases.js';
import { readDocument } from '../../manifest/documents.js';
import { editDocument } from '../../manifest/edit.js';
import type { Manifests } from '../../manifest/load.js';
import type { Origin } from '../../manifest/locate.js';
import { isRawMap } from '../../manifest/raw.js';
import type { Outcome } from '../merge/merge-all.js';
import { conflictAt, type Preference } from '../merge/merge-in.js';
import { cautionAbout } from '../merge/notices.js';
import { hasOwnEdits, reasonsToStay } from '../merge/removal.js';
import type { Source } from '../merge/source.js';
import type { Comparison } from '../plan/compare.js';
import { among } from '../plan/intent.js';

type Deletion = { run: number; spec: Spec; isRollback: boolean };

/** By address key: what a run deleted and no later run touched. With no `byBranches`, it reads from the first rollback on. */
async function deletionsIn(file: LedgerFile, byBranches: boolean): Promise<Map<string, Deletion>> {
  const { runs } = file.ledger;
  const first = runs.findIndex(({ command, summary }) => (byBranches || command === 'rollback') && summary.delete > 0);
  const since = first < 0 ? [] : runs.slice(first);
  const records = await Promise.all(since.map(file.replacedBy));
  const deletions = new Map<string, Deletion>();
  for (const [i, { number, command }] of since.entries()) {
    for (const { address, before, deleted } of records[i] ?? []) {
      if (deleted && before)
        deletions.set(keyOf(address), { run: number, spec: before.spec, isRollback: command === 'rollback' });
      else deletions.delete(keyOf(address));
    }
  }
  return deletions;
}

/** The manifest with an environment taken out of its `only`. Undefined where a variable gives the list. */
function withoutEnvironment(origin: Origin, only: string[], name: string): string | undefined {
  const { value } = readDocument(origin);
  if (isRawMap(value) && JSON.stringify(value.only).includes('${')) return undefined;
  return editDocument(origin.text, { only }, { only: only.filter((other) => other !== name) });
}

/** Adds the removals to the outcome, and gives the addresses that it has dealt with. */
export async function removeDeleted(
  { resources, origins, only }: Manifests,
  source: Source,
  { file, orgIndex, instances, drift }: Comparison,
  { draft, declared, conflicts, diagnostics }: Outcome,
  prefer: Preference | undefined,
): Promise<string[]> {
  const absent = [...instances.values()].filter(
    ({ resource, row, entry }) => resource && (entry ? entry.state === 'deleting' : !row),
  );
  const isUnseen = among(drift.flatMap(({ address, reason }) => (reason === 'unmerged' ? address : [])));
  const deletions =
    absent.length > 0
      ? await deletionsIn(
          file,
          absent.some(({ address }) => isUnseen(address)),
        )
      : undefined;
  const deleted = absent.flatMap((instance) => {
    const last = deletions?.get(keyOf(instance.address));
    return last && (last.isRollback || isUnseen(instance.address)) ? { ...instance, ...last } : [];
  });

  /** A base with no spec says that these files know of the delete. With `after`, pull leaves a manifest that is put back. */
  function note(address: string, after?: string): void {
    const seen = file.ledger.deleted.get(keyOf(address))?.slice(0, 1);
    if (after || seen) draft.bases.set(basePath(source.name, address), baseText({ address, after, seen }));
  }
  const markOf = ({ run, isRollback }: Deletion): string | undefined => (isRollback ? `run ${run}` : undefined);
  const culprit = ({ isRollback }: Deletion): string => (isRollback ? 'A rollback' : 'Another branch');

  const found: typeof deleted = [];
  for (const one of deleted) {
    const { address } = one;
    const isPutBack = one.isRollback && source.bases.get(keyOf(address))?.after === markOf(one);
    const message = `${culprit(one)} deleted it from ${source.name} in run ${one.run}, and its manifest has changed since.`;
    if (!isPutBack && (prefer === 'org' || !(await hasOwnEdits(orgIndex, one, one.spec)))) found.push(one);
    else if (isPutBack || prefer === 'files') note(address, markOf(one));
    else conflicts.push(conflictAt(origins.get(keyOf(address)), address, 'both-changed', message));
  }

  const merged = resources.map((one) => ({ ...one, spec: declared.get(keyOf(one.address)) ?? one.spec }));
  const addresses = found.map(({ address }) => address);
  const reasons = reasonsToStay(addresses, { resources: merged, origins });
  // Where `only` lists other environments too, those keep the resource.
  const narrowed = new Map<string, string | undefined>();
  for (const key of addresses.map(keyOf).filter((one) => !reasons.has(one))) {
    const listed = only.get(key) ?? [];
    if (listed.length < 2) continue;
    narrowed.set(key, withoutEnvironment(origins.get(key) as Origin, listed, source.name));
    if (!narrowed.get(key)) reasons.set(key, `its only comes from a variable, which still lists ${source.name}`);
  }
  for (const [who, group] of groupBy(found, culprit)) {
    const leaving = group.flatMap(({ address }) => (reasons.has(keyOf(address)) ? [] : address));
    const removed = (listed: string): string =>
      `${who} deleted these from ${source.name}, so their manifests were removed: ${listed}. Any other environment that manages them loses them at its next apply.`;
    const unlisted = (listed: string): string =>
      `${who} deleted these from ${source.name}, so it was taken out of their only: ${listed}.`;
    const isNarrowed = (address: string): boolean => narrowed.has(keyOf(address));
    diagnostics.push(
      ...cautionAbout(
        'manifests-removed',
        leaving.filter((address) => !isNarrowed(address)),
        removed,
      ),
      ...cautionAbout('only-narrowed', leaving.filter(isNarrowed), unlisted),
    );
  }
  for (const one of found) {
    const { address } = one;
    const reason = reasons.get(keyOf(address));
    const message = `${culprit(one)} deleted ${address} from ${source.name}, but its manifest stays, because ${reason}. The next apply makes it again.`;
    if (reason) diagnostics.push(caution('not-removed', message, address));
    else draft.edited.push({ source: origins.get(keyOf(address)) as Origin, text: narrowed.get(keyOf(address)) ?? '' });
    note(address, reason ? undefined : markOf(one));
  }
  return deleted.map(({ address }) => address);
}
