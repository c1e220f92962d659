// A tree as text, laid out as Salesforce lays out the files of a retrieve.
import { SfplanError } from '../core/diagnostics.js';
import { forbiddenCharacter } from './characters.js';
import { INSTANCE_NAMESPACE, isMixed, TEXT_RUN, type XmlElement } from './tree.js';

const INDENT = '    ';
const NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_.\u00b7-]*(:[\p{L}_][\p{L}\p{M}\p{N}_.\u00b7-]*)?$/u;

// A reader would turn a raw carriage return into a line feed, and any raw break in an attribute into a space.
const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
  '\r': '&#13;',
  '\n': '&#10;',
  '\t': '&#9;',
};
const IN_TEXT = /[&<>"'\r]/g;
const IN_ATTRIBUTE = /[&<>"'\r\n\t]/g;

const PLAIN = /^[\w .$:#/-]*$/;

function escaped(text: string, special: RegExp, name: string): string {
  if (PLAIN.test(text)) return text;
  const forbidden = forbiddenCharacter(text);
  if (forbidden) {
    const message = `The value of ${name} holds the character ${forbidden.name}, which XML cannot carry. Remove it.`;
    throw new SfplanError('invalid-xml', message);
  }
  return text.replace(special, (character) => ESCAPES[character] ?? character);
}

/** Text as it is written inside the element `name`. */
export const escapedText = (text: string, name: string): string => escaped(text, IN_TEXT, name);

function checked(name: string): string {
  if (/^[A-Za-z]\w*$/.test(name) || NAME.test(name)) return name;
  throw new SfplanError('invalid-xml', `${JSON.stringify(name)} cannot be a name in XML.`);
}

const usesInstance = ({ attributes, children }: XmlElement): boolean =>
  (attributes !== undefined && Object.keys(attributes).some((name) => name.startsWith('xsi:'))) ||
  children.some(usesInstance);

/** `indent` is undefined among text, where added spaces would change the value. */
function written(node: XmlElement, indent: string | undefined): string {
  const { name, namespace, attributes, children, text } = node;
  if (name === TEXT_RUN) return escaped(text, IN_TEXT, 'an element');
  let tag = checked(name);
  if (namespace !== undefined) tag += ` xmlns="${escaped(namespace, IN_ATTRIBUTE, name)}"`;
  for (const key in attributes) tag += ` ${checked(key)}="${escaped(attributes[key] ?? '', IN_ATTRIBUTE, key)}"`;
  if (children.length === 0) {
    const closesItself = !text && (node.selfClosing || attributes);
    return closesItself ? `<${tag}/>` : `<${tag}>${escaped(text, IN_TEXT, name)}</${name}>`;
  }
  if (indent === undefined || isMixed(node))
    return `<${tag}>${children.map((child) => written(child, undefined)).join('')}</${name}>`;
  const inner = indent + INDENT;
  return `<${tag}>\n${inner}${children.map((child) => written(child, inner)).join(`\n${inner}`)}\n${indent}</${name}>`;
}

/** A whole document. The same tree always gives the same bytes. */
export function writeXml(root: XmlElement): string {
  const attributes = usesInstance(root) ? { 'xmlns:xsi': INSTANCE_NAMESPACE, ...root.attributes } : root.attributes;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${written({ ...root, attributes }, '')}\n`;
}
