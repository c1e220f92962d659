// Users, public groups and roles. An org can hold a million users, so only those that are mentioned are read.
import { type PeopleType, type Ref, shortId } from '../core/address.js';
import { SfplanError } from '../core/diagnostics.js';
import { asText, type JsonObject } from '../core/json.js';
import { unique } from '../core/lists.js';
import { inWords } from '../core/words.js';
import { didYouMean } from '../text/suggest.js';
import { PERMISSION_LABELS } from './caller.js';
import { orRefused } from './errors.js';
import type { Org } from './org.js';
import { query, queryIn } from './soql.js';

export type Person = { type: PeopleType; id: string; name: string; active: boolean };

export type People = ReturnType<typeof people>;

const TABLES = {
  user: { select: 'SELECT Id, Username, IsActive FROM User', name: 'Username', prefix: '005' },
  group: { select: 'SELECT Id, DeveloperName, Type, RelatedId FROM Group', name: 'DeveloperName', prefix: '00G' },
  role: { select: 'SELECT Id, DeveloperName FROM UserRole', name: 'DeveloperName', prefix: '00E' },
};
const TYPES = Object.keys(TABLES) as PeopleType[];

// Queues, roles and territories have Group rows too, which can share a public group's name.
const isNamedGroup = (record: JsonObject): boolean => ['Regular', 'ChannelProgramGroup'].includes(String(record.Type));

const asRoles = (groups: JsonObject[]): JsonObject[] =>
  groups
    .filter(({ RelatedId }) => asText(RelatedId)?.startsWith(TABLES.role.prefix))
    .map(({ RelatedId, DeveloperName }) => ({ Id: RelatedId, DeveloperName }));

export const peopleOf = (org: Org): Promise<People> => org.cached('people', async () => people(org));

function people(org: Org) {
  const byName = new Map<string, Person>();
  const byId = new Map<string, Person>();
  const roleOfGroup = new Map<string, string>();
  const asked = new Map<string, Promise<void>>();
  let rolesAreHidden = false;
  const nameKey = (type: string, name: string): string => `${type}/${name.toLowerCase()}`;

  function remember(type: PeopleType, record: JsonObject): void {
    const [id, name, related] = [String(record.Id), asText(record[TABLES[type].name]), asText(record.RelatedId)];
    if (type === 'group' && related?.startsWith(TABLES.role.prefix)) roleOfGroup.set(shortId(id), related);
    if (name === undefined || (type === 'group' && !isNamedGroup(record))) return;
    const person = { type, id, name: type === 'user' ? name.toLowerCase() : name, active: record.IsActive !== false };
    byName.set(nameKey(type, name), person);
    byId.set(shortId(id), person);
  }

  /** Without the permission to read UserRole, each role's own Group gives its id and name. */
  async function read(type: PeopleType, field: string, values: string[]): Promise<JsonObject[]> {
    const direct = (): Promise<JsonObject[]> => queryIn(org, TABLES[type].select, field, values);
    if (type !== 'role') return direct();
    const records = rolesAreHidden ? undefined : await direct().catch(orRefused);
    if (records) return records;
    rolesAreHidden = true;
    return asRoles(await queryIn(org, TABLES.group.select, field === 'Id' ? 'RelatedId' : field, values));
  }

  /** Names to suggest in place of a mistyped one. */
  function someNames(type: PeopleType): Promise<string[]> {
    const groupType = { group: 'Regular', role: rolesAreHidden && 'Role', user: undefined }[type];
    const select = groupType ? `${TABLES.group.select} WHERE Type = '${groupType}'` : TABLES[type].select;
    return org.cached(`names of ${type}`, async () =>
      (await query(org, `${select} LIMIT 2000`)).flatMap((record) => asText(record[TABLES[type].name]) ?? []),
    );
  }

  /** A role that no Group names may exist all the same, so it cannot be called unknown. */
  async function requireRoles(names: string[]): Promise<void> {
    const missing = rolesAreHidden ? unique(names).filter((name) => !byName.has(nameKey('role', name))) : [];
    if (missing.length === 0) return;
    const hint = didYouMean(String(missing[0]), await someNames('role'));
    const message = `${org.user.username} cannot find the role ${inWords(missing, 'or')}, and may not read the org's roles. That takes the permission "${PERMISSION_LABELS.ViewRoles}".${hint}`;
    throw new SfplanError('missing-permission', message);
  }

  async function load(type: PeopleType, field: string, values: string[]): Promise<void> {
    const key = (value: string): string => `${type}.${field}=${value}`;
    const fresh = values.filter((value) => !asked.has(key(value)));
    const reading = read(type, field, fresh).then(
      (records) => {
        for (const record of records) remember(type, record);
      },
      (thrown) => {
        for (const value of fresh) asked.delete(key(value));
        throw thrown;
      },
    );
    for (const value of fresh) asked.set(key(value), reading);
    await Promise.all(new Set(values.map((value) => asked.get(key(value)))));
  }

  function loadById(type: PeopleType, ids: string[]): Promise<void> {
    const unknown = ids.filter((id) => id.startsWith(TABLES[type].prefix) && !byId.has(shortId(id)));
    return load(type, 'Id', unknown);
  }

  remember('user', { Id: org.user.id, Username: org.user.username });
  return {
    async loadNames(refs: Ref[]): Promise<void> {
      const unknown = refs.filter((ref) => !byName.has(nameKey(ref.type, ref.name)));
      const namesOf = (type: PeopleType): string[] => unknown.filter((ref) => ref.type === type).map((ref) => ref.name);
      await Promise.all(TYPES.map((type) => load(type, TABLES[type].name, namesOf(type))));
      await requireRoles(namesOf('role'));
    },
    async loadIds(ids: string[]): Promise<void> {
      await Promise.all(TYPES.map((type) => loadById(type, ids)));
      const roleIds = ids.flatMap((id) => roleOfGroup.get(shortId(id)) ?? []);
      await loadById('role', roleIds);
    },
    named: (type: PeopleType, name: string) => byName.get(nameKey(type, name)),
    /** A role's own Group counts as the role. */
    withId: (id: string) => byId.get(shortId(roleOfGroup.get(shortId(id)) ?? id)),
    someNames,
  };
}
