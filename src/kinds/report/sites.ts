import { own } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { sameName } from '../../core/words.js';
import { orRefused } from '../../salesforce/errors.js';
import { type ObjectField, objectFields } from '../../salesforce/objects.js';
import type { Org } from '../../salesforce/org.js';
import { type ReportType, reportType } from '../../salesforce/report-types.js';
import { restEdge } from '../filters/convert.js';
import { type Field, fieldOf, localeOfDays, type Site } from '../filters/sites.js';
import type { SpecOf } from '../kind.js';
import { typeNameOfReferred } from '../spell-columns.js';
import { mapColumns } from './columns.js';
import { type Block, blocksOf, type Filter, type ReportSpec } from './spec.js';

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

function blockSites(org: Org, spec: Block): Site[] {
  const type = (): Promise<ReportType | undefined> => reportType(org, spec.type).catch(orRefused);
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

export const reportSites = (org: Org, spec: ReportSpec): Site[] =>
  blocksOf(spec).flatMap(([block, at]) =>
    blockSites(org, block).map((site) => ({
      ...site,
      path: [...at, ...site.path],
      group: [...at, site.group].join(' '),
      locale: localeOfDays(org, spec),
    })),
  );

export const { fromOrg, inRestSpelling, toOrg } = restEdge(mapColumns, reportSites);

export async function typeOfReferred(org: Org, report: string, specOf?: SpecOf): Promise<ReportType | undefined> {
  const name = await typeNameOfReferred(org, report, specOf);
  return name === undefined ? undefined : reportType(org, name).catch(orRefused);
}
