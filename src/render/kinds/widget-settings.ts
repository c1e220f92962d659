// A widget's settings in a manifest's words: "bands: red from 0 up to 50, green up to 100".
import type { Field } from '../../core/diff.js';
import { asObject, asObjects, isObject, type Json, type JsonObject, keysOf, omit, own } from '../../core/json.js';
import { colourName, inHex } from '../../kinds/dashboard/bands.js';
import { tableColumnName } from '../../kinds/dashboard/table-columns.js';
import { measureFromApi } from '../../kinds/measures.js';
import { sentence, valuePhrase } from '../phrases.js';

const pairs = (map: JsonObject): string[] =>
  keysOf(map)
    .sort()
    .map((key) => `${key}: ${plain(map[key])}`);

/** Any value, with no braces: `(min: 0, max: 5)`. */
function plain(value: Json | undefined): string {
  if (Array.isArray(value)) return value.map(plain).join(', ');
  return isObject(value) ? `(${pairs(value).join(', ')})` : valuePhrase(value);
}

/** The settings that a phrase has no words for, less the switches that are off. */
function remarks(item: JsonObject, said: string[]): string | false {
  const rest = omit(item, [...said, ...keysOf(item).filter((key) => item[key] === false)]);
  return keysOf(rest).length > 0 && plain(rest);
}

function bands(value: Json): string {
  const points = asObjects(value);
  const ranges = (breaks: JsonObject[]): string[] =>
    breaks.map((range, i) => {
      const { color, lowerBound, upperBound } = range;
      const start = breaks[i - 1]?.upperBound;
      return sentence(
        color !== undefined && colourName(inHex(color).toUpperCase()),
        lowerBound !== undefined && lowerBound !== start && `from ${lowerBound}`,
        upperBound === undefined ? start !== undefined && `above ${start}` : `up to ${upperBound}`,
        remarks(range, ['color', 'lowerBound', 'upperBound']),
      );
    });
  const ofPoint = (point: JsonObject): string =>
    sentence(
      ranges(asObjects(point.breaks)).join(', '),
      points.length > 1 && `of ${measureFromApi(String(point.aggregateName))}`,
      remarks(point, ['aggregateName', 'breaks']),
    );
  return points.map(ofPoint).join(' and ');
}

const columns = (value: Json): string =>
  asObjects(value)
    .map((item) => sentence(tableColumnName(item), remarks(item, ['column', 'aggregate', 'type'])))
    .join(', ');

const ordered = (value: Json): string =>
  asObjects([value].flat())
    .map((item) => sentence(item.column, item.order, remarks(item, ['column', 'order'])))
    .join(', ');

const filterColumns = (value: Json): string =>
  Object.entries(asObject(value))
    .map(([filter, column]) => `${valuePhrase(filter)} on ${column}`)
    .join(', ');

/** By a setting's place in the widget: its name, and how its value reads. */
const WORDS: Record<string, [string, (value: Json) => string]> = {
  'options.breakPoints': ['bands', bands],
  'options.tableColumns': ['columns', columns],
  sortBy: ['sortBy', ordered],
  filterColumns: ['filters', filterColumns],
};

/** One phrase for each setting. A flexTable's columns already show whether it lists records or groups. */
export function settingsOf({ options, ...keys }: JsonObject): string[] {
  const display = omit(asObject(options), asObject(options).tableColumns ? ['flexTableType'] : []);
  const phrases = (map: JsonObject, prefix: string): string[] =>
    keysOf(map)
      .sort()
      .map((key) => {
        const [name, say] = own(WORDS, prefix + key) ?? [key, plain];
        return `${name}: ${say(map[key] as Json)}`;
      });
  return [...phrases(display, 'options.'), ...phrases(keys, '')];
}

/** A change to a map or a list in a widget. Where the words would hide the difference, every key is said. */
export function settingChange({
  path,
  before,
  after,
}: Field): { subject: string; before?: string; after?: string } | undefined {
  if (![before, after].flat().some(isObject)) return undefined;
  const [subject, say] = own(WORDS, path) ?? [path, /^groupBy(\[\d+\])?$/.test(path) ? ordered : plain];
  const both = (phrase: typeof say): (string | undefined)[] =>
    [before, after].map((value) => (value === undefined ? undefined : phrase(value)));
  const [was, is] = new Set(both(say)).size > 1 ? both(say) : both(plain);
  return { subject, before: was, after: is };
}
