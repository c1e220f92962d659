import { shortId } from '../core/address.js';
import type { Directory } from '../core/directory.js';
import type { Row } from '../core/kind.js';
import type { Kind } from '../kinds/kind.js';
import type { Org } from '../salesforce/org.js';

const ROWS_IN_A_PAGE = 2000;
const IDS_IN_A_QUERY = 400;

/** The rows of these ids as they are now, by short id: asked for by id, or from a whole listing where that takes fewer calls. */
export async function freshRows(org: Org, directory: Directory, kind: Kind, ids: string[]): Promise<Map<string, Row>> {
  const pages = Math.ceil((directory.rows(kind.name).length + ids.length) / ROWS_IN_A_PAGE);
  const isListCheaper = !kind.listsOnlyWanted && pages < Math.ceil(ids.length / IDS_IN_A_QUERY);
  const rows = ids.length === 0 ? [] : await (isListCheaper ? kind.list(org, []) : kind.find?.(org, ids));
  return new Map(rows?.map((row) => [shortId(row.id), row]));
}
