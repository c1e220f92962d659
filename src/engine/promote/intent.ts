// What a promotion asks of the target.
import { addressOf, declarerOf, hasOnlyXml, isShare, keyOf, kindNameOf, refAddress } from '../../core/address.js';
import { caution, type Diagnostic, isError, throwOnErrors } from '../../core/diagnostics.js';
import { dependenciesOf } from '../../core/kind.js';
import { KINDS, kindOf } from '../../kinds/index.js';
import { loadManifests, type Manifests } from '../../manifest/load.js';
import type { Environment, ProjectFile } from '../../manifest/project.js';
import type { Org } from '../../salesforce/org.js';
import { withTokensResolved } from '../dx/tokens.js';
import type { Import, Imported } from '../import/import.js';
import { cautionAbout } from '../merge/notices.js';
import { among, type Intent, manifestIntent, unknownAddress } from '../plan/intent.js';
import type { Listing } from '../plan/listing.js';
import { resolveTargets } from '../plan/targets.js';
import { removable } from './prune.js';

/** A promotion whose import has been written. */
export type Underway = Pick<Import, 'source' | 'items' | 'gone' | 'movedOut' | 'notes'> & {
  /** Addresses whose manifests keep a change that the source lacks. */
  ahead: string[];
  /** The addresses, in the target, of the shares that the source once had. */
  droppedShares: string[];
  project: ProjectFile;
  from: Environment;
  to: Environment;
  imported: Imported;
  noShares?: boolean;
  /** With --prune: the addresses that are deleted in the source. */
  pruning?: string[];
};

const NOT_CARRIED =
  'The REST API does not carry every display setting: conditional highlighting, axis labels, chart position, hover details and Classic column widths are not promoted, ' +
  'and rich-text and image widgets may not be. A report with no detail columns, or more than 100, gets the default ones. Check them in the target org.';

/** Holds back a dashboard whose report was left out of the import, and is not in the target either. */
async function stranded(
  org: Org,
  { leftOut, addresses }: Imported,
  { resources }: Manifests,
  { rows }: Listing,
): Promise<Diagnostic[]> {
  const unlisted = KINDS.filter(
    ({ name }) => hasOnlyXml(name) && leftOut.some(({ address }) => kindNameOf(address) === name),
  );
  const more = await Promise.all(
    unlisted.map(async (kind) => [kind.name, (await kind.listOnce?.(org)) ?? []] as const),
  );
  const inTarget = [...rows, ...more].flatMap(([kind, listed]) => listed.map(({ name }) => addressOf(kind, name)));
  const isThere = among([...inTarget, ...resources.map(({ address }) => address)]);
  const missing = new Set(leftOut.filter(({ address }) => !isThere(address)).map(({ address }) => keyOf(address)));
  const isSelected = among(addresses);
  // In the order of the kinds, so that a subscription follows its dashboard.
  return KINDS.flatMap((kind) =>
    resources.flatMap(({ address, spec }): Diagnostic[] => {
      const refs = isSelected(address) && kindOf(address) === kind ? dependenciesOf(kind, spec).map(refAddress) : [];
      const needed = refs.find((ref) => missing.has(keyOf(ref)));
      if (!needed) return [];
      missing.add(keyOf(address));
      const message = `${address} is not promoted: it uses ${needed}, which cannot be. Make that in the target org, and promote again.`;
      return [caution('not-promoted', message, address)];
    }),
  );
}

/** What the selection holds and the target is not to have, by `only` or `skip`. */
const keptOut = (addresses: string[], { excluded }: Manifests, to: Environment): Diagnostic[] =>
  addresses.flatMap((address) => {
    const { reason } = excluded.get(keyOf(address)) ?? {};
    return reason ? [caution('not-promoted', `${address} is left out of ${to.name}. ${reason}`, address)] : [];
  });

export type Asked = {
  intent: Intent;
  manifests: Manifests;
  /** Addresses whose manifests go once the target is rid of them. */
  pruned: string[];
  /** Whether an address is among those asked for, held back or not. */
  isAsked(address: string): boolean;
};

/** The selection as the target environment would have it, with a stand-in for each variable that it does not set. */
export async function promotionIntent(
  underway: Underway,
  org: Org,
  listing: Listing,
  typed: string[] = [],
): Promise<Asked> {
  const { project, from, to, noShares, imported, gone, pruning, notes } = underway;
  const asWritten = await loadManifests(project, to, { allowEmpty: true });
  const { unset } = asWritten;
  // The plan is refused either way. With the source's values it can still find everything else that is missing.
  const manifests =
    unset.length > 0 ? await loadManifests(project, { ...to, vars: { ...from.vars, ...to.vars } }) : asWritten;
  if (manifests.diagnostics.some(isError)) throwOnErrors(asWritten.diagnostics);

  const selected = [...imported.addresses, ...(pruning ?? [])];
  const isSelected = among(selected);
  const targets = resolveTargets(
    typed,
    [...manifests.excluded.values(), ...gone, ...manifests.resources].filter(({ address }) => isSelected(address)),
  );
  const outside = targets.find((address) => !isSelected(declarerOf(address)));
  if (outside) throw unknownAddress(outside, selected, 'part of the selection');
  const asked = targets.length > 0 ? targets : selected;
  const isAsked = among(asked);

  const removal = removable((pruning ?? []).filter(isAsked), manifests, to);
  const [isGone, isPruned] = [among(gone.map(({ address }) => address)), among(removal.addresses)];
  const isManaged = (address: string): boolean => listing.file.ledger.entries.has(keyOf(address));
  const heldBack = await stranded(org, imported, manifests, listing);
  const leftOut = keptOut(imported.addresses.filter(isAsked), manifests, to);
  const isHeldBack = among([...heldBack, ...leftOut].map(({ address = '' }) => address));
  const wanted = asked.filter((address) =>
    isGone(address) ? isPruned(address) && isManaged(address) : !isHeldBack(address),
  );
  if (wanted.length === 0) throwOnErrors(heldBack.map((reason) => ({ ...reason, severity: 'error' })));

  const resources = manifests.resources.filter(({ address }) => !isPruned(address));
  const resolved = await withTokensResolved({ project, host: org.host }, { ...manifests, resources, diagnostics: [] });
  const narrowed = manifestIntent(resolved, wanted);
  throwOnErrors(resolved.diagnostics.filter(({ address = '' }) => narrowed.inScope?.(address)));
  const isDropped = among(pruning ? underway.droppedShares : []);
  const lingering = gone.flatMap(({ instance, address }) =>
    !pruning && !instance && isManaged(address) ? address : [],
  );
  const stillThere = (listed: string): string =>
    `Gone from ${from.name} and from the files, and still in ${to.name}: ${listed}. --prune deletes that.`;
  const isUnchecked = notes.some(({ address, code }) => code === 'unchecked' && isAsked(address));
  const intent: Intent = {
    ...narrowed,
    // With no target at all, an intent would take in the whole project.
    inScope: narrowed.inScope ?? (() => false),
    allows: (address) => !(noShares && isShare(address)) && narrowed.allows?.(address) === true,
    resets: true,
    noDeletes: pruning ? `${from.name} never held that` : 'promote deletes nothing without --prune',
    prunes: (address) => isPruned(address) || isDropped(address),
    unset,
    diagnostics: [
      ...asWritten.diagnostics,
      ...heldBack,
      ...leftOut,
      ...removal.diagnostics,
      ...cautionAbout('not-pruned', lingering, stillThere),
      ...(isUnchecked ? [caution('not-carried', NOT_CARRIED)] : []),
    ],
  };
  return { intent, manifests, pruned: removal.addresses, isAsked };
}
