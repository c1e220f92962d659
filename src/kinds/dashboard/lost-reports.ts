// A widget shows an error once the dashboard's running user cannot open its report. A plan can cause that, by a share or a move.
import { idRef, keyOf, type Ref, refAddress, sameId, shortId } from '../../core/address.js';
import { isRemoval } from '../../core/order.js';
import { type Member, usersWith } from '../../salesforce/membership.js';
import { query } from '../../salesforce/soql.js';
import type { Noted, PlanView } from '../kind.js';
import { type NarrowingOf, narrowingsIn } from '../share/lost-sight.js';
import { type DashboardSpec, DEPLOYER, runningUser } from './spec.js';

/** A dashboard that will run as one user. The `spec` of one that this project does not declare is read only if needed. */
type Running = { name: string; userId: string; spec(): Promise<DashboardSpec | undefined> };

async function dashboardsAfter({ org, directory, instances, changes, read }: PlanView): Promise<Running[]> {
  const declared = [...instances.values()].filter(({ kind, resource }) => kind.name === 'dashboard' && resource);
  const planned = declared.flatMap(({ address, desired, resource }) => {
    const spec = (desired ?? resource?.spec) as DashboardSpec;
    const name = runningUser(spec.runAs);
    const userId = name === DEPLOYER ? org.user.id : name && directory.idOf({ type: 'user', name });
    return userId ? [{ name: address, userId, spec: async () => spec }] : [];
  });
  const settled = new Set([...declared, ...changes.filter(isRemoval)].map(({ address }) => keyOf(address)));
  const others = directory.rows('dashboard').filter(({ id }) => !settled.has(keyOf(directory.addressOf(id) ?? '')));
  if (others.length === 0) return planned;
  const records = await query(org, "SELECT Id, RunningUserId FROM Dashboard WHERE Type != 'LoggedInUser'");
  const userOf = new Map(records.map(({ Id, RunningUserId }) => [shortId(String(Id)), String(RunningUserId)]));
  const held = others.flatMap((row) => {
    const userId = userOf.get(shortId(row.id));
    const name = directory.addressOf(row.id) ?? `the dashboard "${row.label}" (${row.name})`;
    const spec = async (): Promise<DashboardSpec | undefined> => (await read('dashboard', [row]))[0] as DashboardSpec;
    return userId ? [{ name, userId, spec }] : [];
  });
  return [...planned, ...held];
}

async function checkDashboards(
  plan: PlanView,
  narrowingOf: NarrowingOf,
  reports: Ref[],
  user: Member,
  dashboards: Running[],
): Promise<Noted[]> {
  const isLost = await Promise.all(reports.map((report) => narrowingOf(report)?.shutsOut(user)));
  const lost = reports.filter((_, i) => isLost[i]);
  if (lost.length === 0) return [];
  const found = dashboards.map(async ({ name, spec }) => {
    const dashboard = await spec();
    const shown = new Set(dashboard?.widgets?.map(({ report = '' }) => keyOf(plan.directory.spell('report', report))));
    return (dashboard ? lost.filter((report) => shown.has(keyOf(report.name))) : lost.slice(0, 1)).flatMap((report) => {
      const narrowing = narrowingOf(report);
      if (!narrowing) return [];
      const effect = dashboard
        ? 'shows that report, so its widget will fail'
        : 'cannot be read to see whether it shows that report';
      const message = `After this apply no share lets ${user.username} open ${refAddress(report)}. That user runs ${name}, which ${effect}. Share ${refAddress(narrowing.root)} with them, or change the dashboard's running user.`;
      return [narrowing.warn('running-user-loses-access', message)];
    });
  });
  return (await Promise.all(found)).flat();
}

export async function checkLostReports(plan: PlanView): Promise<Noted[]> {
  const { org, directory } = plan;
  const narrowingOf = narrowingsIn(plan);
  if (!narrowingOf) return [];
  const reports = directory
    .rows('report')
    .map(({ id }): Ref => ({ type: 'report', name: directory.spell('report', idRef(id)) }))
    .filter(narrowingOf);
  if (reports.length === 0) return [];
  const dashboards = await dashboardsAfter(plan);
  const users = await usersWith(
    org,
    'Id',
    dashboards.map(({ userId }) => userId),
  );
  const found = users.map((user) =>
    checkDashboards(
      plan,
      narrowingOf,
      reports,
      user,
      dashboards.filter(({ userId }) => sameId(userId, user.id)),
    ),
  );
  return (await Promise.all(found)).flat();
}
