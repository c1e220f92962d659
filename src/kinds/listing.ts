// Listing reports, dashboards or folders with SOQL, and telling a managed package's from the org's own.
import { sameId, shortId } from '../core/address.js';
import { asText, type JsonObject } from '../core/json.js';
import type { Row } from '../core/kind.js';
import { sameName } from '../core/words.js';
import { hasPermission, ownNamespace } from '../salesforce/caller.js';
import { isRefusal, orDenied, orRefused } from '../salesforce/errors.js';
import type { Org } from '../salesforce/org.js';
import { query, queryIn, quote } from '../salesforce/soql.js';

export type Table = {
  object: 'Report' | 'Dashboard' | 'Folder';
  labelField: string;
  holderField: string;
  /** Further fields to select, and what they add to a row. */
  fields?: string;
  more?(record: JsonObject): Partial<Row>;
};

/** Runs a query that begins with `select`. */
type Ask = (select: string) => Promise<JsonObject[]>;

const FIELDS = 'Id, DeveloperName, LastModifiedDate, LastModifiedById';

/** A record has no NamespacePrefix key when this user may not read that field. */
async function recordsOf(org: Org, table: Table, ask: Ask): Promise<JsonObject[]> {
  const { object, labelField, holderField, fields } = table;
  const select = (...extra: string[]): string =>
    `SELECT ${[FIELDS, ...extra, labelField, holderField, fields].filter(Boolean).join(', ')} FROM ${object}`;
  const hidden = await hiddenPrefixes(org);
  if (hidden.has(object)) return ask(select());
  return ask(select('NamespacePrefix')).catch(async (thrown) => {
    if (!isRefusal(thrown) || !(thrown.errorCode === 'INVALID_FIELD' || /NamespacePrefix/.test(thrown.message)))
      throw thrown;
    const records = await ask(select());
    hidden.add(object);
    return records;
  });
}

/** The objects whose NamespacePrefix the org refused. It takes Customize Application. */
const hiddenPrefixes = (org: Org): Promise<Set<string>> => org.cached('hidden prefixes', async () => new Set<string>());

/** The prefix of each folder that has one, by id. */
function folderPrefixes(org: Org): Promise<Map<string, string | undefined>> {
  return org.cached('folder prefixes', async () => {
    const soql = 'SELECT Id, NamespacePrefix FROM Folder WHERE NamespacePrefix != null';
    const folders = (await query(org, soql).catch(orRefused)) ?? [];
    return new Map(folders.map(({ Id, NamespacePrefix }) => [shortId(String(Id)), asText(NamespacePrefix)]));
  });
}

/** An org with a namespace puts it on what is saved there. So a shared item that this user saved, with none, shows that it has none. */
const provesNoNamespace = (org: Org, { object, holderField }: Table, record: JsonObject): boolean =>
  object !== 'Folder' &&
  record.NamespacePrefix === null &&
  sameId(asText(record.LastModifiedById), org.user.id) &&
  !asText(record[holderField])?.startsWith('005');

/** Where the prefix is hidden, an item counts as its folder's package's, and any other is marked `mayBePackaged`. */
async function rowsOf(org: Org, table: Table, ask: Ask): Promise<Row[]> {
  const reading = recordsOf(org, table, ask);
  // Listings run side by side, and any one of them can spare the others a query of Organization.
  const proofs = await org.cached('no namespace', async (): Promise<Promise<boolean>[]> => []);
  proofs.push(
    reading.then(
      (records) => records.some((record) => provesNoNamespace(org, table, record)),
      () => false,
    ),
  );
  const records = await reading;
  const isHidden = (await hiddenPrefixes(org)).has(table.object);
  const byFolder = isHidden && records.length > 0 ? await folderPrefixes(org) : undefined;
  const prefixOf = (record: JsonObject): string | undefined =>
    byFolder ? byFolder.get(shortId(asText(record[table.holderField]) ?? '')) : asText(record.NamespacePrefix);
  const mayHaveOwn = records.some(prefixOf) && !(await Promise.all(proofs)).includes(true);
  const own = mayHaveOwn ? await ownNamespace(org) : undefined;

  return records.map((record) => {
    const [prefix, name] = [prefixOf(record), asText(record.DeveloperName) ?? ''];
    const packaged = prefix !== undefined && !sameName(prefix, own);
    return {
      id: String(record.Id),
      name: packaged ? `${prefix}__${name}` : name,
      alias: prefix && !packaged ? `${prefix}__${name}` : undefined,
      label: asText(record[table.labelField]) ?? '',
      holderId: asText(record[table.holderField]),
      packaged,
      mayBePackaged: (isHidden && !packaged) || undefined,
      modifiedAt: asText(record.LastModifiedDate),
      modifiedBy: asText(record.LastModifiedById),
      ...table.more?.(record),
    };
  });
}

export const listRows = (org: Org, table: Table, where?: string): Promise<Row[]> =>
  rowsOf(org, table, (select) => query(org, where ? `${select} WHERE ${where}` : select));

/** The rows in other people's private folders. Undefined without Manage All Private Reports and Dashboards. */
export async function listOthersPrivate(org: Org, table: Table): Promise<Row[] | undefined> {
  const isAllowed = await hasPermission(org, 'ManagePvtRptsAndDashbds');
  if (isAllowed === false) return undefined;
  const listing = rowsOf(org, table, (select) => query(org, `${select} USING SCOPE allPrivate`));
  const rows = await (isAllowed ? listing : listing.catch(orDenied));
  return rows?.filter(({ holderId }) => !sameId(holderId, org.user.id));
}

export const findRows = (org: Org, table: Table, ids: string[]): Promise<Row[]> =>
  rowsOf(org, table, (select) => queryIn(org, select, 'Id', ids));

/** The rows with this label, each with its creator: its last editor may be somebody else by now. */
export function rowsLabelled(org: Org, table: Table, label: string): Promise<Row[]> {
  const withCreator: Table = {
    ...table,
    fields: [table.fields, 'CreatedById'].filter(Boolean).join(', '),
    more: (record) => ({ ...table.more?.(record), createdBy: asText(record.CreatedById) }),
  };
  return listRows(org, withCreator, `${table.labelField} = ${quote(label.trim())}`);
}
