import { isSeedFor, type People, type RoleSeed } from '../org/directory.js';
import { ShapeError, sameText } from '../shape.js';
import { type Extension, withoutUndefined } from './format.js';

/** An entry that names something already there changes it; any other is added. */
function overlay<T extends object>(
  base: T[],
  added: T[],
  same: (old: T, entry: T) => boolean,
  merge: (old: T, entry: T) => T,
): T[] {
  const result = [...base];
  for (const entry of added.map(withoutUndefined)) {
    const old = result.find((each) => same(each, entry));
    if (old) result[result.indexOf(old)] = merge(old, entry);
    else result.push(entry);
  }
  return result;
}

const sameName = (a: { name: string }, b: { name: string }): boolean => sameText(a.name, b.name);
const replaceKeys = <T>(old: T, entry: T): T => ({ ...old, ...entry });

function checkReferences({ users, groups, roles }: People): void {
  function roleNamed(name: string | undefined, holder: string): RoleSeed | undefined {
    const role = name === undefined ? undefined : roles.find((each) => sameText(each.name, name));
    if (name !== undefined && !role) throw new ShapeError(`${holder} names the role ${name}, which does not exist`);
    return role;
  }
  for (const user of users) roleNamed(user.role, `the user ${user.username}`);
  for (const start of roles) {
    const chain = new Set<RoleSeed>();
    for (let role: RoleSeed | undefined = start; role; role = roleNamed(role.parent, `the role ${role.name}`)) {
      if (chain.has(role)) throw new ShapeError(`the role ${role.name} is its own ancestor`);
      chain.add(role);
    }
  }
  for (const { name, members = [], ...held } of groups) {
    for (const role of [...(held.roles ?? []), ...(held.rolesAndSubordinates ?? [])])
      roleNamed(role, `the group ${name}`);
    const unknown = held.groups?.find((inner) => !groups.some((group) => sameText(group.name, inner)));
    if (unknown) throw new ShapeError(`the group ${name} names the group ${unknown}, which does not exist`);
    const stranger = members.find((member) => !users.some((user) => isSeedFor(user, member)));
    if (stranger) throw new ShapeError(`the group ${name} names the user ${stranger}, who does not exist`);
  }
}

export function extendPeople(base: People, { users, groups, roles }: Extension): People {
  const people = {
    users: overlay(
      base.users,
      users,
      (old, entry) => isSeedFor(old, entry.username),
      (old, entry) => ({
        ...old,
        ...entry,
        username: old.username,
        permissions: { ...old.permissions, ...entry.permissions },
      }),
    ),
    groups: overlay(base.groups, groups, sameName, replaceKeys),
    roles: overlay(base.roles, roles, sameName, replaceKeys),
  };
  checkReferences(people);
  return people;
}
