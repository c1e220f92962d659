// The catalogue, indexed for the views.
import { isFolder, keyOf, kindNameOf, nameOf, PUBLIC_FOLDER } from '../../../../core/address.js';
import { upFrom } from '../../../../core/directory.js';
import { groupBy, memo, unique } from '../../../../core/lists.js';
import type { Broken } from '../../../../engine/catalog/broken.js';
import type { FullCatalog } from '../../../../engine/catalog/catalog.js';
import type { NearCopies } from '../../../../engine/catalog/copies.js';
import type { Column } from '../../../../engine/catalog/fields.js';
import { PRIVATE_FOLDER } from '../../../../engine/catalog/holdings.js';
import type { Item } from '../../../../engine/catalog/links.js';
import type { Unused } from '../../../../engine/catalog/unused.js';
import type { GatheredField } from '../../../../fields/gather.js';

export type { Column, Item };

/** An item's use of a column, such as a filter. */
export type ColumnUse = { item: Item; use: string };

export type Field = GatheredField & { label?: string; reports: number };

export type Site = {
  catalog: FullCatalog;
  /** In any case. It also finds a folder that is only named, such as Public Reports. */
  item(address: string): Item | undefined;
  /** By label. */
  ofKind(kind: string): Item[];
  childrenOf(folder: Item): Item[];
  /** Outermost first. */
  foldersAround(item: Item): Item[];
  /** How many reports or dashboards a folder holds, at any depth. */
  sizeOf(folder: Item): number;
  /** The most used first. */
  fields: Field[];
  usesOf(column: number): ColumnUse[];
  columnsOf(item: Item): Column[];
  duplicatesOf(item: Item): string[] | undefined;
  nearCopiesOf(item: Item): NearCopies | undefined;
  whyUnused(item: Item): Unused | undefined;
  faultsOf(item: Item): Broken[];
};

const FOLDER_LABELS = new Map([
  [PUBLIC_FOLDER, 'Public Reports'],
  [PRIVATE_FOLDER, 'Private folders'],
]);

const collator = new Intl.Collator(undefined, { numeric: true });
export const byLabel = (a: Item, b: Item): number => collator.compare(a.label, b.label);

function withNamedFolders(items: Item[]): Item[] {
  const held = new Set(items.map(({ address }) => address));
  const named = unique(items.flatMap(({ folder }) => (folder && !held.has(folder) ? folder : []))).map((address) => {
    const name = nameOf(address);
    const label = FOLDER_LABELS.get(name) ?? (name.startsWith('id:') ? 'A hidden folder' : name);
    return { address, label, usedBy: [], pages: [] };
  });
  return [...items, ...named].sort(byLabel);
}

function columnUses({ index }: FullCatalog, items: Item[]): ColumnUse[][] {
  const uses = index.columns.map((): ColumnUse[] => []);
  for (const item of items)
    for (const [use, columns] of Object.entries(index.uses[item.address] ?? {}))
      for (const column of columns) uses[column]?.push({ item, use });
  return uses;
}

function fieldsIn({ index }: FullCatalog, uses: ColumnUse[][]): Field[] {
  const fields = index.fields.map((field, place): Field => {
    const users = new Set(field.exact.flatMap((column) => uses[column]?.map(({ item }) => item.address) ?? []));
    const label = field.exact
      .map((column) => index.columns[column])
      .find((one) => one?.field === place && one.label)?.label;
    return { ...field, label, reports: [...users].filter((address) => kindNameOf(address) === 'report').length };
  });
  return fields.sort((a, b) => b.reports - a.reports || collator.compare(a.name, b.name));
}

/** Finds the group that an address is in. */
function memberships<Group>(
  groups: Group[],
  addressesOf: (group: Group) => string[],
): (item: Item) => Group | undefined {
  const byAddress = new Map(groups.flatMap((group) => addressesOf(group).map((address) => [address, group] as const)));
  return ({ address }) => byAddress.get(address);
}

export function siteOf(catalog: FullCatalog): Site {
  const items = withNamedFolders(catalog.items);
  const byKey = new Map(items.map((one) => [keyOf(one.address), one]));
  const item = (address: string): Item | undefined => byKey.get(keyOf(address));
  const kinds = groupBy(items, ({ address }) => kindNameOf(address));
  const children = groupBy(items, ({ folder = '' }) => folder);
  const holderOf = ({ folder }: Item): Item | undefined => (folder ? item(folder) : undefined);
  const foldersAround = (one: Item): Item[] => upFrom(one, holderOf).slice(1).reverse();
  const contents = groupBy(
    items.flatMap((one) => (isFolder(kindNameOf(one.address)) ? [] : foldersAround(one))),
    ({ address }) => address,
  );
  const uses = columnUses(catalog, items);
  const faults = groupBy(catalog.broken, ({ address }) => address);
  const columns = new Map<string, Column[]>();
  return {
    catalog,
    item,
    ofKind: (kind) => kinds.get(kind) ?? [],
    childrenOf: ({ address }) => children.get(address) ?? [],
    foldersAround,
    sizeOf: ({ address }) => contents.get(address)?.length ?? 0,
    fields: fieldsIn(catalog, uses),
    usesOf: (column) => uses[column] ?? [],
    columnsOf: ({ address }) =>
      memo(columns, address, () =>
        unique(Object.values(catalog.index.uses[address] ?? {}).flat()).flatMap(
          (at) => catalog.index.columns[at] ?? [],
        ),
      ),
    duplicatesOf: memberships(catalog.duplicates, (addresses) => addresses),
    nearCopiesOf: memberships(catalog.nearCopies, ({ addresses }) => addresses),
    whyUnused: memberships(catalog.unused, ({ address }) => [address]),
    faultsOf: ({ address }) => faults.get(address) ?? [],
  };
}
