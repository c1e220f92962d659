import { error, type Finding } from '../../core/diagnostics.js';
import { asText, isObject, type Json } from '../../core/json.js';
import { coerce } from '../coerce.js';
import { isRawMap, type Raw } from '../raw.js';
import type { Schema } from '../schemas.js';
import type { Variables } from '../variables.js';

const EXCUSE_SCHEMA: Schema = { properties: { excuse: { additionalProperties: { type: 'string' } } } };

/** Read apart from the kind's keys, since an empty reason would otherwise count as no key. */
export function readExcuse(written: Raw | undefined, variables: Variables): { excuse?: Json; findings: Finding[] } {
  if (written === undefined) return { findings: [] };
  const { value, findings } = coerce({ excuse: written }, EXCUSE_SCHEMA, variables);
  const { excuse } = value;
  if (findings.length > 0 || excuse === undefined) return { findings };
  if (!isObject(excuse))
    return { findings: [error('invalid-value', ['excuse'], "excuse must be a map from a rule's name to the reason.")] };
  const unexplained = Object.keys(isRawMap(written) ? written : excuse).filter((name) => !asText(excuse[name])?.trim());
  return {
    excuse,
    findings: unexplained.map((name) =>
      error('invalid-value', ['excuse', name], `Give the reason for the excuse from ${name}.`),
    ),
  };
}
