// Gives raw values the types that the schema asks for, and puts variables in.
import { error, type Finding, warning } from '../core/diagnostics.js';
import { type Json, type JsonObject, own } from '../core/json.js';
import type { Path } from '../core/path.js';
import { didYouMean } from '../core/words.js';
import { MOST_PROBLEMS } from './limits.js';
import { Bare, isRawMap, type Raw, type RawMap } from './raw.js';
import { childOf, type Schema, typesOf } from './schemas.js';

export type Variables = { environment: string; values: RawMap };

const VARIABLE = /\$\$\{|\$\{([^}]*)(\}?)/g;
const NUMBER = /^[-+]?(\.\d+|\d+(\.\d*)?)(e[-+]?\d+)?$/i;
const BOOLEANS: Record<string, boolean> = { true: true, yes: true, on: true, false: false, no: false, off: false };

export const usesVariable = (text: string): boolean => /(?<!\$)\$\{/.test(text);
export const escapeVariables = (text: string): string => text.replaceAll('${', () => '$${');

export const textOf = (raw: Raw | undefined): string | undefined =>
  raw instanceof Bare ? raw.text : typeof raw === 'string' ? raw : undefined;
const isNull = (raw: Raw): boolean => raw instanceof Bare && /^(|~|null)$/i.test(raw.text);

/** Letter case, spaces and underscores do not tell one choice from another. */
const folded = (text: string): string => text.toLowerCase().replace(/[ _-]/g, '');

function scalar(raw: string | Bare, schema: Schema | undefined): Json {
  const text = textOf(raw) ?? '';
  const [type] = typesOf(schema);
  // Examples are not every choice, so HorizontalBar may be an org's own word and not a slip for Horizontal Bar.
  const fold = schema?.enum || /[ _-]/.test(text) ? folded : (word: string): string => word.toLowerCase();
  const choice = (schema?.enum ?? schema?.examples)?.find((known) => fold(String(known)) === fold(text));
  if (choice !== undefined) return choice;
  if (type === 'integer' || type === 'number') return NUMBER.test(text.trim()) ? Number(text) : text;
  if (type === 'boolean') return own(BOOLEANS, text.toLowerCase()) ?? text;
  if (type === 'string' || schema?.enum || typeof raw === 'string') return text;
  // No schema says what it is, so it is what YAML says.
  return isNull(raw) ? null : (own(BOOLEANS, text.toLowerCase()) ?? Number(text));
}

/** `CustomEntity$${ns}Gift__c` reads like a $ and a variable, but `$${` is how a literal `${` is written. */
function swallowedVariable(text: string, path: Path, { values }: Variables): Finding[] {
  const name = /\w\$\$\{([\w.-]+)\}/.exec(text)?.[1];
  // No report type has braces in its name, so there it is certainly a slip.
  const isType = path.at(-1) === 'type';
  if (name === undefined || !(isType || Object.hasOwn(values, name))) return [];
  const message = `$\${ stands for a literal \${, so the variable ${name} is not put in here. For a $ before a variable, start the variable's value with the $, and write \${${name}} with one.`;
  return [(isType ? error : warning)('escaped-variable', path, message)];
}

export function coerce(
  document: RawMap,
  root: Schema,
  variables: Variables | undefined,
): { value: JsonObject; findings: Finding[] } {
  const findings: Finding[] = [];
  let unset = 0;

  function lookUp(name: string, closed: boolean, path: Path, { environment, values }: Variables): Raw | undefined {
    const value = closed ? own(values, name.trim()) : undefined;
    if (value !== undefined || ++unset > MOST_PROBLEMS) return value;
    const message = closed
      ? `The variable ${name} is not set for ${environment}.${didYouMean(name, Object.keys(values))} Set it in sfplan.yaml, under vars or environments.${environment}.vars. For a literal \${, write $\${.`
      : 'This ${ is never closed. For a literal ${, write $${.';
    findings.push({ ...error('unset-variable', path, message), cause: closed ? name.trim() : undefined });
    return undefined;
  }

  function substitute(text: string, path: Path, vars: Variables): Raw {
    const whole = /^\$\{([^}]*)\}$/.exec(text)?.[1];
    if (whole !== undefined) return lookUp(whole, true, path, vars) ?? text;
    findings.push(...swallowedVariable(text, path, vars));
    return text.replace(VARIABLE, (match, name: string | undefined, closer: string) => {
      if (name === undefined) return '${';
      const value = lookUp(name, closer === '}', path, vars);
      if (Array.isArray(value))
        findings.push(error('invalid-value', path, `The variable ${name} is a list, so it must be the whole value.`));
      return textOf(value) ?? match;
    });
  }

  function read(written: Raw, schema: Schema | undefined, path: Path, vars: Variables | undefined): Json {
    if (vars && typeof written === 'string' && written.includes('${'))
      return read(substitute(written, path, vars), schema, path, undefined);
    if (Array.isArray(written))
      return written.map((item, i) => read(item, childOf(schema, i, root), [...path, i], vars));
    if (!isRawMap(written)) return scalar(written, schema);
    const result: JsonObject = {};
    for (const [key, item] of Object.entries(written)) {
      const child = childOf(schema, key, root);
      // A filter's value is the text as typed, even `null`; anywhere else, null is the same as no key.
      const isValue = key === 'value' && child !== undefined;
      if (isValue && item instanceof Bare && item.text === '') {
        findings.push(error('missing-value', [...path, key], 'value is empty. For a blank value, write "".'));
      }
      const isUnknown = child === undefined && schema?.additionalProperties === false;
      if (isValue || isUnknown || !isNull(item)) result[key] = read(item, child, [...path, key], vars);
    }
    return result;
  }

  return { value: read(document, root, [], variables) as JsonObject, findings };
}
