// Whether a document certainly matches its schema. Loading ajv's validators is much of a short command's time, and
// grows with every key that a schema gains, so they are asked only when this says no. A property test holds the two together.
import { isObject, type Json, type JsonObject, own } from '../core/json.js';
import { SCHEMAS } from './schemas.js';

type Check = (value: Json | undefined) => boolean;

/** Makes the check for one keyword of `schema`. `root` is the file that the schema is in. */
type Keyword = (argument: never, schema: JsonObject, root: JsonObject) => Check;

class UnknownKeyword extends Error {}

const NOTES = ['$schema', '$comment', 'title', 'description', 'examples', 'definitions', 'then', 'else'];

const TYPES: Record<string, Check> = {
  string: (value) => typeof value === 'string',
  boolean: (value) => typeof value === 'boolean',
  number: Number.isFinite,
  integer: Number.isInteger,
  null: (value) => value === null,
  array: Array.isArray,
  object: isObject,
};

// A keyword says nothing of a value of another type.
const ofText =
  (check: (text: string) => boolean): Check =>
  (value) =>
    typeof value !== 'string' || check(value);
const ofNumber =
  (check: (number: number) => boolean): Check =>
  (value) =>
    typeof value !== 'number' || check(value);
const ofList =
  (check: (list: Json[]) => boolean): Check =>
  (value) =>
    !Array.isArray(value) || check(value);
const ofMap =
  (check: (map: JsonObject, keys: string[]) => boolean): Check =>
  (value) =>
    !isObject(value) || check(value, Object.keys(value));

function referenced(reference: string, root: JsonObject): Check {
  const [, file, name = ''] = /^(?:(.+)\.schema\.json)?#\/definitions\/(\w+)$/.exec(reference) ?? [];
  const home = (file ? SCHEMAS[file] : root) as JsonObject | undefined;
  const target = own(home?.definitions as JsonObject | undefined, name);
  if (!home || target === undefined) throw new UnknownKeyword(reference);
  return (value) => matches(target, home, value);
}

const KEYWORDS: Record<string, Keyword> = {
  $ref: (reference: string, _, root) => referenced(reference, root),
  type(names: string | string[]) {
    const checks = [names].flat().map((name) => TYPES[name]);
    return (value) => checks.some((check) => check?.(value));
  },
  enum: (choices: unknown[]) => (value) => choices.includes(value),
  const: (only: Json) => (value) => value === only,
  pattern(source: string) {
    const pattern = new RegExp(source, 'u');
    return ofText((text) => pattern.test(text));
  },
  // Lengths are in code points, each of which is one or two units.
  minLength: (least: number) => ofText((text) => text.length >= 2 * least || [...text].length >= least),
  maxLength: (most: number) => ofText((text) => text.length <= most || [...text].length <= most),
  minimum: (least: number) => ofNumber((number) => number >= least),
  exclusiveMinimum: (bound: number) => ofNumber((number) => number > bound),
  maximum: (most: number) => ofNumber((number) => number <= most),
  minItems: (least: number) => ofList((list) => list.length >= least),
  maxItems: (most: number) => ofList((list) => list.length <= most),
  items: (schema: Json, _, root) => ofList((list) => list.every((item) => matches(schema, root, item))),
  minProperties: (least: number) => ofMap((_, keys) => keys.length >= least),
  maxProperties: (most: number) => ofMap((_, keys) => keys.length <= most),
  required: (names: string[]) => ofMap((map) => names.every((name) => own(map, name) !== undefined)),
  propertyNames: (schema: Json, _, root) => ofMap((_map, keys) => keys.every((key) => matches(schema, root, key))),
  properties: (named: JsonObject, _, root) =>
    ofMap((map, keys) => keys.every((key) => matches(own(named, key) ?? true, root, map[key]))),
  additionalProperties: (schema: Json, { properties = {} }, root) =>
    ofMap((map, keys) =>
      keys.every((key) => Object.hasOwn(properties as JsonObject, key) || matches(schema, root, map[key])),
    ),
  if: (condition: Json, schema, root) => (value) =>
    matches(schema[matches(condition, root, value) ? 'then' : 'else'] ?? true, root, value),
};

const compiled = new WeakMap<JsonObject, Check[]>();

function matches(schema: Json, root: JsonObject, value: Json | undefined): boolean {
  if (typeof schema === 'boolean') return schema;
  if (!isObject(schema)) throw new UnknownKeyword();
  let checks = compiled.get(schema);
  if (!checks) {
    checks = Object.entries(schema).flatMap(([word, argument]) => {
      const keyword = own(KEYWORDS, word);
      if (!keyword && !NOTES.includes(word)) throw new UnknownKeyword(word);
      return keyword?.(argument as never, schema, root) ?? [];
    });
    compiled.set(schema, checks);
  }
  return checks.every((check) => check(value));
}

/** False also when it meets a keyword that it does not know. */
export function surelyMatches(schemaName: string, document: JsonObject): boolean {
  const root = SCHEMAS[schemaName] as JsonObject;
  try {
    return matches(root, root, document);
  } catch (thrown) {
    if (thrown instanceof UnknownKeyword) return false;
    throw thrown;
  }
}
