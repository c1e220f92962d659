// The rules of sfplan.yaml, checked and made ready. A rule that could never apply is an error, not a silent pass.

import { error, type Finding, messageOf, SfplanError } from '../../core/diagnostics.js';
import type { Json, JsonObject } from '../../core/json.js';
import { formatPath, type Path, parsePath } from '../../core/path.js';
import { inWords, sameName } from '../../core/words.js';
import { KINDS } from '../../kinds/index.js';
import type { Kind } from '../../kinds/kind.js';
import { didYouMean } from '../../text/suggest.js';
import { diagnose } from '../locate.js';
import type { ProjectFile, Rule } from '../project.js';
import { SCHEMAS } from '../schemas.js';
import type { Breach, Test } from './breach.js';
import { matchesOf, missingStep, pathsIn } from './keys.js';

// These are gone from a manifest by the time that rules see it.
const EXPANDED_AWAY = ['forEach', 'overrides'];

const isBlank = (value: Json | undefined): boolean =>
  value === undefined ||
  (typeof value === 'object' ? Object.keys(value ?? {}).length === 0 : String(value).trim() === '');

const BREACHES = {
  require: (manifest: JsonObject, steps: Path): Breach[] =>
    matchesOf(manifest, steps)
      .filter(({ value }) => isBlank(value))
      .map(({ path }) => ({ path, problem: `${formatPath(path)} is required` })),
  forbid: (manifest: JsonObject, steps: Path): Breach[] =>
    matchesOf(manifest, steps)
      .filter(({ value }) => value !== undefined)
      .map(({ path }) => ({ path, problem: `${formatPath(path)} is forbidden` })),
};

function* checkNames(rule: Rule, at: Path, project: ProjectFile): Generator<Finding> {
  const kinds = KINDS.map(({ manifestKind }) => manifestKind);
  const environments = project.environments.map(({ name }) => name);
  if (project.rules.find(({ name }) => name === rule.name) !== rule)
    yield error('invalid-rule', [...at, 'name'], `There is a rule ${rule.name} already. Rename one.`);
  if (!rule.require && !rule.forbid && !rule.schema)
    yield error('invalid-rule', at, `The rule ${rule.name} checks nothing. Give it require, forbid or schema.`);
  for (const [i, name] of [rule.kinds ?? []].flat().entries())
    if (!kinds.some((kind) => sameName(kind, name)))
      yield error(
        'invalid-rule',
        [...at, 'kinds', i],
        `There is no kind ${name}.${didYouMean(name, kinds)} Use ${inWords(kinds, 'or')}.`,
      );
  for (const [i, name] of [rule.environments ?? []].flat().entries())
    if (!environments.includes(name))
      yield error(
        'invalid-rule',
        [...at, 'environments', i],
        `There is no environment ${name}.${didYouMean(name, environments)}`,
      );
}

/** A rule's tests, each for the kinds that have its keys. Problems with the rule itself are added to `findings`. */
export async function testsOf(rule: Rule, at: Path, project: ProjectFile, findings: Finding[]): Promise<Test[]> {
  const misnamed = [...checkNames(rule, at, project)];
  findings.push(...misnamed);
  if (misnamed.length > 0) return [];
  const named = rule.kinds === undefined ? undefined : [rule.kinds].flat();
  const kinds = KINDS.filter(({ manifestKind }) => named?.some((name) => sameName(name, manifestKind)) ?? true);

  function kindsWith(path: Path, place: Path): Kind[] {
    const isGone = EXPANDED_AWAY.includes(String(path[0]));
    const missing = kinds.map((kind) => missingStep(SCHEMAS[kind.schema] ?? {}, path));
    const having = isGone ? [] : kinds.filter((_, i) => !missing[i]);
    if (having.length > 0) return having;
    const hint = isGone
      ? ' Rules see a manifest after it is expanded.'
      : (missing
          .map(
            (one) =>
              one && (one.isList ? ` For each item of a list, write [*].${one.step}.` : didYouMean(one.step, one.keys)),
          )
          .find(Boolean) ?? '');
    const holders = named
      ? inWords(
          kinds.map(({ manifestKind }) => manifestKind),
          'or',
        )
      : 'manifest';
    const shown = formatPath(path).replaceAll('.*', '[*]');
    findings.push(
      error('invalid-rule', place, `The rule ${rule.name} names ${shown}, which no ${holders} has.${hint}`),
    );
    return [];
  }

  const tests = (['require', 'forbid'] as const).flatMap((word) =>
    [rule[word] ?? []].flat().map((text, i): Test => {
      const steps = parsePath(text);
      return {
        rule,
        kinds: kindsWith(steps, [...at, word, i]),
        breaches: (manifest) => BREACHES[word](manifest, steps),
      };
    }),
  );
  if (!rule.schema) return tests;
  const having = [...pathsIn(rule.schema, [...at, 'schema'])].map((named) => kindsWith(named.path, named.at));
  const { compile } = await import('./json-schema.js');
  // The load stops here, since the rule could take as long again on each of the other manifests.
  function giveUp(why: string, { kind, name }: JsonObject): never {
    const message = `The rule ${rule.name} cannot be checked on the ${kind} ${name}: its schema ${why}.`;
    const problem = diagnose(project.source, error('invalid-rule', [...at, 'schema'], message));
    throw new SfplanError(problem.code, message, [problem]);
  }
  try {
    const breaches = compile(rule.schema, giveUp);
    return [...tests, { rule, kinds: having.length > 0 ? having.flat() : kinds, breaches }];
  } catch (thrown) {
    const why = thrown instanceof RangeError ? 'it refers to itself without end' : messageOf(thrown);
    const message = `The rule ${rule.name} has no valid JSON schema (draft 7): ${why}.`;
    findings.push(error('invalid-rule', [...at, 'schema'], message));
    return tests;
  }
}
