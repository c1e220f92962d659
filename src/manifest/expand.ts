// One document, for one environment, to the resources that it declares: one, or a template's instances.
import { type Diagnostic, error, isError } from '../core/diagnostics.js';
import { groupBy, unique } from '../core/lists.js';
import type { Source } from './documents.js';
import { MOST_EXPANDED_VALUES, MOST_INSTANCES, MOST_PROBLEMS } from './limits.js';
import { diagnose, instanceNote } from './locate.js';
import type { Environment, ProjectFile } from './project.js';
import { isRawMap, type Raw } from './raw.js';
import { type Reading, readResource, unsetIn } from './resource.js';
import type { RuleBook } from './rules/index.js';
import { instancesOf } from './template.js';

/** What the templates of one environment have expanded to so far. */
export type Expansion = {
  project: ProjectFile;
  environment: Environment;
  rules?: RuleBook;
  instances: number;
  values: number;
};

const TOO_MANY = `The project's templates expand to more than ${MOST_INSTANCES} resources or ${MOST_EXPANDED_VALUES} values, which is the limit.`;

/** A problem that several instances share is told once, with their keys. */
function toldOnce(found: { key: string; diagnostic: Diagnostic }[]): Diagnostic[] {
  const groups = groupBy(found, ({ diagnostic: { line, column, message } }) => `${line}:${column} ${message}`);
  return [...groups.values()].map((group) => {
    const { diagnostic } = group[0] as (typeof found)[number];
    return { ...diagnostic, message: diagnostic.message + instanceNote(unique(group.map(({ key }) => key))) };
  });
}

/** A template's diagnostics come last, in a reading that declares nothing. */
export function* readingsOf(source: Source, document: Raw, expansion: Expansion): Generator<Reading> {
  const { project, environment, rules } = expansion;
  if (!isRawMap(document) || document.forEach === undefined) {
    yield readResource(source, document, project, environment, { rules });
    return;
  }
  const { instances, findings } = instancesOf(document.forEach, project, environment);
  const found: { key: string; diagnostic: Diagnostic }[] = [];
  let errors = 0;
  expansion.instances += instances.length;
  const isTooMuch = (): boolean => expansion.instances > MOST_INSTANCES || expansion.values > MOST_EXPANDED_VALUES;
  for (const instance of instances) {
    if (isTooMuch()) break;
    const reading = readResource(source, document, project, environment, { rules, each: instance.each });
    expansion.values += reading.size ?? 0;
    for (const diagnostic of reading.diagnostics) found.push({ key: instance.key, diagnostic });
    yield { ...reading, origin: { ...reading.origin, instance }, diagnostics: [] };
    errors += reading.diagnostics.filter(stopsReading).length;
    if (errors >= MOST_PROBLEMS) break;
  }
  if (isTooMuch()) findings.push(error('too-big', ['forEach'], TOO_MANY));
  const diagnostics = [...findings.map((finding) => diagnose(source, finding)), ...toldOnce(found)];
  if (diagnostics.length > 0) yield { origin: source, diagnostics, unset: unsetIn(findings) };
}

/** Whether many of these are reason to read no further. promote lists every unset variable, and a broken rule hides nothing. */
export const stopsReading = (item: Diagnostic): boolean =>
  isError(item) && item.code !== 'unset-variable' && item.code !== 'broken-rule';
