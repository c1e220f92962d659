// What the org demands of a widget and will not choose by itself comes from the widget's report.
import { idOf, isIdRef } from '../../core/address.js';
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

export const lacksColumns = (widget: Widget): boolean => widget.type === 'flexTable' && !widget.options?.tableColumns;

const reportOf = async (org: Org, { report = '' }: Widget): Promise<ReportSpec | undefined> =>
  isIdRef(report) ? (await reports.read(org, idOf(report)))?.spec : undefined;

/** A flexTable that names no columns shows its groupings and measures, or else its report's columns. */
export async function withReportsColumns(org: Org, widget: Widget): Promise<Widget> {
  const source = lacksColumns(widget) && (await reportOf(org, widget));
  return source ? { ...widget, options: { ...tableOptions(widget, source), ...widget.options } } : widget;
}

async function filledIn(org: Org, widget: Widget): Promise<Widget> {
  const needsData =
    isChart(widget) && !(widget.measures && widget.groupBy) && !widget.autoSelect && !widget.useReportChart;
  const source = needsData && (await reportOf(org, widget));
  if (!source) return withReportsColumns(org, widget);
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
  const source = widget.measures ? undefined : await reportOf(org, widget);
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
