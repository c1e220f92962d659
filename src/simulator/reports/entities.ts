// Which field of which object a column is, as a report type's describe says it.
import { tablesOf } from '../metadata/schema/custom-types.js';
import { own, sampleObject } from '../metadata/schema/objects.js';
import type { Org } from '../org/org.js';
import type { Json } from '../shape.js';
import type { Column, ReportType } from './report-type.js';

const HELD_IN_STANDARD_TYPES = ['Opportunity', 'Account', 'Delivery__c'];

/** The parts of an address share one `entityColumnName`. */
const compoundOf = (field: string): string => field.replace(/^(Billing|Shipping)(Street|City|State)$/, '$1Address');

/** An object, and the names that lead from it to the column's field: [Opportunity, Account, Industry]. */
function standardPath(type: ReportType, { name }: Column): string[] | undefined {
  const fieldFor = (object: string): string | undefined =>
    Object.entries(sampleObject(object)?.fields ?? {}).find(([, column]) => column === name)?.[0];
  const base = HELD_IN_STANDARD_TYPES.find((object) => sampleObject(object)?.recordsIn === type.name);
  const [direct, ofAccount] = [base && fieldFor(base), base === 'Opportunity' && fieldFor('Account')];
  if (base && direct) return [base, direct];
  if (ofAccount) return ['Opportunity', 'Account', ofAccount];
  return /^\w+\.\w*[a-z]\w*$/.test(name) ? name.split('.') : undefined;
}

function customPath(org: Org, type: ReportType, xmlName: string): string[] | undefined {
  const [table, field = ''] = xmlName.split('$');
  const saved = org.customTypes.all().find(({ developerName }) => `${developerName}__c` === type.name);
  const object = saved && tablesOf(saved.xml).find(({ path }) => path === table)?.object;
  return object ? [object, ...field.split('.')] : undefined;
}

/** Empty for a column that is no field, such as AGE, or whose object the sample org does not know. */
export function entityNames(org: Org, type: ReportType, column: Column): Json {
  const [start, ...names] = (column.xmlName ? customPath(org, type, column.xmlName) : standardPath(type, column)) ?? [];
  const targetOf = (object: string | undefined, lookup: string): string | undefined =>
    own(sampleObject(object)?.lookups, lookup);
  // A lookup's column shows the name of the record that it leads to.
  const steps = names.reduce(targetOf, start) ? [...names, 'Name'] : names;
  const object = steps.slice(0, -1).reduce(targetOf, start);
  if (!object) return {};
  return {
    entityColumnName: `${object}.${compoundOf(steps.at(-1) ?? '')}`,
    fullyQualifiedName: [start, ...steps].join('.'),
  };
}
