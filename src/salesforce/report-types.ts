import { shortId } from '../core/address.js';
import { asObject, asObjects, asText, asTexts, isObject, type JsonObject, mapValues } from '../core/json.js';
import { isRefusal, orRefused } from './errors.js';
import { incomplete, listIn, type Org, route } from './org.js';

export type Column = {
  name: string;
  label: string;
  category: string;
  dataType: string;
  filterable: boolean;
  /** Its object and field, as in User.Name, and the way there from the type's own object. */
  entityColumnName?: string;
  fullyQualifiedName?: string;
  /** For each picklist value, every way that the org names it; its API name first. */
  values: string[][];
};

export type ReportType = {
  name: string;
  label: string;
  columns: Map<string, Column>;
  /** Operators by data type. */
  operators: Record<string, string[]>;
  scopes: string[];
  dateRanges: string[];
  /** Allowed values by standard filter. */
  standardFilters: Record<string, string[]>;
  /** What a new report of this type gets. */
  defaults: {
    scope?: string;
    dateColumn?: string;
    standardFilters: Record<string, string>;
    columns: string[];
    stackedSummaries?: boolean;
  };
};

export type ReportTypeSummary = { name: string; label: string; category: string; hidden: boolean };

export function listReportTypes(org: Org): Promise<ReportTypeSummary[]> {
  return org.cached('report types', async () => {
    const categories = await org.get('/analytics/reportTypes');
    return listIn(categories, 'the list of report types is not a list').flatMap((category) =>
      asObjects(category.reportTypes ?? category['report-types']).map((type) => ({
        name: String(type.type),
        label: asText(type.label) ?? '',
        category: asText(category.label) ?? '',
        hidden: type.isHidden === true,
      })),
    );
  });
}

/** Undefined when the org has no such type. Each is described once. */
export function reportType(org: Org, name: string): Promise<ReportType | undefined> {
  return org.cached(`report type ${name}`, async () => {
    try {
      const describe = asObject(await org.get(route`/analytics/reportTypes/${name}`));
      if (!isObject(describe.reportTypeMetadata)) incomplete(`the report type ${name} came without its columns`);
      return parseReportType(name, describe);
    } catch (thrown) {
      if (!isRefusal(thrown)) throw thrown;
      // The status for an unknown type is not on record, so the list decides.
      if ((await listReportTypes(org)).some((type) => type.name === name)) throw thrown;
      return undefined;
    }
  });
}

/** A deploy changes what the org says of a type, and whether it has it at all. */
export function forgetReportType(org: Org, name: string): void {
  for (const key of ['report types', `report type ${name}`, `definition of report type ${name}`]) org.forget(key);
}

export const standardFiltersIn = (metadata: JsonObject): Record<string, string> =>
  Object.fromEntries(asObjects(metadata.standardFilters).map(({ name, value }) => [String(name), asText(value) ?? '']));

function parseColumn(name: string, info: JsonObject, category: JsonObject): Column {
  const values = [...asObjects(info.filterValues), ...asObjects(info.inactiveFilterValues)];
  return {
    name,
    label: asText(info.label) ?? name,
    category: asText(category.label) ?? '',
    dataType: (asText(info.dataType) ?? '').toLowerCase(),
    filterable: info.filterable !== false,
    entityColumnName: asText(info.entityColumnName),
    fullyQualifiedName: asText(info.fullyQualifiedName),
    values: values.map((value) => asTexts([value.name, value.label, value.apiName])),
  };
}

function parseReportType(name: string, describe: JsonObject): ReportType {
  const type = asObject(describe.reportTypeMetadata);
  const fresh = asObject(describe.reportMetadata);
  const pluck = (list: unknown, key: string): string[] => asTexts(asObjects(list).map((item) => item[key]));
  const columns = asObjects(type.categories).flatMap((category) =>
    Object.entries(asObject(category.columns)).map(([column, info]) => parseColumn(column, asObject(info), category)),
  );
  const stacked = asObject(fresh.presentationOptions).hasStackedSummaries;
  return {
    name,
    label: asText(asObject(fresh.reportType).label) ?? name,
    columns: new Map(columns.map((column) => [column.name, column])),
    operators: mapValues(asObject(type.dataTypeFilterOperatorMap), (list) => pluck(list, 'name')),
    scopes: pluck(asObject(type.scopeInfo).values, 'value'),
    dateRanges: asObjects(type.standardDateFilterDurationGroups).flatMap((group) =>
      pluck(group.standardDateFilterDurations, 'value'),
    ),
    standardFilters: mapValues(asObject(type.standardFilterInfos), (info) =>
      pluck(asObject(info).filterValues, 'name'),
    ),
    defaults: {
      scope: asText(fresh.scope) ?? asText(asObject(type.scopeInfo).defaultValue),
      dateColumn: asText(asObject(fresh.standardDateFilter).column),
      standardFilters: standardFiltersIn(fresh),
      columns: asTexts(fresh.detailColumns),
      stackedSummaries: typeof stacked === 'boolean' ? stacked : undefined,
    },
  };
}

/** The type of a saved report, which cannot change. `known` spares the call. Undefined when it cannot be described. */
export const typeNameOfReport = (org: Org, id: string, known?: string): Promise<string | undefined> =>
  org.cached(`type of report ${shortId(id)}`, async () => {
    if (known) return known;
    const answer = await org.get(route`/analytics/reports/${id}/describe`).catch(orRefused);
    return asText(asObject(asObject(asObject(answer).reportMetadata).reportType).type);
  });
