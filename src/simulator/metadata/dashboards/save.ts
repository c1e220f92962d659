import { requirePermission } from '../../org/access.js';
import type { User } from '../../org/directory.js';
import { type Actor, isActive, now, touched } from '../../org/org.js';
import type { Dashboard } from '../../org/records.js';
import { placeItem, withOmittedSettings } from '../items.js';
import { holdersOf, type Place } from '../names.js';
import { userInXml } from '../people.js';
import { Refusal } from '../refusal.js';
import { children, type Element, textOf } from '../xml/element.js';
import { checkDashboard, checkWidget } from './check.js';
import { restDashboard } from './to-rest.js';
import { dashboardXml } from './to-xml.js';
import { asSaved, mapWidgets, widgetsOf } from './widgets.js';

const SETTINGS = {
  chartTheme: 'light',
  colorPalette: 'Default',
  dashboardChartTheme: 'light',
  dashboardColorPalette: 'Default',
};

function runningUser({ org, user }: Actor, xml: Element): User {
  const name = textOf(xml, 'runningUser');
  const chosen = name ? userInXml(org, 'runningUser', name) : user;
  if (!isActive(org, chosen)) throw new Refusal(`In field: runningUser - the User named ${name} is inactive`);
  if (chosen.id !== user.id) requirePermission(user, 'ViewAllData');
  return chosen;
}

/** Dashboards in the recycle bin count too. */
function checkDynamicQuota({ org, user }: Actor, name: string): void {
  requirePermission(user, 'ManageDynamicDashboards');
  const isDynamic = ({ definition }: Dashboard): boolean => definition.dashboardType === 'LoggedInUser';
  if (holdersOf(org.dashboards, name).some((old) => !old.deleted && isDynamic(old))) return;
  if (org.dashboards.all().filter(isDynamic).length >= org.limits.DynamicDashboards)
    throw new Refusal('Your organization has reached the limit for dynamic dashboards.');
}

export function deployDashboard(actor: Actor, place: Place, sent: Element): Dashboard {
  const { org } = actor;
  checkDashboard(sent);
  const filterCount = children(sent, 'dashboardFilters').length;
  const sources = widgetsOf(sent).map((widget) => checkWidget(actor, widget, filterCount));
  const runner = runningUser(actor, sent);
  if (textOf(sent, 'dashboardType') === 'LoggedInUser') checkDynamicQuota(actor, place.name);
  const { item, old } = placeItem(actor, 'Dashboard', org.dashboards, place);
  const xml = withOmittedSettings(org, mapWidgets(sent, asSaved), SETTINGS, () => old && dashboardXml(org, old));
  return org.dashboards.put(
    touched(actor, {
      refreshedAt: now(org),
      stickyOptions: {},
      ...item,
      ...restDashboard(org, xml, sources, runner.id, old),
    }),
  );
}
