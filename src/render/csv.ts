import type { Cell, Heading, ReportResult } from '../engine/data/result.js';
import { printable } from './printable.js';
import { isNumeric } from './results.js';

// Spreadsheets also take the full-width signs, and skip white space before any of them.
const FORMULA = /^\s*[=+\-@＝＋－＠]/;
const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/;

function field(text: string): string {
  const lines = text.split(/\r?\n/).map(printable).join('\n');
  const inert = FORMULA.test(text) && !NUMBER.test(text) ? `'${lines}` : lines;
  // Some locales split at semicolons, where a formula could then begin.
  return /[",;\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export const csvLines = (rows: string[][]): string =>
  rows.map((row) => `${row.map(field).join(',') || '""'}\n`).join('');

/** Numbers, dates and checkboxes in a form that a program can read; anything else as a person would. */
function plain({ value, text }: Cell, heading: Heading | undefined): string {
  if (value === null || value === '') return text === '-' ? '' : text;
  if (heading?.by) return text;
  const isNumber = typeof value === 'number' || (heading && isNumeric(heading) && NUMBER.test(String(value)));
  return isNumber || typeof value === 'boolean' || /^date(time)?$/.test(heading?.dataType ?? '') ? String(value) : text;
}

/** The detail rows; or, of a run that gave none, the innermost groups with their measures. */
export function renderCsv({ columns, rows, groupBy, groupAcross, measures, totals }: ReportResult): string {
  const headings = rows ? columns : [...groupBy, ...groupAcross, ...measures];
  const records =
    rows ??
    totals
      .filter(({ down, across }) => down.length === groupBy.length && across.length === groupAcross.length)
      .map(({ down, across, values }) => [...down, ...across, ...values]);
  // In an org with several currencies, a bare amount would be added to others that it does not belong with.
  const hasCurrency = headings.map((_, i) => records.some((cells) => cells[i]?.currency));
  const head = headings.flatMap(({ label }, i) => (hasCurrency[i] ? [label, `${label} Currency`] : label));
  const fieldsOf = (cell: Cell, i: number): string[] => [
    plain(cell, headings[i]),
    ...(hasCurrency[i] ? [cell.currency ?? ''] : []),
  ];
  return csvLines([head, ...records.map((cells) => cells.flatMap(fieldsOf))]);
}
