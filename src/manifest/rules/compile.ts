// The rules of sfplan.yaml, checked and made ready. A rule that could never apply is an error, not a silent pass.

import { error, errorFrom, type Finding, messageOf } from '../../core/diagnostics.js';
import type { Json, JsonObject } from '../../core/json.js';
import { formatPath, type Path, parsePath } from '../../core/path.js';
import { inWords, sameName } from '../../core/words.js';
import { KINDS } from '../../kinds/index.js';
import type { Kind } from '../../kinds/kind.js';
import { didYouMean } from '../../text/suggest.js';
import { diagnose } from '../locate.js';
import type { ProjectFile, Rule } from '../project.js';
import { SCHEMAS } from '../schemas.js';
import { type Breach, matchesOf, missingStep, pathsIn } from './keys.js';

/** One demand of a rule. */
export type Test = { rule: Rule; kinds: Kind[]; breaches(manifest: JsonObject): Breach[] };

// These are gone from a manifest by the time that rules see it.
const EXPANDED_AWAY = ['forEach', 'overrides'];

const isBlank = (value: Json | undefined): boolean =>
  value === undefined ||
  (typeof value === 'object' ? Object.keys(value ?? {}).length === 0 : String(value).trim() === '');

const breachesOf =
  (word: 'require' | 'forbid', steps: Path) =>
  (manifest: JsonObject): Breach[] =>
    matchesOf(manifest, steps)
      .filter(({ value }) => (word === 'require' ? isBlank(value) : value !== undefined))
      .map(({ path }) => ({
        path,
        problem: `${formatPath(path)} is ${word === 'require' ? 'required' : 'forbidden'}`,
      }));

const invalidRule = (at: Path, message: string): Finding => error('invalid-rule', at, message);

/** What to write in place of a path that no kind has. */
function hintFor(path: Path, kinds: Kind[]): string {
  if (EXPANDED_AWAY.includes(String(path[0]))) return ' Rules see a manifest after it is expanded.';
  const hints = kinds
    .flatMap((kind) => missingStep(SCHEMAS[kind.schema] ?? {}, path) ?? [])
    .map(({ isList, step, keys }) =>
      isList ? ` For each item of a list, write [*].${step}.` : didYouMean(step, keys),
    );
  return hints.find(Boolean) ?? '';
}

function* checkNames(rule: Rule, at: Path, project: ProjectFile): Generator<Finding> {
  const kinds = KINDS.map(({ manifestKind }) => manifestKind);
  const environments = project.environments.map(({ name }) => name);
  const invalid = (message: string, ...steps: Path): Finding => invalidRule([...at, ...steps], message);
  if (project.rules.find(({ name }) => name === rule.name) !== rule)
    yield invalid(`There is a rule ${rule.name} already. Rename one.`, 'name');
  if (!rule.require && !rule.forbid && !rule.schema)
    yield invalid(`The rule ${rule.name} checks nothing. Give it require, forbid or schema.`);
  for (const [i, name] of [rule.kinds ?? []].flat().entries())
    if (!kinds.some((kind) => sameName(kind, name)))
      yield invalid(`There is no kind ${name}.${didYouMean(name, kinds)} Use ${inWords(kinds, 'or')}.`, 'kinds', i);
  for (const [i, name] of [rule.environments ?? []].flat().entries())
    if (!environments.includes(name))
      yield invalid(`There is no environment ${name}.${didYouMean(name, environments)}`, 'environments', i);
}

/** A rule's tests, each for the kinds that have its keys. Problems with the rule itself are added to `findings`. */
export async function testsOf(rule: Rule, at: Path, project: ProjectFile, findings: Finding[]): Promise<Test[]> {
  const misnamed = [...checkNames(rule, at, project)];
  findings.push(...misnamed);
  if (misnamed.length > 0) return [];
  const named = rule.kinds === undefined ? undefined : [rule.kinds].flat();
  const kinds = KINDS.filter(({ manifestKind }) => named?.some((name) => sameName(name, manifestKind)) ?? true);

  function kindsWith(path: Path, place: Path): Kind[] {
    const having = kinds.filter((kind) => !missingStep(SCHEMAS[kind.schema] ?? {}, path));
    if (having.length > 0 && !EXPANDED_AWAY.includes(String(path[0]))) return having;
    const holders = named ? kinds.map(({ manifestKind }) => manifestKind) : ['manifest'];
    const shown = formatPath(path).replaceAll('.*', '[*]');
    const message = `The rule ${rule.name} names ${shown}, which no ${inWords(holders, 'or')} has.`;
    findings.push(invalidRule(place, message + hintFor(path, kinds)));
    return [];
  }

  const tests = (['require', 'forbid'] as const).flatMap((word) =>
    [rule[word] ?? []].flat().map((text, i): Test => {
      const steps = parsePath(text);
      return { rule, kinds: kindsWith(steps, [...at, word, i]), breaches: breachesOf(word, steps) };
    }),
  );
  if (!rule.schema) return tests;
  const having = [...pathsIn(rule.schema, [...at, 'schema'])].map((named) => kindsWith(named.path, named.at));
  const { compile } = await import('./json-schema.js');
  // The load stops here, since the rule could take as long again on each of the other manifests.
  function giveUp(why: string, { kind, name }: JsonObject): never {
    const message = `The rule ${rule.name} cannot be checked on the ${kind} ${name}: its schema ${why}.`;
    throw errorFrom(diagnose(project.source, invalidRule([...at, 'schema'], message)));
  }
  try {
    const breaches = compile(rule.schema, giveUp);
    return [...tests, { rule, kinds: having.length > 0 ? having.flat() : kinds, breaches }];
  } catch (thrown) {
    const why = thrown instanceof RangeError ? 'it refers to itself without end' : messageOf(thrown);
    const message = `The rule ${rule.name} has no valid JSON schema (draft 7): ${why}.`;
    findings.push(invalidRule([...at, 'schema'], message));
    return tests;
  }
}
