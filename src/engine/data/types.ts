// What an org lets a report be made of.
import { addressOf } from '../../core/address.js';
import { SfplanError } from '../../core/diagnostics.js';
import { own } from '../../core/json.js';
import { compareText, unique } from '../../core/lists.js';
import { unknownType } from '../../kinds/report/preflight.js';
import type { Org } from '../../salesforce/org.js';
import { listReportTypes, type ReportTypeSummary, reportType } from '../../salesforce/report-types.js';
import { type SharedField, sharedFields } from '../../salesforce/shared-fields.js';
import { type Finder, findAll, savedId } from './find.js';

export type TypeDetails = {
  name: string;
  label: string;
  /** One with no operators cannot be filtered on. */
  columns: { name: string; label: string; dataType: string; operators: string[]; values: string[] }[];
  scopes: string[];
  standardFilters: Record<string, string[]>;
  dateRanges: string[];
};

/** Whether every word of the search is somewhere in the texts. */
function matches(search: string | undefined, ...texts: string[]): boolean {
  const text = texts.join(' ').toLowerCase();
  return (search?.toLowerCase().match(/\S+/g) ?? []).every((word) => text.includes(word));
}

export async function searchTypes(org: Org, search?: string): Promise<ReportTypeSummary[]> {
  return (await listReportTypes(org))
    .filter(({ name, label, category }) => matches(search, name, label, category))
    .sort((a, b) => compareText(a.category, b.category) || compareText(a.name, b.name));
}

export async function describeType(org: Org, name: string, search?: string): Promise<TypeDetails> {
  const type = await reportType(org, name);
  if (!type) throw new SfplanError('unknown-report-type', await unknownType(org, name));
  const columns = [...type.columns.values()]
    .filter((column) => matches(search, column.name, column.label))
    .map((column) => ({
      name: column.name,
      label: column.label,
      dataType: column.dataType,
      operators: (column.filterable && own(type.operators, column.dataType)) || [],
      values: column.values.flatMap(([apiName]) => apiName ?? []),
    }));
  const { label, scopes, standardFilters, dateRanges } = type;
  return { name, label, columns, scopes, standardFilters, dateRanges: unique(dateRanges) };
}

/** `reports` are addresses, or bare names. */
export async function commonFields(finder: Finder, reports: string[], search?: string): Promise<SharedField[]> {
  const addresses = reports.map((typed) => (typed.includes('/') ? typed : addressOf('report', typed)));
  const ids = findAll(finder, addresses, ['report']).map((found) => savedId(found));
  if (ids.length < 2) throw new SfplanError('usage', '--common compares two or more different reports.');
  return (await sharedFields(finder.session.org, ids)).filter(({ columns }) =>
    columns.some(({ name, label }) => matches(search, name, label)),
  );
}
