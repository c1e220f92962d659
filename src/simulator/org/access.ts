import { badRequest, type Call, forbidden } from '../api.js';
import { shareReaches } from '../folders/recipients.js';
import { isJson, nullable, read, text } from '../shape.js';
import type { User } from './directory.js';
import { longId } from './ids.js';
import type { Actor, Org } from './org.js';
import type { Permission } from './permissions.js';
import type { Access, Folder, Item } from './records.js';

const RANK = { none: 0, view: 1, edit: 2, manage: 3 };

export const isAdmin = (user: User): boolean => user.permissions.has('ModifyAllData');

export function requirePermission(user: User, permission: Permission): void {
  if (!user.permissions.has(permission)) throw forbidden(`This needs the ${permission} permission.`);
}

/** The folder's ancestors, the root first. */
export function ancestorsOf(org: Org, folder: Folder): Folder[] {
  const parent = folder.parentId ? org.folders.get(folder.parentId) : undefined;
  return parent ? [...ancestorsOf(org, parent), parent] : [];
}

function documentFolderAccess(org: Org, user: User, folder: Folder): Access | 'none' {
  const readers = folder.accessType === 'Hidden' ? org.switches.hiddenFolderReaders : undefined;
  if (folder.createdBy === user.id) return 'manage';
  if (readers === 'creator') return 'none';
  if (isAdmin(user)) return 'manage';
  if (readers === 'everyone') return 'view';
  if (readers || folder.accessType === 'Shared' || user.portal) return 'none';
  return folder.readonly ? 'view' : 'edit';
}

function accessTo(org: Org, user: User, folderId: string): Access | 'none' {
  if (folderId === user.id) return 'manage';
  if (folderId === org.id) return user.permissions.has('ManageReportsInPubFolders') ? 'manage' : 'view';
  const folder = org.folders.get(folderId);
  if (!folder) return 'none';
  if (folder.type === 'Document') return documentFolderAccess(org, user, folder);

  const forDashboards = folder.type === 'Dashboard';
  if (user.permissions.has(forDashboards ? 'ManageDashbdsInPubFolders' : 'ManageReportsInPubFolders')) return 'manage';
  const root = ancestorsOf(org, folder)[0] ?? folder;
  if (root.createdBy === user.id && !org.switches.creatorShare) return 'manage';
  const viewsAll = user.permissions.has(forDashboards ? 'ViewPublicDashboards' : 'ViewPublicReports');
  let best: Access | 'none' = viewsAll ? 'view' : 'none';
  for (const share of root.shares) {
    if (RANK[share.access] > RANK[best] && shareReaches(org, share, user)) best = share.access;
  }
  return best;
}

export function can({ org, user }: Actor, access: Access, folderId: string): boolean {
  return RANK[accessTo(org, user, folderId)] >= RANK[access];
}

/** The item, unless it is deleted or in a folder that the user cannot see. */
export function ifVisible<T extends Item>(actor: Actor, item: T | undefined): T | undefined {
  return item && !item.deleted && can(actor, 'view', item.folderId) ? item : undefined;
}

export const isPrivate = (org: Org, item: Item): boolean => org.users.get(item.folderId) !== undefined;

/** Manage All Private Reports and Dashboards lets its holder describe other people's private items. */
export const managesPrivate = ({ org, user }: Actor, item: Item | undefined): item is Item =>
  item !== undefined && !item.deleted && isPrivate(org, item) && user.permissions.has('ManagePvtRptsAndDashbds');

export function requireEditable(call: Call, item: Item): void {
  if (!can(call, 'edit', item.folderId)) throw forbidden('You cannot edit what is in this folder.');
  if (item.namespace && !call.viaUi) throw forbidden('This item belongs to a managed package.');
}

/** The long id of the folder that an item is to be saved in. */
export function destination(call: Call, type: 'Report' | 'Dashboard', folderId: string | null): string {
  const id = longId(folderId ?? '') ?? '';
  const builtIn = id === call.user.id || (id === call.org.id && type === 'Report');
  if (!builtIn && call.org.folders.get(id)?.type !== type) {
    throw badRequest(`The ${type.toLowerCase()} folder ID must be a valid folder ID.`);
  }
  if (!can(call, 'edit', id)) throw forbidden(`You cannot save a ${type.toLowerCase()} in this folder.`);
  return id;
}

export function folderLabel(org: Org, folderId: string, privateLabel: string): string {
  return folderId === org.id ? 'Public Reports' : (org.folders.get(folderId)?.label ?? privateLabel);
}

/** Takes the `namespace` key off a body that came through the UI, where it stands for installing a package. */
export function splitNamespace(call: Call, body: unknown): { namespace: string | null; rest: unknown } {
  if (!call.viaUi || !isJson(body)) return { namespace: null, rest: body };
  const { namespace, ...rest } = body;
  return { namespace: read(nullable(text), namespace, 'refused', 'namespace'), rest };
}
