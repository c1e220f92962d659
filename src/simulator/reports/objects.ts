// Describes of the objects that cross filters can name.
import { type Call, notFound, ok, type Reply, type Routes } from '../api.js';
import { labelOf } from '../org/locale.js';
import type { Org } from '../org/org.js';
import { byName, type Column } from './report-type.js';

// The lookups of the sample objects. Those of an object that a project adds are not known.
const LOOKUPS = new Map([
  ['Task', ['What', 'Who', 'Account']],
  ['Event', ['What', 'Who', 'Account']],
  ['Contact', ['Account']],
  ['Opportunity', ['Account']],
]);

/** What reports call Activity is two objects. */
function relatedObjects({ reportTypes }: Org): Map<string, Column[]> {
  const objects = new Map<string, Column[]>();
  for (const [related, columns] of [...reportTypes.values()].flatMap((type) => [...type.related])) {
    for (const name of related === 'Activity' ? ['Task', 'Event'] : [related])
      objects.set(name, [...byName([...(objects.get(name) ?? []), ...columns.values()]).values()]);
  }
  return objects;
}

function describeObject({ org }: Call, name: string): Reply {
  const columns = relatedObjects(org).get(name);
  if (!columns) throw notFound();
  const fields = columns.map((column) => ({
    name: column.name,
    label: column.label,
    type: column.type,
    relationshipName: null,
    picklistValues: (column.values ?? []).map((value) => ({ active: true, label: labelOf(org, value), value })),
  }));
  const lookups = (LOOKUPS.get(name) ?? []).map((relationshipName) => ({
    name: `${relationshipName}Id`,
    label: `${relationshipName} ID`,
    type: 'reference',
    relationshipName,
    picklistValues: [],
  }));
  return ok({ name, label: name, fields: [...fields, ...lookups] });
}

export const objectRoutes: Routes = {
  'GET /sobjects': ({ org }) =>
    ok({ sobjects: [...relatedObjects(org).keys()].map((name) => ({ name, label: name })) }),
  'GET /sobjects/*/describe': describeObject,
};
