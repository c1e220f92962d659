import { unless } from '../../core/json.js';
import { sameName } from '../../core/words.js';
import type { At, Layout } from './spec.js';

export const GRID_COLUMNS = 12;
export const ROW_HEIGHT = 36;
export const COLUMN_WIDTH = 'Medium';
/** Far more than Salesforce allows. Placing takes time that grows with the square of their number. */
export const MOST_WIDGETS = 200;
const WIDGET_HEIGHT = 8;
const FEWEST_CLASSIC_COLUMNS = 2;

type Placed = Partial<At> | undefined;

export const writtenLayout = (layout: string | Layout | undefined): Layout =>
  typeof layout === 'string' ? { classic: sameName(layout, 'classic') } : (layout ?? {});

const classicColumns = (places: readonly At[]): number =>
  Math.max(FEWEST_CLASSIC_COLUMNS, ...places.map((at) => at.column + 1));

export const columnsOf = (layout: Layout | undefined, places: readonly At[]): number =>
  layout?.columns ?? (layout?.classic ? classicColumns(places) : GRID_COLUMNS);

export function canonicalLayout(layout: Layout, places: readonly At[]): Layout {
  const { classic, columns, rowHeight, widths = [], extra } = layout;
  if (classic) {
    const all = Array.from({ length: columnsOf(layout, places) }, (_, i) => widths[i] ?? COLUMN_WIDTH);
    const isUsual = all.every((width) => width === COLUMN_WIDTH);
    return { classic, columns: unless(classicColumns(places), columns), widths: isUsual ? undefined : all, extra };
  }
  return { columns: unless(GRID_COLUMNS, columns), rowHeight: unless(ROW_HEIGHT, rowHeight), extra };
}

export function overlaps(a: At, b: At): boolean {
  const meet = (start: 'row' | 'column', size: 'height' | 'width'): boolean =>
    a[start] < b[start] + (b[size] ?? 1) && b[start] < a[start] + (a[size] ?? 1);
  return meet('row', 'height') && meet('column', 'width');
}

export const inReadingOrder = (a: At, b: At): number => a.row - b.row || a.column - b.column;

function placeInColumns(written: readonly Placed[], columns: number): At[] {
  const wanted = written.map((at, i) => ({ i, column: at?.column ?? i % columns, rank: at?.row ?? i }));
  return wanted.map(({ i, column, rank }) => ({
    row: wanted.filter((other) => other.column === column && (other.rank - rank || other.i - i) < 0).length,
    column,
  }));
}

function placeOnGrid(written: readonly Placed[], columns: number): At[] {
  const sized = written.map((at) => ({
    row: at?.row,
    column: at?.column,
    width: at?.width ?? Math.max(1, Math.floor(columns / 3)),
    height: at?.height ?? WIDGET_HEIGHT,
  }));
  const isFixed = (at: Partial<At>): at is At => at.row !== undefined && at.column !== undefined;
  const taken: At[] = sized.flatMap((at) => (isFixed(at) ? [at] : []));
  let last: At = { row: 0, column: 0 };
  return sized.map((at): At => {
    if (isFixed(at)) return at;
    const rows = at.row === undefined ? [0, ...taken.map((other) => other.row + (other.height ?? 1))] : [at.row];
    const starts =
      at.column === undefined ? Array.from({ length: Math.max(1, columns - at.width + 1) }, (_, n) => n) : [at.column];
    const spots = rows.flatMap((row) => starts.map((column) => ({ ...at, row, column }))).sort(inReadingOrder);
    const follows = (spot: At): boolean => at.row !== undefined || inReadingOrder(spot, last) >= 0;
    // With no free spot in a given row, the overlap is reported by the checks.
    last = spots.find((spot) => follows(spot) && !taken.some((other) => overlaps(spot, other))) ?? spots[0] ?? last;
    taken.push(last);
    return last;
  });
}

/** The full place of each widget, filling in what its `at` leaves out. */
export function place(written: readonly Placed[], layout: Layout): At[] {
  return layout.classic
    ? placeInColumns(written, layout.columns ?? FEWEST_CLASSIC_COLUMNS)
    : placeOnGrid(written, layout.columns ?? GRID_COLUMNS);
}
