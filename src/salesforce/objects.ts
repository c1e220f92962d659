// The objects that cross filters name. A report type does not describe them.
import { asObject, asObjects, asText, asTexts } from '../core/json.js';
import { isGone, orRefused } from './errors.js';
import { type Org, route } from './org.js';

export type ObjectField = {
  name: string;
  /** What a lookup is called without its Id: Account for AccountId. */
  relationship?: string;
  dataType: string;
  /** For each picklist value, its API name and its label. */
  values: string[][];
};

/** Undefined when the user can see no such object. Empty when the org will not say what fields it has. */
export async function objectFields(org: Org, name: string): Promise<ObjectField[] | undefined> {
  // Reports treat tasks and events as one object.
  if (name === 'Activity')
    return (await Promise.all([objectFields(org, 'Task'), objectFields(org, 'Event')])).flatMap((some) => some ?? []);
  return org.cached(`object ${name}`, async () => {
    try {
      return asObjects(asObject(await org.get(route`/sobjects/${name}/describe`)).fields).map((field) => ({
        name: String(field.name),
        relationship: asText(field.relationshipName),
        dataType: asText(field.type)?.toLowerCase() ?? '',
        values: asObjects(field.picklistValues).map(({ value, label }) => asTexts([value, label])),
      }));
    } catch (thrown) {
      return isGone(thrown) ? undefined : (orRefused(thrown) ?? []);
    }
  });
}

export function objectNames(org: Org): Promise<string[]> {
  return org.cached('objects', async () => {
    const { sobjects } = asObject(await org.get('/sobjects').catch(orRefused));
    return ['Activity', ...asTexts(asObjects(sobjects).map(({ name }) => name))];
  });
}
