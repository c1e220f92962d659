// A file's YAML documents. js-yaml, which is faster, reads their values; yaml gives positions and makes edits.
import type { YAMLException } from 'js-yaml';
import type { Document } from 'yaml';
import { type Diagnostic, fileProblem, type Position } from '../core/diagnostics.js';
import { firstOf, MOST_DOCUMENTS, MOST_TOKENS, refuseExcess, TOO_DEEP, TooBig } from './limits.js';
import type { Raw } from './raw.js';
import { invalidYaml, mayHoldSlip, type Problem, slipsIn, syntaxProblems } from './syntax.js';
import { valuesOf } from './values.js';
import { yamlPackage } from './yaml-package.js';

const MARKER = /(?<=^|\n)(?:(---)(?=\s|$)|\.\.\.[ \t]*(?:#.*)?(?=\r?\n|$))/g;
const CONTENT = /^(?!%|(?:---|\.\.\.)?[ \t]*(?:#.*)?\r?$)/m;

/** One document's text. Its syntax tree takes six times the memory, so it is parsed again when a position is wanted. */
export type Source = { file: string; text: string; offset: number; firstLine: number };

export function parseTree(text: string): Document.Parsed {
  // The parser makes an Error of each slip, and their stacks would be most of its time.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return yamlPackage().parseDocument(text, { schema: 'failsafe', uniqueKeys: false, prettyErrors: false });
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

// A document is read, and then its findings are placed, before the next one's turn.
let last: { text: string; tree: Document.Parsed } | undefined;

export function treeOf({ text }: Source): Document.Parsed {
  if (last?.text !== text) last = { text, tree: parseTree(text) };
  return last.tree;
}

export function positionAt({ file, text, firstLine }: Source, offset: number): Position {
  const before = text.slice(0, offset);
  return { file, line: firstLine + linesIn(before), column: before.length - before.lastIndexOf('\n') };
}

function linesIn(text: string): number {
  let lines = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lines += 1;
  return lines;
}

/** The documents of a file that hold more than comments. */
export function splitDocuments(file: string, text: string): Source[] {
  const starts = [0];
  for (const marker of text.matchAll(MARKER)) {
    if (starts.push(marker.index + (marker[1] ? 0 : marker[0].length)) > MOST_DOCUMENTS + 1)
      throw fileProblem(
        'too-big',
        file,
        `This file has more than ${MOST_DOCUMENTS} documents, which is the limit. Split it.`,
      );
  }
  let firstLine = 1;
  return starts.flatMap((offset, i) => {
    const source = { file, text: text.slice(offset, starts[i + 1]), offset, firstLine };
    firstLine += linesIn(source.text);
    return CONTENT.test(source.text) ? [source] : [];
  });
}

function problemsOf(source: Source): Problem[] {
  refuseExcess(source.text);
  const tree = treeOf(source);
  if (tree.errors.some(({ code }) => code === 'RESOURCE_EXHAUSTION')) throw new TooBig(TOO_DEEP);
  const broken = syntaxProblems(source.text, tree.errors);
  return broken.length > 0 ? broken : slipsIn(source.text, tree.contents);
}

function read(source: Source): { value?: Raw; problems: Problem[] } {
  // A shorter document cannot have too many tokens, and counting them is slow.
  if (source.text.length > MOST_TOKENS) refuseExcess(source.text);
  let value: Raw;
  let isDoubtful = mayHoldSlip(source.text);
  try {
    value = valuesOf(source.text, () => {
      isDoubtful = true;
    });
  } catch (thrown) {
    if (thrown instanceof TooBig) throw thrown;
    const problems = problemsOf(source);
    if (problems.some(({ severity }) => severity === 'error')) return { problems };
    const { mark, reason } = thrown as YAMLException;
    return { problems: [invalidYaml(mark?.position ?? 0, reason)] };
  }
  const problems = isDoubtful ? problemsOf(source) : [];
  return { value: problems.some(({ code }) => code === 'yaml-syntax') ? undefined : value, problems };
}

export function readDocument(source: Source): { value?: Raw; diagnostics: Diagnostic[] } {
  try {
    const { value, problems } = read(source);
    const placed = ({ offset, ...problem }: Problem): Diagnostic => ({ ...problem, ...positionAt(source, offset) });
    return { value, diagnostics: firstOf(problems).map(placed) };
  } catch (thrown) {
    if (!(thrown instanceof TooBig || thrown instanceof RangeError)) throw thrown;
    const message = thrown instanceof TooBig ? thrown.message : TOO_DEEP;
    return { diagnostics: [{ severity: 'error', code: 'too-big', message, ...positionAt(source, 0) }] };
  }
}
