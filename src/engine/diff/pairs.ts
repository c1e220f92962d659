// Which resource of one org is which of another, from their listings alone.
import { type KindName, keyOf, nameOf } from '../../core/address.js';
import type { Directory } from '../../core/directory.js';
import type { Row } from '../../core/kind.js';
import { compareText, groupBy } from '../../core/lists.js';
import { KINDS } from '../../kinds/index.js';
import { addressFor } from '../import/gather.js';

const placeIn = (directory: Directory, { holderId = '', label }: Row): string =>
  `${keyOf(directory.addressOf(holderId) ?? '')} ${label.trim()}`;

const unnamed = (directory: Directory, kind: KindName): Row[] =>
  directory
    .rows(kind)
    .filter(({ id }) => !directory.addressOf(id))
    .sort((a, b) => compareText(a.name + a.id, b.name + b.id));

/** Whether the other org has a row at this one's address. */
function isPaired(kind: KindName, mine: Directory, row: Row, theirs: Directory): boolean {
  const address = mine.addressOf(row.id);
  const id = address && theirs.idOf({ type: kind, name: nameOf(address) });
  return id !== undefined && theirs.addressOf(id) !== undefined;
}

/** Gives `row` the address that its twin has, or is now given. */
const pair = (kind: KindName, mine: Directory, row: Row, theirs: Directory, twin: Row): void =>
  mine.bind(addressFor(theirs, { kind, row: twin }), row);

function pairByName(kind: KindName, mine: Directory, theirs: Directory): void {
  for (const row of unnamed(mine, kind)) {
    const twin = theirs.byApiName(kind, row.name);
    if (twin && !isPaired(kind, theirs, twin, mine)) pair(kind, mine, row, theirs, twin);
  }
}

/** The rows that have no twin yet, by folder and label. A subfolder has no place until its parent has an address. */
function unpairedByPlace(kind: KindName, mine: Directory, theirs: Directory): Map<string, Row[]> {
  const isPlaced = ({ holderId = '' }: Row): boolean => !mine.row(holderId) || mine.addressOf(holderId) !== undefined;
  const rows = mine.rows(kind).filter((row) => isPlaced(row) && !isPaired(kind, mine, row, theirs));
  return groupBy(rows, (row) => placeIn(mine, row));
}

function pairByPlace(kind: KindName, first: Directory, second: Directory): void {
  const others = unpairedByPlace(kind, second, first);
  let found = 0;
  for (const [place, [row, rival]] of unpairedByPlace(kind, first, second)) {
    const [twin, otherTwin] = others.get(place) ?? [];
    // Two manifests are two resources, however alike.
    if (!row || !twin || rival || otherTwin || (first.addressOf(row.id) && second.addressOf(twin.id))) continue;
    if (second.addressOf(twin.id)) pair(kind, first, row, second, twin);
    else pair(kind, second, twin, first, row);
    found += 1;
  }
  if (found > 0) pairByPlace(kind, first, second);
}

/**
 * Gives every listed row an address, the same in both orgs for the same resource: its manifest's, else its API name,
 * else that of the only one with its folder and label. Two orgs give one dashboard different API names.
 */
export function pairUp(first: Directory, second: Directory): void {
  for (const { name: kind } of KINDS.filter(({ personal }) => !personal)) {
    pairByName(kind, first, second);
    pairByName(kind, second, first);
    pairByPlace(kind, first, second);
    for (const directory of [first, second])
      for (const row of unnamed(directory, kind)) addressFor(directory, { kind, row });
  }
}
