// Text to a tree. Only this file loads the parser.
import { XmlElement as Parsed, parseXml as parse, XmlError, XmlText } from '@rgrove/parse-xml';
import { fileProblem, type SfplanError } from '../core/diagnostics.js';
import { decodeText } from '../text/decode.js';
import { forbiddenCharacter } from './characters.js';
import { element, INSTANCE_NAMESPACE, TEXT_RUN, type XmlElement } from './tree.js';

export type XmlLimits = { bytes: number; tags: number; depth: number };

/** Room for a report type with 50,000 columns. Real definitions nest 8 deep. */
export const XML_LIMITS: XmlLimits = { bytes: 16 * 1024 * 1024, tags: 500_000, depth: 24 };

// Comments, CDATA and instructions are matched only to be skipped.
const MARKUP = /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<\?.*?(?:\?>|$)|(<!DOCTYPE)|(&)(?!#?\w+;)/gis;

/** Namespaces by prefix. The default one has the empty prefix. */
type Scope = Map<string, string>;

const MOST_NAMESPACES = 100;
const OUTERMOST: Scope = new Map([
  ['', ''],
  ['xml', 'http://www.w3.org/XML/1998/namespace'],
]);

const lineAt = (text: string, index: number): number => text.slice(0, index).split('\n').length;

const malformed = (file: string, problem: string, line?: number): SfplanError =>
  fileProblem('invalid-xml', file, `This is not well-formed XML: ${problem}.`, line || 1);

/** The encoding of one byte to a character that a document declares, if it does. */
export const legacyEncoding = (bytes: Uint8Array): string | undefined =>
  /^<\?xml[^>]*encoding=["'](iso-8859-1|windows-1252)/i.exec(String.fromCharCode(...bytes.subarray(0, 80)))?.[1];

const tooLarge = (file: string, problem: string, line?: number): SfplanError =>
  fileProblem('too-large', file, `This XML ${problem}, the most that sfplan reads.`, line);

const tooDeep = (file: string, { depth }: XmlLimits, line?: number): SfplanError =>
  tooLarge(file, `nests more than ${depth} elements deep`, line);

/** Refuses what the parser would pass, or would explain less well. */
function screen(text: string, file: string, limits: XmlLimits): void {
  const forbidden = forbiddenCharacter(text);
  if (forbidden) throw malformed(file, `it holds the character ${forbidden.name}`, lineAt(text, forbidden.index));
  for (const { 1: doctype, 2: ampersand, index } of text.matchAll(MARKUP)) {
    if (doctype) {
      const message = 'This XML has a DOCTYPE, which Salesforce never writes and sfplan does not read. Remove it.';
      throw fileProblem('invalid-xml', file, message, lineAt(text, index));
    }
    if (ampersand) throw malformed(file, 'an & must be written &amp;', lineAt(text, index));
  }
  let tags = 0;
  for (let at = text.indexOf('<'); at >= 0; at = text.indexOf('<', at + 1)) {
    if (++tags > limits.tags) throw tooLarge(file, `has over ${limits.tags} tags`);
  }
}

function rootOf(text: string, file: string, limits: XmlLimits): Parsed {
  try {
    return parse(text, { includeOffsets: true }).root as Parsed;
  } catch (thrown) {
    // The parser recurses.
    if (thrown instanceof RangeError) throw tooDeep(file, limits);
    if (!(thrown instanceof XmlError)) throw thrown;
    const problem = thrown.message.slice(0, Math.min(200, thrown.message.indexOf(' (line ')));
    // Its position counts an emoji as one character.
    const line = lineAt(text.replace(/[\u{10000}-\u{10ffff}]/gu, '_'), thrown.pos);
    throw malformed(file, problem.charAt(0).toLowerCase() + problem.slice(1), line);
  }
}

/** Gives the line of each offset, asked in ascending order. */
function lineCounter(text: string): (offset: number) => number {
  let [line, end] = [1, text.indexOf('\n')];
  return (offset) => {
    for (; end >= 0 && end < offset; end = text.indexOf('\n', end + 1)) line++;
    return line;
  };
}

const isDeclaration = (name: string): boolean => name === 'xmlns' || name.startsWith('xmlns:');

/** Undefined for none. Few elements have any, and this finds that out much sooner than Object.entries. */
function entriesOf(attributes: Record<string, string>): [string, string][] | undefined {
  for (const _ in attributes) return Object.entries(attributes);
  return undefined;
}

function treeOf(root: Parsed, text: string, file: string, limits: XmlLimits): XmlElement {
  const lineOf = lineCounter(text);

  function resolve(qualified: string, scope: Scope, line: number): { prefix: string; name: string; namespace: string } {
    const colon = qualified.indexOf(':');
    const [prefix, name] = [qualified.slice(0, Math.max(colon, 0)), qualified.slice(colon + 1)];
    const namespace = scope.get(prefix);
    if (namespace === undefined || (colon >= 0 && !(namespace && /^[^:]+:[\p{L}_][^:]*$/u.test(qualified))))
      throw malformed(file, `${qualified.slice(0, 80)} is not a name in a declared namespace`, line);
    return { prefix, name, namespace };
  }

  function attributesOf(written: [string, string][], scope: Scope, line: number): [string, string][] {
    return written.flatMap(([qualified, value]): [string, string][] => {
      if (isDeclaration(qualified)) return [];
      const { prefix, name, namespace } = resolve(qualified, scope, line);
      if (!prefix || prefix === 'xml') return [[qualified, value]];
      if (namespace === INSTANCE_NAMESPACE) return [[`xsi:${name}`, value]];
      return [
        [qualified, value],
        [`xmlns:${prefix}`, namespace],
      ];
    });
  }

  function scopeWith(written: [string, string][], outer: Scope, line: number): Scope {
    const declared = written.flatMap(([key, uri]) => (isDeclaration(key) ? [[key.slice(6), uri] as const] : []));
    const scope = new Map([...outer, ...declared]);
    if (scope.size <= MOST_NAMESPACES) return scope;
    throw tooLarge(file, `has over ${MOST_NAMESPACES} namespaces`, line);
  }

  function convert(node: Parsed, outerScope: Scope, outerNamespace: string, depth: number): XmlElement {
    const line = lineOf(node.start);
    if (depth > limits.depth) throw tooDeep(file, limits, line);
    const written = entriesOf(node.attributes);
    const scope = written ? scopeWith(written, outerScope, line) : outerScope;
    const { name, namespace } = resolve(node.name, scope, line);
    const result: XmlElement = { name, children: [], text: '', line };
    if (namespace !== outerNamespace) result.namespace = namespace;
    const attributes = written && attributesOf(written, scope, line);
    if (attributes?.length) result.attributes = Object.fromEntries(attributes);

    const [first] = node.children;
    if (node.children.length === 1 && first instanceof XmlText) {
      result.text = first.text;
      return result;
    }
    // The text before each child, and after the last.
    const runs = [''];
    for (const child of node.children) {
      if (child instanceof XmlText) runs[runs.length - 1] += child.text;
      if (!(child instanceof Parsed)) continue;
      result.children.push(convert(child, scope, namespace, depth + 1));
      runs.push('');
    }
    if (result.children.length === 0) result.text = runs[0] ?? '';
    else if (runs.some((run) => /[^ \t\n]/.test(run))) {
      const { children } = result;
      result.children = runs.flatMap((run, i) => [
        ...(run ? [element(TEXT_RUN, run)] : []),
        ...children.slice(i, i + 1),
      ]);
    }
    return result;
  }
  return convert(root, OUTERMOST, '', 1);
}

/** Reads a document, or throws an SfplanError that has the file and the line. `file` is only for messages. */
export function parseXml(source: string | Uint8Array, file: string, otherLimits?: Partial<XmlLimits>): XmlElement {
  const limits = { ...XML_LIMITS, ...otherLimits };
  if (source.length > limits.bytes) throw tooLarge(file, `is larger than ${Math.round(limits.bytes / 2 ** 20)} MB`);
  const text = (typeof source === 'string' ? source : decodeText(source, file, 'invalid-xml', legacyEncoding(source)))
    .replace(/^\ufeff/, '')
    .replace(/\r\n?/g, '\n');
  screen(text, file, limits);
  return treeOf(rootOf(text, file, limits), text, file, limits);
}
