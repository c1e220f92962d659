// YAML text to plain values. Scalars stay text until a schema says what they are.
import { type Document, isAlias, isMap, isScalar, isSeq, type Node, parseDocument } from 'yaml';
import { type Diagnostic, fileProblem, type Position } from '../core/diagnostics.js';
import { DEEPEST_NESTING, excessOf, MOST_DOCUMENTS, MOST_PROBLEMS, MOST_VALUES, TOO_DEEP } from './limits.js';
import { Bare, isRawMap, NOT_TEXT, type Raw, type RawMap } from './raw.js';
import { readSimple } from './simple-yaml.js';
import { hashMessage, isCutShort, syntaxProblems } from './syntax.js';

const MARKER = /(?<=^|\n)(?:(---)(?=\s|$)|\.\.\.[ \t]*(?:#.*)?(?=\r?\n|$))/g;
const CONTENT = /^(?!%|(?:---|\.\.\.)?[ \t]*(?:#.*)?\r?$)/m;

/** One document's text. Its syntax tree takes six times the memory, so it is parsed again when a position is wanted. */
export type Source = { file: string; text: string; offset: number; firstLine: number };

export function parseTree(text: string): Document.Parsed {
  // The parser makes an Error of each slip, and their stacks would be most of its time.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return parseDocument(text, { schema: 'failsafe', uniqueKeys: false, prettyErrors: false });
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

class TooBig extends Error {}

type Read = { value?: Raw; diagnostics: Diagnostic[] };

export function readDocument(source: Source): Read {
  const value = readSimple(source.text);
  return value ? { value, diagnostics: [] } : readInFull(source);
}

export function readInFull(source: Source): Read {
  const diagnostics: Diagnostic[] = [];
  const told = { error: 0, warning: 0 };
  const report = (
    offset: number | undefined,
    code: string,
    message: string,
    severity: Diagnostic['severity'] = 'error',
  ): void => {
    if (++told[severity] <= MOST_PROBLEMS)
      diagnostics.push({ severity, code, message, ...positionAt(source, offset ?? 0) });
  };
  const anchors = new Map<string, { value: Raw; size: number }>();
  let values = 0;

  function grow(size: number): void {
    values += size;
    if (values > MOST_VALUES)
      throw new TooBig(
        `With any aliases expanded, this document has more than ${MOST_VALUES} values, which is the limit.`,
      );
  }

  function readMap(pairs: { key: unknown; value: unknown }[], depth: number): RawMap {
    const entries = new Map<string, Raw>();
    const merged: RawMap[][] = [];
    for (const pair of pairs) {
      const at = (pair.key as Node | null)?.range;
      const key = isScalar(pair.key) ? String(pair.key.value ?? '') : undefined;
      const value = read(pair.value, depth + 1);
      const comment =
        value instanceof Bare && at ? /^: +(#\S+)/.exec(source.text.slice(at[1], at[1] + 80))?.[1] : undefined;
      if (comment) report(at?.[0], 'unquoted-hash', hashMessage(comment));
      if (key === undefined || key === '__proto__')
        report(
          at?.[0],
          'invalid-key',
          'A key must be a plain name. Put quotes around a value that starts with { or [.',
        );
      else if (key === '<<' && [value].flat().every(isRawMap)) merged.push([value].flat().reverse() as RawMap[]);
      else if (entries.has(key))
        report(
          at?.[0],
          'duplicate-key',
          `The key ${key} is repeated. Keep one${key === 'kind' ? ', or put a line of --- between two manifests' : ''}.`,
        );
      else entries.set(key, value);
    }
    return Object.fromEntries([...merged.flat().flatMap((map) => Object.entries(map)), ...entries]);
  }

  function readNode(node: unknown, depth: number): Raw {
    if (isMap(node)) return readMap(node.items, depth);
    if (isSeq(node)) return node.items.map((item) => read(item, depth + 1));
    if (!isScalar(node)) return new Bare('');
    const text = String(node.value ?? '');
    grow(text.length >> 4);
    if (node.type?.startsWith('QUOTE') && isCutShort(source.text.slice(node.range?.[0], node.range?.[1])))
      report(node.range?.[0], 'yaml-syntax', 'This is not valid YAML: the quote that starts here is never closed.');
    if (node.type !== 'PLAIN') return text;
    if (text && /^[^\s#]/.test(node.comment ?? '')) {
      report(
        node.range?.[0],
        'unquoted-hash',
        `An unquoted # starts a comment, so this value ends at "${text}". If the rest belongs to it, put it in quotes.`,
        'warning',
      );
    }
    if (node.tag?.startsWith('!'))
      report(
        node.range?.[0],
        'unquoted-tag',
        `An unquoted ! starts a YAML tag, so ${node.tag} is lost. Put the value in quotes.`,
      );
    return NOT_TEXT.test(text) && !node.tag?.endsWith(':str') ? new Bare(text) : text;
  }

  function read(node: unknown, depth: number): Raw {
    if (depth > DEEPEST_NESTING) throw new TooBig(TOO_DEEP);
    if (isAlias(node)) {
      const anchor = anchors.get(node.source);
      if (!anchor)
        report(
          node.range?.[0],
          'unknown-alias',
          `No anchor &${node.source} comes before this in the same document. If *${node.source} is text, put it in quotes.`,
        );
      grow(anchor?.size ?? 1);
      return anchor?.value ?? '';
    }
    const before = values;
    grow(1);
    const value = readNode(node, depth);
    const name = (node as Node | null)?.anchor;
    if (name) anchors.set(name, { value, size: values - before });
    return value;
  }

  try {
    const excess = excessOf(source.text);
    if (excess) throw new TooBig(excess);
    const tree = treeOf(source);
    if (tree.errors.some(({ code }) => code === 'RESOURCE_EXHAUSTION')) throw new TooBig(TOO_DEEP);
    const problems = syntaxProblems(source.text, tree.errors);
    for (const { offset, message } of problems) report(offset, 'yaml-syntax', message);
    return { value: problems.length > 0 ? undefined : read(tree.contents, 0), diagnostics };
  } catch (thrown) {
    if (!(thrown instanceof TooBig || thrown instanceof RangeError)) throw thrown;
    report(0, 'too-big', thrown instanceof TooBig ? thrown.message : TOO_DEEP);
    return { diagnostics };
  }
}
