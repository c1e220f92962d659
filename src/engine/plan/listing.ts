// What the org holds and what the ledger says: everything that can be read before the manifests are.

import { type KindName, shortId } from '../../core/address.js';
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

/** Reads the shares and people that the last apply declared, as a whole plan will most likely need them again. */
export async function readAhead({ org }: Session, listing: Listing): Promise<Listing> {
  const entries = [...listing.file.ledger.entries.values()];
  const listed = new Set([...listing.rows.values()].flat().map(({ id }) => shortId(id)));
  const shared = entries.filter(({ id, declared }) => declared?.shares && listed.has(shortId(id)));
  const mentioned = unique(entries.flatMap(({ address, saved }) => peopleIn(kindOf(address), saved)));
  // What fails here is read again when it is needed.
  await Promise.allSettled([
    (await peopleOf(org)).loadIds(mentioned),
    ...shared.map(async ({ id }) => listing.shares.set(shortId(id), await sharesById(org, id))),
  ]);
  return listing;
}

export { otherProjects } from './other-projects.js';
