import { checkCount, checkLength } from '../api.js';
import { checkFolderName } from '../folders/folders.js';
import { supportedShareTypes } from '../folders/recipients.js';
import type { ShareType } from '../folders/share-types.js';
import { ancestorsOf, can, requirePermission } from '../org/access.js';
import type { Portal } from '../org/directory.js';
import { type Actor, newId, newRecord, type Org, touched } from '../org/org.js';
import type { Access, Folder, Share } from '../org/records.js';
import { noAccess } from './items.js';
import { folderIdAt, folderNamed, type ItemType, splitPath } from './names.js';
import { groupInXml, roleInXml, userInXml, usernameInXml } from './people.js';
import { Refusal } from './refusal.js';
import { child, children, type Element, inverted, textOf } from './xml/element.js';

const MAX_DEPTH = 3;
const ACCESS: Record<string, Access> = { View: 'view', EditAllContents: 'edit', Manage: 'manage' };
const ACCESS_LEVELS = inverted(ACCESS);

interface Recipients {
  /** REST's name for the share type is this in lower case. */
  xml: string;
  names: 'user' | 'group' | 'role' | 'everyone';
  portal?: Portal;
  everyone?: string;
}

const RECIPIENTS: Recipients[] = [
  { xml: 'User', names: 'user' },
  { xml: 'PartnerUser', names: 'user', portal: 'partner' },
  { xml: 'CustomerPortalUser', names: 'user', portal: 'customer' },
  { xml: 'Group', names: 'group' },
  { xml: 'ChannelProgramGroup', names: 'group' },
  { xml: 'Role', names: 'role' },
  { xml: 'RoleAndSubordinates', names: 'role' },
  { xml: 'RoleAndSubordinatesInternal', names: 'role' },
  { xml: 'PortalRole', names: 'role', portal: 'partner' },
  { xml: 'PortalRoleAndSubordinates', names: 'role', portal: 'partner' },
  { xml: 'Organization', names: 'everyone', everyone: 'AllInternalUsers' },
  { xml: 'AllPrmUsers', names: 'everyone', everyone: 'AllPartnerUsers' },
  { xml: 'AllCspUsers', names: 'everyone', everyone: 'AllCustomerPortalUsers' },
];

export const cannotFindFolder = (path: string): Refusal => new Refusal(`Cannot find folder:${path}`);

function recipientId(org: Org, { xml, names, portal }: Recipients, name: string): string | null {
  if (names === 'user') return userInXml(org, 'sharedTo', name, portal).id;
  if (names === 'role') return roleInXml(org, 'sharedTo', name, portal).id;
  if (names === 'everyone') return null;
  return groupInXml(org, 'sharedTo', name, xml === 'Group' ? 'Regular' : 'ChannelProgramGroup').id;
}

function readShare(org: Org, xml: Element): Omit<Share, 'id'> {
  const wanted = textOf(xml, 'sharedToType') ?? '';
  const recipients = RECIPIENTS.find((each) => each.xml === wanted);
  const type = wanted.toLowerCase() as ShareType;
  if (!recipients || !supportedShareTypes(org).includes(type))
    throw new Refusal(`The share type ${wanted} is not supported in this org.`);
  const access = ACCESS[textOf(xml, 'accessLevel') ?? ''] ?? 'view';
  return { type, access, recipientId: recipientId(org, recipients, textOf(xml, 'sharedTo') ?? '') };
}

/** A file from before folder shares opens its folder with `accessType`. */
function olderShares(xml: Element): Element[] {
  const isOpen =
    textOf(xml, 'accessType')?.startsWith('Public') || textOf(child(xml, 'sharedTo'), 'allInternalUsers') !== undefined;
  const accessLevel = textOf(xml, 'publicFolderAccess') === 'ReadWrite' ? 'EditAllContents' : 'View';
  return isOpen ? [{ accessLevel, sharedToType: 'Organization' }] : [];
}

function readShares(org: Org, xml: Element, old: Share[]): Share[] {
  const keyOf = ({ type, recipientId }: Omit<Share, 'id'>): string => `${type} ${recipientId}`;
  const ids = new Map(old.map((share) => [keyOf(share), share.id]));
  const sent = [...olderShares(xml), ...children(xml, 'folderShares')].map((share) => readShare(org, share));
  checkCount('shares', sent, 500);
  const unique = new Map(sent.map((share) => [keyOf(share), share]));
  return [...unique].map(([key, share]) => ({ ...share, id: ids.get(key) ?? newId(org, '0AF') }));
}

export function deployFolder(actor: Actor, type: ItemType, path: string, xml: Element): Folder {
  const { org, user } = actor;
  const [parentPath, name] = splitPath(path);
  const parent = parentPath ? org.folders.get(folderIdAt(actor, type, parentPath) ?? '') : undefined;
  if (parentPath && !parent) throw cannotFindFolder(parentPath);
  const old = folderNamed(org, type, name);
  const label = textOf(xml, 'name') ?? '';
  if (!label.trim()) throw new Refusal('Required field is missing: name');
  checkLength('Folder Label', label, 40);
  if (old && parent && old.parentId !== parent.id) throw new Refusal('A folder cannot be moved.');
  if (old?.namespace) throw new Refusal(`Cannot modify managed object: ${name}`);
  const governing = old ?? parent;
  if (governing && !can(actor, 'manage', governing.id)) throw noAccess();
  if (!old) {
    requirePermission(user, type === 'Report' ? 'CreateReportFolders' : 'CreateDashboardFolders');
    checkFolderName(org, { type, namespace: null }, name);
    if (parent && ancestorsOf(org, parent).length >= MAX_DEPTH)
      throw new Refusal(`Subfolders can be at most ${MAX_DEPTH} levels deep.`);
  }
  const parentId = old?.parentId ?? parent?.id ?? null;
  const shares = parentId ? [] : readShares(org, xml, old?.shares ?? []);
  const folder: Omit<Folder, 'label' | 'shares'> = old ?? {
    ...newRecord(actor, '00l'),
    type,
    developerName: name,
    namespace: null,
    parentId,
    accessType: 'Hidden',
    readonly: true,
  };
  return org.folders.put(touched(actor, { ...folder, label, shares }));
}

export function folderXml(org: Org, { label, shares }: Folder): Element {
  const folderShares = shares.map(({ type, recipientId, access }) => {
    const recipients = RECIPIENTS.find(({ xml }) => xml.toLowerCase() === type);
    const id = recipientId ?? '';
    const named = org.groups.get(id) ?? org.roles.get(id);
    return {
      accessLevel: ACCESS_LEVELS[access],
      sharedTo: recipients?.everyone ?? named?.developerName ?? usernameInXml(org, id),
      sharedToType: recipients?.xml,
    };
  });
  return { name: label, folderShares };
}
