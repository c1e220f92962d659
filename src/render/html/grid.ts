// Where widgets are drawn. The page's policy forbids style attributes, so a place is a set of classes.
import { asNumber, asObject, asObjects, type JsonObject } from '../../core/json.js';
import { unique } from '../../core/lists.js';
import type { Spec } from '../../core/plan.js';
import { columnsOf } from '../../kinds/dashboard/layout.js';
import type { At } from '../../kinds/dashboard/spec.js';

const MOST_COLUMNS = 48;
const MOST_ROWS = 10_000;
const CLASSIC_HEIGHT = 7;
/** A longer stretch in which no widget starts or ends is drawn this long. */
const LONGEST_STRETCH = 10;

const RULES = {
  columns: (n: number) => `grid-template-columns:repeat(${n},minmax(0,1fr))`,
  left: (n: number) => `grid-column-start:${n + 1}`,
  right: (n: number) => `grid-column-end:${n + 1}`,
  top: (n: number) => `grid-row-start:${n + 1}`,
  bottom: (n: number) => `grid-row-end:${n + 1}`,
};

/** The rules for the classes that a page has used so far, by class. */
export type GridStyles = Map<string, string>;

type Box = Record<'left' | 'right' | 'top' | 'bottom', number>;

/** A saved plan can hold anything here, and these numbers end up in a style sheet. */
const whole = (value: unknown, least: number, most: number): number =>
  Math.min(most, Math.max(least, Math.trunc(asNumber(value) ?? least)));

function placeOf(widget: JsonObject): Required<At> {
  const { row, column, width, height } = asObject(widget.at);
  return {
    row: whole(row, 0, MOST_ROWS),
    column: whole(column, 0, MOST_COLUMNS - 1),
    width: whole(width, 1, MOST_COLUMNS),
    height: whole(height, 1, MOST_ROWS),
  };
}

const isClassic = (spec: Spec): boolean => asObject(spec.layout).classic === true;

function boxOf(spec: Spec, widget: JsonObject): Box {
  const { row, column, width, height } = placeOf(widget);
  return isClassic(spec)
    ? { left: column, right: column + 1, top: row * CLASSIC_HEIGHT, bottom: (row + 1) * CLASSIC_HEIGHT }
    : { left: column, right: Math.min(MOST_COLUMNS, column + width), top: row, bottom: row + height };
}

const boxesOf = (spec: Spec): Box[] => asObjects(spec.widgets).map((widget) => boxOf(spec, widget));

function columnCount(spec: Spec): number {
  const layout = { classic: isClassic(spec), columns: asNumber(asObject(spec.layout).columns) };
  const declared = whole(columnsOf(layout, asObjects(spec.widgets).map(placeOf)), 1, MOST_COLUMNS);
  return Math.max(declared, ...boxesOf(spec).map(({ right }) => right));
}

/** The drawn row of each row at which a widget starts or ends. */
function drawnRows(specs: Spec[]): Map<number, number> {
  const edges = unique(specs.flatMap(boxesOf).flatMap(({ top, bottom }) => [top, bottom])).sort((a, b) => a - b);
  let drawn = 0;
  return new Map(
    edges.map((edge, i) => {
      drawn += Math.min(LONGEST_STRETCH, edge - (edges[i - 1] ?? 0));
      return [edge, drawn];
    }),
  );
}

export type Grid = { boardClass(spec: Spec): string; widgetClasses(spec: Spec, widget: JsonObject): string };

/** One scale for the states of a dashboard, so that what stays in place is drawn in place. */
export function gridFor(specs: Spec[], styles: GridStyles): Grid {
  const rows = drawnRows(specs);
  function use(rule: keyof typeof RULES, n = 0): string {
    const name = `${rule}-${n}`;
    styles.set(name, `.${name}{${RULES[rule](n)}}`);
    return name;
  }
  return {
    boardClass: (spec) => use('columns', columnCount(spec)),
    widgetClasses(spec, widget) {
      const { left, right, top, bottom } = boxOf(spec, widget);
      return [use('left', left), use('right', right), use('top', rows.get(top)), use('bottom', rows.get(bottom))].join(
        ' ',
      );
    },
  };
}
