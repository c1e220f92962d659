import { isInGroup, roleChain, type User } from '../org/directory.js';
import { isActive, type Org } from '../org/org.js';
import type { Share } from '../org/records.js';
import { KINDS, SHARE_TYPES, type ShareType } from './share-types.js';

export function supportedShareTypes(org: Org): ShareType[] {
  if (org.switches.shareTypes === 'basic') return ['user', 'group'];
  if (org.switches.shareTypes === 'all') return SHARE_TYPES;
  return ['user', 'group', 'role', 'roleandsubordinatesinternal', 'organization'];
}

export interface Recipient {
  /** As a share stores it. */
  recipientId: string | null;
  /** As the API reads and writes it, which the switches decide. */
  apiId: string | null;
  label: string;
}

export function describeRecipient(org: Org, type: ShareType, recipientId: string | null): Recipient {
  const kind = KINDS[type];
  const id = recipientId ?? '';
  if (kind.names === 'user' || kind.names === 'group') {
    return { recipientId, apiId: recipientId, label: org.users.get(id)?.name ?? org.groups.get(id)?.label ?? id };
  }
  const groupId = org.groups.find('kind', `${kind.group} ${recipientId}`)[0]?.id ?? null;
  if (kind.names === 'role') {
    const apiId = org.switches.roleShareId === 'role' ? recipientId : groupId;
    return { recipientId, apiId, label: org.roles.get(id)?.label ?? id };
  }
  const apiId = { organization: org.id, group: groupId, none: null }[org.switches.organizationShareId];
  return { recipientId, apiId, label: kind.label };
}

function candidates(org: Org, type: ShareType): { id: string | null }[] {
  const kind = KINDS[type];
  if (kind.names === 'everyone') return [{ id: null }];
  if (kind.names === 'user')
    return org.users.all().filter((user) => user.portal === kind.portal && isActive(org, user));
  if (kind.names === 'group') return org.groups.find('kind', `${kind.group} null`);
  return org.roles.all().filter((role) => Boolean(role.portal) === Boolean(kind.portal));
}

/** Everyone whom a folder can be shared with under one share type. */
export function possibleRecipients(org: Org, type: ShareType): Recipient[] {
  return candidates(org, type).map(({ id }) => describeRecipient(org, type, id));
}

export function shareReaches(org: Org, { type, recipientId }: Share, user: User): boolean {
  const kind = KINDS[type];
  if (kind.names === 'everyone') return user.portal === kind.portal;
  if (kind.names === 'user') return user.id === recipientId;
  if (kind.names === 'group') return isInGroup(org, user, recipientId ?? '');
  if (kind.group === 'Role') return user.roleId === recipientId;
  if (kind.group === 'RoleAndSubordinatesInternal' && user.portal) return false;
  return roleChain(org, user).includes(recipientId ?? '');
}
