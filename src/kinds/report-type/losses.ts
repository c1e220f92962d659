// What a change takes from a report type, and which reports and dashboards use that.
import { keyOf } from '../../core/address.js';
import type { JsonObject } from '../../core/json.js';
import type { Row } from '../../core/kind.js';
import { unique } from '../../core/lists.js';
import { sameName } from '../../core/words.js';
import { columnsMeant, isInTable, type ReportTypeInfo, sourceOf } from '../../fields/index.js';
import { ownNamespace } from '../../salesforce/caller.js';
import { orRefused } from '../../salesforce/errors.js';
import type { Org } from '../../salesforce/org.js';
import { reportType } from '../../salesforce/report-types.js';
import { columnsIn } from '../columns.js';
import type { Widget } from '../dashboard/spec.js';
import { customTypesOf, isJoined, type ReportSpec } from '../report/spec.js';
import { typeInfo } from './columns.js';
import { columnsOf, type ReportTypeSpec, tablesOf } from './spec.js';

/** The objects and columns that one spec has and the other lacks. */
export function onlyIn(one: ReportTypeSpec, other: ReportTypeSpec): string[] {
  const partsOf = (spec: ReportTypeSpec): string[] => [...tablesOf(spec), ...columnsOf(spec)];
  const kept = new Set(partsOf(other).map(keyOf));
  return partsOf(one).filter((part) => !kept.has(keyOf(part)));
}

export const onlyShrinks = (before: ReportTypeSpec, after: ReportTypeSpec): boolean =>
  onlyIn(before, after).length > 0 && onlyIn(after, before).length === 0;

/** A report may name its type with the org's namespace, and the API name need not be the manifest's. */
export const isOn = (report: ReportSpec, { name, alias }: Row): boolean =>
  customTypesOf(report).some((type) => sameName(type, name) || sameName(type, alias));

/** What a type loses, and the type with the tables and columns that it has before and after, for the resolver. */
export type Shrinkage = { lost: string[]; type: ReportTypeInfo };

export async function shrinkageOf(
  org: Org,
  row: Row,
  before: ReportTypeSpec,
  after: ReportTypeSpec,
): Promise<Shrinkage> {
  const lost = onlyIn(before, after);
  if (lost.length === 0) return { lost, type: {} };
  // Without the describe, more columns are only possibly a lost one, and those count as uses.
  const [described, namespace] = await Promise.all([
    reportType(org, `${row.alias ?? row.name}__c`).catch(orRefused),
    ownNamespace(org),
  ]);
  const type = typeInfo(`${row.name}__c`, { described, source: sourceOf([], namespace) });
  const [tables, columns] = [tablesOf, columnsOf].map((partsOf) => unique([before, after].flatMap(partsOf)));
  return { lost, type: { ...type, tables, columns } };
}

/** The lost tables and columns that a definition uses, or may use. */
function usedIn(kind: string, spec: JsonObject, { lost, type }: Shrinkage): string[] {
  // A cross filter's own fields are not the type's.
  const used = columnsIn(kind, spec)
    .filter(({ object }) => !object)
    .flatMap(({ column, use, spelling }) => {
      const meant = columnsMeant(column, type).map(keyOf);
      // REST has spellings that nobody has mapped, such as OCR_Opportunity.Name__lookup, and one could be any column.
      const isRestSpelled = spelling !== 'formula' && use !== 'setting' && !column.includes('$');
      if (meant.length === 0 && isRestSpelled && column.includes('.')) return lost;
      return lost.filter((part) => (part.includes('$') ? meant.includes(keyOf(part)) : isInTable(column, part, type)));
    });
  return lost.filter((part) => used.includes(part));
}

/** REST may not show every block of a joined report, so one that only REST could read may use anything. */
export const usedByReport = (report: ReportSpec, shrinkage: Shrinkage): string[] =>
  isJoined(report.format) && !report.blocks ? shrinkage.lost : usedIn('report', report, shrinkage);

/** A filter or a Lightning table may use a column that the report under it does not. */
export const usedByWidgets = (widgets: Widget[], shrinkage: Shrinkage): string[] =>
  usedIn('dashboard', { widgets }, shrinkage);
