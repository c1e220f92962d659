import type { KindName } from '../../core/address.js';
import type { Org } from '../../salesforce/org.js';
import { query, quote } from '../../salesforce/soql.js';

/** How many reports or dashboards, and subfolders, a folder holds right now. */
export async function folderContents(org: Org, kind: KindName, id: string): Promise<number> {
  const items = kind === 'report-folder' ? 'Report WHERE OwnerId' : 'Dashboard WHERE FolderId';
  const found = await Promise.all(
    [items, 'Folder WHERE ParentId'].map((from) => query(org, `SELECT Id FROM ${from} = ${quote(id)}`)),
  );
  return found.flat().length;
}
