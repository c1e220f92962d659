import { can } from '../org/access.js';
import { displayName } from '../org/directory.js';
import type { Actor, Org } from '../org/org.js';
import type { Found } from './components.js';
import {
  apiNameOf,
  type ComponentType,
  contentsOf,
  fileNameOf,
  folderIdAt,
  folderPath,
  isComponentType,
  isItemType,
  itemsOf,
  type Member,
  PUBLIC_FOLDER,
} from './names.js';
import { Fault } from './refusal.js';
import type { Element } from './xml/element.js';

export const instant = (ms: number): string => new Date(ms).toISOString();

export function fileProperties(org: Org, record: Found['record'], named: Element): Element {
  return {
    ...named,
    id: record.id,
    createdById: record.createdBy,
    createdByName: displayName(org, record.createdBy),
    createdDate: instant(record.createdAt),
    lastModifiedById: record.modifiedBy,
    lastModifiedByName: displayName(org, record.modifiedBy),
    lastModifiedDate: instant(record.modifiedAt),
    manageableState: record.namespace ? 'installed' : 'unmanaged',
    namespacePrefix: record.namespace ?? (record.id ? org.namespace : undefined),
  };
}

export type Entry = Member & { record: Found['record'] };

/** What the user can see of one type. Reports and dashboards come from one folder, or from all if none is given. */
export function entriesOf(actor: Actor, type: ComponentType, form: 'full' | 'leaf', folderId?: string): Entry[] {
  const { org } = actor;
  if (type === 'ReportType')
    return org.customTypes.all().map((record) => ({ type, record, fullName: record.developerName }));
  if (!isItemType(type)) {
    return org.folders
      .all()
      .filter((folder) => folder.type === contentsOf(type) && can(actor, 'view', folder.id))
      .map((record) => ({ type, record, fullName: folderPath(org, record.id, form) ?? '' }));
  }
  const table = itemsOf(org, type);
  return (folderId === undefined ? table.all() : table.find('folder', folderId)).flatMap((record) => {
    const folder = folderPath(org, record.folderId, form);
    const isListed = folder && !record.deleted && can(actor, 'view', record.folderId);
    return isListed ? [{ type, record, fullName: `${folder}/${apiNameOf(record)}` }] : [];
  });
}

/** One query of listMetadata. It names a subfolder, and what is in one, without the folders above. */
export function listMembers(actor: Actor, type: string, folder: string | undefined): Element[] {
  const { org, user } = actor;
  if (!isComponentType(type)) throw new Fault('INVALID_TYPE', `Unknown type:${type}`);
  const folderId = isItemType(type) ? (folderIdAt(actor, type, folder?.replace(/\/$/, '') ?? '') ?? '') : undefined;
  const entries = entriesOf(actor, type, 'leaf', folderId);
  if (type === 'ReportFolder') {
    const record = { id: '', createdAt: 0, createdBy: user.id, modifiedAt: 0, modifiedBy: user.id };
    entries.push({ type, record, fullName: PUBLIC_FOLDER });
  }
  return entries.map(({ record, fullName }) => {
    const fileName = fileNameOf({ type, fullName }).replace(/-meta\.xml$/, '');
    return fileProperties(org, record, { type, fullName, fileName });
  });
}
