// The reports that nobody has run lately. It only queries.
import { idOf, kindNameOf, shortId } from '../../../core/address.js';
import { asText } from '../../../core/json.js';
import { refsOf } from '../../../core/kind.js';
import { groupBy, unique } from '../../../core/lists.js';
import { kindOf } from '../../../kinds/index.js';
import { orDenied } from '../../../salesforce/errors.js';
import type { Org } from '../../../salesforce/org.js';
import { query, timeOf } from '../../../salesforce/soql.js';
import type { Session } from '../../session.js';
import { type Inventory, type Item, takeInventory } from '../inventory.js';
import { type Unseen, unlisted } from './answer.js';

export type NotRun = Item & {
  /** Null if it has never been run. */
  lastRun: string | null;
  lastEdited?: string;
  lastEditor?: string;
  /** Null when this user cannot tell. */
  onDashboard: boolean | null;
  dashboards: string[];
};

/** A time, or how long before the org's present. */
export type Since = { at: number } | { agoMs: number };

export type Widget = { dashboardId: string; reportId: string };

/** Undefined without Manage All Private Reports and Dashboards, which few users have. */
export function queryWidgets(org: Org): Promise<Widget[] | undefined> {
  return query(org, 'SELECT DashboardId, CustomReportId FROM DashboardComponent', (record) => ({
    dashboardId: shortId(String(record.DashboardId)),
    reportId: shortId(asText(record.CustomReportId) ?? ''),
  })).catch(orDenied);
}

/** The widgets of the dashboards that the ledger vouches for, and whether those are all that there are. */
function widgetsInLedger({ items, savedSpec }: Inventory): { widgets: Widget[]; isWhole: boolean } {
  const dashboards = items.filter(({ address }) => kindNameOf(address) === 'dashboard');
  const widgets = dashboards.flatMap((item) => {
    const spec = savedSpec(item);
    return (spec ? refsOf(kindOf(item.address), spec) : [])
      .filter(({ type }) => type === 'report')
      .map(({ name }) => ({ dashboardId: shortId(item.id), reportId: shortId(idOf(name)) }));
  });
  return { widgets, isWhole: dashboards.every(savedSpec) };
}

const instant = (ms: number): string | undefined => new Date(ms).toJSON()?.replace('.000', '');

export async function notRunSince(
  session: Session,
  since: Since,
): Promise<{ since?: string; items: NotRun[]; unseen: Unseen[] }> {
  const { org } = session;
  const [inventory, runs, queried, unseen] = await Promise.all([
    takeInventory(session),
    query(org, 'SELECT Id, LastRunDate FROM Report'),
    queryWidgets(org),
    unlisted(org),
  ]);
  const { directory, people } = inventory.orgIndex;
  const cutoff = 'at' in since ? since.at : Math.floor((org.client.now() - since.agoMs) / 1000) * 1000;
  const lastRuns = new Map(runs.map(({ Id, LastRunDate }) => [shortId(String(Id)), timeOf(asText(LastRunDate))]));
  const lastRunOf = ({ id }: Item): number => lastRuns.get(shortId(id)) ?? cutoff;
  const stale = inventory.items.filter((item) => Number.isNaN(lastRunOf(item)) || lastRunOf(item) < cutoff);
  await people.loadIds(unique(stale.flatMap(({ id }) => directory.row(id)?.modifiedBy ?? [])));

  const { widgets, isWhole } = queried ? { widgets: queried, isWhole: true } : widgetsInLedger(inventory);
  const widgetsOf = groupBy(widgets, ({ reportId }) => reportId);
  const items = stale.map((item): NotRun => {
    const { modifiedAt, modifiedBy = '' } = directory.row(item.id) ?? {};
    const dashboards = (widgetsOf.get(shortId(item.id)) ?? []).map(
      ({ dashboardId }) => inventory.itemOf(dashboardId)?.address ?? `dashboard/id:${dashboardId}`,
    );
    return {
      ...item,
      lastRun: instant(lastRunOf(item)) ?? null,
      lastEdited: instant(timeOf(modifiedAt)),
      lastEditor: people.withId(modifiedBy)?.name ?? modifiedBy,
      onDashboard: dashboards.length > 0 || (isWhole ? false : null),
      dashboards: unique(dashboards).sort(),
    };
  });
  const message =
    'Only the unchanged dashboards that this project manages were searched for these reports. The rest take the permission "Manage All Private Reports and Dashboards", or `sfplan uses --report`.';
  return { since: instant(cutoff), items, unseen: isWhole ? unseen : [{ message }, ...unseen] };
}
