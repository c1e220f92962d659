import { badRequest, type Call, checkLength, invalidParameter } from '../api.js';
import { afterRestSave } from '../metadata/records.js';
import { destination, requirePermission, splitNamespace } from '../org/access.js';
import { randomLookingLetters } from '../org/ids.js';
import { checkApiName, freeName, nameKey } from '../org/names.js';
import { isActive, newId, newRecord, noteViewed, now, touched } from '../org/org.js';
import type { Dashboard } from '../org/records.js';
import { json, read, ShapeError, sentKeys } from '../shape.js';
import { readComponents, unknownKeysFor } from './components.js';
import { type DashboardDefinition, dashboardMetadata, type SentDashboard } from './definition.js';
import { saveFilters } from './filters.js';
import { arrange, EMPTY_GRID } from './layout.js';

type Changes = Partial<SentDashboard>;

export function readDashboard(call: Call): { namespace: string | null; changes: Changes } {
  const { namespace, rest } = splitNamespace(call, call.body);
  const sent = read(json, rest);
  if ('dashboardMetadata' in sent) throw new ShapeError('Unrecognized field "dashboardMetadata"');
  const parsed = read(dashboardMetadata, sent, unknownKeysFor(call));
  return { namespace, changes: sentKeys(parsed, sent, call.viaUi || call.org.switches.nullClears) };
}

function runningUserId({ org, user, viaUi }: Call, current: string, wanted: string): string {
  const chosen = org.users.get(wanted);
  const allowed = chosen?.id === user.id || chosen?.id === current || user.permissions.has('ViewAllData');
  if (chosen && allowed && (viaUi || isActive(org, chosen))) return chosen.id;
  if (org.switches.invalidRunningUser === 'replaced') return user.id;
  throw badRequest(
    allowed ? 'The running user is invalid or inactive.' : "You don't have permission to view data as this user.",
  );
}

function mergeDefinition(call: Call, base: DashboardDefinition, changes: Changes): DashboardDefinition {
  const { org } = call;
  const { components, layout, filters, runningUser, developerName, folderId, ...plain } = changes;
  if (components?.length && !layout) throw badRequest('components cannot be saved without a layout.');
  const keptLayout = components ? EMPTY_GRID : base.layout;
  const sentComponents = components ? readComponents(call, components, base.components) : base.components;
  const arranged =
    components || layout ? arrange(sentComponents, layout ?? keptLayout, String(org.memory.lastSerial)) : base;
  const definition: DashboardDefinition = {
    ...base,
    ...plain,
    ...saveFilters(call, filters ?? base.filters, base.filters, arranged.components),
    layout: arranged.layout,
    runningUserId: runningUser ? runningUserId(call, base.runningUserId, runningUser.id) : base.runningUserId,
  };
  if (!definition.name?.trim()) throw badRequest('A dashboard needs a name.');
  checkLength('Dashboard Name', definition.name, 80);
  checkLength('Description', definition.description, 255);
  return definition;
}

function store(call: Call, dashboard: Dashboard): Dashboard {
  const { org } = call;
  if (dashboard.definition.dashboardType === 'LoggedInUser') {
    requirePermission(call.user, 'ManageDynamicDashboards');
    // Those in the recycle bin count until it is emptied.
    const dynamic = org.dashboards.all().filter(({ definition }) => definition.dashboardType === 'LoggedInUser');
    if (!dynamic.some(({ id }) => id === dashboard.id) && dynamic.length >= org.limits.DynamicDashboards) {
      throw badRequest('Your organization has reached the limit for dynamic dashboards.');
    }
  }
  noteViewed(call, 'dashboards', dashboard.id);
  return org.dashboards.put(touched(call, dashboard));
}

function freeDashboardName({ org }: Call, id: string, namespace: string | null, wanted: string): string {
  checkApiName(wanted);
  return freeName(wanted, (name) =>
    org.dashboards.find('name', nameKey(namespace, name)).some((holder) => holder.id !== id),
  );
}

function blankDefinition({ user }: Call): DashboardDefinition {
  const { chartTheme, colorPalette, dashboardType, description, name } = read(dashboardMetadata, {});
  return {
    chartTheme,
    colorPalette,
    dashboardType,
    description,
    name,
    components: [],
    filters: [],
    layout: EMPTY_GRID,
    runningUserId: user.id,
  };
}

function copyOf({ org }: Call, definition: DashboardDefinition): DashboardDefinition {
  return {
    ...definition,
    components: definition.components.map((component) => ({ ...component, id: newId(org, '01a') })),
    filters: definition.filters.map((filter) => ({
      ...filter,
      id: newId(org, '0IB'),
      options: filter.options.map((option) => ({ ...option, id: newId(org, '0IC') })),
    })),
  };
}

export function createDashboard(call: Call, original?: Dashboard): Dashboard {
  const { org, user } = call;
  requirePermission(user, 'CreateCustomizeDashboards');
  const { namespace, changes } = readDashboard(call);
  const naming = call.viaUi ? 'honoured' : original ? 'generated' : org.switches.dashboardNameOnCreate;
  if (changes.developerName && naming === 'refused') throw invalidParameter('developerName');
  const record = newRecord(call, '01Z');
  const wanted = (naming === 'honoured' && changes.developerName) || randomLookingLetters(record.id);
  return store(call, {
    ...record,
    developerName: freeDashboardName(call, record.id, namespace, wanted),
    namespace,
    folderId: destination(call, 'Dashboard', changes.folderId ?? user.id),
    deleted: false,
    definition: mergeDefinition(call, original ? copyOf(call, original.definition) : blankDefinition(call), changes),
    refreshedAt: now(org),
    stickyOptions: {},
  });
}

function deployedAfterSave(call: Call, old: Dashboard, { components }: Changes): Dashboard['deployed'] {
  const deployed = afterRestSave(call, old);
  if (!deployed || !components || call.viaUi || call.org.switches.echoedWidgetKeepsVariant) return deployed;
  return { ...deployed, widgets: deployed.widgets.map((widget) => ({ ...widget, flattened: true })) };
}

export function updateDashboard(call: Call, old: Dashboard): Dashboard {
  const { changes, ...sent } = readDashboard(call);
  const namespace = sent.namespace ?? old.namespace;
  const moves = changes.folderId && (call.viaUi || call.org.switches.dashboardMoves);
  return store(call, {
    ...old,
    namespace,
    developerName: freeDashboardName(
      call,
      old.id,
      namespace,
      (call.viaUi && changes.developerName) || old.developerName,
    ),
    folderId: moves ? destination(call, 'Dashboard', changes.folderId ?? null) : old.folderId,
    definition: mergeDefinition(call, old.definition, changes),
    deployed: deployedAfterSave(call, old, changes),
  });
}
