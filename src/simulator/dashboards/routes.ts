import { ApiError, badRequest, type Call, created, NO_CONTENT, notFound, ok, type Reply, type Routes } from '../api.js';
import { spend } from '../limits.js';
import { removeNotificationsOf } from '../notifications/routes.js';
import { can, folderLabel, ifVisible, managesPrivate, requireEditable } from '../org/access.js';
import { displayName } from '../org/directory.js';
import { longId } from '../org/ids.js';
import { noteViewed, recentlyViewed, touched } from '../org/org.js';
import type { Dashboard } from '../org/records.js';
import { runOf } from '../reports/merge.js';
import { findReport } from '../reports/routes.js';
import { type Json, list, object, read, text } from '../shape.js';
import { filterOption } from './definition.js';
import { fitOption, MAX_FILTER_OPTIONS, optionsShown } from './filters.js';
import { refreshState, startRefresh } from './refresh.js';
import { componentData, requestedView } from './results.js';
import { createDashboard, readDashboard, updateDashboard } from './save.js';
import type { View } from './view.js';

function findDashboard(call: Call, id: string): Dashboard {
  const dashboard = call.org.dashboards.get(id);
  if (!dashboard || !can(call, 'view', dashboard.folderId)) throw notFound();
  if (dashboard.deleted) throw new ApiError(404, 'ENTITY_IS_DELETED', 'entity is deleted');
  return dashboard;
}

const urlOf = ({ base }: Call, { id }: Dashboard): string => `${base}/analytics/dashboards/${id}`;

function attributes(call: Call, dashboard: Dashboard): Json {
  const url = urlOf(call, dashboard);
  return {
    dashboardId: dashboard.id,
    dashboardName: dashboard.definition.name,
    describeUrl: `${url}/describe`,
    statusUrl: `${url}/status`,
    type: 'Dashboard',
  };
}

/** A result shows the view that was asked for; a describe shows the caller's sticky choices. */
function describe({ org, user, query }: Call, dashboard: Dashboard, view?: View): Json {
  const { runningUserId, components, filters, ...definition } = dashboard.definition;
  const person = (id: string): Json => ({ displayName: displayName(org, id), id });
  const selected = view ? view.options.map((option) => option?.id) : (dashboard.stickyOptions[user.id] ?? []);
  const withProperties = query.get('loadComponentProperties') !== 'false' || filters.length > 0;
  return {
    ...definition,
    canChangeRunningUser: definition.dashboardType === 'MyTeamUser',
    canUseStickyFilter: true,
    components: components.map((component, index) => ({
      ...component,
      componentData: index,
      ...(!withProperties && { properties: null }),
    })),
    developerName: dashboard.developerName,
    filters: filters.map((filter, position) => {
      const index = filter.options.findIndex(({ id }) => selected.includes(id ?? ''));
      const options = optionsShown({ org, user }, filter, components, position);
      return { ...filter, options, errorMessage: null, selectedOption: index < 0 ? null : index };
    }),
    flexTableImplementation: 'REPORT_INSTANCE',
    folderId: dashboard.folderId,
    folderName: folderLabel(org, dashboard.folderId, 'Private Dashboards'),
    id: dashboard.id,
    maxFilterOptions: MAX_FILTER_OPTIONS,
    owner: person(dashboard.createdBy),
    runningUser: person(view?.user.id ?? (definition.dashboardType === 'LoggedInUser' ? user.id : runningUserId)),
  };
}

function saveStickyFilters(call: Call, dashboard: Dashboard): Reply {
  const chosen = (readDashboard(call).changes.filters ?? []).flatMap(({ id, selectedOption }) => {
    if (selectedOption === null) return [];
    const optionId = dashboard.definition.filters.find((filter) => filter.id === longId(id ?? ''))?.options[
      selectedOption
    ]?.id;
    if (!optionId) throw badRequest("The selected filter item isn't valid.");
    return [optionId];
  });
  call.org.dashboards.put({ ...dashboard, stickyOptions: { ...dashboard.stickyOptions, [call.user.id]: chosen } });
  return NO_CONTENT;
}

const optionsAnalysis = object({
  filterColumns: list(object({ reportId: text, name: text })),
  options: list(filterOption),
});

export const dashboardRoutes: Routes = {
  'GET /analytics/dashboards': (call) => {
    const dashboards = recentlyViewed(call, 'dashboards').flatMap(
      (id) => ifVisible(call, call.org.dashboards.get(id)) ?? [],
    );
    return ok(
      dashboards.map((each) => ({
        id: each.id,
        name: each.definition.name,
        statusUrl: `${urlOf(call, each)}/status`,
        url: urlOf(call, each),
      })),
    );
  },

  'POST /analytics/dashboards': (call) => {
    const cloneId = call.query.get('cloneId');
    const dashboard = createDashboard(call, cloneId === null ? undefined : findDashboard(call, cloneId));
    return created({ attributes: attributes(call, dashboard), ...describe(call, dashboard) });
  },

  'PATCH /analytics/dashboards/*': (call, id) => {
    const dashboard = findDashboard(call, id);
    if (call.query.get('isStickyFilterSave') === 'true') return saveStickyFilters(call, dashboard);
    requireEditable(call, dashboard);
    return ok(describe(call, updateDashboard(call, dashboard)));
  },

  'DELETE /analytics/dashboards/*': (call, id) => {
    const dashboard = findDashboard(call, id);
    requireEditable(call, dashboard);
    call.org.dashboards.put(touched(call, { ...dashboard, deleted: true }));
    removeNotificationsOf(call.org, dashboard.id);
    return NO_CONTENT;
  },

  'GET /analytics/dashboards/*/describe': (call, id) => {
    const held = call.org.dashboards.get(id);
    return ok(describe(call, managesPrivate(call, held) ? held : findDashboard(call, id)));
  },

  'GET /analytics/dashboards/*': (call, id) => {
    const dashboard = findDashboard(call, id);
    const view = requestedView(call, dashboard);
    spend(call.org, 'HourlyDashboardResults');
    noteViewed(call, 'dashboards', dashboard.id);
    return ok({
      componentData: componentData(view, dashboard, dashboard.definition.components),
      dashboardMetadata: { attributes: attributes(call, dashboard), ...describe(call, dashboard, view) },
    });
  },

  'POST /analytics/dashboards/*': (call, id) => {
    const dashboard = findDashboard(call, id);
    const components = read(object({ componentIds: list(text) }), call.body).componentIds.map((wanted) => {
      const component = dashboard.definition.components.find((each) => each.id === longId(wanted));
      if (!component) throw badRequest(`${wanted} is not a component of this dashboard.`);
      return component;
    });
    const view = requestedView(call, dashboard);
    spend(call.org, 'HourlyDashboardResults');
    return ok({ attributes: attributes(call, dashboard), componentData: componentData(view, dashboard, components) });
  },

  'PUT /analytics/dashboards/*': (call, id) => {
    const dashboard = findDashboard(call, id);
    startRefresh(requestedView(call, dashboard), dashboard);
    return created({ statusUrl: `${urlOf(call, dashboard)}/status` });
  },

  'GET /analytics/dashboards/*/status': (call, id) => {
    const dashboard = findDashboard(call, id);
    const view = requestedView(call, dashboard);
    spend(call.org, 'HourlyDashboardStatuses');
    return ok({
      componentStatus: dashboard.definition.components.map((component) => ({
        componentId: component.id,
        ...refreshState(view, dashboard, component),
      })),
    });
  },

  'POST /analytics/dashboards/*/filteroptionsanalysis': (call, id) => {
    findDashboard(call, id);
    const { filterColumns, options } = read(optionsAnalysis, call.body);
    const columns = filterColumns.map(({ reportId, name }) =>
      runOf(call, findReport(call, reportId).definition).fieldNamed(name),
    );
    for (const option of options) fitOption(call.org, option, columns);
    return NO_CONTENT;
  },
};
