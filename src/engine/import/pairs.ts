// Which resource of one org is which of another, from their listings alone.
import { addressOf, type KindName, keyOf, nameOf } from '../../core/address.js';
import type { Directory } from '../../core/directory.js';
import type { Row } from '../../core/kind.js';
import { compareText, groupBy } from '../../core/lists.js';
import { KINDS } from '../../kinds/index.js';
import { addressFor } from './gather.js';

const placeIn = (directory: Directory, { holderId = '', label }: Row): string =>
  `${keyOf(directory.addressOf(holderId) ?? '')} ${label.trim()}`;

const unnamed = (directory: Directory, kind: KindName): Row[] =>
  directory
    .rows(kind)
    .filter(({ id }) => !directory.addressOf(id))
    .sort((a, b) => compareText(a.name + a.id, b.name + b.id));

const hasRowAt = (directory: Directory, kind: KindName, address: string): boolean =>
  directory.idOf({ type: kind, name: nameOf(address) }) !== undefined;

/** Gives `row` the address that `twin` has in the other org, or else both the address of the twin's API name. */
function pair(kind: KindName, [mine, row]: [Directory, Row], [theirs, twin]: [Directory, Row]): void {
  mine.bind(addressFor(theirs, { kind, row: twin }), row);
}

function pairKind(kind: KindName, first: Directory, second: Directory): void {
  const addressIn = (directory: Directory, row: Row): string =>
    directory.addressOf(row.id) ?? addressOf(kind, row.name);
  for (const [mine, theirs] of [
    [first, second],
    [second, first],
  ] as const) {
    for (const row of unnamed(mine, kind)) {
      const twin = theirs.byApiName(kind, row.name);
      if (
        twin &&
        (!theirs.addressOf(twin.id) ||
          !hasRowAt(mine, kind, addressIn(theirs, twin)) ||
          keyOf(addressIn(theirs, twin)) === keyOf(addressIn(mine, row)))
      )
        pair(kind, [mine, row], [theirs, twin]);
    }
  }
  // A subfolder has a place only once its parent is paired, so this goes round until it finds nothing new.
  for (let isNews = true; isNews; ) {
    isNews = false;
    const [lonely, others] = [[first, second] as const, [second, first] as const].map(([mine, theirs]) =>
      groupBy(
        mine.rows(kind).filter((row) => {
          const address = mine.addressOf(row.id);
          const isPlaced = !mine.row(row.holderId ?? '') || mine.addressOf(row.holderId ?? '');
          return isPlaced && !(address && hasRowAt(theirs, kind, address));
        }),
        (row) => placeIn(mine, row),
      ),
    );
    for (const [place, [row, rival]] of lonely ?? []) {
      const [twin, otherTwin] = others?.get(place) ?? [];
      if (!row || !twin || rival || otherTwin || (first.addressOf(row.id) && second.addressOf(twin.id))) continue;
      if (second.addressOf(twin.id)) pair(kind, [first, row], [second, twin]);
      else pair(kind, [second, twin], [first, row]);
      isNews = true;
    }
  }
  for (const directory of [first, second])
    for (const row of unnamed(directory, kind)) addressFor(directory, { kind, row });
}

/**
 * Gives every listed row an address, the same in both orgs for the same resource: its manifest's, else its API name,
 * else that of the only one with its folder and label. Two orgs give one dashboard different API names.
 */
export function pairUp(first: Directory, second: Directory): void {
  for (const kind of KINDS) if (!kind.listsOnlyWanted) pairKind(kind.name, first, second);
}
