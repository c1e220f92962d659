// A change's fields as lines that read the same in every format.
import { diffWordsWithSpace } from 'diff';
import type { Field } from '../core/diff.js';
import { asObject, asTexts, isObject, type Json, type JsonObject, keysOf, own } from '../core/json.js';
import { groupBy } from '../core/lists.js';
import { parsePath, valueAt } from '../core/path.js';
import type { Change, Drift, Plan, Spec } from '../core/plan.js';
import { PHRASES, placePhrase, valuePhrase, widgetName, withoutIds } from './phrases.js';
import { printable } from './printable.js';

export type Sign = '+' | '-' | '~';

/** Its text is printable, and not yet escaped for Markdown or HTML. */
export type Line = {
  sign: Sign;
  subject: string;
  before?: string;
  after?: string;
  /** For long text: the same change, word by word. */
  words?: { text: string; sign?: '+' | '-' }[];
};

export const SIGNS: Record<Change['action'], Sign> = { create: '+', update: '~', delete: '-' };

const LONG_TEXT = 50;
const LONGEST_WORD_DIFF = 10_000;
const FIRST_KEYS = [
  'name',
  'label',
  'description',
  'folder',
  'parent',
  'type',
  'report',
  'dashboard',
  'runAs',
  'columns',
  'groupBy',
  'groupAcross',
  'measures',
  'filters',
  'filterLogic',
];
const KEYED = ['buckets', 'formulas', 'rowFormulas'];
// Lists and maps whose items are short enough to be said again whole when a part of one changes.
const SAID_WHOLE =
  /^((filters|groupBy|groupAcross|when|recipients)\[\d+\]|dateFilter|sortBy)(?=\.(?!extra|options|name)\w+$)/;

export const shown = (text: string): string => printable(withoutIds(text));

function line(subject: string, before: string | undefined, after: string | undefined): Line {
  const sign = before === undefined ? '+' : after === undefined ? '-' : '~';
  return { sign, subject: shown(subject), before: before && shown(before), after: after && shown(after) };
}

function valueLine(subject: string, before: Json | undefined, after: Json | undefined, say = valuePhrase): Line {
  const said = line(
    subject,
    before === undefined ? undefined : say(before),
    after === undefined ? undefined : say(after),
  );
  if (typeof before !== 'string' || typeof after !== 'string') return said;
  const length = Math.max(before.length, after.length);
  if (length <= LONG_TEXT || length > LONGEST_WORD_DIFF) return said;
  const words = diffWordsWithSpace(shown(before), shown(after)).map(({ value, added, removed }) => ({
    text: value,
    sign: added ? ('+' as const) : removed ? ('-' as const) : undefined,
  }));
  return { ...said, words };
}

function widgetLine(name: string, rest: string, { before, after }: Field): Line {
  if (rest !== 'at') return valueLine(`widget ${name} ${rest}`, before, after);
  const [from, to] = [asObject(before), asObject(after)];
  const verb = from.row === to.row && from.column === to.column ? 'resized' : 'moved';
  return line(`widget ${name} ${verb}`, placePhrase(from), placePhrase(to));
}

/** A list of names, as what came and went; or whole, when the order of the rest changed too. */
function nameLines(noun: string, { path, before, after }: Field, fallback: string[]): Line[] {
  const [from, to] = [before, after].map((names) => (names === undefined ? fallback : asTexts(names))) as [
    string[],
    string[],
  ];
  const [gone, added] = [from.filter((name) => !to.includes(name)), to.filter((name) => !from.includes(name))];
  const inOrder = from.filter((name) => to.includes(name)).join() === to.filter((name) => from.includes(name)).join();
  if (!inOrder || gone.length + added.length === 0) return [valueLine(path, before, after)];
  return [...gone.map((name) => line(noun, name, undefined)), ...added.map((name) => line(noun, undefined, name))];
}

function fieldLines(field: Field, spec: Spec | undefined): Line[] {
  const { path, before, after } = field;
  const [, key = '', index, rest] = /^(\w*)(?:\[(\d+)\])?(?:\.(.*))?$/s.exec(path) ?? [];
  const phrase = own(PHRASES, key);
  const say = (value: Json | undefined): string =>
    Array.isArray(value)
      ? value.map(say).join('; ')
      : isObject(value) && phrase
        ? phrase.say(value)
        : valuePhrase(value);

  if (path === 'columns' && before && after) return nameLines('column', field, []);
  if (path === 'measures') return nameLines('measure', field, ['count']);
  if (!phrase) return [valueLine(path, before, after)];
  if (key === 'widgets' && rest)
    return [widgetLine(widgetName(asObject(valueAt(spec, [key, Number(index)]))), rest, field)];
  if (KEYED.includes(key) && rest)
    return [
      valueLine(`${phrase.noun} ${rest.replace('.', ' ')}`, before, after, rest.includes('.') ? valuePhrase : say),
    ];
  if (rest)
    return [
      valueLine(
        `${phrase.noun} ${index ? `${asObject(valueAt(spec, [key, Number(index)])).name ?? Number(index) + 1} ` : ''}${rest}`,
        before,
        after,
      ),
    ];
  return [valueLine(phrase.noun, before, after, say)];
}

/** Edits to parts of one filter or grouping, as one edit to the whole. */
function joinParts(fields: Field[], spec: Spec | undefined): Field[] {
  return [...groupBy(fields, ({ path }) => (spec && SAID_WHOLE.exec(path)?.[0]) || `=${path}`)].flatMap(
    ([whole, parts]) => {
      const after = whole.startsWith('=') ? undefined : valueAt(spec, parsePath(whole));
      if (!isObject(after)) return parts;
      const before: JsonObject = {
        ...after,
        ...Object.fromEntries(parts.map((part) => [part.path.slice(whole.length + 1), part.before])),
      };
      return [{ path: whole, before, after }];
    },
  );
}

function inReadingOrder(fields: Field[]): Field[] {
  const rank = ({ path }: Field): number =>
    FIRST_KEYS.indexOf(/^\w*/.exec(path)?.[0] ?? '') + 1 || FIRST_KEYS.length + 1;
  return fields.toSorted((a, b) => rank(a) - rank(b));
}

/** `spec` is the resource after the differences, where it is known. */
export function linesOf(fields: Field[], spec?: Spec): Line[] {
  return inReadingOrder(joinParts(fields, spec)).flatMap((field) => fieldLines(field, spec));
}

function creationLines(fields: Field[]): Line[] {
  return inReadingOrder(fields).flatMap(({ path, after }) => {
    if (path === 'columns' || path === 'measures') return [line(path, undefined, asTexts(after).join(', '))];
    if (Array.isArray(after) && own(PHRASES, path))
      return linesOf(after.map((item, i) => ({ path: `${path}[${i}]`, after: item })));
    if (isObject(after) && KEYED.includes(path))
      return linesOf(keysOf(after).map((key) => ({ path: `${path}.${key}`, after: after[key] })));
    return linesOf([{ path, after }]);
  });
}

export const changeLines = ({ action, fields, after }: Change): Line[] =>
  action === 'create' ? creationLines(fields) : linesOf(fields, after);

export const driftLines = ({ address, fields }: Drift, plan: Pick<Plan, 'changes'>): Line[] =>
  linesOf(fields, plan.changes.find((change) => change.address === address)?.before);

/** A line with no colour. A word diff reads `kept [-old-]{+new+}`. */
export function plainLine({ sign, subject, before, after, words }: Line): string {
  const marked = words
    ?.map(({ text, sign: mark }) => (mark === '+' ? `{+${text}+}` : mark === '-' ? `[-${text}-]` : text))
    .join('');
  return `${sign} ${subject}: ${marked ?? (sign === '~' ? `${before} -> ${after}` : (after ?? before))}`;
}
