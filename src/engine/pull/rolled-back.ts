// A rollback deletes what the undone runs made. The history says so for certain, so pull can remove those manifests.
import { keyOf } from '../../core/address.js';
import { caution } from '../../core/diagnostics.js';
import type { Spec } from '../../core/plan.js';
import type { LedgerFile } from '../../ledger/format.js';
import { basePath, baseText } from '../../manifest/bases.js';
import type { Manifests } from '../../manifest/load.js';
import type { Origin } from '../../manifest/locate.js';
import type { Outcome } from '../merge/merge-all.js';
import { conflictAt, type Preference } from '../merge/merge-in.js';
import { cautionAbout } from '../merge/notices.js';
import { hasOwnEdits, reasonsToStay } from '../merge/removal.js';
import type { Source } from '../merge/source.js';
import type { Comparison } from '../plan/compare.js';

/** By address key: what a rollback deleted and no later run touched. */
async function deletedByRollback(file: LedgerFile): Promise<Map<string, { run: number; spec: Spec }>> {
  const { runs } = file.ledger;
  const first = runs.findIndex(({ command, summary }) => command === 'rollback' && summary.delete > 0);
  const since = first < 0 ? [] : runs.slice(first);
  const records = await Promise.all(since.map(file.replacedBy));
  const deleted = new Map<string, { run: number; spec: Spec }>();
  for (const [i, { number, command }] of since.entries()) {
    for (const { address, before, deleted: wasDeleted } of records[i] ?? []) {
      if (command === 'rollback' && wasDeleted && before)
        deleted.set(keyOf(address), { run: number, spec: before.spec });
      else deleted.delete(keyOf(address));
    }
  }
  return deleted;
}

/** Adds the removals to the outcome. A base with no spec notes each, so that a manifest that is put back stays. */
export async function removeRolledBack(
  { resources, origins }: Manifests,
  source: Source,
  { file, orgIndex, instances }: Comparison,
  { draft, declared, conflicts, diagnostics }: Outcome,
  prefer: Preference | undefined,
): Promise<void> {
  const absent = [...instances.values()].filter(
    ({ resource, row, entry }) => resource && (entry ? entry.state === 'deleting' : !row),
  );
  const deleted = absent.length > 0 ? await deletedByRollback(file) : undefined;
  const markOf = (address: string): string => `run ${deleted?.get(keyOf(address))?.run}`;
  const note = (address: string): unknown =>
    draft.bases.set(basePath(source.name, address), baseText({ address, after: markOf(address) }));
  const found: string[] = [];
  for (const instance of absent) {
    const { address } = instance;
    const last = deleted?.get(keyOf(address));
    if (!last || source.bases.get(keyOf(address))?.after === markOf(address)) continue;
    const message = `Run ${last.run}, a rollback, deleted it from ${source.name}, and its manifest has changed since.`;
    if (prefer === 'org' || !(await hasOwnEdits(orgIndex, instance, last.spec))) found.push(address);
    else if (prefer === 'files') note(address);
    else conflicts.push(conflictAt(origins.get(keyOf(address)), address, 'both-changed', message));
  }

  const merged = resources.map((one) => ({ ...one, spec: declared.get(keyOf(one.address)) ?? one.spec }));
  const reasons = reasonsToStay(found, merged, origins);
  const leaving = found.filter((address) => !reasons.has(keyOf(address)));
  const removed = (listed: string): string =>
    `A rollback deleted these from ${source.name}, so their manifests were removed: ${listed}. Any other environment that manages them loses them at its next apply.`;
  diagnostics.push(...cautionAbout('manifests-removed', leaving, removed));
  for (const address of found) {
    const reason = reasons.get(keyOf(address));
    const message = `A rollback deleted ${address} from ${source.name}, but its manifest stays, because ${reason}. The next apply makes it again.`;
    if (reason) diagnostics.push(caution('not-removed', message, address));
    else {
      draft.edited.push({ source: origins.get(keyOf(address)) as Origin, text: '' });
      note(address);
    }
  }
}
