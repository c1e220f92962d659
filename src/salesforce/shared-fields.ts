import { asObject, asObjects, asText, isObject, mapValues, own } from '../core/json.js';
import { unique } from '../core/lists.js';
import { incomplete, type Org, route } from './org.js';

/** Columns that can stand for one another behind one dashboard filter. */
export type SharedField = { dataType: string; columns: { type: string; name: string; label: string }[] };

export async function sharedFields(org: Org, [id = '', ...intersectWith]: string[]): Promise<SharedField[]> {
  const answer = asObject(await org.send('POST', route`/analytics/reports/${id}/fields`, { intersectWith }));
  if (!isObject(answer.displayGroups)) incomplete('the shared fields have no displayGroups');
  const described = mapValues(answer.displayGroups, (groups) =>
    Object.fromEntries(asObjects(groups).flatMap(({ columns }) => Object.entries(asObject(columns)))),
  );
  const field = (members: [type: string, name: string][]): SharedField => {
    const infos = members.map(([type, name]) => asObject(own(own(described, type), name)));
    return {
      dataType: unique(infos.flatMap(({ dataType }) => asText(dataType) ?? [])).join(', '),
      columns: members.map(([type, name], i) => ({ type, name, label: asText(infos[i]?.label) ?? name })),
    };
  };
  const equivalents = asObjects(answer.equivalentFields).map((byType) =>
    Object.entries(byType).flatMap(([type, columns]) =>
      asObjects(columns).map(({ name }): [string, string] => [type, String(name)]),
    ),
  );
  // A group comes once for each of its members, in another order each time.
  const distinct = new Map(equivalents.map((members) => [members.map(String).sort().join(), members]));
  if (distinct.size > 0) return [...distinct.values()].map(field);
  // Reports of one type need no equivalents: they share every column.
  const [only, ...others] = Object.entries(described);
  return only && others.length === 0 ? Object.keys(only[1]).map((name) => field([[only[0], name]])) : [];
}
