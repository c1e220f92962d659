import { error, type Finding } from '../core/diagnostics.js';
import { asTexts } from '../core/json.js';
import { inWords } from '../core/words.js';
import { didYouMean } from '../text/suggest.js';
import { coerce } from './coerce.js';
import type { ProjectFile } from './project.js';
import type { Raw } from './raw.js';
import type { Variables } from './variables.js';

const SCHEMA = { properties: { only: { type: ['string', 'array'], items: { type: 'string' } } } };

export const onlyFor = (only: string[]): string =>
  only.length > 0 ? `only for ${inWords(only)}` : 'for no environment';

export const noSuchEnvironment = (name: string, names: string[]): string =>
  `sfplan.yaml has no environment ${name}.${didYouMean(name, names)} It has ${inWords(names)}.`;

/** A slip here would release the resource or delete it, so a bare key and an unknown name are errors. */
export function readOnly(
  written: Raw | undefined,
  project: ProjectFile,
  variables: Variables,
): { only?: string[]; findings: Finding[] } {
  if (written === undefined) return { findings: [] };
  const { value, findings } = coerce({ only: written }, SCHEMA, variables);
  if (findings.length > 0) return { only: [], findings };
  const listed = [value.only].flat();
  const only = asTexts(listed as string[]);
  if (only.length < listed.length) {
    const message = 'only must list environments, as in only: [uat]. For all of them, remove the key.';
    return { only, findings: [error('invalid-value', ['only'], message)] };
  }
  const names = project.environments.map(({ name }) => name);
  const unknown = (name: string, i: number): Finding[] =>
    names.includes(name) ? [] : [error('invalid-value', ['only', i], noSuchEnvironment(name, names))];
  return { only, findings: only.flatMap(unknown) };
}
