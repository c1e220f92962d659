import { declarerOf, keyOf } from '../../core/address.js';
import { throwOnErrors } from '../../core/diagnostics.js';
import { byAddress } from '../../core/lists.js';
import { newDraft, writeDraft } from '../../manifest/draft.js';
import { locate } from '../../manifest/locate.js';
import type { PlanOptions, Ready } from '../commands.js';
import { compare } from '../plan/compare.js';
import { among, manifestIntent } from '../plan/intent.js';
import type { Imported } from './import.js';
import { type Conflict, changedBy, type Merged, mergeInto, noticesFor } from './merge-in.js';

export type Pulled = Pick<Imported, 'ok' | 'environment' | 'files' | 'merged' | 'conflicts' | 'diagnostics'>;

/** Merges the edits made in the org into the manifests. It only reads the org. */
export async function pull({ session, manifests, listing }: Ready, { targets, refresh }: PlanOptions): Promise<Pulled> {
  const { project, environment } = session;
  const { orgIndex, instances, drift, diagnostics } = await compare(
    session,
    listing,
    manifestIntent(manifests, targets),
    refresh,
  );
  throwOnErrors(diagnostics);
  const hasDrift = among(drift.map(({ address }) => declarerOf(address)));
  const draft = newDraft();
  const merges: Merged[] = [];
  const conflicts: Conflict[] = [];
  for (const instance of [...instances.values()].sort(byAddress)) {
    const { address, resource, entry, live } = instance;
    const origin = manifests.origins.get(keyOf(address));
    const wasSavedOtherwise = entry?.declared && !entry.settled;
    if (resource && live && (hasDrift(address) || wasSavedOtherwise)) {
      merges.push(
        await mergeInto({ workspace: session, orgIndex, origins: manifests.origins, draft }, instance, false),
      );
    } else if (hasDrift(address)) {
      // Hidden looks the same as gone, so a manifest is never deleted on the org's word.
      const message = resource
        ? `It is gone from the org, or hidden from this user. Delete its manifest to accept that, or apply with --overwrite ${address} to make it again.`
        : `Its manifest was removed, and it was edited in the org. Import it to keep it, or apply with --overwrite ${address} to delete it.`;
      conflicts.push({ address, message, fields: [], ...(origin && locate(origin, [])) });
    }
  }
  conflicts.push(...merges.flatMap((merged) => merged.conflicts));
  return {
    ok: conflicts.length === 0,
    environment: environment.name,
    files: await writeDraft(project, environment, draft),
    merged: changedBy(merges),
    conflicts,
    diagnostics: [...diagnostics, ...noticesFor(draft, environment.name)],
  };
}
