// An address of its own for everything in an org. Two private reports can have one API name.
import {
  addressOf,
  idOf,
  idRef,
  isIdRef,
  isPeople,
  type KindName,
  keyOf,
  kindNameOf,
  nameOf,
  shortId,
} from '../../core/address.js';
import type { Directory } from '../../core/directory.js';
import type { Rename } from '../../core/kind.js';

type Listed = { address: string; id: string };

/** By short id. What the ledger names keeps its address, then whatever comes first. The rest go by id. */
export function addressesOf(items: Listed[], directory: Directory): Map<string, string> {
  const addresses = new Map<string, string>();
  const taken = new Set<string>();
  for (const { address, id } of [...items.filter(({ id }) => directory.addressOf(id)), ...items]) {
    if (addresses.has(shortId(id))) continue;
    const isFree = !taken.has(keyOf(address));
    addresses.set(shortId(id), isFree ? address : addressOf(kindNameOf(address) as KindName, idRef(id)));
    taken.add(keyOf(address));
  }
  return addresses;
}

/** Turns the ids in a definition into the names of those addresses, and into the names of people. */
export const namesFrom =
  (addresses: Map<string, string>, directory: Directory): Rename =>
  (type, name) => {
    const address = isIdRef(name) && !isPeople(type) ? addresses.get(shortId(idOf(name))) : undefined;
    return address ? nameOf(address) : directory.spell(type, name);
  };
