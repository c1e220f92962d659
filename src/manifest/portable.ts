// A resource from one org as manifest keys that mean the right thing in any: no ids, and people by their common names.

import { createHash } from 'node:crypto';
import { isPeople } from '../core/address.js';
import { type Finding, warning } from '../core/diagnostics.js';
import { type JsonObject, unless } from '../core/json.js';
import { mapTexts } from '../core/path.js';
import type { Spec } from '../core/plan.js';
import { apiOf, viaOf } from '../core/via.js';
import { inWords, sameName } from '../core/words.js';
import type { Format } from '../kinds/kind.js';
import { replaceIds } from './ids.js';
import { nameInManifests, nameInOrg, type Verbatim } from './people-names.js';
import type { Environment } from './project.js';
import { textOf } from './raw.js';
import { escapeVariables } from './variables.js';

/** What sfplan.yaml must gain, under this environment, for the keys to mean what they meant. */
export type Additions = Record<'vars' | 'users' | 'groups' | 'roles', Record<string, string>>;

export const noAdditions = (): Additions => ({ vars: {}, users: {}, groups: {}, roles: {} });

export const withAdditions = (environment: Environment, { vars, users, groups, roles }: Additions): Environment => ({
  ...environment,
  vars: { ...environment.vars, ...vars },
  users: { ...environment.users, ...users },
  groups: { ...environment.groups, ...groups },
  roles: { ...environment.roles, ...roles },
});

// Where an id is prose or a column's name, it is left as it is.
const PROSE = [
  'label',
  'description',
  'header',
  'title',
  'footer',
  'name',
  'column',
  'columns',
  'measures',
  'groupBy',
  'type',
];
const SUBJECTS: Record<string, string> = {
  '005': 'user',
  '00E': 'role',
  '00G': 'group',
  '00O': 'report',
  '01Z': 'dashboard',
  '012': 'record_type',
};

const knownVariable = (id: string, { vars }: Environment): string | undefined =>
  Object.entries(vars).find(([, value]) => textOf(value) === id)?.[0];

function newVariable(id: string, additions: Additions): string {
  const name = `${SUBJECTS[id.slice(0, 3)] ?? 'record'}_${createHash('sha256').update(id).digest('hex').slice(0, 6)}`;
  additions.vars[name] = id;
  return name;
}

/** A copy with each id that is a value replaced: one in a filter, say, and not one in a description. */
function mapIds(keys: JsonObject, change: (id: string) => string): JsonObject {
  return mapTexts(keys, (text, path) => {
    const key = String(path.findLast((step) => typeof step === 'string'));
    const isReference = /^(folder|parent|report|dashboard|group|role)/.test(key) && !text.startsWith('id:');
    return PROSE.includes(key) || isReference ? text : replaceIds(text, change);
  });
}

/** Notes in `additions` whatever the keys need of sfplan.yaml. */
export function portableManifest(kind: Format, spec: Spec, environment: Verbatim, additions: Additions): JsonObject {
  const named = kind.mapRefs(spec, (type, name) => {
    const common = nameInManifests(environment, type, name);
    // Such as a user who exists only in this sandbox, and so has no suffix.
    if (isPeople(type) && !sameName(nameInOrg(environment, type, common), name)) additions[`${type}s`][common] = name;
    return common;
  });
  const makesVariables = !apiOf(kind.name, spec).isVerbatim;
  function asVariable(id: string): string {
    const name = environment.verbatim
      ? undefined
      : (knownVariable(id, environment) ?? (makesVariables && newVariable(id, additions)));
    return name ? `\${${name}}` : id;
  }
  const keys = mapIds(mapTexts({ via: undefined, ...kind.toManifest(named) }, escapeVariables), asVariable);
  return kind.carriage ? { ...keys, via: unless(environment.via ?? 'rest', viaOf(kind.name, spec)) } : keys;
}

/** A warning of the ids that a manifest of this spec would hold as they are. */
export function idFindings(kind: Format, spec: Spec, environment: Environment): Finding[] {
  const ids = new Set<string>();
  function note(id: string): string {
    if (!knownVariable(id, environment)) ids.add(id);
    return id;
  }
  if (apiOf(kind.name, spec).isVerbatim) mapIds(spec, note);
  const message = `a value holds the id ${inWords([...ids])}, which may mean nothing in another org. Make it a variable, with a value for each environment.`;
  return ids.size > 0 ? [warning('org-bound-value', [], message)] : [];
}

/** A spec in terms that compare across orgs: people by their names in manifests, and ids by their variables. */
export function commonSpec(kind: Format, spec: Spec, environment: Environment): Spec {
  const named = kind.mapRefs(spec, (type, name) => nameInManifests(environment, type, name));
  const variables = new Map(Object.entries(environment.vars).map(([name, value]) => [textOf(value), `\${${name}}`]));
  return mapIds(named, (id) => variables.get(id) ?? id);
}
