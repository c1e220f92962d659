// Schema errors in a report author's words.
import type { ErrorObject } from 'ajv';
import { error, type Finding } from '../core/diagnostics.js';
import { asObject, type Json, type JsonObject } from '../core/json.js';
import { formatPath, type Path, valueAt } from '../core/path.js';
import { inWords } from '../core/words.js';
import { didYouMean, nearest } from '../text/suggest.js';
import { MOST_PROBLEMS } from './limits.js';
import { childOf, SCHEMAS, type Schema, typesOf } from './schemas.js';
import { validatorFor } from './validators.js';

const TYPE_WORDS: Record<string, string> = {
  string: 'text',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list, such as [a, b]',
  object: 'a map of keys',
};

export function pathOf(pointer: string, document: JsonObject): Path {
  const keys = pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  const path: Path = [];
  for (const key of keys) path.push(Array.isArray(valueAt(document, path)) ? Number(key) : key);
  return path;
}

const LONGEST_SHOWN = 100;

function shown(value: Json | undefined): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'a map';
  const isLong = typeof value === 'string' && value.length > LONGEST_SHOWN;
  return JSON.stringify(isLong ? `${value.slice(0, LONGEST_SHOWN)}…` : (value ?? ''));
}

function explain(
  { keyword, params, propertyName }: ErrorObject,
  path: Path,
  value: Json | undefined,
  schema: Schema | undefined,
  root: Schema,
): Finding | undefined {
  const name = formatPath(path) || 'This document';
  const keys = Object.keys(schema?.properties ?? {});
  const invalid = (problem: string): Finding => error('invalid-value', path, `${name} ${problem}`);
  const wrongType = (): Finding => {
    const types = typesOf(schema).filter((type, i) => i === 0 || type === 'array' || type === 'object');
    const words = types.map((type) => TYPE_WORDS[type] ?? type);
    return invalid(`must be ${inWords(words, 'or')}, not ${shown(value)}.`);
  };
  switch (keyword) {
    case 'additionalProperties': {
      const key = String(params.additionalProperty);
      // In { }, an unquoted comma ends the value and starts another key.
      const isStray = asObject(value)[key] === null && !nearest(key, keys);
      const hint = isStray
        ? ' If it is the rest of a value that holds a comma, put that value in quotes.'
        : didYouMean(key, keys) || ` The keys here are ${inWords(keys, 'and', 40)}.`;
      return error('unknown-key', [...path, key], `Unknown key ${key}.${hint}`);
    }
    case 'required': {
      const key = String(params.missingProperty);
      const isMistyped = Object.keys(asObject(value))
        .slice(0, MOST_PROBLEMS)
        .some((given) => !keys.includes(given) && nearest(given, keys) === key);
      if (isMistyped) return undefined;
      const help = childOf(schema, key, root)?.description ?? '';
      return error('missing-key', path, `${name} needs the key ${key}. ${help}`.trim());
    }
    case 'enum': {
      const choices = (schema?.enum ?? []).map(String);
      return invalid(
        `cannot be ${shown(value)}.${didYouMean(String(value), choices)} Use ${inWords(choices, 'or', 20)}.`,
      );
    }
    case 'type':
      return wrongType();
    case 'pattern':
      if (propertyName !== undefined)
        return error(
          'invalid-key',
          [...path, propertyName],
          `${shown(propertyName)} cannot be a name here.${didYouMean(propertyName, []) || ` ${schema?.propertyNames?.description}`}`,
        );
      return typesOf(schema)[0] === 'string'
        ? invalid(`cannot be ${shown(value)}.${didYouMean(String(value), []) || ` ${schema?.description}`}`)
        : wrongType();
    // These only repeat the errors inside them.
    case 'if':
    case 'propertyNames':
      return undefined;
    case 'maxLength':
      return invalid(`has ${[...String(value)].length} characters, and the most is ${params.limit}. Shorten it.`);
    case 'maxItems':
    case 'maxProperties':
      return invalid(`has ${Object.keys(value ?? {}).length} entries, and the most is ${params.limit}. Remove some.`);
    case 'minLength':
    case 'minItems':
    case 'minProperties':
      return invalid(`is empty. ${schema?.description ?? ''}`.trim());
    case 'minimum':
    case 'maximum':
      return invalid(`is ${value}, and must be at ${keyword === 'minimum' ? 'least' : 'most'} ${params.limit}.`);
    default:
      return invalid(`cannot be ${shown(value)}. ${schema?.description ?? ''}`.trim());
  }
}

/** Explained one at a time, since a caller may want only the first. */
export function* schemaFindings(schemaName: string, document: JsonObject): Generator<Finding> {
  const validate = validatorFor(schemaName);
  if (validate(document)) return;
  const root = SCHEMAS[schemaName] ?? {};
  for (const problem of validate.errors ?? []) {
    const path = pathOf(problem.instancePath, document);
    const schema = path.reduce<Schema | undefined>((at, step) => childOf(at, step, root), root);
    const finding = explain(problem, path, valueAt(document, path), schema, root);
    if (finding) yield finding;
  }
}
