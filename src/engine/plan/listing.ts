// What the org holds and what the ledger says: everything that can be read before the manifests are.

import { isFolder, type KindName, shortId } from '../../core/address.js';
import type { Row } from '../../core/kind.js';
import { unique } from '../../core/lists.js';
import type { Shares } from '../../core/shares.js';
import { KINDS, kindOf } from '../../kinds/index.js';
import { type LedgerFile, openLedger } from '../../ledger/format.js';
import type { Org } from '../../salesforce/org.js';
import { peopleOf } from '../../salesforce/people.js';
import type { Session } from '../session.js';
import { peopleIn, sharesById } from './live.js';

export type Listing = {
  file: LedgerFile;
  rows: Map<KindName, Row[]>;
  /** By folder id: those that were read ahead. */
  shares: Map<string, Shares>;
};

export const listKinds = async (org: Org): Promise<Listing['rows']> =>
  new Map(await Promise.all(KINDS.map(async (kind) => [kind.name, await kind.list(org, [])] as const)));

export async function listOrg({ org, store, project }: Session): Promise<Listing> {
  const [file, rows] = await Promise.all([openLedger(store, org.id, project.name), listKinds(org)]);
  return { file, rows, shares: new Map() };
}

/** What fails here is read again when it is needed. */
async function readSharesAhead(org: Org, { shares }: Listing, folders: { id: string }[]): Promise<void> {
  await Promise.allSettled(folders.map(async ({ id }) => shares.set(shortId(id), await sharesById(org, id))));
}

/** For a whole plan: also reads the shares, people and report types that the last apply declared. */
export async function listAndReadDeclared(session: Session): Promise<Listing> {
  const [{ org }, listing] = [session, await listOrg(session)];
  const entries = [...listing.file.ledger.entries.values()];
  const listed = new Set([...listing.rows.values()].flat().map(({ id }) => shortId(id)));
  const shared = entries.filter(({ id, declared }) => declared?.shares && listed.has(shortId(id)));
  const mentioned = unique(entries.flatMap(({ address, saved }) => peopleIn(kindOf(address), saved)));
  await Promise.allSettled([
    ...unique(entries.map(({ address }) => kindOf(address))).map((kind) => kind.listOnce?.(org)),
    (await peopleOf(org)).loadIds(mentioned),
    readSharesAhead(org, listing, shared),
  ]);
  return listing;
}

/** For an import of a whole org: also reads the shares of every root folder. */
export async function listAndReadShares(session: Session): Promise<Listing> {
  const [{ org }, listing] = [session, await listOrg(session)];
  const folders = [...listing.rows].flatMap(([kind, rows]) => (isFolder(kind) ? rows : []));
  await readSharesAhead(
    org,
    listing,
    folders.filter(({ holderId, packaged }) => !holderId && !packaged),
  );
  return listing;
}
