// What each name means in one org, and what each id is called.
import {
  addressOf,
  idOf,
  idRef,
  isFolder,
  isIdRef,
  isPeople,
  isPublicFolder,
  type KindName,
  keyOf,
  kindNameOf,
  nameOf,
  type PeopleType,
  PUBLIC_FOLDER,
  type Ref,
  type RefType,
  refAddress,
  sameId,
  shortId,
} from './address.js';
import type { Row } from './kind.js';

type Named = { id: string; name: string };
export type PeopleIndex = {
  named(type: PeopleType, name: string): Named | undefined;
  withId(id: string): Named | undefined;
};

export type Directory = ReturnType<typeof directory>;

export function directory(orgId: string, people: PeopleIndex) {
  const listed = new Map<KindName, Row[]>();
  const byId = new Map<string, Row>();
  const byApiName = new Map<string, Row>();
  const bound = new Map<string, { address: string; row?: Row }>();
  const boundIds = new Map<string, string>();

  function find({ type, name }: Ref): string | undefined {
    if (isIdRef(name)) return idOf(name);
    if (isPeople(type)) return people.named(type, name)?.id;
    if (isPublicFolder({ type, name })) return orgId;
    const key = keyOf(addressOf(type, name));
    return (bound.get(key) ?? { row: byApiName.get(key) }).row?.id;
  }

  function nameFor(type: RefType, id: string): string | undefined {
    if (isPeople(type)) return people.withId(id)?.name;
    if (isFolder(type) && sameId(id, orgId)) return PUBLIC_FOLDER;
    const address = boundIds.get(shortId(id));
    if (address) return nameOf(address);
    const apiName = byId.get(shortId(id))?.name;
    // Its API name may be the name of a manifest that means something else.
    return apiName && sameId(find({ type, name: apiName }), id) ? apiName : undefined;
  }

  function remember(kind: KindName, row: Row): void {
    byId.set(shortId(row.id), row);
    for (const name of [row.alias, row.name]) if (name) byApiName.set(keyOf(addressOf(kind, name)), row);
  }

  return {
    rows: (kind: KindName): Row[] => listed.get(kind) ?? [],
    row: (id: string): Row | undefined => byId.get(shortId(id)),
    add(kind: KindName, rows: Row[]): void {
      listed.set(kind, rows);
      for (const row of rows) remember(kind, row);
    },
    /** Makes an address mean this row, whatever its API name. With no row, the address is yet to be created. */
    bind(address: string, row?: Row): void {
      bound.set(keyOf(address), { address, row });
      if (!row) return;
      boundIds.set(shortId(row.id), address);
      remember(kindNameOf(address) as KindName, row);
    },
    /** The address that a row is bound to. */
    addressOf: (id: string): string | undefined => boundIds.get(shortId(id)),
    byApiName: (kind: KindName, name: string): Row | undefined => byApiName.get(keyOf(addressOf(kind, name))),
    idOf: find,
    /** The one spelling of a reference, given by name or by id. What has no name stays an id. */
    spell(type: RefType, name: string): string {
      const id = find({ type, name });
      if (id !== undefined) return nameFor(type, id) ?? idRef(id);
      const address = bound.get(keyOf(addressOf(type, name)))?.address;
      return address ? nameOf(address) : name;
    },
    isDeclared: (ref: Ref): boolean => bound.has(keyOf(refAddress(ref))),
  };
}

/** An item and the folders around it, innermost first. A circle of parents ends the walk where it closes. */
export function upFrom<T>(
  start: T | undefined,
  holderOf: (item: T) => T | undefined,
  identify: (item: T) => unknown = (item) => item,
): T[] {
  const passed = new Map<unknown, T>();
  for (let at = start; at !== undefined && !passed.has(identify(at)); at = holderOf(at)) passed.set(identify(at), at);
  return [...passed.values()];
}
