// A change for a reader who never sees a manifest: `chart.options.legendPosition` reads "chart legend position".

import { allFields } from '../core/decide.js';
import type { Field } from '../core/diff.js';
import { asObject, asTexts, isObject, type Json, keysOf, mapValues, omit, own } from '../core/json.js';
import type { Change } from '../core/plan.js';
import { recipientInWords } from '../core/shares.js';
import { wordingOf } from './kinds/index.js';
import { changeLines, type Line } from './lines.js';

/** Where splitting the key would not say it. A key that only groups others has no word. */
const WORDS: Record<string, string> = {
  label: 'name',
  parent: 'parent folder',
  runAs: 'viewed as',
  scope: 'show me',
  at: 'position',
  autoSelect: "uses the report's chart settings",
  omit: 'settings that are not stated',
  options: '',
  extra: '',
  xml: '',
};

const keyInWords = (key: string): string =>
  own(WORDS, key) ?? key.replace(/[A-Z]+/g, (capitals) => ` ${capitals.toLowerCase()}`);

/** Text in quotes is the user's own, such as a widget's header. */
const outsideQuotes = (text: string, change: (part: string) => string): string =>
  text.replace(/"[^"]*"|[^"]+/g, (part) => (part.startsWith('"') ? part : change(part)));

function subjectInWords(subject: string): string {
  if (subject.startsWith('shares.')) return `access for ${recipientInWords(subject.slice('shares.'.length))}`;
  return outsideQuotes(subject, (part) =>
    part
      .replace(/\[(\d+)\]/g, (_, index) => ` ${Number(index) + 1}`)
      .replaceAll('.', ' ')
      .replace(/\b[a-z][A-Za-z]*\b/g, keyInWords),
  ).trim();
}

/** `{ options: { showValues: true } }` reads "show values: yes". */
const valueInWords = (value: string): string =>
  outsideQuotes(value, (part) =>
    part
      .replace(/\b([a-z][A-Za-z]*): /g, (_, key) => keyInWords(key) && `${keyInWords(key)}: `)
      .replace(/(?<=^|: )(true|false)\b/g, (word) => (word === 'true' ? 'yes' : 'no'))
      .replace(/(?<= in )(THIS|LAST|NEXT|CURRENT|PREVIOUS)_\w+$/, (range) => range.toLowerCase().replaceAll('_', ' '))
      .replace(/\{ | \}| by None\b/g, ''),
  );

/** `omit` lists the elements that an XML file lacks, and `via` the API. Neither is a setting. */
function settingsIn(value: Json | undefined): Json | undefined {
  if (Array.isArray(value)) return value.map((item) => settingsIn(item) ?? null);
  return isObject(value) ? mapValues(omit(value, ['omit', 'via']), settingsIn) : value;
}

/** Where `omit` itself differs, the line stays, since the resource is counted as changed. */
const omitInWords = (value: Json | undefined): Json | undefined =>
  value && asTexts(value).map(subjectInWords).join(', ');

function plainField({ path, before, after }: Field): Field {
  const plain = /(^|\.)omit$/.test(path) ? omitInWords : settingsIn;
  return { path, before: plain(before), after: plain(after) };
}

/** A map that comes or goes whole, such as a chart, as one field for each of its settings. */
function settingsOf(field: Field): Field[] {
  const { path, before, after } = field;
  if (![before, after].every((value) => value === undefined || isObject(value))) return [field];
  const [was, is] = [asObject(before), asObject(after)];
  return keysOf(was, is).flatMap((key) => settingsOf({ path: `${path}.${key}`, before: was[key], after: is[key] }));
}

/** A resource that only one side has is listed by its values. */
export function plainLines(change: Change): Line[] {
  const { address, action, before, after } = change;
  const hasPhrase = ({ path }: Field): boolean =>
    own(wordingOf(address).phrases, /^\w*/.exec(path)?.[0] ?? '') !== undefined;
  const fields = (
    action === 'update' ? change.fields.map(plainField) : allFields(asObject(settingsIn(before ?? after)))
  ).flatMap((field) => (hasPhrase(field) ? field : settingsOf(field)));
  return changeLines({ ...change, fields, action: action === 'delete' ? 'create' : action }).map((line) => ({
    ...line,
    sign: action === 'delete' ? '-' : line.sign,
    subject: subjectInWords(line.subject),
    before: line.before && valueInWords(line.before),
    after: line.after && valueInWords(line.after),
  }));
}
