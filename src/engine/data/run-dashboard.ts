import { SfplanError } from '../../core/diagnostics.js';
import { asObject, asObjects, asText } from '../../core/json.js';
import { readResults, saveSticky, type View } from '../../salesforce/dashboard-runs.js';
import { type Approval, type Confirm, requireApproval } from '../session.js';
import { type Finder, type Found, savedId } from './find.js';
import { type Choice, describeDashboard, filterNames, optionName, usualUserId, viewOf } from './view.js';
import { decodeWidgets, type WidgetResult } from './widgets.js';

export type DashboardRun = {
  address: string;
  label: string;
  /** The username of the person whose data it shows. */
  runAs?: string;
  filters: { name: string; options: string[]; selected?: string }[];
  widgets: WidgetResult[];
};

export async function readDashboard({ session, orgIndex }: Finder, found: Found, view: View): Promise<DashboardRun> {
  const answer = await readResults(session.org, savedId(found), view);
  const metadata = asObject(answer.dashboardMetadata);
  const filters = asObjects(metadata.filters);
  const userId = view.runningUser ?? usualUserId(session.org, metadata) ?? '';
  await orgIndex.people.loadIds([userId]);
  return {
    address: found.address,
    label: asText(metadata.name) ?? '',
    runAs: orgIndex.people.withId(userId)?.name,
    filters: filterNames(filters).map((name, i) => {
      const options = asObjects(filters[i]?.options);
      const selected = options.find(({ id }) => id && id === view.options?.[i]);
      return { name, options: options.map(optionName), selected: selected && optionName(selected) };
    }),
    widgets: decodeWidgets(answer, (reportId) => orgIndex.directory.row(reportId)?.label),
  };
}

async function makeSticky(finder: Finder, found: Found, view: View, approval: Approval): Promise<void> {
  const { session } = finder;
  const described = await describeDashboard(finder, found);
  const filters = asObjects(described.filters);
  if (filters.length === 0) throw new SfplanError('usage', `${found.address} has no filters to make sticky.`);
  if (described.canUseStickyFilter === false)
    throw new SfplanError('usage', `Salesforce does not offer sticky filters on ${found.address}.`);
  const how = `${view.options?.some(Boolean) ? 'with these filters' : 'unfiltered'} for ${session.org.user.username}`;
  await requireApproval(session, approval, `Have ${found.address} open ${how}?`);
  await saveSticky(session.org, savedId(found), filters, view);
  session.emit({ type: 'notice', message: `${found.address} now opens ${how}.` });
}

export async function runDashboard(
  finder: Finder,
  found: Found,
  options: Choice & { sticky?: boolean; approval?: Confirm | boolean },
): Promise<DashboardRun> {
  const view = await viewOf(finder, found, options);
  if (options.sticky) await makeSticky(finder, found, view, options.approval);
  return readDashboard(finder, found, view);
}
