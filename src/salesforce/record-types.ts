import { asTexts } from '../core/json.js';
import { orRefused } from './errors.js';
import type { Org } from './org.js';
import { query } from './soql.js';

export const isRecordTypeColumn = (column: string): boolean => /record_?type/i.test(column);

/** For each record type, every way that a filter might name it. Which one an org answers with is not on record. */
export function recordTypeNames(org: Org): Promise<string[][]> {
  return org.cached('record types', async () => {
    const records = await query(org, 'SELECT Id, Name, DeveloperName, SobjectType FROM RecordType').catch(orRefused);
    return (records ?? []).map(({ Id, Name, DeveloperName, SobjectType }) =>
      asTexts([Id, String(Id).slice(0, 15), Name, DeveloperName, `${SobjectType}.${DeveloperName}`]),
    );
  });
}
