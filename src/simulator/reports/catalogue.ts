import { type Call, notFound, ok, type Reply, type Routes } from '../api.js';
import { type Json, list, object, read, text } from '../shape.js';
import { describeColumns, describeReport, operatorMap } from './describe.js';
import { defaultDefinition, runOf } from './merge.js';
import type { Column, DataType, ReportType } from './report-type.js';
import { findReport } from './routes.js';
import { typeOfSaved } from './saved-type.js';

const isOffered = ({ user }: Call, type: ReportType): boolean =>
  !type.inDevelopment || user.permissions.has('CustomizeApplication');

function listTypes(call: Call): Reply {
  const { org, base } = call;
  const types = [...org.reportTypes.values()].filter((type) => isOffered(call, type));
  const entry = (type: ReportType): Json => ({
    describeUrl: `${base}/analytics/reportTypes/${encodeURIComponent(type.name)}`,
    isHidden: false,
    isHistorical: type.historical || undefined,
    label: type.label,
    supportsJoinedFormat: !type.historical,
    type: type.name,
  });
  const categories = [...new Set(types.map(({ category }) => category))];
  return ok(
    categories.map((label) => ({ label, reportTypes: types.filter(({ category }) => category === label).map(entry) })),
  );
}

function describeType(call: Call, name: string): Reply {
  const type = call.org.reportTypes.get(name);
  if (!type || !isOffered(call, type)) throw notFound();
  return ok(describeReport(runOf(call, { ...defaultDefinition(type), folderId: call.user.id }), null));
}

/** Fields count as equivalent when they have one data type, and are offered when every report has that type. */
function sharedFields(call: Call, id: string): Reply {
  const { intersectWith } = read(object({ intersectWith: list(text) }), call.body ?? {});
  const types = [
    ...new Set(
      [id, ...intersectWith].map((each) => typeOfSaved(call.org, findReport(call, each).definition.reportType.type)),
    ),
  ];
  const columnsOf = (type: ReportType, ...dataTypes: DataType[]): Column[] =>
    [...type.columns.values()].filter((column) => dataTypes.includes(column.type));
  const present = new Set(types.flatMap((type) => Array.from(type.columns.values(), (column) => column.type)));
  const shared = [...present].filter((dataType) => types.every((type) => columnsOf(type, dataType).length > 0));
  const perType = (value: (type: ReportType) => unknown): Json =>
    Object.fromEntries(types.map((type) => [type.name, value(type)]));
  const offered = types.flatMap((type) => columnsOf(type, ...shared));
  return ok({
    displayGroups: perType((type) => [
      {
        columns: describeColumns(call.org, columnsOf(type, ...shared)),
        label: type.label,
        labelSuffix: `(${type.label})`,
      },
    ]),
    equivalentFieldIndices: Object.fromEntries(offered.map((column) => [column.name, shared.indexOf(column.type)])),
    equivalentFields: shared.map((dataType) =>
      perType((type) => columnsOf(type, dataType).map(({ name }) => ({ name }))),
    ),
    mergedGroups: {},
  });
}

export const catalogueRoutes: Routes = {
  'GET /analytics/reportTypes': listTypes,
  'GET /analytics/report-types': listTypes,
  'GET /analytics/reportTypes/*': describeType,
  'GET /analytics/report-types/*': describeType,
  'GET /analytics/filteroperators': ({ query }) => ok(operatorMap(query.get('forDashboards') === 'true')),
  'POST /analytics/reports/*/fields': sharedFields,
};
