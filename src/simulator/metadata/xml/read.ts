import { DOMParser, type Element as Node } from '@xmldom/xmldom';
import { Refusal } from '../refusal.js';
import { type Element, NIL, type Value } from './element.js';
import { CONTENTS, PATTERNS } from './grammar.js';
import { NAMESPACE, XSI } from './write.js';

export type { Node };

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that XML forbids
const FORBIDDEN = /[\u0000-\u0008\u000B\u000C\u000E-\u001F\uFFFE\uFFFF]/;

/** Line numbers cost time, so they are kept only on request. */
export function parseDocument(source: string, locator = false): Node {
  if (FORBIDDEN.test(source)) throw new Refusal('Error parsing file: An invalid XML character was found.');
  let problem: Refusal | undefined;
  const parser = new DOMParser({
    locator,
    // XML 1.0's rule. The library's own also turns U+2028 and U+0085 into line feeds.
    normalizeLineEndings: (text) => text.replace(/\r\n?/g, '\n'),
    onError(_level, message, context) {
      if (message.startsWith('Unicode replacement character')) return;
      const { lineNumber, columnNumber } = context?.locator ?? {};
      problem ??= new Refusal(`Error parsing file: ${message}`, { lineNumber, columnNumber });
      throw problem;
    },
  });
  try {
    const { doctype, documentElement } = parser.parseFromString(source.replace(/^\uFEFF/, ''), 'text/xml');
    if (doctype || !documentElement) throw new Refusal('Error parsing file: DOCTYPE is disallowed.');
    return documentElement;
  } catch (error) {
    throw problem ?? error;
  }
}

export function childNodes(parent: Node | undefined, name?: string): Node[] {
  const nodes: Node[] = [];
  for (let node = parent?.firstChild; node; node = node.nextSibling) {
    if (node.nodeType === node.ELEMENT_NODE && (!name || node.localName === name)) nodes.push(node as Node);
  }
  return nodes;
}

interface Reading {
  /** Whether an element that is out of the WSDL's order is refused. */
  ordered: boolean;
  /** Whether markup within text is passed over. */
  lenient: boolean;
}

const refusalAt = ({ lineNumber, columnNumber }: Node, problem: string): Refusal =>
  new Refusal(problem, { lineNumber, columnNumber });

function misplaced(node: Node, how: string, type: string): Refusal {
  const name = `{${node.namespaceURI ?? ''}}${node.localName}`;
  return refusalAt(node, `Error parsing file: Element ${name} ${how} at this location in type ${type}`);
}

function readText(node: Node, type: string | undefined, { lenient }: Reading): string {
  const only = node.firstChild;
  const isPlain = !only || (only.nodeType === only.TEXT_NODE && !only.nextSibling);
  const [stray] = isPlain || lenient ? [] : childNodes(node);
  if (stray) throw misplaced(stray, 'invalid', 'string');
  const text = (isPlain ? only?.nodeValue : node.textContent) ?? '';
  if (!type) return text;
  if (PATTERNS.get(type)?.test(text.trim())) return text.trim();
  throw refusalAt(node, `Error parsing file: '${text}' is not a valid value for the type '${type}'`);
}

function readElement(parent: Node, type: string, reading: Reading): Element {
  const rules = CONTENTS.get(type);
  const element: Element = {};
  let previous = '';
  for (const node of childNodes(parent)) {
    const name = node.localName ?? '';
    if (name === 'fullName' && !previous) continue;
    const rule = rules?.get(name);
    if (!rule || node.namespaceURI !== NAMESPACE || (reading.ordered && name < previous))
      throw misplaced(node, 'invalid', type);
    if (name in element && (!rule.repeats || name !== previous)) throw misplaced(node, 'is duplicated', type);
    previous = name;
    let value: Value;
    if (node.attributes.length > 0 && node.getAttributeNS(XSI, 'nil') === 'true') value = NIL;
    else if (rule.type && CONTENTS.has(rule.type)) value = readElement(node, rule.type, reading);
    else value = readText(node, rule.type, reading);
    const earlier = element[name];
    if (Array.isArray(earlier)) earlier.push(value);
    else element[name] = rule.repeats ? [value] : value;
  }
  for (const [name, { required }] of rules ?? []) {
    if (required && !(name in element)) throw refusalAt(parent, `Required field is missing: ${name}`);
  }
  return element;
}

/** Reads a file whose root element is `root`, refusing what the grammar does not allow. */
export function readFile(source: string, root: string, lenient = false): Element {
  function attempt(locator: boolean): Element {
    const node = parseDocument(source, locator);
    if (node.localName !== root) throw misplaced(node, 'invalid', root);
    return readElement(node, root.endsWith('Folder') ? 'Folder' : root, { ordered: root === 'Dashboard', lenient });
  }
  try {
    return attempt(false);
  } catch {
    return attempt(true);
  }
}
