// Elements as the plain data of a manifest's `xml` key: text, a map of children, or a list where an element repeats.
import { asList, asObject, equal, isObject, type Json, type JsonObject } from '../core/json.js';
import { compareText, groupBy, inOrder } from '../core/lists.js';
import { element, isMixed, TEXT_RUN, type XmlElement } from './tree.js';

/** Holds the children of an element that mixes text and elements, as a list that keeps their order. */
const MIXED = '#mixed';

// The WSDL lists the elements that every type inherits first, and then a type's own by character code.
const rank = (name: string): string => (name === 'fullName' || name === 'module' ? ` ${name}` : name);

const bySchema = (a: XmlElement, b: XmlElement): number => compareText(rank(a.name), rank(b.name));

export const inSchemaOrder = <T extends XmlElement>(children: T[]): T[] => inOrder(children, bySchema);

export const byName = <T extends XmlElement>(children: T[]): Map<string, T[]> => groupBy(children, ({ name }) => name);

export const sameElements = (a: XmlElement[], b: XmlElement[]): boolean =>
  a.length === b.length && a.every((item, i) => sameElement(item, b[i] as XmlElement));

export const sameElement = (a: XmlElement, b: XmlElement): boolean =>
  a.name === b.name &&
  a.text === b.text &&
  a.namespace === b.namespace &&
  equal(a.attributes, b.attributes) &&
  sameElements(a.children, b.children);

/** An element's attributes, each under its name with an @ before it. */
export function attributeData({ attributes, namespace }: XmlElement): JsonObject {
  const data: JsonObject = namespace === undefined ? {} : { '@xmlns': namespace };
  for (const name in attributes) data[`@${name}`] = attributes[name];
  return data;
}

function dataOf(node: XmlElement): Json {
  const data = attributeData(node);
  if (node.children.length === 0) {
    return Object.keys(data).length === 0 ? node.text : { ...data, ...(node.text && { [TEXT_RUN]: node.text }) };
  }
  if (isMixed(node)) return { ...data, [MIXED]: node.children.map((child) => ({ [child.name]: dataOf(child) })) };
  for (const [name, group] of byName(node.children)) data[name] = toData(group);
  return data;
}

/** Sibling elements of one name. */
export const toData = (group: XmlElement[]): Json =>
  group.length === 1 ? dataOf(group[0] as XmlElement) : group.map(dataOf);

export function setAttribute(node: XmlElement, key: string, value: Json | undefined): void {
  if (key === '@xmlns') node.namespace = String(value);
  else node.attributes = { ...node.attributes, [key.slice(1)]: String(value) };
}

export function fromData(name: string, data: Json | undefined): XmlElement[] {
  if (data === undefined || data === null) return [];
  if (Array.isArray(data)) return data.flatMap((item) => fromData(name, item));
  if (!isObject(data)) return [element(name, String(data))];
  const node = element(name, []);
  const childrenOf = (map: Json): XmlElement[] => Object.entries(asObject(map)).flatMap((pair) => fromData(...pair));
  for (const [key, value] of Object.entries(data)) {
    if (key.startsWith('@')) setAttribute(node, key, value);
    else if (key === TEXT_RUN) node.text = String(value);
    else if (key !== MIXED) node.children = node.children.concat(fromData(key, value));
  }
  node.children = data[MIXED] ? asList(data[MIXED]).flatMap(childrenOf) : inSchemaOrder(node.children);
  return [node];
}
