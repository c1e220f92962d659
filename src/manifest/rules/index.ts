// A team's rules, held against each manifest once it is expanded.

import { type Diagnostic, error, type Finding, warning } from '../../core/diagnostics.js';
import { asObject, asText, type JsonObject, own } from '../../core/json.js';
import { groupBy } from '../../core/lists.js';
import type { Kind } from '../../kinds/kind.js';
import { didYouMean } from '../../text/suggest.js';
import { firstOf } from '../limits.js';
import { diagnose } from '../locate.js';
import type { ProjectFile, Rule } from '../project.js';
import { type Test, testsOf } from './compile.js';

/** Gives what a manifest breaks, and what it is excused from. */
export type RuleBook = (manifest: JsonObject, kind: Kind, environment: string) => Iterable<Finding>;

function* checkExcuses(manifest: JsonObject, rules: Rule[]): Generator<Finding> {
  const names = rules.map(({ name }) => name);
  for (const name of Object.keys(asObject(manifest.excuse)))
    if (!names.includes(name))
      yield error(
        'unknown-rule',
        ['excuse', name],
        `sfplan.yaml has no rule ${name} to be excused from.${didYouMean(name, names)}`,
      );
}

/** `diagnostics` are the problems of the rules themselves. */
export async function ruleBookOf(project: ProjectFile): Promise<{ rules: RuleBook; diagnostics: Diagnostic[] }> {
  const findings: Finding[] = [];
  const tests: Test[] = [];
  for (const [i, rule] of project.rules.entries())
    tests.push(...(await testsOf(rule, ['rules', i], project, findings)));
  const byRule = [...groupBy(tests, ({ rule }) => rule.name).values()];

  function* rules(manifest: JsonObject, kind: Kind, environment: string): Generator<Finding> {
    yield* checkExcuses(manifest, project.rules);
    for (const group of byRule) {
      const { name, environments = environment, severity = 'error', message } = (group[0] as Test).rule;
      if (![environments].flat().includes(environment)) continue;
      const breaches = group.flatMap((test) => (test.kinds.includes(kind) ? test.breaches(manifest) : []));
      const reason = asText(own(asObject(manifest.excuse), name));
      if (reason && breaches.length > 0)
        yield warning('excused', ['excuse', name], `Excused from the rule ${name}: ${reason}`);
      for (const { path, problem } of reason ? [] : breaches)
        yield {
          severity,
          code: 'broken-rule',
          path,
          message: `This breaks the rule ${name}: ${problem}.${message ? ` ${message}` : ''}`,
        };
    }
  }
  return { rules, diagnostics: firstOf(findings).map((finding) => diagnose(project.source, finding)) };
}
