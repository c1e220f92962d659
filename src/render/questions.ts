// Answers to the questions about an org, as a table for a person or a spreadsheet.

import { count } from '../core/words.js';
import type { Item } from '../engine/admin/inventory.js';
import type { AccessRow } from '../engine/admin/questions/access.js';
import type { Unseen } from '../engine/admin/questions/answer.js';
import type { NotRun } from '../engine/admin/questions/not-run.js';
import type { Use } from '../engine/admin/questions/uses.js';
import { csvLines } from './csv.js';
import { printable } from './printable.js';
import { tableLines } from './table.js';
import { type Colours, paragraphs, section } from './text.js';

type Column<Row> = [heading: string, cell: (row: Row) => string | undefined, only?: 'csv'];

export type Sheet<Row> = { columns: Column<Row>[]; rows: Row[]; summary?: string; notes?: string[]; unseen?: Unseen[] };

type Named = Pick<Item, 'address' | 'label' | 'project'> & { id?: string };

const ADDRESS: Column<Named> = ['Address', ({ address }) => address];
const LABEL: Column<Named> = ['Label', ({ label }) => label];
const PROJECT: Column<Named> = ['Managed by', ({ project }) => project ?? ''];
const ID: Column<Named> = ['Id', ({ id }) => id, 'csv'];
const FOLDER: Column<Item> = ['Folder', ({ folder }) => folder ?? ''];

export const ITEM_COLUMNS: Column<Item>[] = [
  ADDRESS,
  LABEL,
  FOLDER,
  PROJECT,
  ['API name', ({ apiName }) => apiName],
  ID,
];

export const NOT_RUN_COLUMNS: Column<NotRun>[] = [
  ADDRESS,
  LABEL,
  FOLDER,
  ['Last run', ({ lastRun }) => lastRun?.slice(0, 10) ?? 'never'],
  ['Last editor', ({ lastEditor }) => lastEditor],
  ['Last edited', ({ lastEdited }) => lastEdited?.slice(0, 10), 'csv'],
  ['On a dashboard', ({ onDashboard }) => (onDashboard === null ? 'unknown' : onDashboard ? 'yes' : 'no')],
  ['Dashboards', ({ dashboards }) => dashboards.join(', ') || undefined],
  PROJECT,
  ID,
];

export const USE_COLUMNS: Column<Use>[] = [
  ADDRESS,
  LABEL,
  ['Use', ({ use }) => use],
  ['Detail', ({ detail }) => detail],
  ['Through', ({ through }) => through],
  ['Match', ({ possible }) => (possible ? 'possible' : undefined)],
  PROJECT,
  ['Declared at', ({ file, line }) => file && `${file}:${line ?? 1}`],
  ID,
];

/** A table for a person leaves out what the question already says. */
export const accessColumns = (isOfUser: boolean): Column<AccessRow>[] => [
  ['Address', ({ address }) => address, isOfUser ? undefined : 'csv'],
  ['Label', ({ label }) => label, isOfUser ? undefined : 'csv'],
  ['User', ({ user }) => user, isOfUser ? 'csv' : undefined],
  ['Access', ({ access }) => access],
  ['Why', ({ why }) => why.join('; ')],
  ['Shows', ({ shows }) => shows],
  ['Managed by', ({ project }) => project, 'csv'],
  ID,
];

export function usesSummary(uses: Use[], subject: string): string {
  const items = new Set(uses.map(({ address, id }) => id ?? address)).size;
  return items === 0
    ? `Found no use of ${subject}.`
    : `Found ${count(items, 'item')} that ${items === 1 ? 'depends' : 'depend'} on ${subject}.`;
}

const unseenLines = (unseen: Unseen[] = []): string[] =>
  unseen.map(({ address, message }) => printable(address ? `${address}: ${message}` : message));

/** Columns that no row has anything for are left out. */
export function renderSheet<Row>({ columns, rows, summary, notes = [], unseen }: Sheet<Row>, c: Colours): string {
  const shown = columns.filter(([, cell, only]) => !only && rows.some((row) => cell(row) !== undefined));
  const cells = rows.map((row) => shown.map(([, cell]) => cell(row) || (cell === PROJECT[1] ? '-' : '')));
  const headings = shown.map(([heading]) => heading);
  return paragraphs(
    rows.length > 0 ? tableLines(headings, cells) : [],
    [...(summary ? [c.bold(printable(summary))] : []), ...notes.map(printable)],
    section(c, 'Not seen', unseenLines(unseen)),
  );
}

export const renderSheetCsv = <Row>({ columns, rows }: Sheet<Row>): string =>
  csvLines([columns.map(([heading]) => heading), ...rows.map((row) => columns.map(([, cell]) => cell(row) ?? ''))]);

/** What a CSV file has no place for. */
export const asides = <Row>({ notes = [], unseen }: Sheet<Row>): string[] => [
  ...notes,
  ...unseenLines(unseen).map((line) => `Not seen: ${line}`),
];
