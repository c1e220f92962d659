// Between the names that manifests use for people and the names that one org has for them.
import { isIdRef, isPeople, type PeopleType, type RefType } from '../core/address.js';
import { sameName } from '../core/words.js';
import type { Environment } from './project.js';

/** For DX files, which must come back as they were: usernames keep their letter case, and ids become no variables. */
export type Verbatim = Environment & { verbatim?: boolean };

export const verbatim = (environment: Environment): Verbatim => ({ ...environment, verbatim: true });

const mappings = (environment: Environment, type: PeopleType): [string, string][] =>
  Object.entries(environment[`${type}s`] ?? {});

export function nameInOrg(environment: Verbatim, type: RefType, name: string): string {
  if (!isPeople(type) || isIdRef(name)) return name;
  const mapped = mappings(environment, type).find(([from]) => sameName(from, name))?.[1];
  if (type !== 'user') return mapped ?? name;
  const suffix = environment.usernameSuffix?.toLowerCase() ?? '';
  const username = mapped ?? (name.toLowerCase().endsWith(suffix) ? name : name + suffix);
  return environment.verbatim ? username : username.toLowerCase();
}

/** A name that `nameInOrg` turns into this one, a mapped one first. If there is none, one that is free to be mapped. */
export function nameInManifests(environment: Environment, type: RefType, name: string): string {
  if (!isPeople(type)) return name;
  const suffix = type === 'user' ? (environment.usernameSuffix ?? '') : '';
  const unsuffixed = name.slice(0, name.length - suffix.length);
  const mapped = mappings(environment, type).map(([from]) => from);
  // Where several names map to this one, the one that is spelled like it is the likeliest.
  const candidates = [...mapped.filter((from) => sameName(from, unsuffixed)), ...mapped, unsuffixed];
  return (
    candidates.find((candidate) => sameName(nameInOrg(environment, type, candidate), name)) ??
    unmapped(environment, type, name)
  );
}

/** With `Finance: Finance_Test` in uat, that org's own group Finance is Finance_uat. */
function unmapped(environment: Environment, type: PeopleType, name: string): string {
  const isTaken = mappings(environment, type).some(([from]) => sameName(from, name));
  return isTaken ? unmapped(environment, type, `${name}_${environment.name.replace(/[^A-Za-z0-9]/g, '')}`) : name;
}
