import { type Group, type Portal, type Role, type User, userKnownAs, userNamed } from '../org/directory.js';
import type { Org } from '../org/org.js';
import { sameText } from '../shape.js';
import type { Adopted } from './records.js';
import { Refusal } from './refusal.js';
import { adopt } from './schema/catalogue.js';

export const noSuch = (field: string, type: string, name: string): Refusal =>
  new Refusal(`In field: ${field} - no ${type} named ${name} found`);

/** A sandbox writes usernames as they are in production. */
export function usernameInXml(org: Org, userId: string): string | undefined {
  const user = org.users.get(userId);
  return org.production ? user?.username : user?.key;
}

function findOrAdopt<T>(org: Org, find: () => T | undefined, record: Adopted): T | undefined {
  if (org.openSchema && record.name && !find()) adopt(org, record);
  return find();
}

export function userInXml(org: Org, field: string, name: string, portal?: Portal): User {
  const find = (): User | undefined => (org.production ? userNamed : userKnownAs)(org, name);
  const user = findOrAdopt(org, find, { id: `user ${name}`, kind: 'user', name, portal });
  if (!user) throw noSuch(field, 'User', name);
  return user;
}

export function groupInXml(org: Org, field: string, name: string, type: 'Regular' | 'ChannelProgramGroup'): Group {
  const find = (): Group | undefined =>
    org.groups.find('kind', `${type} null`).find(({ developerName }) => sameText(developerName, name));
  const group = findOrAdopt(org, find, { id: `${type} ${name}`, kind: 'group', name, type });
  if (!group) throw noSuch(field, 'Group', name);
  return group;
}

export function roleInXml(org: Org, field: string, name: string, portal?: Portal): Role {
  const find = (): Role | undefined => org.roles.all().find(({ developerName }) => sameText(developerName, name));
  const role = findOrAdopt(org, find, { id: `role ${name}`, kind: 'role', name, portal });
  if (!role) throw noSuch(field, 'UserRole', name);
  return role;
}
