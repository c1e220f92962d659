// A manifest with forEach, as the instances that it stands for.

import { error, type Finding, isError } from '../core/diagnostics.js';
import { own } from '../core/json.js';
import { compareText } from '../core/lists.js';
import { firstOf } from './limits.js';
import type { TemplateInstance } from './locate.js';
import type { Environment, ProjectFile } from './project.js';
import { Bare, isNull, isRawMap, mapScalars, type Raw, type RawMap, textOf } from './raw.js';
import { substituter, wholeVariable } from './variables.js';

const AT = ['forEach'];

/** `010` and `1.10` stay text even where no schema says what they are. */
function asTyped(scalar: string | Bare): Raw {
  const text = textOf(scalar) ?? '';
  return /\d/.test(text) && String(Number(text)) !== text ? text : scalar;
}

const fieldsOf = (entry: Raw): RawMap =>
  isNull(entry) ? {} : (mapScalars(isRawMap(entry) ? entry : { value: entry }, asTyped) as RawMap);

function* checkEntries(entries: Raw, what: string, vars: RawMap): Generator<Finding> {
  const invalid = (problem: string): Finding => error('invalid-value', AT, `${what} ${problem}`);
  if (isRawMap(entries)) {
    for (const [key, entry] of Object.entries(entries))
      if (isRawMap(entry) && Object.hasOwn(entry, 'key'))
        yield invalid(`gives ${key} a field named key, but \${each.key} is the entry's own name. Rename the field.`);
  } else if (!Array.isArray(entries)) {
    const name = textOf(entries) ?? '';
    const advice = own(vars, name) ? `To use the variable, write \${${name}}.` : 'For no instances, write [].';
    yield invalid(`must be a map or a list of names. ${advice}`);
  } else if (entries.some((item) => !textOf(item))) {
    yield invalid(
      'is a list, so each item must be a name. For entries with fields, write a map: EMEA: { label: Europe }.',
    );
  }
}

/** In the order of their keys, so that reordering the entries changes nothing. With an error there are none. */
export function instancesOf(
  forEach: Raw,
  project: ProjectFile,
  environment: Environment,
): { instances: TemplateInstance[]; findings: Finding[] } {
  const findings: Finding[] = [];
  const substitute = substituter({ environment: environment.name, values: environment.vars }, findings);
  const entries = mapScalars(forEach, (scalar) => (scalar instanceof Bare ? scalar : substitute(scalar, AT)));
  const name = typeof forEach === 'string' ? wholeVariable(forEach) : undefined;
  const isShared = name !== undefined && own(project.vars, name) === entries;
  const variable = name && `${isShared ? '' : `environments.${environment.name}.`}vars.${name}`;
  const what = variable ? `${variable} in sfplan.yaml` : 'forEach';
  if (findings.length === 0) findings.push(...firstOf(checkEntries(entries, what, environment.vars)));
  if (findings.some(isError)) return { instances: [], findings };
  const pairs: [string, Raw][] = Array.isArray(entries)
    ? entries.map((item) => [textOf(item) ?? '', {}])
    : Object.entries(entries as RawMap);
  const instances = pairs.map(([key, entry]) => ({ key, each: { key, ...fieldsOf(entry) }, variable }));
  return { instances: instances.sort((a, b) => compareText(a.key, b.key)), findings };
}
