// promote --prune: what is gone from the source leaves the target, and then the files.
import { declarerOf, isShare, keyOf, recipientOf, shareAddress } from '../../core/address.js';
import { caution, type Diagnostic } from '../../core/diagnostics.js';
import { kindOf } from '../../kinds/index.js';
import { renameRecipient } from '../../kinds/share/manifest.js';
import { basePath } from '../../manifest/bases.js';
import { newDraft, type Written, writeDraft } from '../../manifest/draft.js';
import type { Manifests } from '../../manifest/load.js';
import { nameInManifests, nameInOrg } from '../../manifest/people-names.js';
import type { Environment, ProjectFile } from '../../manifest/project.js';
import { readAll } from '../../transport/index.js';
import type { Import } from '../import/import.js';
import { conflictAt, type Preference } from '../merge/merge-in.js';
import { hasOwnEdits, reasonsToStay } from '../merge/removal.js';
import { among } from '../plan/intent.js';

const notPruned = (address: string, reason: string): Diagnostic =>
  caution('not-pruned', `${address} is not pruned, because ${reason}.`, address);

/** The addresses that the source says are deleted, and whose manifests hold no edit. The outcome is told of the others. */
export async function prunable(
  { source, matched: { orgIndex }, gone, outcome }: Import,
  { origins }: Manifests,
  prefer: Preference | undefined,
): Promise<string[]> {
  // REST tells a deleted report from a hidden one. The Metadata API would only look at the listing again.
  const asked = gone
    .map(({ address, row }) => ({ address, kind: kindOf(address), id: row.id }))
    .filter(({ kind }) => kind.rest);
  const readings = await readAll(orgIndex.transports.rest, asked);
  const isHidden = among(asked.flatMap(({ address }, i) => (readings[i] ? address : [])));
  const addresses: string[] = [];
  for (const { address, instance, spec } of gone) {
    const isEdited = prefer !== 'org' && instance && (await hasOwnEdits(orgIndex, instance, spec));
    const message = `It was deleted in ${source.name} and changed in git.`;
    if (isHidden(address))
      outcome.diagnostics.push(notPruned(address, `${source.name} may still have it, where this user cannot see it`));
    else if (!isEdited) addresses.push(address);
    else if (prefer === 'files') outcome.diagnostics.push(notPruned(address, 'it was changed in git'));
    else outcome.conflicts.push(conflictAt(origins.get(keyOf(address)), address, 'both-changed', message));
  }
  return addresses;
}

/** Of these addresses, those that the target's manifests can do without. */
export function removable(
  addresses: string[],
  { resources, origins, skipped }: Manifests,
  target: Environment,
): { addresses: string[]; diagnostics: Diagnostic[] } {
  const [reasons, isSkipped] = [reasonsToStay(addresses, resources, origins), among(skipped)];
  function whyNot(address: string): string | undefined {
    if (target.prune === false) return `${target.name} has prune: false`;
    return isSkipped(address) ? `its manifest skips ${target.name}` : reasons.get(keyOf(address));
  }
  return {
    addresses: addresses.filter((address) => !whyNot(address)),
    diagnostics: addresses.filter(whyNot).map((address) => notPruned(address, whyNot(address) ?? '')),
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
): Promise<Written> {
  const draft = newDraft();
  for (const address of addresses) {
    const origin = origins.get(keyOf(address));
    if (origin) draft.edited.push({ source: origin, text: '' });
    draft.bases.set(basePath(source.name, address), undefined);
  }
  return writeDraft(project, source, draft);
}
