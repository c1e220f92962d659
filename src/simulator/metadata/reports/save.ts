import { type Actor, type Org, touched } from '../../org/org.js';
import type { Report } from '../../org/records.js';
import { placeItem, withOmittedSettings } from '../items.js';
import type { Place } from '../names.js';
import { child, children, type Element, textOf } from '../xml/element.js';
import { reportAsSaved } from './additions.js';
import { checkReport, hasSummary } from './check.js';
import { restReport } from './to-rest.js';
import { reportXml } from './to-xml.js';

const SETTINGS = { showDetails: true, showGrandTotal: true, showSubTotals: true };

function withValidSummaries(report: Element): Element {
  const chart = child(report, 'chart');
  if (!chart) return report;
  const chartSummaries = children(chart, 'chartSummaries').filter((summary) => hasSummary(report, summary));
  return { ...report, chart: { ...chart, chartSummaries } };
}

/** Makes `xml` a report's definition, for both APIs. */
export function storeReport(org: Org, report: Omit<Report, 'definition'>, xml: Element): Report {
  const { developerName, folderId } = report;
  const definition = { ...restReport(org, xml), developerName, folderId };
  return org.reports.put({ ...report, definition, deployed: { xml } });
}

export function deployReport(actor: Actor, place: Place, sent: Element): Report {
  const { org } = actor;
  checkReport(org, sent);
  const { item, old } = placeItem(actor, 'Report', org.reports, place);
  // Where no earlier scope is kept, the report gets its type's.
  const settings = textOf(sent, 'format') === 'MultiBlock' ? SETTINGS : { ...SETTINGS, scope: undefined };
  const xml = withOmittedSettings(org, withValidSummaries(sent), settings, () => old && reportXml(org, old));
  const report = storeReport(
    org,
    touched(actor, { ...item, lastRunAt: old?.lastRunAt ?? null }),
    reportAsSaved(org, xml),
  );
  if (old && old.id !== report.id) repointWidgets(org, old.id, report.id);
  return report;
}

function repointWidgets(org: Org, from: string, to: string): void {
  const repointed = <T extends { reportId: string | null }>(each: T): T =>
    each.reportId === from ? { ...each, reportId: to } : each;
  for (const { definition, deployed, ...dashboard } of org.dashboards.find('report', from)) {
    org.dashboards.put({
      ...dashboard,
      definition: { ...definition, components: definition.components.map(repointed) },
      deployed: deployed && { ...deployed, widgets: deployed.widgets.map(repointed) },
    });
  }
}
