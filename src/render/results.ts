// The figures of a report or a dashboard, for a terminal.

import { groupBy } from '../core/lists.js';
import { count, inWords } from '../core/words.js';
import type { Cell, Heading, ReportResult } from '../engine/data/result.js';
import type { DashboardRun } from '../engine/data/run-dashboard.js';
import type { WidgetResult } from '../engine/data/widgets.js';
import type { PastRun } from '../salesforce/report-runs.js';
import { printable } from './printable.js';
import { renderTable, tableLines } from './table.js';
import { type Colours, indent, paragraphs } from './text.js';

export const TRUNCATED =
  'Salesforce returned only the first 2,000 rows of this report. --format csv or json fetches the rest.';

export const isNumeric = ({ dataType }: Heading): boolean => /^(int|double|number|currency|percent)$/.test(dataType);

const texts = (cells: Cell[]): string[] => cells.map(({ text }) => text);
const labels = (headings: Heading[]): string[] => headings.map(({ label }) => label);

// Two groups can have one label, as two accounts can have one name; their values then differ.
const identity = (path: Cell[]): string => JSON.stringify(path);

/** A group's labels, ending in Subtotal or Total where it spans the levels below. */
function groupLabels(path: Cell[], levels: Heading[]): string[] {
  if (path.length >= levels.length) return texts(path);
  return [...texts(path), path.length === 0 ? 'Total' : 'Subtotal'];
}

function ungrouped({ columns, rows, measures, totals }: ReportResult): string[] {
  const sides = columns.map((column) => (isNumeric(column) ? 'right' : 'left'));
  const grand = totals.at(-1)?.values ?? [];
  const details = rows?.length ? [...tableLines(labels(columns), rows.map(texts), sides), ''] : [];
  return [...details, ...measures.map(({ label }, i) => printable(`${label}: ${grand[i]?.text ?? '-'}`))];
}

/** A table with the groups down its side, and figures under each of `headings`. */
function groupTable(levels: Heading[], headings: string[], rows: { down: Cell[]; figures: string[] }[]): string[] {
  const cells = rows.map(({ down, figures }) => [
    ...levels.map((_, i) => groupLabels(down, levels)[i] ?? ''),
    ...figures,
  ]);
  const sides = [...levels.map(() => 'left' as const), ...headings.map(() => 'right' as const)];
  return tableLines([...labels(levels), ...headings], cells, sides);
}

function summary({ groupBy: levels, measures, totals }: ReportResult): string[] {
  const rows = totals.map(({ down, values }) => ({ down, figures: texts(values) }));
  return groupTable(levels, labels(measures), rows);
}

/** A table for each measure, with the groups down its side and across its top. */
function matrix({ groupBy: levels, groupAcross, measures, totals }: ReportResult): string[] {
  // The grand total's row has every column, in order.
  const ordered = [...totals.filter(({ down }) => down.length === 0), ...totals];
  const columns = new Map(
    ordered.map(({ across }) => [identity(across), groupLabels(across, groupAcross).join(' / ')]),
  );
  const groups = [...groupBy(totals, ({ down }) => identity(down)).values()];
  return measures.flatMap(({ label }, measure) => {
    const rows = groups.map((cells) => {
      const byColumn = new Map(cells.map(({ across, values }) => [identity(across), values[measure]?.text]));
      return { down: cells[0]?.down ?? [], figures: [...columns.keys()].map((column) => byColumn.get(column) ?? '-') };
    });
    const title = printable(`${label}, across ${inWords(labels(groupAcross))}`);
    return [...(measure > 0 ? [''] : []), title, ...groupTable(levels, [...columns.values()], rows)];
  });
}

function resultLines(result: ReportResult): string[] {
  if (result.groupAcross.length > 0) return matrix(result);
  return result.groupBy.length > 0 ? summary(result) : ungrouped(result);
}

export function renderReport(result: ReportResult, c: Colours): string {
  const hidden = result.groupBy.length + result.groupAcross.length > 0 ? (result.rows?.length ?? 0) : 0;
  const rows = result.truncated ? 'first rows' : count(hidden, 'row');
  return paragraphs(
    result.label ? [c.bold(printable(result.label))] : [],
    resultLines(result),
    hidden > 0 ? [c.dim(`--format csv gives the ${rows} behind these totals.`)] : [],
  );
}

export function renderPastRuns(runs: PastRun[]): string {
  if (runs.length === 0) return 'Salesforce holds no asynchronous run of this report.\n';
  const rows = runs.map((run) => [run.id, run.status, run.requestedAt ?? '-', run.completedAt ?? '-']);
  return renderTable(['Run', 'Status', 'Requested', 'Completed'], rows);
}

function widgetLines(c: Colours, { title, status, message = '', result }: WidgetResult): string[] {
  const notes = {
    ok: [],
    warning: [`${c.yellow('warning:')} ${printable(message)}`],
    error: [`${c.red('error:')} ${printable(message)}`],
    stale: [`${result ? 'Out of date' : 'No data yet'}: it needs \`sfplan refresh\`.`],
  }[status];
  const lines = [
    ...notes,
    ...(result ? resultLines(result) : []),
    ...(result?.truncated ? ['Some rows are left out.'] : []),
  ];
  return [c.bold(printable(title)), ...indent(lines).map((line) => line.trimEnd())];
}

export function renderDashboard({ label, runAs, filters, widgets }: DashboardRun, c: Colours): string {
  const [oldest] = widgets.flatMap(({ refreshedAt }) => refreshedAt ?? []).sort();
  const facts = [
    ...(runAs ? [`Viewed as ${runAs}`] : []),
    ...(oldest ? [`Refreshed at ${oldest}`] : []),
    ...filters.map(({ name, selected, options }) => `${name}: ${selected ?? `all (options: ${inWords(options)})`}`),
  ];
  return paragraphs(
    [c.bold(printable(label)), ...facts.map(printable)],
    ...(widgets.length > 0 ? widgets.map((widget) => widgetLines(c, widget)) : [['No widget shows a report.']]),
  );
}
