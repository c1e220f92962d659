// A rollback deletes what the undone runs made. The history says so for certain, so pull can remove those manifests.
import { keyOf } from '../../core/address.js';
import { caution, type Diagnostic } from '../../core/diagnostics.js';
import type { Spec } from '../../core/plan.js';
import { inWords } from '../../core/words.js';
import type { LedgerFile } from '../../ledger/format.js';
import { basePath, baseText } from '../../manifest/bases.js';
import type { Manifests } from '../../manifest/load.js';
import { locate, type Origin } from '../../manifest/locate.js';
import type { Outcome } from '../merge/merge-all.js';
import type { Conflict, Preference } from '../merge/merge-in.js';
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

/** Adds the removals to the outcome's draft. A base with no spec notes each, so that a manifest that is put back stays. */
export async function removeRolledBack(
  { resources, origins }: Manifests,
  source: Source,
  { file, orgIndex, instances }: Comparison,
  { draft, bases, ahead, conflicts: unsettled }: Outcome,
  prefer: Preference | undefined,
): Promise<{ conflicts: Conflict[]; diagnostics: Diagnostic[] }> {
  const absent = [...instances.values()].filter(
    ({ resource, row, entry }) => resource && (entry ? entry.state === 'deleting' : !row),
  );
  const deleted = absent.length > 0 ? await deletedByRollback(file) : undefined;
  const conflicts: Conflict[] = [];
  const found: { address: string; after: string; origin: Origin }[] = [];
  for (const instance of absent) {
    const { address } = instance;
    const [last, origin] = [deleted?.get(keyOf(address)), origins.get(keyOf(address))];
    const after = `run ${last?.run}`;
    if (!last || !origin || source.bases.get(keyOf(address))?.after === after) continue;
    if (prefer === 'org' || !(await hasOwnEdits(orgIndex, instance, last.spec))) found.push({ address, after, origin });
    else if (prefer === 'files') draft.bases.set(basePath(source.name, address), baseText({ address, after }));
    else {
      const message = `Run ${last.run}, a rollback, deleted it from ${source.name}, and its manifest has changed since.`;
      conflicts.push({ address, code: 'both-changed', message, fields: [], ...locate(origin, []) });
    }
  }

  // A manifest that now agrees with the org uses what the org's copy uses.
  const differs = new Set([...ahead, ...unsettled.map(({ address }) => address)].map(keyOf));
  const merged = resources.map((resource) => {
    const key = keyOf(resource.address);
    return { ...resource, spec: (differs.has(key) ? undefined : bases.get(key)?.spec) ?? resource.spec };
  });
  const reasons = reasonsToStay(
    found.map(({ address }) => address),
    merged,
    origins,
  );
  const leaving = found.filter(({ address }) => !reasons.has(keyOf(address)));
  for (const { address, after, origin } of leaving) {
    draft.edited.push({ source: origin, text: '' });
    draft.bases.set(basePath(source.name, address), baseText({ address, after }));
  }
  const removed = `A rollback deleted these from ${source.name}, so their manifests were removed: ${inWords(leaving.map(({ address }) => address))}. Any other environment that manages them loses them at its next apply.`;
  const stays = found.flatMap(({ address }) => {
    const reason = reasons.get(keyOf(address));
    const message = `A rollback deleted ${address} from ${source.name}, but its manifest stays, because ${reason}. The next apply makes it again.`;
    return reason ? [caution('not-removed', message, address)] : [];
  });
  return { conflicts, diagnostics: [...(leaving.length > 0 ? [caution('manifests-removed', removed)] : []), ...stays] };
}
