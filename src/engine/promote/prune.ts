// promote --prune: what is gone from the source leaves the target, and then the files.
import { declarerOf, isShare, keyOf, recipientOf, shareAddress } from '../../core/address.js';
import { caution, type Diagnostic } from '../../core/diagnostics.js';
import { renameRecipient } from '../../kinds/share/manifest.js';
import { basePath } from '../../manifest/bases.js';
import { newDraft, writeDraft } from '../../manifest/draft.js';
import type { Manifests } from '../../manifest/load.js';
import { locate } from '../../manifest/locate.js';
import { nameInManifests, nameInOrg } from '../../manifest/people-names.js';
import type { Environment, ProjectFile } from '../../manifest/project.js';
import { areHidden } from '../import/gather.js';
import type { Import } from '../import/import.js';
import type { Conflict, Preference } from '../merge/merge-in.js';
import { hasOwnEdits, reasonsToStay } from '../merge/removal.js';
import { among } from '../plan/intent.js';
import type { OrgIndex } from '../plan/live.js';

export type Prunable = { addresses: string[]; conflicts: Conflict[]; diagnostics: Diagnostic[] };

const notPruned = (address: string, reason: string): Diagnostic =>
  caution('not-pruned', `${address} is not pruned, because ${reason}.`, address);

/** Those that the source says are deleted, and whose manifests hold no edit that would be lost. */
export async function prunable(
  orgIndex: OrgIndex,
  { origins }: Manifests,
  { source, gone }: Pick<Import, 'source' | 'gone'>,
  prefer: Preference | undefined,
): Promise<Prunable> {
  const result: Prunable = { addresses: [], conflicts: [], diagnostics: [] };
  const hidden = await areHidden(orgIndex, gone);
  for (const [i, { address, instance, spec }] of gone.entries()) {
    const origin = origins.get(keyOf(address));
    const isEdited = prefer !== 'org' && instance && (await hasOwnEdits(orgIndex, instance, spec));
    if (hidden[i])
      result.diagnostics.push(notPruned(address, `${source.name} may still have it, where this user cannot see it`));
    else if (!isEdited) result.addresses.push(address);
    else if (prefer === 'files') result.diagnostics.push(notPruned(address, 'it was changed in git'));
    else {
      const message = `It was deleted in ${source.name} and changed in git.`;
      result.conflicts.push({ address, code: 'both-changed', message, fields: [], ...(origin && locate(origin, [])) });
    }
  }
  return result;
}

/** Of these addresses, those that the target's manifests can do without. */
export function removable(
  addresses: string[],
  { resources, origins, skipped }: Manifests,
  target: Environment,
): Omit<Prunable, 'conflicts'> {
  const reasons = reasonsToStay(addresses, resources, origins);
  for (const address of addresses.filter(among(skipped)))
    reasons.set(keyOf(address), `its manifest skips ${target.name}`);
  for (const address of target.prune === false ? addresses : [])
    reasons.set(keyOf(address), `${target.name} has prune: false`);
  return {
    addresses: addresses.filter((address) => !reasons.has(keyOf(address))),
    diagnostics: addresses.flatMap((address) => {
      const reason = reasons.get(keyOf(address));
      return reason ? [notPruned(address, reason)] : [];
    }),
  };
}

/** The addresses, in the target, of the shares that the source once had. */
export function droppedShares({ outcome }: Import, from: Environment, to: Environment): string[] {
  return [...outcome.bases.values()].flatMap(({ dropped = [] }) =>
    dropped.filter(isShare).map((share) => {
      const recipient = renameRecipient(recipientOf(share), (type, name) =>
        nameInOrg(to, type, nameInManifests(from, type, name)),
      );
      return shareAddress(declarerOf(share), recipient);
    }),
  );
}

/** Removes the manifests, and the source's bases. It gives the files that went or changed. */
export async function removeManifests(
  project: ProjectFile,
  source: Environment,
  { origins }: Manifests,
  addresses: string[],
): ReturnType<typeof writeDraft> {
  const draft = newDraft();
  for (const address of addresses) {
    const origin = origins.get(keyOf(address));
    if (origin) draft.edited.push({ source: origin, text: '' });
    draft.bases.set(basePath(source.name, address), undefined);
  }
  return writeDraft(project, source, draft);
}
