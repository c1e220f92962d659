import { ancestorsOf, can } from '../org/access.js';
import { nameKey } from '../org/names.js';
import type { Actor, Org } from '../org/org.js';
import type { Folder, Item } from '../org/records.js';
import type { Table } from '../org/table.js';
import { sameText } from '../shape.js';

export type ItemType = 'Report' | 'Dashboard';
export type ComponentType = ItemType | 'ReportType' | `${ItemType}Folder`;

/** How the Metadata API names the public reports folder. */
export const PUBLIC_FOLDER = 'unfiled$public';

/** Where a deploy puts an item. */
export interface Place {
  folderId: string;
  name: string;
}

const FILES: Record<ComponentType, [directory: string, ending: string]> = {
  ReportType: ['reportTypes/', '.reportType'],
  Report: ['reports/', '.report'],
  Dashboard: ['dashboards/', '.dashboard'],
  ReportFolder: ['reports/', '-meta.xml'],
  DashboardFolder: ['dashboards/', '-meta.xml'],
};

export const isComponentType = (type: string): type is ComponentType => Object.hasOwn(FILES, type);
export const isItemType = (type: string): type is ItemType => type === 'Report' || type === 'Dashboard';
export const contentsOf = (type: ComponentType): ItemType => (type.startsWith('Report') ? 'Report' : 'Dashboard');

export interface Member {
  type: ComponentType;
  /** Without the slash that ends a folder's. */
  fullName: string;
}

export const fileNameOf = ({ type, fullName }: Member): string => FILES[type].join(fullName);

export function memberOfFile(path: string): Member | undefined {
  const found = Object.entries(FILES).find(([, [start, end]]) => path.startsWith(start) && path.endsWith(end));
  if (!found) return undefined;
  const [type, [start, end]] = found;
  return { type: type as ComponentType, fullName: path.slice(start.length, -end.length) };
}

/** `Top/Child/Name` as `Top/Child` and `Name`. */
export function splitPath(fullName: string): [folder: string, name: string] {
  const slash = fullName.lastIndexOf('/');
  return [fullName.slice(0, Math.max(0, slash)), fullName.slice(slash + 1)];
}

type Named = Pick<Item, 'namespace' | 'developerName'>;

export const apiNameOf = ({ namespace, developerName }: Named): string =>
  namespace ? `${namespace}__${developerName}` : developerName;

function keyOf(apiName: string): string {
  const [first = '', second] = apiName.split('__');
  return second === undefined ? nameKey(null, first) : nameKey(first, second);
}

/** Everything that holds an API name, in the recycle bin or not. */
export const holdersOf = <T extends Item>(table: Table<T, 'name'>, apiName: string): T[] =>
  table.find('name', keyOf(apiName));

export const itemsOf = (org: Org, type: ItemType): Table<Item, 'name' | 'folder'> =>
  type === 'Report' ? org.reports : org.dashboards;

export const folderNamed = (org: Org, type: ItemType, apiName: string): Folder | undefined =>
  org.folders.find('name', keyOf(apiName)).find((folder) => folder.type === type);

/** Undefined for a private folder, which the Metadata API cannot name. */
export function folderPath(org: Org, folderId: string, form: 'full' | 'leaf' = 'full'): string | undefined {
  if (folderId === org.id) return PUBLIC_FOLDER;
  const folder = org.folders.get(folderId);
  return folder && [...(form === 'full' ? ancestorsOf(org, folder) : []), folder].map(apiNameOf).join('/');
}

/** A folder is found by its full path, or by its own name alone. */
export function folderIdAt(actor: Actor, type: ItemType, path: string): string | undefined {
  const { org } = actor;
  if (path === PUBLIC_FOLDER) return type === 'Report' ? org.id : undefined;
  const folder = folderNamed(org, type, splitPath(path)[1]);
  if (!folder || !can(actor, 'view', folder.id)) return undefined;
  return !path.includes('/') || sameText(path, folderPath(org, folder.id) ?? '') ? folder.id : undefined;
}

export function itemAt<T extends Item>(
  actor: Actor,
  type: ItemType,
  table: Table<T, 'name'>,
  fullName: string,
): T | undefined {
  const [path, name] = splitPath(fullName);
  const folderId = folderIdAt(actor, type, path);
  return holdersOf(table, name).find((item) => !item.deleted && item.folderId === folderId);
}
