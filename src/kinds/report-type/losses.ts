// What a change takes from a report type, and which reports and dashboards use that.
import { keyOf } from '../../core/address.js';
import { asObjects, asTexts } from '../../core/json.js';
import type { Row } from '../../core/kind.js';
import { sameName } from '../../core/words.js';
import type { Widget } from '../dashboard/spec.js';
import { customTypesOf, type ReportSpec } from '../report/spec.js';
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

/** Which of a type's objects and columns a report uses. A formula names a field after its own object, so there the field alone decides. */
function usedBy(report: Partial<ReportSpec>, parts: string[]): string[] {
  const namesIn = (value: unknown): string[] => keyOf(JSON.stringify(value)).match(/[\w.$]+/g) ?? [];
  const names = namesIn(report);
  const inFormulas = namesIn(
    [report, ...(report.blocks ?? [])].map(({ formulas, rowFormulas }) => [formulas, rowFormulas]),
  );
  return parts.filter((written) => {
    const part = keyOf(written);
    const field = part.split('$')[1];
    if (!field) return names.some((name) => name.startsWith(`${part}$`) || name.startsWith(`${part}.`));
    return (
      names.some((name) => name === part || name.startsWith(`${part}.`)) ||
      inFormulas.some((name) => name.endsWith(`.${field}`))
    );
  });
}

/** REST spells these columns in another way, so a report that only REST can read may use any of them. */
export const usedByReport = (report: ReportSpec, lost: string[]): string[] =>
  report.via ? usedBy(report, lost) : lost;

/** A filter or a Lightning table may use a column that the report under it does not. Tables spell it as REST does. */
export function usedByWidgets(widgets: Widget[], lost: string[]): string[] {
  const columns = widgets.flatMap(({ filterColumns, options, sortBy }) =>
    asTexts([
      ...Object.values(filterColumns ?? {}),
      ...asObjects(options?.tableColumns).map(({ column }) => column),
      sortBy?.column,
    ]),
  );
  const formulas = { all: { label: '', formula: columns.join(' ') } };
  return usedBy({ formulas }, lost);
}
