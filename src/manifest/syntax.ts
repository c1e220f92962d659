// The YAML parser's complaints, as their usual causes.
import type { YAMLError } from 'yaml';

type Problem = { offset: number; message: string };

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

export const hashMessage = (text: string): string =>
  `An unquoted # starts a comment, so ${text} is lost. Write "${text}".`;

/** The parser takes an escaped quote at the very end of a file for the closing one. */
export const isCutShort = (quoted: string): boolean =>
  !quoted
    .slice(1)
    .replace(quoted[0] === '"' ? /\\./gs : /''/g, '')
    .endsWith(quoted[0] ?? '');

function culprits(text: string): Problem[] {
  return CULPRITS.flatMap(([pattern, message]) => {
    const matches = pattern.global ? [...text.matchAll(pattern)] : [pattern.exec(text)];
    return matches.flatMap((match) => (match ? [{ offset: match.index, message }] : []));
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
  return `This is not valid YAML: ${problem.message.replace(/\.?$/, '.')}`;
}

export function syntaxProblems(text: string, errors: YAMLError[]): Problem[] {
  // A comment runs on past a lone CR, and so hides the lines after it without an error.
  if (errors.length === 0 && !(text.includes('#') && /\r(?!\n|$)/.test(text))) return [];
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
    if (!byLine.has(line)) byLine.set(line, { offset, message: explain(problem, lines[line] ?? '') });
  }
  return [...byLine.values()];
}
