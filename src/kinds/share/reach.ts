// Whom a share reaches, through nested groups, roles and subordinates, and by which way.
import { idOf, shortId } from '../../core/address.js';
import { own } from '../../core/json.js';
import { parseRecipient, RECIPIENTS } from '../../core/shares.js';
import { PERMISSION_LABELS } from '../../salesforce/caller.js';
import {
  type Member,
  type Membership,
  membershipOf,
  type UserSort,
  usersWith,
  userTypesOf,
} from '../../salesforce/membership.js';
import type { Org } from '../../salesforce/org.js';

export type Reach = {
  /** By user id, role id, `ROLE_ID internal` or sort of user: the groups and roles that lead there, outermost first. */
  ways: Map<string, string[]>;
  /** What could not be followed. It may reach others. */
  gaps: string[];
};

/** Share types and Group types that mean every user of one sort. */
const EVERYONE: Record<string, UserSort> = {
  organization: 'internal',
  allPrmUsers: 'partner',
  allCspUsers: 'customer',
  Organization: 'internal',
  PRMOrganization: 'partner',
  AllCustomerPortal: 'customer',
};

const LISTS_MEMBERS = ['Regular', 'Queue', 'ChannelProgramGroup'];

function follow({ groups, members, roleNames, subordinates }: Membership, type: string, id: string): Reach {
  const { ways, gaps }: Reach = { ways: new Map(), gaps: [] };
  const seen = new Set<string>();
  const reach = (key: string, way: string[]): void => void (ways.has(key) || ways.set(key, way));

  /** `type` is a share's or a Group's: they name a role's reach alike. */
  function addRole(roleId: string, type: string, way: string[]): void {
    const name = roleNames.get(roleId) ?? roleId;
    if (!/subordinates/i.test(type)) {
      reach(roleId, [...way, `role ${name}`]);
      return;
    }
    const isInternal = /internal/i.test(type);
    const top = [...way, `role ${name} and ${isInternal ? 'internal ' : ''}subordinates`];
    if (!subordinates)
      gaps.push(`The roles below ${name} cannot be read without the permission "${PERMISSION_LABELS.ViewRoles}".`);
    const roles = new Set([roleId]);
    for (const role of roles) {
      reach(isInternal ? `${role} internal` : role, role === roleId ? top : [...top, `role ${roleNames.get(role)}`]);
      for (const below of subordinates?.get(role) ?? []) roles.add(below);
    }
  }

  // Breadth first, so that the way that is kept is the shortest.
  const queue: [id: string, way: string[]][] = [[id, []]];
  for (const [next, way] of queue) {
    if (seen.has(next)) continue;
    seen.add(next);
    const group = groups.get(next);
    const sort = own(EVERYONE, group?.type ?? '');
    if (next.startsWith('005')) reach(next, way);
    else if (next.startsWith('00E')) addRole(next, type, way);
    else if (group?.relatedId?.startsWith('00E')) addRole(group.relatedId, group.type, way);
    else if (sort) reach(sort, [...way, `all ${sort} users`]);
    else if (group && members && LISTS_MEMBERS.includes(group.type))
      for (const member of members.get(next) ?? []) queue.push([member, [...way, `group ${group.name}`]]);
    else
      gaps.push(`The members of ${group ? `the ${group.type} group ${group.name}` : `group ${next}`} cannot be read.`);
  }
  return { ways, gaps };
}

/** `recipient` is a share's, with its name as an id: `group:id:00G…`, or `organization`. */
export async function reachOf(org: Org, recipient: string): Promise<Reach> {
  const { type, name = '' } = parseRecipient(recipient);
  const [sort, id] = [own(EVERYONE, type), shortId(idOf(name))];
  if (sort) return { ways: new Map([[sort, [`all ${sort} users`]]]), gaps: [] };
  if (!own(RECIPIENTS, type)) return { ways: new Map(), gaps: [`sfplan cannot follow a share of type ${type}.`] };
  if (RECIPIENTS[type]?.refers === 'user') return { ways: new Map([[id, []]]), gaps: [] };
  return org.cached(`reach of ${type} ${id}`, async () => follow(await membershipOf(org), type, id));
}

/** The way by which it reaches this user: empty if it names them, and undefined if it does not reach them. */
export function wayTo({ ways }: Reach, { id, roleId = '', sort }: Member): string[] | undefined {
  const role = shortId(roleId);
  return ways.get(shortId(id)) ?? ways.get(role) ?? ways.get(`${role} ${sort}`) ?? ways.get(sort ?? '');
}

/** The active users whom any of these may reach. `wayTo` says which does. */
export async function usersReached(org: Org, reaches: Reach[]): Promise<Member[]> {
  const keys = reaches.flatMap(({ ways }) => [...ways.keys()]);
  const ids = (prefix: string): string[] => keys.filter((key) => key.startsWith(prefix)).map(shortId);
  const found = await Promise.all([
    usersWith(org, 'Id', ids('005')),
    usersWith(org, 'UserRoleId', ids('00E')),
    usersWith(org, 'UserType', keys.flatMap(userTypesOf)),
  ]);
  return [...new Map(found.flat().map((user) => [user.id, user])).values()].filter(({ active }) => active);
}
