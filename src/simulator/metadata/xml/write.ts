import { type Element, isElement, type Value, valuesOf } from './element.js';

export const NAMESPACE = 'http://soap.sforce.com/2006/04/metadata';
export const XSI = 'http://www.w3.org/2001/XMLSchema-instance';
export const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
  '\r': '&#13;',
};

const escapeText = (text: string): string => text.replace(/[&<>"'\r]/g, (character) => ESCAPES[character] ?? '');

function writeValue(name: string, value: Value, margin: string): string {
  if (!isElement(value)) return `${margin}<${name}>${escapeText(String(value))}</${name}>`;
  if (value['@nil']) return `${margin}<${name} xsi:nil="true"/>`;
  const inside = writeChildren(value, margin && `${margin}    `);
  return inside ? `${margin}<${name}>${inside}${margin}</${name}>` : `${margin}<${name}/>`;
}

/** In the WSDL's order, which is that of the names. `margin` goes before each child; without one, all is on a line. */
export function writeChildren(element: Element, margin = ''): string {
  let xml = '';
  for (const name of Object.keys(element).sort()) {
    for (const value of valuesOf(element, name)) xml += writeValue(name, value, margin);
  }
  return xml;
}

export function writeFile(root: string, element: Element): string {
  const inside = writeChildren(element, '\n    ');
  const xsi = inside.includes(' xsi:nil="true"/>') ? ` xmlns:xsi="${XSI}"` : '';
  return `${DECLARATION}\n<${root} xmlns="${NAMESPACE}"${xsi}>${inside}\n</${root}>\n`;
}

export const sameXml = (a: Value | Value[], b: Value | Value[]): boolean =>
  writeChildren({ value: a }) === writeChildren({ value: b });
