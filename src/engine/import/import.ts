import { hasOnlyXml, isFolder, keyOf, kindNameOf } from '../../core/address.js';
import type { Diagnostic } from '../../core/diagnostics.js';
import { byAddress } from '../../core/lists.js';
import type { Via } from '../../core/via.js';
import { kindOf } from '../../kinds/index.js';
import { type Written, writeDraft } from '../../manifest/draft.js';
import type { Ready } from '../commands.js';
import { isFailure, type LeftOut, type MergeOptions, mergeAll, type Outcome } from '../merge/merge-all.js';
import { aheadNotice } from '../merge/notices.js';
import type { Incoming, Source } from '../merge/source.js';
import { among } from '../plan/intent.js';
import { matchResources } from '../plan/match.js';
import { type Prunable, prunable } from '../promote/prune.js';
import { incoming, notOurs, remember } from './from-org.js';
import { gatherer } from './gather.js';
import { type Gone, goneFrom, goneFromSelection } from './gone.js';
import { type MovedOut, movedOut, requireMovedFirst, widenedFolders } from './moved-out.js';
import { listed, pick, type Selection } from './select.js';
import { type Carriage, type Choice, choiceOf, listXmlKinds, metadataRefusal, readableIntent } from './via.js';
import { viaNotices } from './via-notices.js';

export type Imported = Pick<Outcome, 'merged' | 'conflicts'> & {
  /** There is no conflict, and all of the selection could be read. */
  ok: boolean;
  environment: string;
  /** Every resource of the selection that now has a manifest, new or not. */
  addresses: string[];
  /** By the plural of each kind. Folders, reports, dashboards and notifications are always there. */
  counts: Record<string, number>;
  files: Written;
  leftOut: LeftOut[];
  /** Resources of the selection that have a manifest, and that the source held earlier and no longer lists. */
  gone: { address: string; label: string }[];
  diagnostics: Diagnostic[];
};

export function countsOf(addresses: string[]): Imported['counts'] {
  const counts: Imported['counts'] = { folders: 0, reports: 0, dashboards: 0, notifications: 0 };
  for (const kind of addresses.map(kindNameOf)) {
    const plural = `${isFolder(kind) ? 'folder' : kind.replace(/-(.)/g, (_, first) => first.toUpperCase())}s`;
    counts[plural] = (counts[plural] ?? 0) + 1;
  }
  return counts;
}

/** What a merge came to, once its draft is written. `unread` is what the source left out. */
export function importedFrom(source: Source, outcome: Outcome, files: Written, unread: LeftOut[] = []): Imported {
  const { merged, conflicts } = outcome;
  const addresses = [...outcome.bases.values()].map(({ address }) => address);
  const leftOut = [...unread, ...outcome.leftOut].sort(byAddress);
  return {
    ok: conflicts.length === 0 && !leftOut.some(isFailure),
    environment: source.name,
    addresses,
    counts: countsOf(addresses),
    files,
    merged,
    conflicts,
    leftOut,
    gone: [],
    diagnostics: [...outcome.diagnostics, ...aheadNotice(source, outcome.ahead)],
  };
}

/** An import, with what a promotion needs to know of it. */
export type Import = {
  imported: Imported;
  source: Source;
  items: Incoming[];
  outcome: Outcome;
  gone: Gone[];
  movedOut: MovedOut[];
  choice: Choice;
  carriage: Carriage;
  pruning?: Prunable;
};

export type ImportOptions = Pick<MergeOptions, 'prefer' | 'noShares'> & {
  via?: Via;
  /** Why the org that it is promoted to refuses the Metadata API. */
  targetRefusal?: string;
  /** Find out which of what is gone may be removed. The import itself removes nothing. */
  prune?: boolean;
  /** Refuse a promotion unless the target would get just what the source holds. */
  exact?: boolean;
};

/** Writes manifests from an org. It only reads the org. */
export async function importFrom(ready: Ready, selection: Selection, options: ImportOptions = {}): Promise<Import> {
  const { session, manifests } = ready;
  const { remembered, listing } = remember(ready);
  const { ledger } = listing.file;
  const choice = choiceOf(
    options.via,
    await metadataRefusal(session.org, remembered.name, options.via),
    options.targetRefusal,
  );
  choice.checksXml ||= options.exact === true;
  const matched = await matchResources(session, listing, readableIntent(manifests, choice));
  const { directory } = matched.orgIndex;
  if (choice.takesXml) await listXmlKinds(matched.orgIndex);
  const allGone = goneFrom(remembered, matched, manifests, ledger, choice.takesXml);
  const present = listed(directory).filter(({ kind, address }) => choice.takesXml || address || !hasOnlyXml(kind));
  const choices = [...present, ...allGone.filter(({ address }) => !kindOf(address).personal)];
  const picked = pick({ name: remembered.name, publicId: session.org.id, items: choices }, selection);

  const read = gatherer(session, matched, { choice, refuses: await notOurs(ready) });
  await read.take(picked.filter(({ isGone }) => !isGone));
  await read.takeOwn(selection);
  const items = await incoming(session, matched.orgIndex, listing.file, read.instances);

  const source = { ...remembered, spell: directory.spell };
  const outcome = await mergeAll(session, manifests, source, items, options);
  outcome.diagnostics.push(...viaNotices(choice, read.carriage, (address) => outcome.bases.has(keyOf(address))));
  const gone = goneFromSelection(allGone, picked, selection, { before: source.bases, now: outcome.bases });
  const pruning = options.prune
    ? await prunable(matched.orgIndex, manifests, { source, gone }, options.prefer)
    : undefined;
  outcome.conflicts.push(...(pruning?.conflicts ?? []));
  outcome.diagnostics.push(...(pruning?.diagnostics ?? []));
  const moved = movedOut(matched, outcome, allGone, source.name);
  const isPruned = among(pruning?.addresses ?? []);
  // Once the share is in a manifest, any apply to another org grants it.
  if (session.project.environments.length > 1)
    requireMovedFirst(
      moved.filter(({ address }) => !isPruned(address)),
      widenedFolders(matched, outcome),
    );
  const files = await writeDraft(session.project, session.environment, outcome.draft);
  const imported = {
    ...importedFrom(source, outcome, files, read.leftOut),
    gone: gone.flatMap(({ address, row, instance }) => (instance ? [{ address, label: row.label }] : [])),
  };
  return { imported, source, items, outcome, gone, movedOut: moved, choice, carriage: read.carriage, pruning };
}
