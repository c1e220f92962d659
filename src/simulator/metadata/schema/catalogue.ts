import { createDirectory, type People } from '../../org/directory.js';
import type { Org } from '../../org/org.js';
import { byName, type Column, isTemporal, type ReportType } from '../../reports/report-type.js';
import { blankType } from '../../sample/report-types.js';
import type { Adopted, AdoptedType, CustomType } from '../records.js';
import { restType } from './custom-types.js';

export function customTypeNamed(org: Org, developerName: string): CustomType | undefined {
  return org.customTypes.find('name', developerName.toLowerCase())[0];
}

export function adoptedType(org: Org, name: string): AdoptedType | undefined {
  const record = org.adopted.get(`reportType ${name}`);
  return record?.kind === 'reportType' ? record : undefined;
}

/** REST's name for a column of a standard type. */
export const standardName = ({ switches }: Org, xmlName: string): string =>
  switches.foreignKeySpelling === 'same' ? xmlName : xmlName.replace(/^FK_\$/, 'FK_');

const plainColumn = (name: string): Column => ({ name, label: name, type: 'string' });

function withAdopted(org: Org, type: ReportType, { columns, scopes, related }: AdoptedType): ReportType {
  const all = new Map(type.columns);
  for (const [xmlName, dataType] of Object.entries(columns)) {
    const name = type.restNames?.get(xmlName) ?? standardName(org, xmlName);
    all.set(name, { ...(all.get(name) ?? plainColumn(name)), xmlName, type: dataType });
  }
  const relatedColumns = Object.entries(related).map(
    ([object, names]) =>
      [object, new Map([...byName(names.map(plainColumn)), ...(type.related.get(object) ?? [])])] as const,
  );
  return {
    ...type,
    columns: all,
    defaultColumns: type.defaultColumns.length > 0 ? type.defaultColumns : [...all.keys()].slice(0, 1),
    dateColumn: type.dateColumn ?? [...all.values()].find((column) => isTemporal(column.type))?.name,
    scopes: [...new Set([...type.scopes, ...scopes])],
    related: new Map([...type.related, ...relatedColumns]),
  };
}

/** Brings REST's entry for one report type up to date with what has been deployed and adopted. */
export function refreshType(org: Org, name: string): void {
  const custom = name.endsWith('__c') ? customTypeNamed(org, name.slice(0, -'__c'.length)) : undefined;
  const base = custom ? restType(org, custom) : org.builtInTypes.get(name);
  const adopted = adoptedType(org, name);
  if (adopted) org.reportTypes.set(name, withAdopted(org, base ?? blankType(name), adopted));
  else if (base) org.reportTypes.set(name, base);
  else org.reportTypes.delete(name);
}

export function adopt(org: Org, record: Adopted): void {
  org.adopted.put(record);
  if (record.kind === 'reportType') {
    refreshType(org, record.name);
    return;
  }
  const people: People = {
    users: record.kind === 'user' ? [{ username: record.name, portal: record.portal }] : [],
    groups: record.kind === 'group' ? [record] : [],
    roles: record.kind === 'role' ? [record] : [],
  };
  const added = createDirectory(people, org.memory.directorySeed);
  // The project's extension may have gained the same name since.
  for (const user of added.users.all()) if (!org.users.get(user.id)) org.users.put(user);
  for (const group of added.groups.all()) if (!org.groups.get(group.id)) org.groups.put(group);
  for (const role of added.roles.all()) if (!org.roles.get(role.id)) org.roles.put(role);
}

export function saveCustomType(org: Org, type: CustomType): CustomType {
  org.customTypes.put(type);
  refreshType(org, `${type.developerName}__c`);
  return type;
}
