// A rule's JSON schema. The compiler is large, so this is loaded only for a project that has such a rule.

import { Ajv, type ErrorObject } from 'ajv';
import type { JsonObject } from '../../core/json.js';
import { formatPath } from '../../core/path.js';
import { inWords } from '../../core/words.js';
import { pathOf } from '../validate.js';
import type { Breach } from './keys.js';
import { isTimeout, timeLimit } from './time-limit.js';

// Strict, so that a mistyped keyword is an error and not a rule that everything passes.
const OPTIONS = {
  allErrors: true,
  ownProperties: true,
  strictTypes: false,
  strictTuples: false,
  logger: false,
} as const;

/** The branches of a choice each fail in their own way, and the choice's own error says it once. */
const isTold = ({ keyword, schemaPath }: ErrorObject): boolean =>
  keyword !== 'if' && !/\/(anyOf\/\d+|oneOf\/\d+|contains)\//.test(schemaPath);

function problemOf({ keyword, params, message = '' }: ErrorObject): string {
  if (keyword === 'const') return `must be ${JSON.stringify(params.allowedValue)}`;
  if (keyword === 'enum') return `must be ${inWords(params.allowedValues.map(String), 'or')}`;
  if (keyword === 'required') return `needs the key ${params.missingProperty}`;
  if (keyword === 'additionalProperties') return `must not have the key ${params.additionalProperty}`;
  if (keyword === 'not' || keyword === 'false schema') return 'is not allowed as it is';
  return message.replace('NOT', 'not');
}

/** Why a schema gave no answer, to follow "its schema". */
function whyUnfinished(thrown: unknown): string {
  if (isTimeout(thrown)) return 'takes too long. A pattern with one repeat inside another, such as (a+)+, can do that';
  if (thrown instanceof RangeError) return 'refers to itself without end. Check each $ref';
  throw thrown;
}

/** Throws when the schema is not a valid one. `giveUp` is called when checking a manifest would never end. */
export function compile(
  schema: JsonObject,
  giveUp: (why: string, manifest: JsonObject) => never,
): (manifest: JsonObject) => Breach[] {
  if (schema.$async) throw new Error('$async is not supported');
  const validate = new Ajv(OPTIONS).compile(schema);
  const inTime = timeLimit();
  function passes(manifest: JsonObject): boolean {
    try {
      return inTime(() => validate(manifest));
    } catch (thrown) {
      return giveUp(whyUnfinished(thrown), manifest);
    }
  }
  return (manifest) => {
    if (passes(manifest)) return [];
    const errors = validate.errors ?? [];
    return (errors.some(isTold) ? errors.filter(isTold) : errors).map((found) => {
      const path = pathOf(found.instancePath, manifest);
      return { path, problem: `${formatPath(path) || 'this manifest'} ${problemOf(found)}` };
    });
  };
}
