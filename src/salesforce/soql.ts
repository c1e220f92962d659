import { asObject, asText, type JsonObject } from '../core/json.js';
import { unique } from '../core/lists.js';
import { orRefused } from './errors.js';
import { incomplete, listIn, type Org } from './org.js';

// The URL and headers of a request share 16,384 bytes.
const LONGEST_LIST = 11_000;
const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', "'": "\\'", '\\': '\\\\' };

export const quote = (text: string): string => `'${text.replace(/['\\\n\r\t]/g, (found) => ESCAPES[found] ?? found)}'`;

/** Every row of a query. A failed or short page is an error, never fewer rows. */
export function query<T = JsonObject>(org: Org, soql: string, read?: (record: JsonObject) => T): Promise<T[]> {
  return rowsAt(org, `/query?q=${encodeURIComponent(soql)}`, read);
}

/** The same, for rows that sfplan can do without: none when the org refuses. Each query is made once. */
export const queryIfAllowed = (org: Org, soql: string): Promise<JsonObject[]> =>
  org.cached(soql, async () => (await query(org, soql).catch(orRefused)) ?? []);

export const mayQuery = (org: Org, soql: string): Promise<boolean> => query(org, soql).catch(orRefused).then(Boolean);

/** Every row, with what is in the recycle bin. */
export const queryWithDeleted = (org: Org, soql: string): Promise<JsonObject[]> =>
  rowsAt(org, `/queryAll?q=${encodeURIComponent(soql)}`);

async function rowsAt<T = JsonObject>(org: Org, path: string, read?: (record: JsonObject) => T): Promise<T[]> {
  const rows: T[] = [];
  let page = asObject(await org.get(path));
  for (;;) {
    const records = listIn(page.records, 'a page of a query has no records');
    for (const record of records) rows.push(read ? read(record) : (record as T));
    if (page.done !== false) break;
    const next = asText(page.nextRecordsUrl) ?? incomplete('a query has more pages and no link to the next');
    page = asObject(await org.client.json('GET', next));
  }
  if (rows.length < Number(page.totalSize)) incomplete(`a query gave ${rows.length} of ${page.totalSize} rows`);
  return rows;
}

/** The rows whose `field` is one of `values`, in as many queries as the length of a URL demands. */
export async function queryIn(org: Org, select: string, field: string, values: string[]): Promise<JsonObject[]> {
  const lists: string[][] = [];
  let length = LONGEST_LIST;
  for (const value of unique(values).sort().map(quote)) {
    const size = encodeURIComponent(`${value},`).replaceAll("'", '%27').length;
    length += size;
    if (length > LONGEST_LIST) {
      lists.push([]);
      length = size;
    }
    lists.at(-1)?.push(value);
  }
  const pages = await Promise.all(lists.map((list) => query(org, `${select} WHERE ${field} IN (${list.join(',')})`)));
  return pages.flat();
}

/** Milliseconds of a timestamp as Salesforce writes it, `2026-01-31T09:00:00.000+0000`. */
export const timeOf = (stamp: string | undefined): number =>
  Date.parse((stamp ?? '').replace(/([+-]\d\d)(\d\d)$/, '$1:$2'));
