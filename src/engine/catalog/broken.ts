// Dashboards that show an error, or will.
import { addressOf, isIdRef } from '../../core/address.js';
import { matchField, type ReportTypeInfo } from '../../fields/index.js';
import { type DashboardSpec, isChart, runningUser, showsReport, type Widget } from '../../kinds/dashboard/spec.js';
import { groupingsOf, type ReportSpec } from '../../kinds/report/spec.js';
import type { TypeAt } from '../admin/questions/search.js';
import { isRead, type Origin, ofKind } from './holdings.js';
import type { Item } from './links.js';

export type Broken = {
  address: string;
  reason: 'missing-report' | 'missing-grouping' | 'inactive-user';
  /** Its place in the dashboard's `widgets`, from 0. */
  widget?: number;
  message: string;
};

type Fault = Pick<Broken, 'reason' | 'message'>;

const PACKAGED = /^[A-Za-z]\w*__[A-Za-z]\w*$/;

const widgetCalled = ({ header, title }: Widget, index: number): string =>
  (header ?? title) ? `The widget "${header ?? title}"` : `Widget ${index + 1}`;

/** Files that show a managed package's report are not expected to hold it. */
function missingReport({ report }: Widget, { from }: Origin): string | undefined {
  if (!report) return 'has no report';
  if (isIdRef(report)) return 'shows a report that was deleted, or that this user cannot see';
  if (from === 'org') return `shows report/${report}, which the org does not list`;
  return PACKAGED.test(report) ? undefined : `shows report/${report}, which is not in these files`;
}

/** A widget and its report may be spelled for different APIs, so any spelling that may be the grouping counts. */
function groupingFaults(widget: Widget, address: string, report: ReportSpec, type: ReportTypeInfo): string[] {
  const held = [report, ...(report.blocks ?? [])].flatMap(groupingsOf).map(({ column }) => column);
  const wanted = widget.autoSelect || widget.useReportChart ? [] : (widget.groupBy ?? []).map(({ column }) => column);
  // A report with a row limit can be charted by its rows.
  if (held.length === 0 && report.limit) return [];
  if (held.length === 0 && wanted.length === 0 && isChart(widget))
    return [`is a chart, and ${address} has no grouping`];
  return wanted
    .filter((column) => !held.some((one) => matchField(column, one, type) ?? matchField(one, column, type)))
    .map((column) => `groups by ${column}, and ${address} does not`);
}

export function brokenAmong(items: Item[], origin: Origin, typeAt: TypeAt): Broken[] {
  const reports = new Map(ofKind(items, 'report').map((report) => [report.address, report]));

  function faultsOf(widget: Widget): Fault[] {
    const report = reports.get(addressOf('report', widget.report ?? ''));
    if (!report) {
      const message = widget.report || showsReport(widget) ? missingReport(widget, origin) : undefined;
      return message ? [{ reason: 'missing-report', message }] : [];
    }
    if (!isRead(report)) return [];
    const spec = report.spec as ReportSpec;
    const type = typeAt(report, { path: [], use: 'grouping', type: spec.type });
    return groupingFaults(widget, report.address, spec, type).map((message) => ({
      reason: 'missing-grouping',
      message,
    }));
  }

  return ofKind(items, 'dashboard')
    .filter(isRead)
    .flatMap(({ address, spec, runsAsInactive }): Broken[] => {
      const { widgets = [], runAs } = spec as DashboardSpec;
      const inWidgets = widgets.flatMap((widget, i) =>
        faultsOf(widget).map(({ reason, message }) => ({
          address,
          reason,
          widget: i,
          message: `${widgetCalled(widget, i)} ${message}.`,
        })),
      );
      const message = `It runs as ${runningUser(runAs)}, who is inactive.`;
      return runsAsInactive ? [{ address, reason: 'inactive-user', message }, ...inWidgets] : inWidgets;
    });
}
