// Which thing in the org each declared resource is: by its id in the ledger, else by API name, else by folder and label.

import { addressOf, keyOf, nameOf, sameId, shortId } from './address.js';
import { error, type Finding } from './diagnostics.js';
import type { Directory } from './directory.js';
import type { Row, Rules } from './kind.js';
import type { Entry, Pending } from './ledger.js';
import { groupBy } from './lists.js';
import type { Resource } from './plan.js';
import { inWords, sameName } from './words.js';

/** With a row and no entry it is an adoption; with an entry and no row, the resource is gone. */
export type Match = { resource: Resource; row?: Row; entry?: Entry; problem?: Finding };

export type Identities = {
  kind: Rules;
  resources: Resource[];
  /** This kind's entries, by address key. */
  entries: Map<string, Entry>;
  hints: Map<string, string>;
  /** Entries that no manifest declares and that still hold their ids. */
  isLeftAlone(address: string): boolean;
  /** Whether an entry that no manifest declares would be deleted. */
  prunes: boolean;
};

export const placeKey = (holderId: string | undefined, label: string): string =>
  `${shortId(holderId ?? '')} ${label.trim()}`;

/** Rows by `placeKey`. */
export const rowsByPlace = (rows: Row[]): Map<string, Row[]> =>
  groupBy(rows, (row) => placeKey(row.holderId, row.label));

export type Creation = Pick<Pending, 'address' | 'deployer' | 'holder' | 'holderId' | 'label' | 'siblings'>;

/** Whether a row could be the result of a create whose answer never came: its user's, new, and with its place or name. */
export function couldBeMadeBy(creation: Creation, row: Row): boolean {
  const { address, deployer, holder, holderId, label = '', siblings } = creation;
  // The folder may have been new too, and then its id is not known.
  const isInHolder = holderId ? sameId(holderId, row.holderId) : Boolean(holder) === Boolean(row.holderId);
  const isInPlace = isInHolder && label.trim() === row.label.trim();
  return (
    sameId(row.createdBy ?? row.modifiedBy, deployer.id) &&
    !siblings?.includes(shortId(row.id)) &&
    (isInPlace || sameName(nameOf(address), row.name))
  );
}

/** Matches the resources of one kind, and binds their addresses. The kinds it refers to must be bound already. */
export function identify(
  directory: Directory,
  { kind, resources, entries, hints, isLeftAlone, prunes }: Identities,
): { matches: Match[]; orphans: Entry[] } {
  const matches: Match[] = resources.map((resource) => ({ resource }));
  const declared = new Set(resources.map(({ address }) => keyOf(address)));
  const undeclared = new Map([...entries].filter(([key]) => !declared.has(key)));
  const undeclaredById = new Map([...undeclared.values()].map((entry) => [shortId(entry.id), entry]));
  const isFree = (row: Row): boolean => directory.addressOf(row.id) === undefined;
  const unmatched = (): Match[] => matches.filter(({ row, problem }) => !row && !problem);
  const namesOf = ({ address, renamedFrom = [] }: Resource): string[] => [nameOf(address), ...renamedFrom];

  function claim(match: Match, row: Row | undefined, entry?: Entry): void {
    if (match.row || !row || !isFree(row)) return;
    // A declared address takes over the entry that held its id, so that id is never deleted.
    const earlier = undeclaredById.get(shortId(row.id));
    if (earlier) undeclared.delete(keyOf(earlier.address));
    Object.assign(match, { row, entry: entry ?? earlier });
    directory.bind(match.resource.address, row);
  }

  for (const [key, entry] of undeclared) {
    if (!isLeftAlone(entry.address)) continue;
    undeclared.delete(key);
    const row = directory.row(entry.id);
    if (row) directory.bind(entry.address, row);
  }
  // A rollback can move a resource off a name and declare that name again, which manifests may not.
  const vacatedBy = ({ address, renamedFrom = [] }: Resource): string[] =>
    renamedFrom
      .map((name) => keyOf(addressOf(kind.name, name)))
      .filter((key) => declared.has(key) && key !== keyOf(address));
  const vacated = new Set(resources.flatMap(vacatedBy));
  for (const match of matches) {
    const key = keyOf(match.resource.address);
    directory.bind(match.resource.address);
    match.entry = entries.get(vacatedBy(match.resource)[0] ?? (vacated.has(key) ? '' : key));
  }
  for (const match of matches) claim(match, match.entry && directory.row(match.entry.id), match.entry);
  for (const match of unmatched()) {
    for (const key of namesOf(match.resource).map((name) => keyOf(addressOf(kind.name, name)))) {
      const earlier = undeclared.get(key);
      claim(match, directory.row(earlier?.id ?? hints.get(key) ?? ''));
      // It was renamed in git and deleted in the org.
      if (earlier && !match.row && !match.entry && undeclared.delete(key)) match.entry = earlier;
    }
  }
  for (const match of unmatched()) claim(match, directory.byApiName(kind.name, nameOf(match.resource.address)));
  for (const match of unmatched())
    for (const name of match.resource.renamedFrom ?? []) claim(match, directory.byApiName(kind.name, name));

  const rowsAt = rowsByPlace(unmatched().length > 0 ? directory.rows(kind.name).filter((row) => !row.packaged) : []);
  function couldBe(row: Row, { resource }: Match): boolean {
    const earlier = undeclaredById.get(shortId(row.id));
    if (!isFree(row) || !earlier) return isFree(row);
    // A subscription is the only one that its record can have, so it is taken over regardless.
    const mayReplace = (prunes && !earlier.protect) || row.name === '';
    return mayReplace && !(earlier.declared && kind.cannotChange?.(earlier.declared, resource.spec));
  }
  // A subfolder can be placed only once its parent is, so this goes round until it finds nothing new.
  for (let before = -1; before !== unmatched().length; ) {
    before = unmatched().length;
    const placed = groupBy(unmatched(), ({ resource }) => {
      const { holder, label } = kind.place(resource.spec);
      const holderId = holder && directory.idOf(holder);
      return holder && !holderId ? '' : placeKey(holderId, label);
    });
    for (const [place, rivals] of placed) {
      const candidates = (rowsAt.get(place) ?? []).filter((row) => rivals.some((match) => couldBe(row, match)));
      if (candidates.length === 1 && rivals.length === 1) claim(rivals[0] as Match, candidates[0]);
      else if (candidates.length > 0) for (const match of rivals) match.problem = ambiguous(match, rivals, candidates);
    }
  }

  const orphans = [...undeclared.values()];
  for (const entry of orphans) {
    const row = directory.row(entry.id);
    if (row && isFree(row)) directory.bind(entry.address, row);
  }
  return { matches, orphans };
}

function ambiguous(match: Match, rivals: Match[], candidates: Row[]): Finding {
  const names = inWords(candidates.map((row) => row.name || row.id).sort(), 'or', 50);
  const others = rivals.filter((rival) => rival !== match).map(({ resource }) => resource.address);
  const also = others.length > 0 ? `, as could ${inWords(others)}` : '';
  const message = `${match.resource.address} has no exact match in the org, and by its folder and label it could be ${names}${also}. Set name (or renamedFrom) to the one that is meant, or change the label.`;
  return error('ambiguous', ['name'], message);
}
