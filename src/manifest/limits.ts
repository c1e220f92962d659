// How much a manifest may hold. Real files fit well inside, and what does not fit is refused before it is parsed.

import type { Finding } from '../core/diagnostics.js';
import { yamlPackage } from './yaml-package.js';

export const LARGEST_DOCUMENT = 2 * 1024 * 1024;
export const DEEPEST_NESTING = 64;
export const MOST_VALUES = 100_000;
export const MOST_DOCUMENTS = 50_000;
/** Over all the templates of a project, in one environment. */
export const MOST_INSTANCES = 100_000;
export const MOST_EXPANDED_VALUES = 10_000_000;
/** Parsing costs by the token. A report type's field takes about 20. */
export const MOST_TOKENS = 300_000;

/** Placing and explaining a problem is slow, and nobody reads this many. */
export const MOST_PROBLEMS = 100;

export const TOO_DEEP = `This document nests more than ${DEEPEST_NESTING} levels deep, which is the limit.`;

export class TooBig extends Error {}

// The lexer's own marks, which stand for no text.
const MARKS = ['\x02', '\x18', '\x1f'];

/** Throws TooBig for a document that would be slow to parse. */
export function refuseExcess(text: string): void {
  if (text.length > LARGEST_DOCUMENT)
    throw new TooBig(`This document is longer than the limit of ${LARGEST_DOCUMENT / 1024 / 1024} MB.`);
  let [tokens, brackets, dashes] = [0, 0, 0];
  const { Lexer } = yamlPackage();
  for (const token of new Lexer().lex(text)) {
    if (token === '[' || token === '{') brackets += 1;
    if (token === ']' || token === '}') brackets = Math.max(0, brackets - 1);
    if (token === '-' || token === '?') dashes += 1;
    if (token.endsWith('\n')) dashes = 0;
    if (brackets + dashes > DEEPEST_NESTING * 4) throw new TooBig(TOO_DEEP);
    if (!MARKS.includes(token) && ++tokens > MOST_TOKENS)
      throw new TooBig(`This document has more than ${MOST_TOKENS} words, signs and line ends, which is the limit.`);
  }
}

/** The first findings of each severity, so that warnings never crowd out an error. */
export function firstOf<T extends Pick<Finding, 'severity'>>(
  findings: Iterable<T>,
  isWanted = (_: T): boolean => true,
): T[] {
  const counts = { error: 0, warning: 0 };
  const first: T[] = [];
  for (const finding of findings) {
    if (isWanted(finding) && ++counts[finding.severity] <= MOST_PROBLEMS) first.push(finding);
    if (counts.error === MOST_PROBLEMS) break;
  }
  return first;
}
