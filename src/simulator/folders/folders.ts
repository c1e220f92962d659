import {
  ApiError,
  badRequest,
  type Call,
  checkLength,
  created,
  forbidden,
  NO_CONTENT,
  notFound,
  ok,
  type Routes,
} from '../api.js';
import { ancestorsOf, can, isAdmin, requirePermission, splitNamespace } from '../org/access.js';
import { longId } from '../org/ids.js';
import { checkApiName, freeName, nameFromLabel, nameKey } from '../org/names.js';
import { newId, newRecord, type Org, touched } from '../org/org.js';
import type { Access, Folder, Item, Share } from '../org/records.js';
import { type Json, object, oneOf, optional, read, sameText, text } from '../shape.js';
import { supportedShareTypes } from './recipients.js';

const MAX_DEPTH = 3;

const folderInput = object({
  label: optional(text),
  name: optional(text),
  type: optional(oneOf(['Report', 'Dashboard'])),
  parentId: optional(text),
});

const holdsAnalytics = (folder: Folder): boolean => folder.type === 'Report' || folder.type === 'Dashboard';

export function findFolder(call: Call, id: string, access: Access): Folder {
  const folder = call.org.folders.get(id);
  if (!folder || !holdsAnalytics(folder) || !can(call, 'view', folder.id)) throw notFound();
  if (!can(call, access, folder.id)) throw forbidden(`This needs ${access} access to the folder.`);
  return folder;
}

export function positiveParameter({ query }: Call, name: string, fallback: number): number {
  const value = Number(query.get(name) ?? fallback);
  if (!Number.isInteger(value) || value < 1) throw badRequest(`${name} must be a positive whole number.`);
  return value;
}

type NameScope = Pick<Folder, 'type' | 'namespace'> & { id?: string };

function isNameTaken(org: Org, folder: NameScope, name: string): boolean {
  const holders = org.folders.find('name', nameKey(folder.namespace, name));
  return holders.some((holder) => holder.type === folder.type && holder.id !== folder.id);
}

export function checkFolderName(org: Org, folder: NameScope, name: string): void {
  checkApiName(name);
  if (isNameTaken(org, folder, name)) {
    throw new ApiError(400, 'DUPLICATE_DEVELOPER_NAME', `Another folder already has the unique name ${name}.`);
  }
}

export function removeFolder(org: Org, folder: Folder): void {
  const items = [org.reports, org.dashboards, org.documents].flatMap<Item>((table) => table.find('folder', folder.id));
  if (items.some((item) => !item.deleted) || org.folders.find('parent', folder.id).length > 0) {
    throw new ApiError(400, 'DELETE_FAILED', 'This folder is not empty, so it cannot be deleted.');
  }
  if (items.length > 0) {
    throw new ApiError(
      400,
      'DELETE_FAILED',
      'This folder cannot be deleted while its contents are in the Recycle Bin.',
    );
  }
  org.folders.remove(folder.id);
}

const mayChooseName = ({ org, user, viaUi }: Call): boolean =>
  viaUi || (isAdmin(user) && org.switches.folderName === 'honoured');

function chosenName(call: Call, folder: NameScope, name: string): string {
  if (!mayChooseName(call)) throw new ApiError(400, '102', "You are not allowed to set a folder's unique name.");
  checkFolderName(call.org, folder, name);
  return name;
}

function checkLabel(label: string | undefined): asserts label is string {
  if (!label?.trim()) throw badRequest('A folder needs a label.');
  checkLength('Folder Label', label, 40);
}

function createFolder(call: Call): Folder {
  const { org, user } = call;
  const { namespace, rest } = splitNamespace(call, call.body);
  const { label, name, type, parentId } = read(folderInput, rest);
  if (!type) throw badRequest('A folder needs a type.');
  requirePermission(user, type === 'Report' ? 'CreateReportFolders' : 'CreateDashboardFolders');
  checkLabel(label);
  if (!name && !call.viaUi && mayChooseName(call)) throw badRequest('An administrator must give the folder a name.');
  const parent = parentId ? findFolder(call, parentId, 'manage') : undefined;
  if (parent && parent.type !== type) throw badRequest('A subfolder must be of the same type as its parent.');
  if (parent && ancestorsOf(org, parent).length >= MAX_DEPTH)
    throw badRequest(`Subfolders can be at most ${MAX_DEPTH} levels deep.`);
  const developerName = name
    ? chosenName(call, { type, namespace }, name)
    : freeName(nameFromLabel(label), (candidate) => isNameTaken(org, { type, namespace }, candidate));
  const shares: Share[] =
    org.switches.creatorShare && !parent
      ? [{ id: newId(org, '0AF'), type: 'user', recipientId: user.id, access: 'manage' }]
      : [];
  return org.folders.put({
    ...newRecord(call, '00l'),
    type,
    label,
    developerName,
    namespace,
    parentId: parent?.id ?? null,
    accessType: 'Hidden',
    readonly: true,
    shares,
  });
}

function updateFolder(call: Call, folder: Folder): Folder {
  const { label = folder.label, name = folder.developerName, type, parentId } = read(folderInput, call.body);
  if (type && type !== folder.type) throw badRequest("A folder's type cannot be changed.");
  if (parentId && longId(parentId) !== folder.parentId) throw badRequest('A folder cannot be moved.');
  checkLabel(label);
  const developerName = name === folder.developerName ? name : chosenName(call, folder, name);
  return call.org.folders.put(touched(call, { ...folder, label, developerName }));
}

function summary({ base }: Call, folder: Folder): Json {
  return {
    childrenUrl: `${base}/folders/${folder.id}/children`,
    id: folder.id,
    label: folder.label,
    name: folder.developerName,
    namespace: folder.namespace ?? undefined,
    parentId: folder.parentId ?? undefined,
    type: folder.type.toLowerCase(),
    url: `${base}/folders/${folder.id}`,
  };
}

function detail(call: Call, folder: Folder): Json {
  const ancestors = ancestorsOf(call.org, folder);
  const url = `${call.base}/folders/${folder.id}`;
  return {
    ...summary(call, folder),
    ancestors: ancestors.map((ancestor) => summary(call, ancestor)),
    depth: ancestors.length,
    shareRecipientsUrl: `${url}/share-recipients?shareType=User&limit=100`,
    sharesUrl: `${url}/shares`,
    supportedShareTypes: supportedShareTypes(call.org),
  };
}

function collection(call: Call, path: string, folders: Folder[]): Json {
  const page = positiveParameter(call, 'page', 1);
  const pageSize = positiveParameter(call, 'pageSize', 10);
  const type = call.query.get('type');
  const matching = folders
    .filter(
      (folder) => holdsAnalytics(folder) && (!type || sameText(type, folder.type)) && can(call, 'view', folder.id),
    )
    .sort((a, b) => a.label.localeCompare(b.label, 'en'));
  const link = (to: number): string =>
    `${call.base}${path}?page=${to}&pageSize=${pageSize}${type ? `&type=${encodeURIComponent(type)}` : ''}`;
  const nextKey = call.org.switches.folderListNextPageKey;
  return {
    folders: matching.slice((page - 1) * pageSize, page * pageSize).map((folder) => summary(call, folder)),
    [nextKey]: page * pageSize < matching.length ? link(page + 1) : undefined,
    [nextKey.replace('next', 'previous')]: page > 1 ? link(page - 1) : undefined,
    totalSize: matching.length,
    url: link(page),
  };
}

export const folderRoutes: Routes = {
  'GET /folders': (call) => {
    const { folders, switches } = call.org;
    const listed = folders.all().filter((folder) => switches.folderListSubfolders || !folder.parentId);
    return ok(collection(call, '/folders', listed));
  },
  'POST /folders': (call) => created(detail(call, createFolder(call))),
  'GET /folders/*': (call, id) => ok(detail(call, findFolder(call, id, 'view'))),
  'PATCH /folders/*': (call, id) => ok(detail(call, updateFolder(call, findFolder(call, id, 'manage')))),
  'DELETE /folders/*': (call, id) => {
    removeFolder(call.org, findFolder(call, id, 'manage'));
    return NO_CONTENT;
  },
  'GET /folders/*/children': (call, id) => {
    const folder = findFolder(call, id, 'view');
    return ok(collection(call, `/folders/${folder.id}/children`, call.org.folders.find('parent', folder.id)));
  },
};
