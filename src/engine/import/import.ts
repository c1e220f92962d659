import { hasOnlyXml, isFolder, keyOf, kindNameOf } from '../../core/address.js';
import type { Diagnostic } from '../../core/diagnostics.js';
import { byAddress } from '../../core/lists.js';
import type { Via } from '../../core/via.js';
import { kindOf } from '../../kinds/index.js';
import { type Written, writeDraft } from '../../manifest/draft.js';
import { type Preparation, type Ready, withManifests } from '../commands.js';
import { isFailure, type LeftOut, type MergeOptions, mergeAll, type Outcome } from '../merge/merge-all.js';
import type { Preference } from '../merge/merge-in.js';
import { cautionAbout } from '../merge/notices.js';
import type { Incoming, Source } from '../merge/source.js';
import { among, manifestIntent } from '../plan/intent.js';
import { type Listing, listAndReadShares, listOrg } from '../plan/listing.js';
import { type Matched, matchResources } from '../plan/match.js';
import type { Workspace } from '../session.js';
import { incoming, notOurs, remember } from './from-org.js';
import { gatherer } from './gather.js';
import { type Gone, goneFrom, goneFromSelection } from './gone.js';
import { leftBehindNotices, type MovedOut, movedOut, requireMovedFirst, widenedFolders } from './moved-out.js';
import { refuseTwins } from './renamed.js';
import { listed, pick, type Selection } from './select.js';
import { memoryOf } from './stamps.js';
import { type ApiNote, type Choice, choiceOf, listXmlKinds, metadataRefusal, viaNotices } from './via.js';

export type ImportOptions = { via?: Via; prefer?: Preference; refresh?: boolean };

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
  const ahead = (listed: string): string =>
    `These manifests keep changes that were never applied to ${source.name}, such as a hotfix, and a promotion carries those too: ${listed}.`;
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
    diagnostics: [...outcome.diagnostics, ...cautionAbout('only-in-git', outcome.ahead, ahead)],
  };
}

/** An org's resources, merged into a draft that is not written yet. */
export type Import = {
  source: Source;
  matched: Matched;
  items: Incoming[];
  outcome: Outcome;
  unread: LeftOut[];
  /** Of the selection. */
  gone: Gone[];
  movedOut: MovedOut[];
  notes: ApiNote[];
};

/** Pairs an org's listing with the manifests. Report types are left alone where the Metadata API is not to be read. */
export function matchIn(ready: Ready, listing: Listing, { readsXml }: Choice): Promise<Matched> {
  const intent = manifestIntent(ready.manifests);
  const isUnread = (address: string): boolean => !readsXml && hasOnlyXml(kindNameOf(address));
  return matchResources(ready.session, listing, {
    ...intent,
    resources: intent.resources.filter(({ address }) => !isUnread(address)),
    isLeftAlone: (address) => intent.isLeftAlone(address) || isUnread(address),
  });
}

export async function draftImport(
  ready: Ready,
  selection: Selection,
  choice: Choice,
  options: MergeOptions & { readsAll?: boolean },
): Promise<Import> {
  const { session, manifests } = ready;
  const { remembered, listing } = remember(ready);
  const matched = await matchIn(ready, listing, choice);
  const { directory } = matched.orgIndex;
  if (choice.takesXml) await listXmlKinds(matched.orgIndex);
  const allGone = goneFrom(remembered, matched, manifests, listing.file.ledger, choice.takesXml);
  const present = listed(directory).filter(({ kind, address }) => choice.takesXml || address || !hasOnlyXml(kind));
  const choices = [...present, ...allGone.filter(({ address }) => !kindOf(address).personal)];
  const picked = pick({ name: remembered.name, publicId: session.org.id, items: choices }, selection);

  const memory = memoryOf(matched, remembered, choice, options.refresh || options.readsAll);
  const read = gatherer(session, matched, { choice, memory, refuses: await notOurs(ready), shares: listing.shares });
  await read.take(picked.filter(({ isGone }) => !isGone));
  await read.takeOwn(selection);
  const items = await incoming(session, matched.orgIndex, listing.file, read.instances);
  const hasNote = among(read.notes.filter(({ code }) => code !== 'via-metadata'));
  for (const item of items) item.stamp = memory.stampFor(item, hasNote(item.address));

  const source = { ...remembered, spell: directory.spell };
  const outcome = await mergeAll(session, manifests, source, items, options);
  refuseTwins(session.project, source, matched, items, outcome);
  const notes = read.notes.filter(({ address }) => outcome.bases.has(keyOf(address)));
  outcome.diagnostics.push(...viaNotices(choice, notes), ...leftBehindNotices(matched, picked, outcome, source.name));
  const gone = goneFromSelection(allGone, picked, selection, { before: source.bases, now: outcome.bases });
  const moved = movedOut(matched, outcome, allGone, source.name);
  return { source, matched, items, outcome, unread: read.leftOut, gone, movedOut: moved, notes };
}

/** `pruned` are the addresses that a promotion is about to delete. */
export async function writeImport(
  { project, environment }: Workspace,
  made: Import,
  pruned: string[] = [],
): Promise<Imported> {
  const { source, matched, outcome, unread, gone } = made;
  // Once a share is in a manifest, any apply to another org grants it.
  if (project.environments.length > 1) {
    const staying = made.movedOut.filter(({ address }) => !pruned.includes(address));
    requireMovedFirst(staying, widenedFolders(matched, outcome));
  }
  return {
    ...importedFrom(source, outcome, await writeDraft(project, environment, outcome.draft), unread),
    gone: gone.flatMap(({ address, row, instance }) => (instance ? [{ address, label: row.label }] : [])),
  };
}

/** How the source of an import is opened. Whether it refuses the Metadata API is asked while it is listed. */
export const toImport = ({ all }: Selection, via: Via | undefined): Preparation => ({
  allowEmpty: true,
  async survey(session, isEarly) {
    const listing = (isEarly && all ? listAndReadShares : listOrg)(session);
    await Promise.allSettled([listing, metadataRefusal(session, via)]);
    return listing;
  },
});

/** Writes manifests from an org. It only reads the org. */
export function importFrom(
  workspace: Workspace,
  selection: Selection,
  { via, prefer, refresh }: ImportOptions,
): Promise<Imported> {
  async function work(ready: Ready): Promise<Imported> {
    const choice = choiceOf(via, await metadataRefusal(ready.session, via));
    return writeImport(ready.session, await draftImport(ready, selection, choice, { prefer, refresh }));
  }
  return withManifests(workspace, work, toImport(selection, via));
}
