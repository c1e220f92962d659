import { idRef } from '../../core/address.js';
import {
  asList,
  asNumber,
  asObject,
  asObjects,
  asText,
  asTexts,
  compact,
  isObject,
  type JsonObject,
} from '../../core/json.js';
import { sameName } from '../../core/words.js';
import { extraOf, mapDefined, orderFromApi } from '../shared.js';
import { itemsOf, valueFromApi } from '../values.js';
import { inReadingOrder } from './layout.js';
import { fromManifest } from './manifest.js';
import { type At, type DashboardSpec, filterKeys, VIEWER, WIDGET_TYPES } from './spec.js';

/** The keys that have a place in a manifest, or that only the org sets. */
export const DASHBOARD_KEYS = [
  'name',
  'description',
  'folderId',
  'runningUser',
  'dashboardType',
  'chartTheme',
  'colorPalette',
  'layout',
  'filters',
  'components',
  'id',
  'developerName',
  'owner',
  'folderName',
  'attributes',
  'canChangeRunningUser',
  'canUseStickyFilter',
  'flexTableImplementation',
  'maxFilterOptions',
  'lastModifiedDate',
  'lastAccessedDate',
  'createdDate',
];
export const COMPONENT_KEYS = [
  'header',
  'title',
  'footer',
  'chartTheme',
  'reportId',
  'id',
  'componentData',
  'lastModifiedDate',
];
export const PROPERTY_KEYS = [
  'aggregates',
  'autoSelectColumns',
  'drillUrl',
  'filterColumns',
  'groupings',
  'maxRows',
  'reportFormat',
  'sort',
  'useReportChart',
  'visualizationProperties',
  'visualizationType',
  'pageName',
  'height',
];

const nameIn = (item: unknown): string | undefined => asText(isObject(item) ? item.name : item);

function reportProperties(properties: JsonObject, filters: string[]): JsonObject {
  const { sort } = properties;
  return {
    measures: asTexts(asList(properties.aggregates).map(nameIn)),
    groupBy: asList(properties.groupings).map((grouping) => {
      const raw = asObject(grouping);
      return {
        column: nameIn(grouping),
        order: orderFromApi(raw.sortOrder),
        sortBy: asText(raw.sortAggregate),
        extra: extraOf(raw, ['name', 'sortOrder', 'sortAggregate']),
      };
    }),
    autoSelect: properties.autoSelectColumns === true,
    useReportChart: properties.useReportChart === true,
    maxRows: asNumber(properties.maxRows),
    sortBy: isObject(sort)
      ? {
          column: asText(sort.column),
          order: orderFromApi(sort.sortOrder),
          extra: extraOf(sort, ['column', 'sortOrder']),
        }
      : undefined,
    drillUrl: asText(properties.drillUrl),
    filterColumns: Object.fromEntries(filters.map((key, i) => [key, nameIn(asList(properties.filterColumns)[i])])),
  };
}

function widget(component: JsonObject, at: Partial<At> | undefined, filters: string[]): JsonObject {
  const properties = asObject(component.properties);
  const report = mapDefined(asText(component.reportId), idRef);
  const isPage = component.type === 'VisualforcePage';
  const isReport = report !== undefined && (component.type ?? 'Report') === 'Report';
  const type = isPage
    ? 'visualforce'
    : WIDGET_TYPES.find((name) => isReport && sameName(name, asText(properties.visualizationType)));
  const common = {
    report,
    type,
    header: asText(component.header),
    title: asText(component.title),
    footer: asText(component.footer),
    theme: asText(component.chartTheme),
  };
  if (!type) return { ...common, at, extra: extraOf(component, COMPONENT_KEYS) };
  return {
    ...common,
    ...(isPage
      ? { page: asText(properties.pageName), height: asNumber(properties.height) }
      : reportProperties(properties, filters)),
    at,
    options: asObject(properties.visualizationProperties),
    extra: extraOf({ ...component, properties: extraOf(properties, PROPERTY_KEYS) }, [...COMPONENT_KEYS, 'type']),
  };
}

function option(raw: JsonObject): JsonObject {
  const isRange = raw.operation === 'between';
  const bound = (text: unknown): string | undefined =>
    mapDefined(isRange ? asText(text) : undefined, (value) => itemsOf(valueFromApi(value)).join(','));
  return {
    label: asText(raw.alias),
    operator: raw.operation,
    value: isRange ? undefined : valueFromApi(asText(raw.value) ?? ''),
    from: bound(raw.startValue),
    to: bound(raw.endValue),
    extra: extraOf(raw, ['id', 'alias', 'operation', 'value', 'startValue', 'endValue']),
  };
}

const isClassic = (layout: JsonObject): boolean =>
  layout.gridLayout === false || (layout.gridLayout !== true && asList(layout.columns).length > 0);

function placeOf(layout: JsonObject, index: number): Partial<At> | undefined {
  if (isClassic(layout)) {
    const columns = asObjects(layout.columns).map((column) => asList(column.components).map(Number));
    const column = columns.findIndex((indices) => indices.includes(index));
    return column < 0 ? undefined : { row: columns[column]?.indexOf(index), column };
  }
  const { row, column, colspan, rowspan } = asObject(asList(layout.components)[index]);
  return { row: asNumber(row), column: asNumber(column), width: asNumber(colspan), height: asNumber(rowspan) };
}

function runAs(raw: JsonObject): JsonObject | string {
  if (raw.dashboardType === 'LoggedInUser') return VIEWER;
  return { user: idRef(asText(asObject(raw.runningUser).id) ?? ''), team: raw.dashboardType === 'MyTeamUser' };
}

/** A describe in canonical form, with its widgets in the order of `raw.components`. */
export function decodeUnsorted(raw: JsonObject): DashboardSpec {
  const layout = asObject(raw.layout);
  const filters = asObjects(raw.filters).map((filter) => ({
    name: asText(filter.name) ?? '',
    options: asObjects(filter.options).map(option),
    extra: extraOf(filter, ['id', 'name', 'options', 'dataType', 'errorMessage', 'selectedOption']),
  }));
  return fromManifest(
    compact({
      label: asText(raw.name) ?? '',
      description: asText(raw.description),
      folder: idRef(asText(raw.folderId) ?? ''),
      runAs: runAs(raw),
      theme: asText(raw.chartTheme),
      palette: asText(raw.colorPalette),
      layout: {
        classic: isClassic(layout),
        columns: isClassic(layout) ? asList(layout.columns).length || undefined : asNumber(layout.numColumns),
        rowHeight: asNumber(layout.rowHeight),
        extra: extraOf(layout, ['gridLayout', 'columns', 'components', 'numColumns', 'rowHeight']),
      },
      filters,
      widgets: asObjects(raw.components).map((component, i) =>
        widget(component, placeOf(layout, i), filterKeys(filters)),
      ),
      extra: extraOf(raw, DASHBOARD_KEYS),
    }),
  );
}

/** Components come back in no particular order, so widgets are put in the order they are seen in. */
export function decode(raw: JsonObject): DashboardSpec {
  const spec = decodeUnsorted(raw);
  spec.widgets?.sort((a, b) =>
    spec.layout?.classic ? a.at.column - b.at.column || a.at.row - b.at.row : inReadingOrder(a.at, b.at),
  );
  return spec;
}
