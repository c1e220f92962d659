// What the org demands of a widget and will not choose by itself comes from the widget's report.
import { idOf } from '../../core/address.js';
import type { JsonObject } from '../../core/json.js';
import type { Org } from '../../salesforce/org.js';
import { measureToApi } from '../measures.js';
import { rest as reports } from '../report/rest.js';
import { groupingsOf, measuresOf, type ReportSpec } from '../report/spec.js';
import { type DashboardSpec, isChart, type Widget } from './spec.js';

function tableOptions({ groupBy = [], measures = [] }: Widget, { columns = [] }: ReportSpec): JsonObject {
  const typed = (type: string, names: string[]): JsonObject[] => names.map((column) => ({ column, type }));
  const summary = [
    ...typed(
      'grouping',
      groupBy.map(({ column }) => column),
    ),
    ...typed('aggregate', measures.map(measureToApi)),
  ];
  return summary.length > 0
    ? { flexTableType: 'summary', tableColumns: summary }
    : { flexTableType: 'tabular', tableColumns: typed('detail', columns) };
}

async function filledIn(org: Org, widget: Widget): Promise<Widget> {
  const needsColumns = widget.type === 'flexTable' && !widget.options?.tableColumns;
  const needsData =
    isChart(widget) && !(widget.measures && widget.groupBy) && !widget.autoSelect && !widget.useReportChart;
  const source = (needsColumns || needsData) && (await reports.read(org, idOf(widget.report ?? '')))?.spec;
  if (!source) return widget;
  if (needsColumns) return { ...widget, options: { ...tableOptions(widget, source), ...widget.options } };
  const [first] = groupingsOf(source);
  return {
    ...widget,
    measures: widget.measures ?? measuresOf(source).slice(0, 1),
    groupBy: widget.groupBy ?? (first && [{ column: first.column }]),
  };
}

export async function withReportsOwn(org: Org, spec: DashboardSpec): Promise<DashboardSpec> {
  return { ...spec, widgets: await Promise.all((spec.widgets ?? []).map((widget) => filledIn(org, widget))) };
}
