// Where a report holds values, and for which columns.
import { idOf, isIdRef } from '../../core/address.js';
import { own } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { sameName } from '../../core/words.js';
import { type ObjectField, objectFields } from '../../salesforce/objects.js';
import type { Org } from '../../salesforce/org.js';
import { type ReportType, reportType, typeOfReport } from '../../salesforce/report-types.js';
import { sitesFromOrg, sitesToOrg } from '../filters/convert.js';
import { type Field, fieldOf, type Site } from '../filters/sites.js';
import type { SpecOf } from '../kind.js';
import type { Filter, ReportSpec } from './spec.js';

/** The field that a cross filter names, as Status, Case.Status or, for the lookup AccountId, Account. */
export function fieldNamed(fields: ObjectField[], column: string): ObjectField | undefined {
  const bare = column.slice(column.indexOf('.') + 1);
  return fields.find(({ name, relationship }) => sameName(name, bare) || sameName(relationship, bare));
}

async function relatedField(org: Org, object: string, column: string): Promise<Field> {
  const fields = (await objectFields(org, object)) ?? [];
  const field = fieldNamed(fields, column);
  // Tasks and events each have values of their own for one field.
  const values = fields.filter(({ name }) => name === field?.name).flatMap((each) => each.values);
  return {
    dataType: field?.dataType || undefined,
    values: [...new Map(values.map((names) => [names[0], names])).values()],
    owner: object,
  };
}

export function reportSites(org: Org, spec: ReportSpec): Site[] {
  const type = (): Promise<ReportType | undefined> => reportType(org, spec.type);
  async function ownField(column: string): Promise<Field> {
    const formula = own(spec.rowFormulas, column);
    if (formula) return { dataType: formula.type ?? 'number' };
    return own(spec.buckets, column)
      ? { dataType: 'string' }
      : { ...fieldOf(await type(), column), currency: spec.currency };
  }
  const filterSites = (filters: Filter[] = [], at: Path, object?: string): Site[] =>
    filters.flatMap(({ column, operator, value }, i) => {
      if (value === undefined) return [];
      const field = (): Promise<Field> => (object ? relatedField(org, object, column) : ownField(column));
      const group = `filter ${object ?? ''} ${column} ${operator}`;
      return { path: [...at, i, 'value'], value, column, operator, group, field, reportType: type };
    });
  const bucketSites = Object.entries(spec.buckets ?? {}).flatMap(([key, { column, type: kind, groups = [] }]) =>
    groups.flatMap(({ values = [] }, i) =>
      values.map(
        (value, j): Site => ({
          path: ['buckets', key, 'groups', i, 'values', j],
          value,
          column,
          operator: kind === 'text' ? 'contains' : 'equals',
          group: `bucket ${key} ${column}`,
          field: () => ownField(column),
          reportType: type,
        }),
      ),
    ),
  );
  return [
    ...filterSites(spec.filters, ['filters']),
    ...(spec.crossFilters ?? []).flatMap((cross, i) =>
      filterSites(cross.filters, ['crossFilters', i, 'filters'], cross.with ?? cross.without),
    ),
    ...bucketSites,
  ];
}

export const fromOrg = (org: Org, spec: ReportSpec): Promise<ReportSpec> =>
  sitesFromOrg(org, spec, reportSites(org, spec));

export const toOrg = (org: Org, spec: ReportSpec): Promise<ReportSpec> => sitesToOrg(org, spec, reportSites(org, spec));

/** The type of the report that another resource refers to: by id, or by a name that `specOf` knows. */
export async function typeOfReferred(org: Org, name: string, specOf?: SpecOf): Promise<ReportType | undefined> {
  if (isIdRef(name)) return typeOfReport(org, idOf(name));
  const spec = (await specOf?.({ type: 'report', name })) as ReportSpec | undefined;
  return spec && reportType(org, spec.type);
}
