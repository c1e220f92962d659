// A change's fields as lines that read the same in every format.
import { diffWordsWithSpace } from 'diff/lib/diff/word.js';
import type { Field } from '../core/diff.js';
import { asText, isObject, type Json, keysOf, own } from '../core/json.js';
import { groupBy } from '../core/lists.js';
import { parsePath, valueAt } from '../core/path.js';
import type { Change, Drift, Plan, Spec } from '../core/plan.js';
import { wordingOf } from './kinds/index.js';
import { valuePhrase, type Wording, withoutIds } from './phrases.js';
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
  /** Before and after belong on one line, in any format. */
  isOneLine?: boolean;
};

export const SIGNS: Record<Change['action'], Sign> = { create: '+', update: '~', delete: '-' };

const LONG_TEXT = 50;
const LONGEST_WORD_DIFF = 10_000;
const FIRST_KEYS = ['name', 'label', 'description'];

export const shown = (text: string): string => printable(withoutIds(text));

function line(subject: string, before: string | undefined, after: string | undefined): Line {
  const sign = before === undefined ? '+' : after === undefined ? '-' : '~';
  return { sign, subject: shown(subject), before: before && shown(before), after: after && shown(after) };
}

function valueLine(subject: string, before: Json | undefined, after: Json | undefined, say = valuePhrase): Line {
  const [was, is] = [before, after].map((value) => (value === undefined ? undefined : say(value)));
  const said = line(subject, was, is);
  if (typeof before !== 'string' || typeof after !== 'string') return said;
  const length = Math.max(before.length, after.length);
  if (length <= LONG_TEXT || length > LONGEST_WORD_DIFF) return said;
  const words = diffWordsWithSpace(shown(before), shown(after)).map(({ value, added, removed }) => ({
    text: value,
    sign: added ? ('+' as const) : removed ? ('-' as const) : undefined,
  }));
  return { ...said, words };
}

const isNames = (value: Json | undefined): value is string[] =>
  Array.isArray(value) && value.every((name) => typeof name === 'string');

/** A list of names, as what came and went; undefined when the order of the rest changed too. */
function nameLines(noun: string, from: string[], to: string[]): Line[] | undefined {
  const [had, has] = [new Set(from), new Set(to)];
  const [gone, added] = [from.filter((name) => !has.has(name)), to.filter((name) => !had.has(name))];
  const inOrder = from.filter((name) => has.has(name)).join() === to.filter((name) => had.has(name)).join();
  if (!inOrder || gone.length + added.length === 0) return undefined;
  return [...gone.map((name) => line(noun, name, undefined)), ...added.map((name) => line(noun, undefined, name))];
}

const PATH = /^(\w*)(?:\[(\d+)\])?(?:\.(.*))?$/s;

function fieldLines(wording: Wording, field: Field, spec: Spec | undefined): Line[] {
  const { path, before, after } = field;
  const [, key = '', index, rest] = PATH.exec(path) ?? [];
  const [phrase, names] = [own(wording.phrases, key), own(wording.names, path)];
  const [from, to] = [before ?? names?.usual, after ?? names?.usual];
  if (names && isNames(from) && isNames(to)) return nameLines(names.noun, from, to) ?? [valueLine(path, before, after)];
  if (!phrase) {
    const worded = wording.sayField?.(field);
    return [worded ? line(worded.subject, worded.before, worded.after) : valueLine(path, before, after)];
  }

  const say = (value: Json | undefined): string =>
    Array.isArray(value) ? value.map(say).join('; ') : isObject(value) ? phrase.say(value) : valuePhrase(value);
  if (!rest) return [valueLine(phrase.noun, before, after, say)];
  if (phrase.isKeyed)
    return [
      valueLine(`${phrase.noun} ${rest.replace('.', ' ')}`, before, after, rest.includes('.') ? valuePhrase : say),
    ];
  if (!index) return [valueLine(`${phrase.noun} ${rest}`, before, after)];

  const item = valueAt(spec, [key, Number(index)]);
  const name = isObject(item) ? (phrase.name?.(item) ?? asText(item.name)) : undefined;
  const subject = `${phrase.noun} ${name ?? Number(index) + 1}`;
  const said = phrase.sayPart?.(rest, field);
  if (said) return [{ ...line(`${subject} ${said.verb}`, said.before, said.after), isOneLine: true }];
  const parts = linesIn(phrase.inner?.() ?? {}, [{ ...field, path: rest }], isObject(item) ? item : undefined);
  return parts.map((part) => ({ ...part, subject: `${shown(subject)} ${part.subject}` }));
}

/** Edits to parts of one filter or grouping, as one edit to the whole. */
function joinParts({ phrases }: Wording, fields: Field[], spec: Spec | undefined): Field[] {
  function wholeOf({ path }: Field): string {
    const [, key = '', , rest = ''] = PATH.exec(path) ?? [];
    const isPart = spec && own(phrases, key)?.isShort && /^(?!extra|xml)\w+$/.test(rest);
    return isPart ? path.slice(0, -rest.length - 1) : `=${path}`;
  }
  return [...groupBy(fields, wholeOf)].flatMap(([whole, parts]) => {
    const after = whole.startsWith('=') ? undefined : valueAt(spec, parsePath(whole));
    if (!isObject(after)) return parts;
    const was = Object.fromEntries(parts.map((part) => [part.path.slice(whole.length + 1), part.before]));
    return [{ path: whole, before: { ...after, ...was }, after }];
  });
}

function inReadingOrder({ order = [] }: Wording, fields: Field[]): Field[] {
  const keys = [...FIRST_KEYS, ...order];
  const rank = ({ path }: Field): number => keys.indexOf(/^\w*/.exec(path)?.[0] ?? '') + 1 || keys.length + 1;
  return fields.toSorted((a, b) => rank(a) - rank(b));
}

const linesIn = (wording: Wording, fields: Field[], spec?: Spec): Line[] =>
  inReadingOrder(wording, joinParts(wording, fields, spec)).flatMap((field) => fieldLines(wording, field, spec));

/** `spec` is the resource after the differences, where it is known. */
export const linesOf = (address: string, fields: Field[], spec?: Spec): Line[] =>
  linesIn(wordingOf(address), fields, spec);

/** A new list or keyed map, such as `filters` or `buckets`, as a field for each of its items. */
function itemsOf({ phrases }: Wording, { path, after }: Field): Field[] {
  const phrase = own(phrases, path);
  if (Array.isArray(after) && phrase) return after.map((item, i) => ({ path: `${path}[${i}]`, after: item }));
  if (isObject(after) && phrase?.isKeyed)
    return keysOf(after).map((key) => ({ path: `${path}.${key}`, after: after[key] }));
  return [{ path, after }];
}

const creationLines = (wording: Wording, fields: Field[]): Line[] =>
  inReadingOrder(wording, fields).flatMap((field) =>
    own(wording.names, field.path) && isNames(field.after)
      ? line(field.path, undefined, field.after.join(', '))
      : linesIn(wording, itemsOf(wording, field)),
  );

export const changeLines = ({ address, action, fields, after }: Change): Line[] =>
  action === 'create' ? creationLines(wordingOf(address), fields) : linesOf(address, fields, after);

export const driftLines = ({ address, fields }: Drift, plan: Pick<Plan, 'changes'>): Line[] =>
  linesOf(address, fields, plan.changes.find((change) => change.address === address)?.before);

/** A line with no colour. A word diff reads `kept [-old-]{+new+}`. */
export function plainLine({ sign, subject, before, after, words }: Line): string {
  const marked = words
    ?.map(({ text, sign: mark }) => (mark === '+' ? `{+${text}+}` : mark === '-' ? `[-${text}-]` : text))
    .join('');
  return `${sign} ${subject}: ${marked ?? (sign === '~' ? `${before} -> ${after}` : (after ?? before))}`;
}
