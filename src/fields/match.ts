// Whether a column uses a field, and which of a report type's columns it is. A guard takes `possible` for a use.
import { isCustom, type Named, nameKey, sameObject, withoutOwnPrefix } from './names.js';
import { firstKey, indexOf, type Listed, type ReportTypeInfo, resolve } from './resolve.js';
import { type Match, objectOfTable, type Route, type Step, sameRoute, sameTable } from './route.js';
import { type FieldFile, NO_SOURCE, type Source } from './source.js';
import { isCode, parseColumn, type Spelling } from './spelling.js';

export type { Match };

const best = (matches: (Match | undefined)[]): Match | undefined =>
  matches.includes('exact') ? 'exact' : matches.find(Boolean);

export function sameField(wanted: Named, held: Named): Match | undefined {
  const isOtherPart = wanted.part && wanted.part.toLowerCase() !== held.part?.toLowerCase();
  if (nameKey(wanted.name) !== nameKey(held.name) || isOtherPart) return undefined;
  if (wanted.object && held.object) return sameObject(wanted.object, held.object, wanted.name) ? 'exact' : undefined;
  return 'possible';
}

const textOf = ({ table = [], words }: Spelling): string => [...table, ...words.map(({ text }) => text)].join('.');

/** A standard type's code often is the field's name, without its Is or Id, or with its object: CLOSED, ACCOUNT_NAME. */
function resembles(code: Spelling, other: Spelling): boolean {
  const squashed = (name: string): string => name.toLowerCase().replace(/[_.]/g, '');
  const [field = '', object = ''] = textOf(other).split('.').reverse();
  const names = [field, nameKey(field), field.replace(/^Is(?=[A-Z])/, '')].flatMap((name) => [name, object + name]);
  const codes = [textOf(code), ...(object ? [] : code.words.slice(-1).map(({ text }) => text))];
  return !isCustom(field) && codes.some((one) => names.map(squashed).includes(squashed(one)));
}

/** People type a code in any case, so a bare name counts as one unless it has a field's form: CloseDate, Tier__c. */
const isTypedCode = (typed: Spelling): boolean => isCode(typed) || !/[A-Z][a-z]|__|\./.test(textOf(typed));

/**
 * Whether a column shows the field that somebody named, or reaches its own field through it.
 * `typed` is `Object.Field`, any spelling of a column, or a custom field's bare name, which is that field of any object.
 */
export function matchField(
  typed: string,
  column: string,
  type: ReportTypeInfo = {},
  object?: string,
): Match | undefined {
  const { source = NO_SOURCE } = type;
  const [asked, spelled] = [parseColumn(typed), parseColumn(column)];
  const [wanted, held] = [resolve(typed, { source })?.route, resolve(column, type, object)];
  if (!asked || !spelled || !wanted || !held) return typed.toLowerCase() === column.toLowerCase() ? 'exact' : undefined;
  if (textOf(asked).toLowerCase() === textOf(spelled).toLowerCase()) return 'exact';
  // Two codes are two fields, however alike.
  if (isTypedCode(asked)) return !isCode(spelled) && resembles(asked, spelled) ? 'possible' : undefined;

  const field = wanted.steps.at(-1) as Step;
  const isBare = !asked.table && asked.words.length === 1;
  const matches = held.route.steps.map((step) => sameField(isBare ? { ...field, object: undefined } : field, step));
  const match = best([...matches, isBare ? undefined : sameRoute(wanted, held.route, source)]);
  if (match && isBare && isCustom(field.name)) return 'exact';
  if (!isCode(spelled) || held.certain) return match;
  return match || resembles(spelled, asked) ? 'possible' : undefined;
}

/** The listed columns that a route is. Possible ones count only if none is exact. */
export function among(listed: Map<string, Listed[]>, route: Route, source: Source): { names: string[]; match?: Match } {
  const found = (listed.get(firstKey(route)) ?? []).map(({ name, route: other }) => ({
    name,
    match: sameRoute(route, other, source),
  }));
  const match = best(found.map((one) => one.match));
  return { names: found.filter((one) => match && one.match === match).map(({ name }) => name), match };
}

/** Which of a custom type's own columns this may be, in any spelling. They are spelled as in `type.columns`. */
export function columnsMeant(column: string, type: ReportTypeInfo): string[] {
  const route = resolve(column, type)?.route;
  return route ? among(indexOf(type).xml, route, type.source ?? NO_SOURCE).names : [];
}

/** Whether a column may come from the table with this path. */
export function isInTable(column: string, table: string, type: ReportTypeInfo): boolean {
  const { source = NO_SOURCE } = type;
  const meant = columnsMeant(column, type);
  const start = objectOfTable(table.split('.'), source);
  return (meant.length > 0 ? meant : [column]).some((name) => {
    const route = resolve(name, type)?.route;
    return route && (route.table ?? route.start) !== undefined && sameTable(route, { table, start }, source);
  });
}

/** A regular expression's source, which every spelling of a field matches, ignoring case. A standard field may be spelled in any way. */
export function mentionOf(typed: string, source: Source): string {
  const name = resolve(typed, { source })?.field.name ?? '';
  return isCustom(name) ? name.replace(/^.*%|c$/gi, '') : '';
}

/** Whether a report type's table, such as Account.Shipments__r, is joined by this lookup. */
export function isJoinedBy(table: string, { relationshipName, referenceTo }: FieldFile, source: Source): boolean {
  const steps = table.split('.');
  const plain = (name = ''): string => withoutOwnPrefix(name, source.namespace).toLowerCase();
  if (plain(steps.pop()?.replace(/__pr$/i, '__r')) !== plain(`${relationshipName}__r`)) return false;
  const parent = /__pr$/i.test(table) ? 'Contact' : objectOfTable(steps, source);
  return !parent || !referenceTo || sameObject(plain(parent), plain(referenceTo));
}
