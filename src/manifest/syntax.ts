// Mistakes in YAML text, each with its usual cause and its place.

import type { Node, Scalar, YAMLError, YAMLMap, YAMLSeq } from 'yaml';
import type { Diagnostic } from '../core/diagnostics.js';
import { failure } from '../core/diagnostics.js';
import { DEEPEST_NESTING, TOO_DEEP, TooBig } from './limits.js';
import { yamlPackage } from './yaml-package.js';

export type Problem = Pick<Diagnostic, 'severity' | 'code' | 'message'> & { offset: number };

const syntaxError = (offset: number, message: string): Problem => ({ ...failure('yaml-syntax', message), offset });

export const invalidYaml = (offset: number, reason: string): Problem =>
  syntaxError(offset, `This is not valid YAML: ${reason.replace(/\.?$/, '.')}`);

/** Whether there is a sign of a slip that js-yaml passes: a # as in `color: #00FF00`, a dash with no item, or a lone CR. */
export const mayHoldSlip = (text: string): boolean =>
  /[ \t]#[^\s#]|: +##|[\]}-]#|[ \n]-(?:[ \r]*\n| +#)|\r(?!\n|$)/.test(text);

const MOST_TOLD = 20;
// The patterns that look for a cause are slow on a very long line.
const LONGEST_EXPLAINED = 1000;

// These upset the parser on other lines than their own, so where one is found it is all that is told.
const CULPRITS: [RegExp, string][] = [
  [/\r(?!\n)/, 'This file ends its lines with CR alone. Save it with LF or CRLF.'],
  [/^(<{7}|={7}|>{7})/m, 'This file holds a merge conflict. Resolve it.'],
  [/^```/m, 'This is a Markdown fence, not YAML. Remove the lines of backticks.'],
  [/^ *\t[ \t]*[^\s#]/gm, 'This line is indented with a tab. YAML allows only spaces.'],
  [
    /\u00a0(?<=^[ -]*(\w+:)?\u00a0)/gm,
    'This is a no-break space, as pasting from a web page leaves. Type an ordinary one.',
  ],
];

const hashMessage = (text: string): string => `An unquoted # starts a comment, so ${text} is lost. Write "${text}".`;

/** The parser takes an escaped quote at the very end of a file for the closing one. */
const isCutShort = (quoted: string): boolean =>
  !quoted
    .slice(1)
    .replace(quoted[0] === '"' ? /\\./gs : /''/g, '')
    .endsWith(quoted[0] ?? '');

function culprits(text: string): Problem[] {
  return CULPRITS.flatMap(([pattern, message]) => {
    const matches = pattern.global ? [...text.matchAll(pattern)] : [pattern.exec(text)];
    return matches.flatMap((match) => (match ? [syntaxError(match.index, message)] : []));
  });
}

function explain(problem: YAMLError, line: string): string {
  const unquoted = line.slice(0, LONGEST_EXPLAINED).replace(/"(?:\\.|[^"\\])*"|'[^']*'/g, '""');
  const variable = /\$\{[^}]*\}/.exec(unquoted)?.[0];
  const hash = /:\s+(#[^\s,}\]]+)/.exec(unquoted)?.[1];
  if (variable) return `Inside { } or [ ], a variable needs quotes: write "${variable}".`;
  if (hash) return hashMessage(hash);
  if (problem.code === 'BLOCK_AS_IMPLICIT_KEY')
    return 'Check the indentation here, and put quotes around a value that holds ": ".';
  return invalidYaml(0, problem.message).message;
}

export function syntaxProblems(text: string, errors: YAMLError[]): Problem[] {
  // A lone CR ends a line for js-yaml and not for yaml, so positions and edits would go astray.
  if (errors.length === 0 && !/\r(?!\n|$)/.test(text)) return [];
  const found = culprits(text);
  if (found.length > 0) return found.slice(0, MOST_TOLD);
  const lines = text.split('\n');
  // One slip sets off several complaints, so each line gets its first alone.
  const byLine = new Map<number, Problem>();
  for (const problem of errors.slice(0, MOST_TOLD)) {
    const n = text.slice(0, problem.pos[0]).split('\n').length - 1;
    // A # inside brackets hides the closing one, which the parser misses on the next line.
    const above = lines[n - 1] ?? '';
    const isAbove = /[{[].*:\s+#\S/.test(above.slice(0, LONGEST_EXPLAINED)) && !/\$\{|:\s+#\S/.test(lines[n] ?? '');
    const line = isAbove ? n - 1 : n;
    const offset = isAbove ? lines.slice(0, n).join('\n').length - above.length + above.indexOf('#') : problem.pos[0];
    if (!byLine.has(line)) byLine.set(line, syntaxError(offset, explain(problem, lines[line] ?? '')));
  }
  return [...byLine.values()];
}

/** Mistakes in a document that parses, such as a repeated key, or a # that cuts a value short. */
export function slipsIn(text: string, root: unknown): Problem[] {
  const { isAlias, isMap, isScalar, isSeq } = yamlPackage();
  const problems: Problem[] = [];
  const anchors = new Set<string>();
  const report = (node: unknown, code: string, message: string, severity: Problem['severity'] = 'error'): void =>
    void problems.push({ severity, code, message, offset: (node as Node | null)?.range?.[0] ?? 0 });

  function checkMap({ items }: YAMLMap, depth: number): void {
    const seen = new Set<string>();
    for (const { key, value } of items) {
      check(value, depth + 1);
      const name = isScalar(key) ? String(key.value ?? '') : undefined;
      const end = (key as Node | null)?.range?.[1] ?? 0;
      const comment = isScalar(value) && !value.value && /^: +(#\S+)/.exec(text.slice(end, end + 80))?.[1];
      if (comment) report(key, 'unquoted-hash', hashMessage(comment));
      if (name === undefined || name === '__proto__')
        report(key, 'invalid-key', 'A key must be a plain name. Put quotes around a value that starts with { or [.');
      else if (seen.has(name)) {
        const otherwise = name === 'kind' ? ', or put a line of --- between two manifests' : '';
        report(key, 'duplicate-key', `The key ${name} is repeated. Keep one${otherwise}.`);
      } else if (name !== '<<') seen.add(name);
    }
  }

  function checkList({ items }: YAMLSeq, depth: number): void {
    for (const item of items) check(item, depth + 1);
    // After an empty last item, js-yaml would take the next item of an outer list for one of this list.
    const [start, end] = (items.at(-1) as Node | undefined)?.range ?? [];
    if (start !== undefined && start === end && /^(?:\s|#.*\n)*-\s/.test(text.slice(end, end + LONGEST_EXPLAINED)))
      problems.push(syntaxError(start, 'This list ends with a dash that has no item. Remove the dash.'));
  }

  function checkScalar(node: Scalar): void {
    const { type, value, comment, tag, range } = node;
    if (type?.startsWith('QUOTE') && isCutShort(text.slice(range?.[0], range?.[1])))
      problems.push(invalidYaml(range?.[0] ?? 0, 'the quote that starts here is never closed'));
    if (type === 'PLAIN' && value && /^[^\s#]/.test(comment ?? '')) {
      const message = `An unquoted # starts a comment, so this value ends at "${value}". If the rest belongs to it, put it in quotes.`;
      report(node, 'unquoted-hash', message, 'warning');
    }
    if (tag?.startsWith('!'))
      report(node, 'unquoted-tag', `An unquoted ! starts a YAML tag, so ${tag} is lost. Put the value in quotes.`);
  }

  function check(node: unknown, depth: number): void {
    if (depth > DEEPEST_NESTING) throw new TooBig(TOO_DEEP);
    if (isMap(node)) checkMap(node, depth);
    if (isSeq(node)) checkList(node, depth);
    if (isScalar(node)) checkScalar(node);
    if (isAlias(node) && !anchors.has(node.source)) {
      const message = `No anchor &${node.source} comes before this in the same document. If *${node.source} is text, put it in quotes.`;
      report(node, 'unknown-alias', message);
    }
    anchors.add((node as Node | null)?.anchor ?? '');
  }

  check(root, 0);
  return problems;
}
