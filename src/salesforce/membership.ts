// Who is in which group and role. Groups and roles are read whole, and users only as they are asked for.
import { shortId } from '../core/address.js';
import { asText, type JsonObject, own } from '../core/json.js';
import { groupBy } from '../core/lists.js';
import { orDenied } from './errors.js';
import type { Org } from './org.js';
import { query, queryIn } from './soql.js';

export type UserSort = 'internal' | 'partner' | 'customer';

/** `sort` is undefined for a guest, a system user and the like. */
export type Member = {
  id: string;
  username: string;
  name?: string;
  email?: string;
  active: boolean;
  roleId?: string;
  sort?: UserSort;
};

export type Group = { name: string; type: string; relatedId?: string };

/** Every id here has 15 characters. */
export type Membership = {
  groups: Map<string, Group>;
  roleNames: Map<string, string>;
  /** By group: its users and groups. Undefined when this user may not read them. */
  members?: Map<string, string[]>;
  /** By role: the roles just below it. Undefined when this user may not read them. */
  subordinates?: Map<string, string[]>;
};

const SORTS: Record<string, UserSort> = {
  Standard: 'internal',
  PowerPartner: 'partner',
  CustomerSuccess: 'customer',
  PowerCustomerSuccess: 'customer',
  CspLitePortal: 'customer',
};

export const userTypesOf = (sort: string): string[] => Object.keys(SORTS).filter((type) => SORTS[type] === sort);

const idIn = (value: unknown): string => shortId(asText(value) ?? '');

export async function usersWith(org: Org, field: string, values: string[]): Promise<Member[]> {
  const select = 'SELECT Id, Username, Name, Email, IsActive, UserRoleId, UserType FROM User';
  return (await queryIn(org, select, field, values)).map((record) => ({
    id: String(record.Id),
    username: String(record.Username).toLowerCase(),
    name: asText(record.Name),
    email: asText(record.Email),
    active: record.IsActive !== false,
    roleId: asText(record.UserRoleId),
    sort: own(SORTS, String(record.UserType)),
  }));
}

function linked(records: JsonObject[] | undefined, from: string, to: string): Map<string, string[]> | undefined {
  const groups = records && groupBy(records, (record) => idIn(record[from]));
  return groups && new Map([...groups].map(([id, some]) => [id, some.map((record) => idIn(record[to]))]));
}

export function membershipOf(org: Org): Promise<Membership> {
  return org.cached('membership', async () => {
    const [groups = [], members, roles] = await Promise.all(
      [
        'SELECT Id, DeveloperName, Type, RelatedId FROM Group',
        'SELECT GroupId, UserOrGroupId FROM GroupMember',
        'SELECT Id, DeveloperName, ParentRoleId FROM UserRole',
      ].map((soql) => query(org, soql).catch(orDenied)),
    );
    const nameOf = ({ Id, DeveloperName }: JsonObject): string => asText(DeveloperName) ?? String(Id);
    return {
      groups: new Map(
        groups.map((group) => [
          idIn(group.Id),
          { name: nameOf(group), type: String(group.Type), relatedId: idIn(group.RelatedId) || undefined },
        ]),
      ),
      roleNames: new Map([
        ...groups.filter(({ Type }) => Type === 'Role').map((group) => [idIn(group.RelatedId), nameOf(group)] as const),
        ...(roles ?? []).map((role) => [idIn(role.Id), nameOf(role)] as const),
      ]),
      members: linked(members, 'GroupId', 'UserOrGroupId'),
      subordinates: linked(roles, 'ParentRoleId', 'Id'),
    };
  });
}
