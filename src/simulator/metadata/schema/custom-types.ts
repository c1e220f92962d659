import type { Org } from '../../org/org.js';
import { byName, type Cells, type Column, isTemporal, type ReportType, type Row } from '../../reports/report-type.js';
import { blankType } from '../../sample/report-types.js';
import type { CustomType } from '../records.js';
import { child, children, type Element, flagOf, textOf } from '../xml/element.js';
import { holderOf, own, sampleField, sampleObject } from './objects.js';

/** One of a custom type's objects. Its path is how XML names it: `Account`, then `Account.Cases`. */
export interface Table {
  path: string;
  object: string;
  /** False where the sample org lacks the object or the relationship. */
  known: boolean;
  outer: boolean;
  lookupToParent?: string;
}

const CATEGORIES: Record<string, string> = {
  accounts: 'Accounts & Contacts',
  opportunities: 'Opportunities',
  cases: 'Customer Support Reports',
};

const guessObject = (relationship: string): string =>
  relationship
    .replace(/ies(?=(__r)?$)/, 'y')
    .replace(/s(?=(__r)?$)/, '')
    .replace(/__r$/, '__c');

export function tablesOf(xml: Element): Table[] {
  const base = textOf(xml, 'baseObject') ?? '';
  let table: Table = { path: base, object: base, known: sampleObject(base) !== undefined, outer: false };
  const tables = [table];
  for (let join = child(xml, 'join'); join; join = child(join, 'join')) {
    const relationship = textOf(join, 'relationship') ?? '';
    const found = own(sampleObject(table.object)?.children, relationship);
    table = {
      path: `${table.path}.${relationship}`,
      object: found?.object ?? guessObject(relationship),
      known: found !== undefined,
      outer: flagOf(join, 'outerJoin') ?? false,
      lookupToParent: found?.lookup,
    };
    tables.push(table);
  }
  return tables;
}

export interface TypeField {
  table: string;
  field: string;
  label: string | undefined;
  isDefault: boolean;
}

export const fieldsOfType = (xml: Element): TypeField[] =>
  children(xml, 'sections')
    .flatMap((section) => children(section, 'columns'))
    .map((column) => ({
      table: textOf(column, 'table') ?? '',
      field: textOf(column, 'field') ?? '',
      label: textOf(column, 'displayNameOverride'),
      isDefault: flagOf(column, 'checkedByDefault') ?? false,
    }));

export const xmlNameOf = ({ table, field }: TypeField): string => `${table}$${field}`;

function restName({ switches }: Org, tables: Table[], entry: TypeField): string {
  if (switches.customColumnSpelling === 'asXml') return xmlNameOf(entry);
  const object = tables.find(({ path }) => path === entry.table)?.object ?? entry.table;
  const isAmbiguous = tables.filter((table) => table.object === object).length > 1;
  const isLookup = own(sampleObject(object)?.lookups, entry.field) !== undefined;
  const owner = switches.customColumnSpelling === 'path' || isAmbiguous ? entry.table : object;
  return `${owner}.${entry.field}${isLookup && switches.customLookupSpelling === 'name' ? '.Name' : ''}`;
}

/** The sample records of each table, joined by name, with cells under the XML's column names. */
function joinedRows([table, ...below]: Table[], today: string): Row[] {
  const object = sampleObject(table?.object);
  if (!table || !object) return [];
  const [next] = below;
  const childRows = joinedRows(below, today);
  return (holderOf(object)?.rows(today) ?? []).flatMap(({ owner, cells: source }) => {
    const cells: Cells = Object.fromEntries(
      Object.entries(object.fields).map(([field, column]) => [`${table.path}$${field}`, source[column] ?? null]),
    );
    const matches = childRows.filter(
      (row) => row.cells[`${next?.path}$${next?.lookupToParent}`] === cells[`${table.path}$Name`],
    );
    if (matches.length > 0) return matches.map((row) => ({ owner, cells: { ...cells, ...row.cells } }));
    return !next || next.outer ? [{ owner, cells }] : [];
  });
}

/** A custom type as REST shows it. */
export function restType(org: Org, { developerName, xml }: CustomType): ReportType {
  const tables = tablesOf(xml);
  const fields = fieldsOfType(xml);
  const columns = fields.map((entry): Column & { xmlName: string } => {
    const known = sampleField(tables.find(({ path }) => path === entry.table)?.object, entry.field);
    const label = entry.label ?? known?.label ?? entry.field;
    return { type: 'string', ...known, label, name: restName(org, tables, entry), xmlName: xmlNameOf(entry) };
  });
  const blank = blankType(`${developerName}__c`);
  return {
    ...blank,
    label: textOf(xml, 'label') ?? developerName,
    category: own(CATEGORIES, textOf(xml, 'category') ?? '') ?? 'Other Reports',
    scopes: [...new Set([org.switches.customTypeScope, ...blank.scopes])],
    inDevelopment: !flagOf(xml, 'deployed'),
    columns: byName(columns),
    restNames: new Map(columns.map(({ xmlName, name }) => [xmlName, name])),
    defaultColumns: columns.filter((_, index) => fields[index]?.isDefault).map(({ name }) => name),
    dateColumn: columns.find(({ type }) => isTemporal(type))?.name,
    ownerColumn: columns.find(({ xmlName }) => xmlName === `${tables[0]?.path}$Owner`)?.name,
    rows: (today) =>
      joinedRows(tables, today).map(({ owner, cells }) => ({
        owner,
        cells: Object.fromEntries(columns.map(({ name, xmlName }) => [name, cells[xmlName] ?? null])),
      })),
  };
}
