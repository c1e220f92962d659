// Between the names that manifests use for people and the names that one org has for them.
import { isIdRef, isPeople, type PeopleType, type RefType } from '../core/address.js';
import { sameName } from '../core/words.js';
import type { Environment } from './project.js';

const mappings = (environment: Environment, type: PeopleType): [string, string][] =>
  Object.entries(environment[`${type}s`] ?? {});

export function nameInOrg(environment: Environment, type: RefType, name: string): string {
  if (!isPeople(type) || isIdRef(name)) return name;
  const mapped = mappings(environment, type).find(([from]) => sameName(from, name))?.[1];
  if (type !== 'user') return mapped ?? name;
  const [username, suffix] = [name.toLowerCase(), environment.usernameSuffix?.toLowerCase() ?? ''];
  return mapped?.toLowerCase() ?? (username.endsWith(suffix) ? username : username + suffix);
}

/** A name that `nameInOrg` turns into this one, if there is any; otherwise the name itself. */
export function nameInManifests(environment: Environment, type: RefType, name: string): string {
  if (!isPeople(type)) return name;
  const suffix = type === 'user' ? (environment.usernameSuffix ?? '') : '';
  const candidates = [name.slice(0, name.length - suffix.length), ...mappings(environment, type).map(([from]) => from)];
  return candidates.find((candidate) => sameName(nameInOrg(environment, type, candidate), name)) ?? name;
}
