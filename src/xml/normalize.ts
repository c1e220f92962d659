// Takes out of a retrieved definition what an org adds or respells by itself.
import { own } from '../core/json.js';
import { byName, inSchemaOrder } from './data.js';
import type { XmlElement } from './tree.js';

/** Each is by the name of an element. */
export type Equivalences = {
  /** The text that means the same as no element, or a test for such an element. */
  defaults: Record<string, string | ((node: XmlElement) => boolean)>;
  /** Whether two different texts are one value. */
  spellings: Record<string, (live: string, like: string, parent: XmlElement) => boolean>;
  /** Lists whose order means nothing, with what identifies an item: the surest way first. */
  unordered: Record<string, ((node: XmlElement) => string | undefined)[]>;
};

export function isDefault(node: XmlElement, { defaults }: Equivalences): boolean {
  const rule = own(defaults, node.name);
  if (typeof rule === 'function') return rule(node);
  return node.text === rule && node.children.length === 0 && !node.attributes;
}

export const sameNumber = (a: string, b: string): boolean => !!a.trim() && !!b.trim() && Number(a) === Number(b);
export const sameColour = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export const forEachOf = <T>(names: string, rule: T): Record<string, T> =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, rule]));

/** For each of `like`, the one of `live` that stands for it. */
function partnersOf(live: XmlElement[], like: XmlElement[], ways?: Equivalences['unordered'][string]) {
  const partners = like.map((_, i) => (ways ? undefined : live[i]));
  for (const identify of ways ?? []) {
    for (const [i, node] of like.entries())
      partners[i] ??= live.find((other) => !partners.includes(other) && identify(other) === identify(node));
  }
  return partners;
}

/** `live`, in the form of `like` wherever the two mean the same. */
export function normalized(live: XmlElement, like: XmlElement, rules: Equivalences, parent = live): XmlElement {
  if (live.children.length === 0 && like.children.length === 0) {
    const isRespelled = live.text !== like.text && own(rules.spellings, live.name)?.(live.text, like.text, parent);
    return isRespelled ? { ...live, text: like.text } : live;
  }
  const [held, declared] = [byName(live.children), byName(like.children)];
  const children = [...new Set([...held.keys(), ...declared.keys()])].flatMap((name) => {
    const [mine, theirs] = [held.get(name) ?? [], declared.get(name) ?? []];
    const partners = partnersOf(mine, theirs, own(rules.unordered, name));
    const twins = new Map(partners.map((partner, i) => [partner, theirs[i] as XmlElement]));
    const settled = (node: XmlElement): XmlElement => {
      const twin = twins.get(node);
      return twin ? normalized(node, twin, rules, live) : node;
    };
    const kept = mine.filter((node) => twins.has(node) || !isDefault(node, rules));
    const unwritten = theirs.filter((node, i) => !partners[i] && isDefault(node, rules));
    // A list that gained an item has changed anyway, and keeps the org's order.
    if (kept.some((node) => !twins.has(node))) return [...kept.map(settled), ...unwritten];
    return theirs.flatMap((node, i) => {
      const partner = partners[i];
      return partner ? [settled(partner)] : unwritten.includes(node) ? [node] : [];
    });
  });
  return { ...live, children: inSchemaOrder(children) };
}
