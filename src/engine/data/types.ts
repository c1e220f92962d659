// What an org lets a report be made of.
import { addressOf } from '../../core/address.js';
import { SfplanError } from '../../core/diagnostics.js';
import { directory } from '../../core/directory.js';
import { own } from '../../core/json.js';
import { compareText, unique } from '../../core/lists.js';
import { sameName } from '../../core/words.js';
import { columnsMeant, respell } from '../../fields/index.js';
import type { Kind } from '../../kinds/kind.js';
import { INTERVALS } from '../../kinds/report/metadata.js';
import { unknownType } from '../../kinds/report/preflight.js';
import { customTypeOf } from '../../kinds/report/spec.js';
import { typeInfo } from '../../kinds/report-type/columns.js';
import { reportTypeKind } from '../../kinds/report-type/index.js';
import { listTypes } from '../../kinds/report-type/listing.js';
import type { ReportTypeSpec } from '../../kinds/report-type/spec.js';
import { mayUseMetadataApi } from '../../salesforce/caller.js';
import type { Org } from '../../salesforce/org.js';
import { peopleOf } from '../../salesforce/people.js';
import { listReportTypes, type ReportTypeSummary, reportType } from '../../salesforce/report-types.js';
import { type SharedField, sharedFields } from '../../salesforce/shared-fields.js';
import { transportsFor } from '../../transport/index.js';
import { Unreadable } from '../../transport/transport.js';
import { type Finder, findAll, savedId } from './find.js';

/** One with no `operators` cannot be filtered on. */
type ColumnDetails = {
  name: string;
  /** A custom type's column as Salesforce's XML spells it. */
  xmlName?: string;
  /** Where `name` does not settle that: the columns of the XML that it may be. */
  xmlChoices?: string[];
  label: string;
  dataType: string;
  operators: string[];
  values: string[];
};

export type TypeDetails = {
  name: string;
  label: string;
  columns: ColumnDetails[];
  scopes: string[];
  standardFilters: Record<string, string[]>;
  dateRanges: string[];
  /** Those of `dateRanges` that the XML is not known to have. */
  restDateRanges: string[];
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

/** A custom type's tables and columns, which only the Metadata API gives. A package may keep its own to itself. */
async function definitionOf(org: Org, name: string): Promise<ReportTypeSpec | undefined> {
  const wanted = customTypeOf(name);
  if (!wanted || !(await mayUseMetadataApi(org))) return undefined;
  const row = (await listTypes(org)).find((one) => sameName(one.name, wanted) || sameName(one.alias, wanted));
  if (!row) return undefined;
  const people = await peopleOf(org);
  const { metadata } = transportsFor(org, directory(org.id, people), people);
  const [live] = await metadata.read([{ kind: reportTypeKind as Kind, id: row.id, listed: row }]);
  if (live instanceof Unreadable && !row.packaged) throw live;
  return live instanceof Unreadable ? undefined : (live?.spec as ReportTypeSpec | undefined);
}

export async function describeType(org: Org, name: string, search?: string): Promise<TypeDetails> {
  const type = await reportType(org, name);
  if (!type) throw new SfplanError('unknown-report-type', await unknownType(org, name));
  const definition = await definitionOf(org, name);
  const info = typeInfo(name, { definition, described: type });
  function inXml(column: string): Pick<ColumnDetails, 'xmlName' | 'xmlChoices'> {
    const xmlName = respell(column, info, 'xml');
    return xmlName ? { xmlName } : { xmlChoices: columnsMeant(column, info) };
  }
  const columns = [...type.columns.values()]
    .filter((column) => matches(search, column.name, column.label))
    .map((column) => ({
      name: column.name,
      ...(definition && inXml(column.name)),
      label: column.label,
      dataType: column.dataType,
      operators: (column.filterable && own(type.operators, column.dataType)) || [],
      values: column.values.flatMap(([apiName]) => apiName ?? []),
    }));
  const { label, scopes, standardFilters } = type;
  const dateRanges = unique(type.dateRanges);
  const restDateRanges = dateRanges.filter((range) => range !== 'CUSTOM' && !own(INTERVALS, range));
  return { name, label, columns, scopes, standardFilters, dateRanges, restDateRanges };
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
