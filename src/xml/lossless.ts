// Why no conversion loses anything. A spec is read by a table, written again at once, and compared with its source.
// What the source has beyond that goes under `xml`, and what it lacks under `omit`, on the nearest record.
import { fileProblem } from '../core/diagnostics.js';
import { asObject, asTexts, equal, isObject, type JsonObject, own } from '../core/json.js';
import type { DecodeContext } from './codec.js';
import { attributeData, byName, fromData, inSchemaOrder, sameElements, setAttribute, toData } from './data.js';
import { isReserved, OF_ONE_ORG } from './reserved.js';
import { type Draft, readRecord, type Table, writeRecord } from './table.js';
import { isMixed, METADATA_NAMESPACE, type XmlElement } from './tree.js';

/** What a table does not give back, for the children of one element. A path in `omit` reads `chart.size`. */
export type Rest = { xml?: JsonObject; omit?: string[] };

const NO_REST: Rest = {};

/** A key always wins: `xml` and `omit` change only what is usual or unwritten. */
function applyRest(draft: Draft, outer: Rest): void {
  const { xml, omit } = (draft.record as Rest | undefined) ?? outer;
  if (!xml && !omit) {
    for (const child of draft.children) if (child.children.length > 0 || child.record) applyRest(child, NO_REST);
    return;
  }
  const groups = byName(draft.children);
  for (const name of omit ?? []) if (groups.get(name)?.every(({ usual }) => usual)) groups.delete(name);
  const given = new Set<string>();
  for (const [name, data] of Object.entries(xml ?? {})) {
    if (name.startsWith('@')) setAttribute(draft, name, data);
    else if (groups.get(name)?.every(({ usual }) => usual) ?? true) {
      groups.set(name, fromData(name, data));
      given.add(name);
    }
  }
  for (const [name, group] of groups) {
    const inner = own(xml, name);
    const below = omit?.filter((path) => path.startsWith(`${name}.`)).map((path) => path.slice(name.length + 1));
    for (const child of given.has(name) ? [] : group)
      if (child.selfClosing) applyRest(child, { xml: isObject(inner) ? inner : undefined, omit: below });
  }
  draft.children = inSchemaOrder([...groups.values()].flat());
}

/** `again`: an element was hidden from the table, so read once more. `stuck`: the keys say what the source does not. */
type Outcome = Rest | 'again' | 'stuck';

function compareGroups(drafts: Draft[], sources: XmlElement[], hidden: Set<XmlElement>): Outcome {
  if (drafts.length !== sources.length) return 'stuck';
  const outcomes = drafts.map((draft, i) => compare(draft, sources[i] as XmlElement, hidden));
  if (outcomes.includes('again')) return 'again';
  // Repeated elements that are no records share one place for their rest, so it must be the same for all.
  return outcomes.every((outcome) => equal(outcome, outcomes[0])) ? (outcomes[0] as Outcome) : 'stuck';
}

function compare(draft: Draft, source: XmlElement, hidden: Set<XmlElement>): Outcome {
  const attributes = attributeData(source);
  if (draft.text !== source.text || isMixed(source)) return 'stuck';
  if (!draft.selfClosing) return source.children.length === 0 && equal(attributes, {}) ? NO_REST : 'stuck';
  const xml = attributes;
  const omit: string[] = [];
  let failure: 'again' | 'stuck' | undefined;
  if (!sameElements(draft.children, source.children)) {
    const [written, found] = [byName(draft.children), byName(source.children)];
    for (const name of new Set([...found.keys(), ...written.keys()])) {
      const [drafts, sources] = [written.get(name) ?? [], found.get(name) ?? []];
      if (sameElements(drafts, sources)) continue;
      if (drafts.every(({ usual }) => usual)) {
        if (sources.length > 0) xml[name] = toData(sources);
        else omit.push(name);
        continue;
      }
      const outcome = compareGroups(drafts, sources, hidden);
      if (typeof outcome === 'object') {
        if (outcome.xml) xml[name] = outcome.xml;
        omit.push(...(outcome.omit ?? []).map((path) => `${name}.${path}`));
      } else if (outcome === 'again') failure = 'again';
      else if (sources.some((node) => !hidden.has(node))) {
        for (const node of sources) hidden.add(node);
        failure = 'again';
      } else failure ??= 'stuck';
    }
  }
  if (failure) return failure;
  const rest: Rest = { ...(omit.length > 0 && { omit }), ...(Object.keys(xml).length > 0 && { xml }) };
  if (!draft.record) return rest;
  if (rest.omit) draft.record.omit = [...asTexts(draft.record.omit), ...rest.omit];
  if (rest.xml) draft.record.xml = rest.xml;
  return NO_REST;
}

const without = (node: XmlElement, hidden: Set<XmlElement>): XmlElement => ({
  ...node,
  children: node.children.filter((child) => !hidden.has(child)).map((child) => without(child, hidden)),
});

const find = (node: XmlElement, name: string): XmlElement | undefined => {
  if (node.name === name) return node;
  for (const child of node.children) {
    const found = find(child, name);
    if (found) return found;
  }
  return undefined;
};

/** The root without what belongs to one org, once it is known to be of this type. */
export function definitionIn(root: XmlElement, type: string, { file }: DecodeContext): XmlElement {
  const refuse = (message: string, { line } = root): never => {
    throw fileProblem('invalid-xml', file, message, line);
  };
  if (root.name !== type) refuse(`This file should hold a ${type}, and its root element is ${root.name}.`);
  if (isMixed(root) || root.text.trim()) refuse(`This ${type} has text outside any of its elements. Remove the text.`);
  const unsafe = find(root, '__proto__');
  if (unsafe) refuse('sfplan cannot keep an element named __proto__. Remove it.', unsafe);
  const children = root.children.filter(({ name }) => !OF_ONE_ORG.includes(name));
  return { ...root, namespace: undefined, text: '', children };
}

/** `canonical` turns the keys that the table read into the kind's spec. */
export function decodeWith<S extends JsonObject>(
  table: Table,
  definition: XmlElement,
  file: string,
  canonical: (keys: JsonObject) => S,
): S {
  const hidden = new Set<XmlElement>();
  for (;;) {
    const keys = readRecord({ fields: table.fields }, hidden.size > 0 ? without(definition, hidden) : definition) ?? {};
    const missing = table.needs?.find((key) => keys[key] === undefined);
    const spec = missing ? undefined : canonical(keys);
    const outcome = spec ? compare(writeRecord(table, definition.name, spec), definition, hidden) : 'stuck';
    if (spec && typeof outcome === 'object') return spec;
    if (outcome === 'stuck') {
      const message = `This ${definition.name} does not say its ${missing ?? 'settings'} in a form that Salesforce would accept.`;
      throw fileProblem('invalid-xml', file, message, definition.line);
    }
  }
}

export function encodeWith(table: Table, type: string, spec: JsonObject): XmlElement {
  const root = writeRecord(table, type, spec);
  const xml = spec.xml && Object.fromEntries(Object.entries(asObject(spec.xml)).filter((pair) => !isReserved(...pair)));
  root.record = { xml, omit: spec.omit };
  applyRest(root, NO_REST);
  return { ...root, namespace: METADATA_NAMESPACE };
}
