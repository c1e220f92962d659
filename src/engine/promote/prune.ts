// promote --prune: what is gone from the source leaves the target, and then the files.
import { declarerOf, isShare, keyOf, recipientOf, shareAddress } from '../../core/address.js';
import { caution, type Diagnostic } from '../../core/diagnostics.js';
import { keysOf } from '../../core/json.js';
import type { Ledger } from '../../core/ledger.js';
import { sharesOf } from '../../core/shares.js';
import { sameName } from '../../core/words.js';
import { kindOf } from '../../kinds/index.js';
import { renameRecipient } from '../../kinds/share/manifest.js';
import { basePath, baseText } from '../../manifest/bases.js';
import { readDocument } from '../../manifest/documents.js';
import { newDraft, type Written, writeDraft } from '../../manifest/draft.js';
import type { Manifests } from '../../manifest/load.js';
import type { Origin } from '../../manifest/locate.js';
import { nameInManifests, nameInOrg } from '../../manifest/people-names.js';
import type { Environment, ProjectFile } from '../../manifest/project.js';
import { isRawMap } from '../../manifest/raw.js';
import { readAll } from '../../transport/index.js';
import type { Import } from '../import/import.js';
import { conflictAt, type Preference } from '../merge/merge-in.js';
import { hasOwnEdits, reasonsToStay } from '../merge/removal.js';
import { formerAddresses } from '../merge/renames.js';
import type { ShareOptions } from '../merge/shares.js';
import { among } from '../plan/intent.js';

const notPruned = (address: string, reason: string): Diagnostic =>
  caution('not-pruned', `${address} is not pruned, because ${reason}.`, address);

/** Whether a manifest gives some environment a value of its own, which the source cannot have held. */
function overridesValues(origin: Origin | undefined): boolean {
  const document = origin && readDocument(origin).value;
  const overrides = isRawMap(document) && isRawMap(document.overrides) ? Object.values(document.overrides) : [];
  return overrides.some((one) => isRawMap(one) && Object.keys(one).some((key) => !['skip', 'protect'].includes(key)));
}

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
    const origin = origins.get(keyOf(address));
    const isEdited =
      prefer !== 'org' && instance && (overridesValues(origin) || (await hasOwnEdits(orgIndex, instance, spec)));
    const message = `It was deleted in ${source.name} and changed in git.`;
    if (isHidden(address))
      outcome.diagnostics.push(notPruned(address, `${source.name} may still have it, where this user cannot see it`));
    else if (!isEdited) addresses.push(address);
    else if (prefer === 'files') outcome.diagnostics.push(notPruned(address, 'it was changed in git'));
    else outcome.conflicts.push(conflictAt(origin, address, 'both-changed', message));
  }
  return addresses;
}

/** Of these addresses, those that the target's manifests can do without. */
export function removable(
  addresses: string[],
  manifests: Manifests,
  target: Environment,
): { addresses: string[]; diagnostics: Diagnostic[] } {
  const reasons = reasonsToStay(addresses, manifests);
  function whyNot(address: string): string | undefined {
    if (target.prune === false) return `${target.name} has prune: false`;
    const isSkipped = manifests.excluded.get(keyOf(address))?.by === 'skip';
    return isSkipped ? `its manifest skips ${target.name}` : reasons.get(keyOf(address));
  }
  return {
    addresses: addresses.filter((address) => !whyNot(address)),
    diagnostics: addresses.filter(whyNot).map((address) => notPruned(address, whyNot(address) ?? '')),
  };
}

/** A share of the source, by the name that its user, group or role has in the target. */
const inTarget = (recipient: string, from: Environment, to: Environment): string =>
  renameRecipient(recipient, (type, name) => nameInOrg(to, type, nameInManifests(from, type, name)));

/** The addresses, in the target, of the shares that the source once had. */
export const droppedShares = ({ outcome }: Import, from: Environment, to: Environment): string[] =>
  [...outcome.bases.values()]
    .flatMap(({ dropped = [] }) => dropped.filter(isShare))
    .map((share) => shareAddress(declarerOf(share), inTarget(recipientOf(share), from, to)));

/** A share that the target was given stays in its manifest until it is pruned, or the next plain apply would revoke it. */
export function sharesToKeep(
  { entries }: Ledger,
  from: Environment,
  to: Environment,
  prune = false,
): ShareOptions['keepsShare'] {
  return ({ address, resource }, recipient, wasDropped) => {
    const addresses = [address, ...(resource ? formerAddresses(resource) : [])];
    const given = addresses.flatMap((one) => keysOf(sharesOf(entries.get(keyOf(one))?.declared)));
    return !(prune && wasDropped) && given.some((one) => sameName(one, inTarget(recipient, from, to)));
  };
}

/** Removes the manifests. A base stays while a saved plan's delete is `pending`, so that the next plan has it too. */
export function removeManifests(
  { project, from, source, gone }: Pick<Import, 'source' | 'gone'> & { project: ProjectFile; from: Environment },
  { origins }: Manifests,
  addresses: string[],
  pending: string[],
): Promise<Written> {
  const draft = newDraft();
  for (const { address, row, spec } of gone.filter((one) => addresses.includes(one.address))) {
    const origin = origins.get(keyOf(address));
    if (origin) draft.edited.push({ source: origin, text: '' });
    const base = { ...source.bases.get(keyOf(address)), address, orgId: source.orgId, id: row.id, spec };
    draft.bases.set(basePath(source.name, address), among(pending)(address) ? baseText(base) : undefined);
  }
  return writeDraft(project, from, draft);
}
