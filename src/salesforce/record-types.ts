import { asText } from '../core/json.js';
import type { Org } from './org.js';
import { queryIfAllowed } from './soql.js';

export type RecordType = { id: string; object: string; name: string; label: string };

/** RECORDTYPE, ACCOUNT_RECORDTYPE or Case.RecordTypeId, but not a custom field such as Old_Record_Type__c. */
export const isRecordTypeColumn = (column: string): boolean => /(^|[._$])record_?type(_?id|\.name)?$/i.test(column);

/** Empty when the org will not list them. */
export async function recordTypes(org: Org): Promise<RecordType[]> {
  const records = await queryIfAllowed(org, 'SELECT Id, Name, DeveloperName, SobjectType FROM RecordType');
  return records.map(({ Id, Name, DeveloperName, SobjectType }) => ({
    id: String(Id),
    object: String(SobjectType),
    name: String(DeveloperName),
    label: asText(Name) ?? '',
  }));
}
