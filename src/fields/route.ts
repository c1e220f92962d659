// A column as a route: it starts at one of the report type's tables, and goes through lookups to a field.
import { fieldNamed, isCustom, type Named, nameKey, objectNamed, sameObject, withoutOwnPrefix } from './names.js';
import { childOf, onlyOwner, type Source, targetOf } from './source.js';
import type { Spelling, Word } from './spelling.js';

/** A lookup on the route, or the field at its end. It has no `object` where nothing says which. */
export type Step = Named & { word: Word };

export type Route = {
  /** The table's path, where the column gives it: Account.Cases. */
  table?: string;
  /** The table's object: Case. */
  start?: string;
  steps: Step[];
  isXml: boolean;
};

/** `possible`: nothing shows that the two differ. */
export type Match = 'exact' | 'possible';

/** What is known besides the spelling. `tableObject` is asked about a table that the source cannot place. */
export type Clues = {
  source: Source;
  /** The paths of the report type's tables. */
  tables?: string[];
  /** The object that a bare name belongs to. */
  object?: string;
  tableObject?(path: string, first: string): string | undefined;
};

export const tableKey = (path: string, { namespace }: Source): string =>
  path
    .split('.')
    .map((name) => withoutOwnPrefix(name, namespace).toLowerCase())
    .join('.');

export const objectOfTable = ([base = '', ...joins]: string[], source: Source): string | undefined =>
  joins.reduce<string | undefined>(
    (parent, relationship) => childOf(source, parent, relationship),
    objectNamed(base, source.namespace),
  );

/** REST starts some columns with an alias, such as OCR_Opportunity, in place of an object. */
const namesObject = (text: string): boolean => !text.includes('_') || /__(?!r$)[a-z]+$|_hd$/i.test(text);

function startOf({ table, object, words }: Spelling, clues: Clues): { table?: string[]; start?: string; rest: Word[] } {
  const { source, tables = [] } = clues;
  if (table) {
    const start = object ? objectNamed(object, source.namespace) : objectOfTable(table, source);
    return { table, start, rest: words };
  }
  const names = words.map(({ text }) => text);
  if (names.length === 1) return { start: clues.object && objectNamed(clues.object, source.namespace), rest: words };
  // REST may give a child's whole path, as in Account.Cases.Subject.
  const isTable = (path: string[]): boolean =>
    tables.some((one) => tableKey(one, source) === tableKey(path.join('.'), source)) || !!objectOfTable(path, source);
  let length = 1;
  while (length < names.length - 1 && isTable(names.slice(0, length + 1))) length++;
  const path = names.slice(0, length);
  const start = namesObject(names[0] ?? '') ? objectOfTable(path, source) : undefined;
  return { table: length > 1 ? path : undefined, start, rest: words.slice(length) };
}

export function routeOf(spelling: Spelling, clues: Clues): Route {
  const { source } = clues;
  const { table: path, start, rest } = startOf(spelling, clues);
  const table = path?.join('.');
  const first = start ?? (table && clues.tableObject?.(table, rest[0]?.text ?? ''));
  const steps: Step[] = [];
  for (const word of rest) {
    const previous = steps.at(-1);
    const { object, name, part } = fieldNamed(
      previous ? targetOf(source, previous) : first,
      word.text,
      source.namespace,
    );
    steps.push({ object: object ?? (isCustom(name) ? onlyOwner(source, name) : undefined), name, part, word });
  }
  return { table, start: first ?? steps[0]?.object, steps, isXml: spelling.table !== undefined };
}

const stepKey = ({ name, part = '', word }: Step): string =>
  `${nameKey(name)} ${part} ${/__p[cr]$/i.test(word.text)}`.toLowerCase();

/** The XML names a lookup (Case$Owner), and REST the name that it shows (Case.Owner.Name). */
function sameSteps(one: Route, other: Route): boolean {
  const [short, long] = one.steps.length <= other.steps.length ? [one, other] : [other, one];
  const extra = long.steps.slice(short.steps.length).map(({ name }) => name.toLowerCase());
  const isShown = !long.isXml && /^name(__lookup)?$/.test(extra.join());
  return (
    (extra.length === 0 || isShown) && short.steps.every((step, i) => stepKey(step) === stepKey(long.steps[i] as Step))
  );
}

export function sameTable(one: Omit<Route, 'steps' | 'isXml'>, other: typeof one, source: Source): Match | undefined {
  if (one.table && other.table)
    return tableKey(one.table, source) === tableKey(other.table, source) ? 'exact' : undefined;
  if (one.start && other.start) return sameObject(one.start, other.start) ? 'exact' : undefined;
  return 'possible';
}

/** Whether two routes are one column of a report type. */
export const sameRoute = (one: Route, other: Route, source: Source): Match | undefined =>
  sameSteps(one, other) ? sameTable(one, other, source) : undefined;
