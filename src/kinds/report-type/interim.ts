// A type that swaps Old__c for New__c has both for a while, so that its reports can move from one to the other.
import { keyOf } from '../../core/address.js';
import { onlyIn } from './losses.js';
import { fromManifest } from './manifest.js';
import { type Column, type ReportTypeSpec, type Section, tablesOf } from './spec.js';

const withTables = ({ table, columns = [] }: Section): Column[] => columns.map((column) => ({ table, ...column }));

/** `after`, with all that it takes from `before`. Joins form one chain, so a type cannot hold both of two that are swapped. */
export function interim(before: ReportTypeSpec, after: ReportTypeSpec): ReportTypeSpec | undefined {
  const lost = new Set(onlyIn(before, after).map(keyOf));
  if (lost.size === 0 || onlyIn(after, before).length === 0) return undefined;
  const losesJoin = tablesOf(before).some((table) => lost.has(keyOf(table)));
  if (losesJoin && onlyIn(after, before).some((part) => !part.includes('$'))) return undefined;

  const sections = (after.sections ?? []).map((section) => ({ ...section, columns: withTables(section) }));
  for (const section of before.sections ?? []) {
    const columns = withTables(section).filter(({ table, field }) => lost.has(keyOf(`${table}$${field}`)));
    const same = sections.find(({ label }) => label === section.label);
    if (same) same.columns.push(...columns);
    else if (columns.length > 0) sections.push({ ...section, columns });
  }
  return fromManifest({ ...after, joins: (losesJoin ? before : after).joins, sections });
}
