import { badRequest } from '../api.js';
import { digest } from '../org/ids.js';
import type { Component, Layout } from './definition.js';

type Cell = NonNullable<Layout['components']>[number];

export const EMPTY_GRID = {
  columns: undefined,
  components: [],
  gridLayout: true,
  numColumns: 12,
  rowHeight: 36,
} satisfies Layout;

const overlap = (a: Cell, b: Cell): boolean =>
  a.column < b.column + b.colspan &&
  b.column < a.column + a.colspan &&
  a.row < b.row + b.rowspan &&
  b.row < a.row + a.rowspan;

function gridLayout(layout: Layout, count: number, order: number[]): Layout {
  const { components: cells = [], numColumns = EMPTY_GRID.numColumns, rowHeight = EMPTY_GRID.rowHeight } = layout;
  if (cells.length !== count) throw badRequest('layout.components must have one entry for each component.');
  for (const [index, cell] of cells.entries()) {
    if (cell.column + cell.colspan > numColumns)
      throw badRequest(`Component ${index} does not fit in ${numColumns} columns.`);
    if (cells.slice(0, index).some((other) => overlap(cell, other)))
      throw badRequest(`Component ${index} overlaps another.`);
  }
  return {
    ...layout,
    columns: undefined,
    components: order.flatMap((index) => cells[index] ?? []),
    gridLayout: true,
    numColumns,
    rowHeight,
  };
}

function classicLayout({ columns = [] }: Layout, count: number, order: number[]): Layout {
  if (columns.length < 1 || columns.length > 3) throw badRequest('A Classic layout has up to three columns.');
  const placed = columns.flatMap(({ components }) => components).sort((a, b) => a - b);
  if (placed.length !== count || placed.some((index, position) => index !== position)) {
    throw badRequest('layout.columns must place each component once.');
  }
  const moved = columns.map(({ components }) => ({
    components: components.map((index) => order.indexOf(index)).filter((index) => index >= 0),
  }));
  return { columns: moved, components: undefined, gridLayout: false, numColumns: undefined, rowHeight: undefined };
}

/** Checks a layout, then shuffles the components, as a real save does. Each keeps its place on the page. */
export function arrange(
  sent: (Component | undefined)[],
  layout: Layout,
  seed: string,
): { components: Component[]; layout: Layout } {
  const rank = (index: number): string => digest(`${seed} ${index}`, 8);
  const order = [...sent.keys()].filter((index) => sent[index]).sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
  const isGrid = layout.gridLayout ?? !layout.columns;
  return {
    components: order.flatMap((index) => sent[index] ?? []),
    layout: (isGrid ? gridLayout : classicLayout)(layout, sent.length, order),
  };
}
