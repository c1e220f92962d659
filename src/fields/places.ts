// Where a definition names columns. Each kind lists its sites, and this finds and rewrites what they hold.
import { isObject, type Json, type JsonObject, own } from '../core/json.js';
import { memo } from '../core/lists.js';
import type { Path } from '../core/path.js';

export type Place = {
  /** To the text that holds the column. A formula or a measure holds more than the column. */
  path: Path;
  /** What the column is for, in the words that `uses` prints: filter, grouping, measure. */
  use: string;
  /** Set where even XML spells a column as REST does. */
  spelling?: 'formula' | 'table';
  /** The report type, in a report or one of its blocks. */
  type?: string;
  /** The report whose type it is, in a widget or a subscription. */
  report?: string;
  /** In a cross filter, the related object, to which a bare name belongs. */
  object?: string;
};

export type ChangeColumn = (column: string, place: Place) => string;

/** Takes a spec, or a manifest as it is written. It changes neither, and gives the same object if no column changed. */
export type MapColumns = <S extends JsonObject>(spec: S, change: ChangeColumn) => S;

/** Rewrites the columns in one text. */
export type Form = (text: string, change: (column: string) => string) => string;

/** In a pattern, `#` is each item of a list and `*` each value of a map. */
export type Site = [pattern: string, use: string, form?: Form, spelling?: Place['spelling']];

/** A column alone, or in a measure: `sum(AMOUNT)`, `s!AMOUNT`, or in a joined report `B0#s!AMOUNT`. */
export const COLUMN: Form = (text, change) => {
  const [, before = '', column = '', after = ''] =
    /^(\s*\w+\s*\(\s*)([^()\s]*)(\s*\)\s*)$/.exec(text) ?? /^((?:B\d+#)?\w+!)?(.*)$/s.exec(text) ?? [];
  return (column && before + change(column) + after) || text;
};

/** A measure with no function is `count` or a formula's key, and names no column. */
export const MEASURE: Form = (text, change) => (/[(!]/.test(text) ? COLUMN(text, change) : text);

// Comments and quoted text come first, so that no name is found inside them.
const FORMULA_TOKEN =
  /\/\*.*?(?:\*\/|$)|"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?|\d[\w.]*|((?:[A-Za-z_$]|%%%)(?:[\w.$]|%%%)*)(?::\w+)?(\s*[(#])?/gs;
const FORMULA_WORDS = /^(true|false|null|RowCount|(ROW_|COLUMN_)?GRAND_SUMMARY|\$.*)$/i;

/** A name before a bracket is a function, and one before # a block. */
export const FORMULA: Form = (text, change) =>
  text.replace(FORMULA_TOKEN, (token, name?: string, follower?: string) =>
    name && !follower && !FORMULA_WORDS.test(name) ? change(name) + token.slice(name.length) : token,
  );

type Visit = (value: Json, path: Path) => Json;

/** Gives the same value if no child changed. */
function mapChildren(value: Json, visit: (child: Json, key: string | number) => Json): Json {
  if (Array.isArray(value)) {
    const mapped = value.map(visit);
    return mapped.every((item, i) => item === value[i]) ? value : mapped;
  }
  if (!isObject(value)) return value;
  let result = value;
  for (const key in value) {
    const child = value[key];
    const mapped = child === undefined ? child : visit(child, key);
    if (mapped !== child) result = { ...result, [key]: mapped };
  }
  return result;
}

const stepsByPattern = new Map<string, string[]>();

const stepsOf = (pattern: string): string[] => memo(stepsByPattern, pattern, () => pattern.split('.'));

function mapSteps(value: Json, steps: string[], path: Path, visit: Visit): Json {
  const [step] = steps;
  if (step === undefined) return visit(value, path);
  const descend = (child: Json, key: string | number): Json => mapSteps(child, steps.slice(1), [...path, key], visit);
  if (step === '#' || step === '*')
    return Array.isArray(value) === (step === '#') ? mapChildren(value, descend) : value;
  const child = isObject(value) ? own(value, step) : undefined;
  const mapped = child === undefined ? child : descend(child, step);
  return mapped === child ? value : { ...(value as JsonObject), [step]: mapped };
}

/** Rewrites each map that a pattern leads to. `at` is the path of `value` itself. */
export const mapParts = <S extends JsonObject>(
  value: S,
  pattern: string,
  at: Path,
  visit: (part: JsonObject, path: Path) => JsonObject,
): S => mapSteps(value, stepsOf(pattern), at, (part, path) => (isObject(part) ? visit(part, path) : part)) as S;

/** `around.path` is the path of `value`, and its other keys go into each place. */
export const mapSites = <S extends JsonObject>(
  value: S,
  sites: Site[],
  around: Omit<Place, 'use'>,
  change: ChangeColumn,
): S =>
  sites.reduce(
    (current, [pattern, use, form = COLUMN, spelling]) =>
      mapSteps(current, stepsOf(pattern), around.path, (text, path) =>
        typeof text === 'string' ? form(text, (column) => change(column, { ...around, path, use, spelling })) : text,
      ) as S,
    value,
  );

const UNNAMED = ['xml', 'extra', 'dashboardSetting'];
const LOOKS_LIKE_COLUMN = /^[A-Z][A-Z\d_]+$|^\w+[.$*][\w.$*]+$/;

/** What sfplan has no key for can name a column too. Any text there that has a column's form is taken for one. */
export function mapUnnamed<S extends JsonObject>(
  value: S,
  around: Omit<Place, 'use'>,
  change: ChangeColumn,
  skipped: string[] = [],
): S {
  function visit(child: Json, path: Path, isUnnamed: boolean): Json {
    if (typeof child === 'string' && isUnnamed)
      return COLUMN(child, (text) =>
        LOOKS_LIKE_COLUMN.test(text) ? change(text, { ...around, path, use: 'setting' }) : text,
      );
    return mapChildren(child, (inner, key) => {
      const isInside = isUnnamed || UNNAMED.includes(key as string);
      const isSkipped = child === value && skipped.includes(key as string);
      return isSkipped || (typeof inner !== 'object' && !isInside) ? inner : visit(inner, [...path, key], isInside);
    });
  }
  return visit(value, around.path, false) as S;
}

/** Adds each environment's `overrides` to a kind's mapper. `whole` is the manifest with those applied, for what a part lacks. */
export const withOverrides =
  (map: (part: JsonObject, whole: JsonObject, path: Path, change: ChangeColumn) => JsonObject): MapColumns =>
  (spec, change) =>
    mapParts(map(spec, spec, [], change), 'overrides.*', [], (part, path) =>
      map(part, { ...spec, ...part }, path, change),
    ) as typeof spec;

/** Every column that a definition names, with its place. */
export function columnsOfSpec(mapColumns: MapColumns, spec: JsonObject): (Place & { column: string })[] {
  const found: (Place & { column: string })[] = [];
  mapColumns(spec, (column, place) => {
    found.push({ column, ...place });
    return column;
  });
  return found;
}
