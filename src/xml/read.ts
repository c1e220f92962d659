// Text to a tree. Only this file loads the parser.
import { DOMParser, type Element, type Node, ParseError } from '@xmldom/xmldom';
import { fileProblem, messageOf, type SfplanError } from '../core/diagnostics.js';
import { forbiddenCharacter } from './characters.js';
import { element, INSTANCE_NAMESPACE, TEXT_RUN, type XmlElement } from './tree.js';

export type XmlLimits = { bytes: number; tags: number; depth: number };

/** Room for a report type with 50,000 columns. Real definitions nest 8 deep. */
export const XML_LIMITS: XmlLimits = { bytes: 16 * 1024 * 1024, tags: 500_000, depth: 24 };

const [ELEMENT, TEXT, CDATA] = [1, 3, 4];

// Comments, CDATA and instructions are matched only to be skipped. The parser would let the rest pass.
const MARKUP =
  /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<\?.*?(?:\?>|$)|(<!DOCTYPE)|&#(x[\da-f]+|\d+);|(&)(?![a-z]+;)/gis;

const lineAt = (text: string, index: number): number => text.slice(0, index).split('\n').length;

const malformed = (file: string, problem: string, line?: number): SfplanError =>
  fileProblem('invalid-xml', file, `This is not well-formed XML: ${problem}.`, line || 1);

function decoded(bytes: Uint8Array, file: string): string {
  const mark = `${bytes[0]} ${bytes[1]}`;
  const declared = /^<\?xml[^>]*encoding=["'](iso-8859-1|windows-1252)/i.exec(
    String.fromCharCode(...bytes.subarray(0, 80)),
  );
  const encoding = mark === '255 254' ? 'utf-16le' : mark === '254 255' ? 'utf-16be' : (declared?.[1] ?? 'utf-8');
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    const message = `This is not ${encoding.toUpperCase()} text. Save the file as UTF-8.`;
    throw fileProblem('invalid-xml', file, message, lineAt(text, text.indexOf('\ufffd')));
  }
}

function screen(text: string, file: string, limits: XmlLimits): void {
  const forbidden = forbiddenCharacter(text);
  if (forbidden) throw malformed(file, `it holds the character ${forbidden.name}`, lineAt(text, forbidden.index));
  for (const { 0: found, 1: doctype, 2: code, 3: ampersand, index } of text.matchAll(MARKUP)) {
    if (doctype) {
      const message = 'This XML has a DOCTYPE, which Salesforce never writes and sfplan does not read. Remove it.';
      throw fileProblem('invalid-xml', file, message, lineAt(text, index));
    }
    if (ampersand) throw malformed(file, 'an & must be written &amp;', lineAt(text, index));
    const point = code && Number(`0${code}`);
    if (typeof point === 'number' && (point > 0x10ffff || forbiddenCharacter(String.fromCodePoint(point))))
      throw malformed(file, `${found.slice(0, 20)} is not a character`, lineAt(text, index));
  }
  let tags = 0;
  for (let at = text.indexOf('<'); at >= 0; at = text.indexOf('<', at + 1)) {
    if (++tags > limits.tags)
      throw fileProblem('too-large', file, `This XML has over ${limits.tags} tags, the most that sfplan reads.`);
  }
}

function rootOf(text: string, file: string): Element {
  let problem: string | undefined;
  const parser = new DOMParser({
    // The parser's own rule is XML 1.1's, which would also change U+0085 and U+2028 inside values.
    normalizeLineEndings: (source) => source,
    onError(level, message) {
      // U+FFFD is a legal character. Every other warning is of something that XML forbids.
      if (level === 'warning' && message.includes('replacement character')) return;
      problem ??= message;
      throw new Error(message);
    },
  });
  try {
    return parser.parseFromString(text, 'text/xml').documentElement as Element;
  } catch (thrown) {
    const line = thrown instanceof ParseError ? thrown.locator?.lineNumber : undefined;
    throw malformed(file, (problem ?? messageOf(thrown)).replace(/\s+/g, ' ').slice(0, 200), line);
  }
}

function attributesOf(node: Element): Record<string, string> | undefined {
  const pairs = Array.from(node.attributes).flatMap(({ name, prefix, localName, namespaceURI, value }) => {
    if (name === 'xmlns' || prefix === 'xmlns') return [];
    if (namespaceURI === INSTANCE_NAMESPACE) return [[`xsi:${localName}`, value]];
    const declaration = prefix && prefix !== 'xml' ? [[`xmlns:${prefix}`, namespaceURI ?? '']] : [];
    return [[name, value], ...declaration];
  });
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

const INDENTED = /(<\/[\w:]+|<[\w:]+(?=>\n[ \t]*<\w))>\n[ \t]*(?=<)/g;

const hasMixed = (node: XmlElement): boolean => node.name === TEXT_RUN || node.children.some(hasMixed);

/**
 * Indentation is most of the parser's text nodes. Moving each line break into the tag before it spares those, and
 * keeps every element on its line. Undefined where that could change a value, or the line of an error.
 */
function readUnindented(text: string, read: (text: string) => XmlElement): XmlElement | undefined {
  if (text.includes('<![CDATA[')) return undefined;
  try {
    const root = read(text.replace(INDENTED, '$1\n>'));
    return hasMixed(root) ? undefined : root;
  } catch {
    return undefined;
  }
}

/** Reads a document, or throws an SfplanError that has the file and the line. `file` is only for messages. */
export function parseXml(source: string | Uint8Array, file: string, otherLimits?: Partial<XmlLimits>): XmlElement {
  const limits = { ...XML_LIMITS, ...otherLimits };
  if (source.length > limits.bytes) {
    const message = `This XML is larger than ${Math.round(limits.bytes / 2 ** 20)} MB, the most that sfplan reads.`;
    throw fileProblem('too-large', file, message);
  }
  const text = (typeof source === 'string' ? source : decoded(source, file))
    .replace(/^\ufeff/, '')
    .replace(/\r\n?/g, '\n');
  screen(text, file, limits);

  function convert(node: Element, outerNamespace: string | null, depth: number): XmlElement {
    const line = node.lineNumber;
    if (depth > limits.depth) {
      const message = `This XML nests more than ${limits.depth} elements deep, the most that sfplan reads.`;
      throw fileProblem('too-large', file, message, line);
    }
    const result: XmlElement = { name: node.localName ?? node.nodeName, children: [], text: '', line };
    if (node.namespaceURI !== outerNamespace) result.namespace = node.namespaceURI ?? '';
    const attributes = node.attributes.length > 0 && attributesOf(node);
    if (attributes) result.attributes = attributes;

    // The text before each child, and after the last.
    const runs = [''];
    for (let child: Node | null = node.firstChild; child; child = child.nextSibling) {
      if (child.nodeType === TEXT || child.nodeType === CDATA) runs[runs.length - 1] += child.nodeValue ?? '';
      if (child.nodeType !== ELEMENT) continue;
      result.children.push(convert(child as Element, node.namespaceURI, depth + 1));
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
  const read = (xml: string): XmlElement => convert(rootOf(xml, file), null, 1);
  const root = readUnindented(text, read) ?? read(text);
  // The parser overlooks a root that is closed twice.
  const closedTwice = /<\/([^<>\s]+)>\s*<\/\1>$/.test(text.trimEnd().slice(-500));
  if (closedTwice && root.children.at(-1)?.name !== root.name)
    throw malformed(file, `${root.name} is closed twice`, lineAt(text, text.lastIndexOf('<')));
  return root;
}
