// What the org demands of a widget and will not choose by itself comes from the widget's report.
import { idOf } from '../../core/address.js';
import { asObjects, type JsonObject } from '../../core/json.js';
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

/** Bands are for a measure, which a widget may leave to its report. */
async function withBandsMeasure(org: Org, widget: Widget): Promise<Widget> {
  const [point, ...others] = asObjects(widget.options?.breakPoints);
  if (!point || point.aggregateName || others.length > 0) return widget;
  const source = widget.measures ? undefined : (await reports.read(org, idOf(widget.report ?? '')))?.spec;
  const [measure] = widget.measures ?? (source ? measuresOf(source) : []);
  const breakPoints = [{ ...point, aggregateName: measure && measureToApi(measure) }];
  return { ...widget, options: { ...widget.options, breakPoints } };
}

export async function withReportsOwn(org: Org, spec: DashboardSpec): Promise<DashboardSpec> {
  return {
    ...spec,
    widgets: await Promise.all(
      (spec.widgets ?? []).map(async (widget) => withBandsMeasure(org, await filledIn(org, widget))),
    ),
  };
}
