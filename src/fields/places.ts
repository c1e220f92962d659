// Where a definition names columns. Each kind lists its sites, and this finds and rewrites what they hold.
import { isObject, type Json, type JsonObject } from '../core/json.js';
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

function mapChildren(
  value: Json,
  wanted: (key: string | number) => boolean,
  visit: (child: Json, key: string | number) => Json,
): Json {
  const entries = Array.isArray(value) ? [...value.entries()] : isObject(value) ? Object.entries(value) : [];
  const mapped = entries.map(
    ([key, child]) => [key, child !== undefined && wanted(key) ? visit(child, key) : child] as const,
  );
  if (mapped.every(([, child], i) => child === entries[i]?.[1])) return value;
  return Array.isArray(value) ? mapped.map(([, child]) => child as Json) : Object.fromEntries(mapped);
}

function mapSteps(value: Json, [step, ...rest]: string[], path: Path, visit: Visit): Json {
  if (step === undefined) return visit(value, path);
  const descend = (child: Json, key: string | number): Json => mapSteps(child, rest, [...path, key], visit);
  if (step === '#' || step === '*')
    return mapChildren(value, (key) => (typeof key === 'number') === (step === '#'), descend);
  const child = isObject(value) && Object.hasOwn(value, step) ? value[step] : undefined;
  const mapped = child === undefined ? child : descend(child, step);
  return mapped === child ? value : { ...(value as JsonObject), [step]: mapped };
}

/** Rewrites each map that a pattern leads to. `at` is the path of `value` itself. */
export const mapParts = <S extends JsonObject>(
  value: S,
  pattern: string,
  at: Path,
  visit: (part: JsonObject, path: Path) => JsonObject,
): S => mapSteps(value, pattern.split('.'), at, (part, path) => (isObject(part) ? visit(part, path) : part)) as S;

/** `around.path` is the path of `value`, and its other keys go into each place. */
export const mapSites = <S extends JsonObject>(
  value: S,
  sites: Site[],
  around: Omit<Place, 'use'>,
  change: ChangeColumn,
): S =>
  sites.reduce(
    (current, [pattern, use, form = COLUMN, spelling]) =>
      mapSteps(current, pattern.split('.'), around.path, (text, path) =>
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
    return mapChildren(
      child,
      (key) => path.length > around.path.length || !skipped.includes(String(key)),
      (inner, key) => visit(inner, [...path, key], isUnnamed || UNNAMED.includes(String(key))),
    );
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
