// What a change to a report does to the dashboards that show it, including those that this project does not declare.
import { idOf, keyOf, shortId } from '../../core/address.js';
import { error, warning } from '../../core/diagnostics.js';
import { asObjects, asText } from '../../core/json.js';
import { groupBy, unique } from '../../core/lists.js';
import { isRemoval } from '../../core/order.js';
import type { Change } from '../../core/plan.js';
import { inWords } from '../../core/words.js';
import { orRefused } from '../../salesforce/errors.js';
import { queryIn } from '../../salesforce/soql.js';
import type { Noted, PlanView } from '../kind.js';
import { groupingsOf, measuresOf, type ReportSpec } from './spec.js';

const MOST_DESCRIBED = 300;

type Use = { dashboardId: string; reportId: string };

/** Which dashboards show these reports, apart from the `ignored` ones; undefined when there is no way to tell. */
async function usesOf(plan: PlanView, reportIds: string[], ignored: Set<string>): Promise<Use[] | undefined> {
  const select = 'SELECT DashboardId, CustomReportId FROM DashboardComponent';
  const components = await queryIn(plan.org, select, 'CustomReportId', reportIds).catch(orRefused);
  if (components)
    return components
      .map((row) => ({ dashboardId: asText(row.DashboardId) ?? '', reportId: asText(row.CustomReportId) ?? '' }))
      .filter(({ dashboardId }) => !ignored.has(shortId(dashboardId)));
  // That field needs a permission which few deployers have.
  const rows = plan.directory.rows('dashboard').filter(({ id }) => !ignored.has(shortId(id)));
  if (rows.length > MOST_DESCRIBED) return undefined;
  const specs = await plan.read('dashboard', rows);
  return rows.flatMap(({ id }, i) =>
    asObjects(specs[i]?.widgets).map(({ report }) => ({ dashboardId: id, reportId: idOf(asText(report) ?? '') })),
  );
}

/** The groupings and measures that a change takes away, and that a widget may have shown. */
function lostBy({ before, after }: Change): string[] {
  const offered = (spec: ReportSpec): string[] => [
    ...groupingsOf(spec).map(({ column }) => column),
    ...measuresOf(spec),
  ];
  const kept = after ? ['count', ...offered(after as ReportSpec)] : [];
  return before && after ? offered(before as ReportSpec).filter((name) => !kept.includes(name)) : [];
}

export async function preflightPlan(plan: PlanView): Promise<Noted[]> {
  const { changes, instances, directory } = plan;
  const idOfChange = ({ address }: Change): string => instances.get(keyOf(address))?.row?.id ?? '';
  const reports = changes.filter(({ address }) => address.startsWith('report/'));
  const [deleted, regrouped] = [reports.filter(isRemoval), reports.filter((change) => lostBy(change).length > 0)];

  /** A finding for each of these changes whose report is shown. `ignoredIds` passes over dashboards checked elsewhere. */
  async function check(
    affected: Change[],
    ignoredIds: string[],
    note: (change: Change, dashboards: string) => Noted,
    cannotTell: Noted,
  ): Promise<Noted[]> {
    if (affected.length === 0) return [];
    const uses = await usesOf(plan, affected.map(idOfChange), new Set(ignoredIds.map(shortId)));
    if (!uses) return [cannotTell];
    const byReport = groupBy(uses, ({ reportId }) => shortId(reportId));
    return affected.flatMap((change) => {
      const labels = (byReport.get(shortId(idOfChange(change))) ?? []).map(
        ({ dashboardId }) => `"${directory.row(dashboardId)?.label ?? 'one that this user cannot see'}"`,
      );
      return labels.length > 0 ? [{ ...note(change, inWords(unique(labels).sort())), address: change.address }] : [];
    });
  }

  // What a changed dashboard will show is known from its manifest, and a declared one is checked against its reports.
  const changing = changes.map(idOfChange);
  const declared = [...instances.values()].flatMap(({ resource, row }) => (resource && row ? [row.id] : []));
  const found = await Promise.all([
    check(
      deleted,
      changing,
      ({ address }, dashboards) => ({
        ...error(
          'in-use',
          [],
          `${address} would be deleted, but the dashboard ${dashboards} shows it and stays. Remove that widget first, or run \`sfplan forget ${address}\`.`,
        ),
        cause: `error ${keyOf(address)}`,
      }),
      warning(
        'in-use',
        [],
        'This user cannot ask which dashboards show the reports to be deleted. Salesforce refuses to delete one that is shown.',
      ),
    ),
    check(
      regrouped,
      [...changing, ...declared],
      (change, dashboards) =>
        warning(
          'shown-elsewhere',
          ['groupBy'],
          `${change.address} loses ${inWords(lostBy(change))}, and the dashboard ${dashboards}, which is not part of this plan, shows it. A widget there may stop working.`,
        ),
      warning(
        'shown-elsewhere',
        [],
        'This user cannot ask which dashboards show the reports that lose a grouping or a measure. A widget that shows one may stop working.',
      ),
    ),
  ]);
  return found.flat();
}
