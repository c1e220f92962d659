import type { Org } from '../org/org.js';
import type { Dashboard, Report } from '../org/records.js';
import { restDashboard } from './dashboards/to-rest.js';
import { dashboardXml, partsOf } from './dashboards/to-xml.js';
import { mapWidgets, widgetsOf } from './dashboards/widgets.js';
import { storeReport } from './reports/save.js';
import {
  child,
  children,
  type Element,
  elementOf,
  isElement,
  textOfEach,
  texts,
  type Value,
  valuesOf,
} from './xml/element.js';
import { sameXml } from './xml/write.js';

export type IsGone = (column: string) => boolean;

/** The elements in which a column is what its parent is about, so that the parent goes with it. */
const SUBJECTS = ['field', 'column', 'columnName', 'dateColumn', 'sourceColumnName', 'reportColumn'];
const MENTIONS = ['sortColumn', 'sortByName', 'groupingColumn', 'secondaryGroupingColumn'];

/** XML with every use of some columns taken out. */
function withoutColumns(element: Element, isGone: IsGone): Element {
  const goes = (name: string, value: Value): boolean =>
    isElement(value)
      ? SUBJECTS.some((subject) => texts(value, subject).some(isGone))
      : MENTIONS.includes(name) && isGone(String(value));
  const result = elementOf(Object.keys(element), (name) =>
    valuesOf(element, name)
      .filter((value) => !goes(name, value))
      .map((value) => (isElement(value) ? withoutColumns(value, isGone) : value)),
  );
  const lostFilter = children(result, 'criteriaItems').length < children(element, 'criteriaItems').length;
  const lostChart = child(result, 'chart') && children(child(result, 'chart'), 'chartSummaries').length === 0;
  return { ...result, ...(lostFilter && { booleanFilter: undefined }), ...(lostChart && { chart: undefined }) };
}

function stripDashboard(org: Org, dashboard: Dashboard, reportIds: Set<string>, isGone: IsGone): void {
  const xml = dashboardXml(org, dashboard);
  const sources = partsOf(org, dashboard).widgets.map(({ reportId }) => org.reports.get(reportId ?? ''));
  const isAffected = (index: number): boolean => reportIds.has(sources[index]?.id ?? '');
  // A filter goes as a whole once a widget has lost its column for it.
  const bindings = widgetsOf(xml)
    .filter((_, index) => isAffected(index))
    .map((widget) => textOfEach(widget, 'dashboardFilterColumns', 'column'));
  const stays = (_: unknown, position: number): boolean => !bindings.some((names) => isGone(names[position] ?? ''));
  const stripped = mapWidgets(
    { ...xml, dashboardFilters: children(xml, 'dashboardFilters').filter(stays) },
    (widget, index) => {
      const bound = { ...widget, dashboardFilterColumns: children(widget, 'dashboardFilterColumns').filter(stays) };
      return isAffected(index) ? withoutColumns(bound, isGone) : bound;
    },
  );
  if (sameXml(stripped, xml)) return;
  const { runningUserId } = dashboard.definition;
  org.dashboards.put({ ...dashboard, ...restDashboard(org, stripped, sources, runningUserId, dashboard) });
}

/** Takes columns out of reports and of the dashboards that show them. Nobody saved these, so no timestamp moves. */
export function stripColumns(org: Org, reports: { report: Report; xml: Element }[], isGone: IsGone): void {
  for (const { report, xml } of reports) {
    const stripped = withoutColumns(xml, isGone);
    if (!sameXml(stripped, xml)) storeReport(org, report, stripped);
  }
  const ids = new Set(reports.map(({ report }) => report.id));
  for (const dashboard of new Set([...ids].flatMap((id) => org.dashboards.find('report', id)))) {
    stripDashboard(org, dashboard, ids, isGone);
  }
}
