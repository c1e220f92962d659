import { sameText } from '../shape.js';
import { derivedId } from './ids.js';
import { type Permission, permissionsOf } from './permissions.js';
import { createTable, type Table } from './table.js';

export type Portal = 'partner' | 'customer';

export interface UserSeed {
  username: string;
  /** The username without its suffix. The id derives from it, and references may use it. */
  key?: string;
  name?: string;
  active?: boolean;
  admin?: boolean;
  role?: string;
  portal?: Portal;
  permissions?: Partial<Record<Permission, boolean>>;
}

export interface GroupSeed {
  name: string;
  label?: string;
  type?: 'Regular' | 'Queue' | 'ChannelProgramGroup';
  members?: string[];
  groups?: string[];
  roles?: string[];
  rolesAndSubordinates?: string[];
}

export interface RoleSeed {
  name: string;
  label?: string;
  parent?: string;
  portal?: Portal;
}

export interface People {
  users: UserSeed[];
  groups: GroupSeed[];
  roles: RoleSeed[];
}

export interface User {
  id: string;
  username: string;
  key: string;
  name: string;
  activeAtStart: boolean;
  roleId: string | null;
  portal: Portal | null;
  permissions: Set<Permission>;
}

export interface Group {
  id: string;
  developerName: string;
  label: string | null;
  type: string;
  relatedId: string | null;
  /** Users and other groups. A role is a member through one of its own groups. */
  memberIds: string[];
}

export interface Role {
  id: string;
  developerName: string;
  label: string;
  parentId: string | null;
  portal: Portal | null;
}

export interface Directory {
  users: Table<User, 'username' | 'key'>;
  groups: Table<Group, 'kind'>;
  roles: Table<Role>;
}

const ROLE_GROUP_TYPES = ['Role', 'RoleAndSubordinates', 'RoleAndSubordinatesInternal'];
const EVERYONE_GROUPS = {
  AllInternalUsers: 'Organization',
  AllPartnerUsers: 'PRMOrganization',
  AllCustomerPortalUsers: 'AllCustomerPortal',
};

export function isSeedFor({ username, key = username }: UserSeed, wanted: string): boolean {
  return sameText(username, wanted) || sameText(key, wanted);
}

/** Ids derive from names, so they hold when a project's extension gains or loses entries. */
export function createDirectory(people: People, seed: string): Directory {
  const idOf = (prefix: string, name: string): string => derivedId(prefix, `${seed} ${prefix} ${name.toLowerCase()}`);
  const roleId = (name: string | undefined): string | null => (name ? idOf('00E', name) : null);
  const directory: Directory = {
    users: createTable({
      username: (user: User) => [user.username.toLowerCase()],
      key: (user: User) => [user.key.toLowerCase()],
    }),
    groups: createTable({ kind: (group: Group) => [`${group.type} ${group.relatedId}`] }),
    roles: createTable<Role, never>({}),
  };
  const groupId = (type: string, name: string): string => idOf('00G', `${type} ${name}`);
  const addGroup = (developerName: string, type: string, rest: Partial<Group> = {}): void => {
    const id = groupId(type, developerName);
    directory.groups.put({ id, developerName, type, label: null, relatedId: null, memberIds: [], ...rest });
  };

  for (const { username, key = username, name = username, ...user } of people.users) {
    directory.users.put({
      id: idOf('005', key),
      username,
      key,
      name,
      activeAtStart: user.active ?? true,
      roleId: roleId(user.role),
      portal: user.portal ?? null,
      permissions: permissionsOf(user.admin ?? false, user.permissions ?? {}),
    });
  }
  const typeOf = (name: string): string => people.groups.find((group) => sameText(group.name, name))?.type ?? 'Regular';
  for (const {
    name,
    label = name,
    members = [],
    groups = [],
    roles = [],
    rolesAndSubordinates = [],
  } of people.groups) {
    const memberIds = [
      ...members.flatMap((member) => userKnownAs(directory, member)?.id ?? []),
      ...groups.map((inner) => groupId(typeOf(inner), inner)),
      ...roles.map((role) => groupId('Role', role)),
      ...rolesAndSubordinates.map((role) => groupId('RoleAndSubordinates', role)),
    ];
    addGroup(name, typeOf(name), { label, memberIds });
  }
  for (const { name, label = name, parent, portal = null } of people.roles) {
    const id = idOf('00E', name);
    directory.roles.put({ id, developerName: name, label, parentId: roleId(parent), portal });
    // Salesforce keeps Groups of the same name beside each role.
    for (const type of ROLE_GROUP_TYPES) addGroup(name, type, { relatedId: id });
  }
  for (const [name, type] of Object.entries(EVERYONE_GROUPS)) addGroup(name, type);
  return directory;
}

export function userNamed(directory: Directory, username: string): User | undefined {
  return directory.users.find('username', username.toLowerCase())[0];
}

/** Finds a user with or without the suffix. The API itself knows only the full username. */
export function userKnownAs(directory: Directory, name: string): User | undefined {
  return userNamed(directory, name) ?? directory.users.find('key', name.toLowerCase())[0];
}

export function displayName(directory: Directory, userId: string): string {
  return directory.users.get(userId)?.name ?? 'Unknown User';
}

/** The user's role, then each role above it. */
export function roleChain(directory: Directory, user: User): string[] {
  const chain: string[] = [];
  for (let id = user.roleId; id; id = directory.roles.get(id)?.parentId ?? null) chain.push(id);
  return chain;
}

/** Directly, or through the groups and roles that the group holds. */
export function isInGroup(directory: Directory, user: User, groupId: string, seen = new Set<string>()): boolean {
  const group = directory.groups.get(groupId);
  if (!group || seen.has(groupId)) return false;
  seen.add(groupId);
  if (group.type === 'Role') return user.roleId === group.relatedId;
  if (group.type === 'RoleAndSubordinates') return roleChain(directory, user).includes(group.relatedId ?? '');
  return group.memberIds.some((id) => id === user.id || isInGroup(directory, user, id, seen));
}

export function isSelfOrSubordinate(directory: Directory, user: User, manager: User): boolean {
  return (
    user.id === manager.id ||
    roleChain(directory, user)
      .slice(1)
      .includes(manager.roleId ?? '')
  );
}
