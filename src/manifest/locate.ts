import type { Node, Pair } from 'yaml';
import type { Diagnostic, Finding, Position } from '../core/diagnostics.js';
import { own } from '../core/json.js';
import type { Path } from '../core/path.js';
import { inWords } from '../core/words.js';
import { positionAt, type Source, treeOf } from './documents.js';
import { type RawMap, textOf } from './raw.js';
import { fieldOf, replaceVariables } from './variables.js';
import { yamlPackage } from './yaml-package.js';

/** One entry of a template's forEach. */
export type TemplateInstance = {
  key: string;
  /** What `${each.NAME}` gives. */
  each: RawMap;
  /** Where sfplan.yaml has the entries, such as `vars.regions`. Undefined when the template lists them itself. */
  variable?: string;
};

/**
 * Where a resource is declared. The keys in `overridden` come from this environment's override.
 * With `instance`, the source is a template that other resources share, so no command may edit it for this one.
 */
export type Origin = Source & { environment?: string; overridden?: string[]; instance?: TemplateInstance };

/** Names a template's instances at the end of a message. */
export const instanceNote = (keys: string[]): string =>
  keys.length > 0 ? ` (forEach: ${inWords(keys, 'and', 3)})` : '';

/** A manifest's key path as the document has it. */
export const stepsTo = (origin: Origin, path: Path): Path =>
  origin.overridden?.includes(String(path[0])) ? ['overrides', origin.environment ?? '', ...path] : path;

export function pairOf(node: unknown, key: string | number): Pair<Node, Node> | undefined {
  const { isMap, isScalar } = yamlPackage();
  if (!isMap<Node, Node>(node)) return undefined;
  return node.items.find((pair) => isScalar(pair.key) && String(pair.key.value) === String(key));
}

/** The position of the value at a path, or of its key; else of the nearest thing above it that is written. */
export function locate(origin: Origin, path: Path, part: 'key' | 'value' = 'value'): Position {
  const { isAlias, isScalar, isSeq } = yamlPackage();
  const tree = treeOf(origin);
  let node: unknown = tree.contents;
  let offset = tree.contents?.range[0] ?? 0;
  for (const step of stepsTo(origin, path)) {
    if (isAlias(node)) node = node.resolve(tree);
    const pair = pairOf(node, step);
    const next = isSeq<Node>(node) ? node.items[Number(step)] : pair?.value;
    if (!next && !pair) break;
    const atValue = !pair || (part === 'value' && isScalar(next) && next.value !== '');
    offset = (atValue ? next : pair?.key)?.range?.[0] ?? offset;
    node = next;
  }
  return positionAt(origin, offset);
}

/** The position of the first value that `matches`, the resource's own name and label aside. */
export function locateValue(origin: Origin, matches: (text: string) => boolean): Position {
  const { isScalar, isSeq, visit } = yamlPackage();
  const found: number[] = [];
  const filled = (text: string): string =>
    replaceVariables(text, (name) => textOf(own(origin.instance?.each, fieldOf(name) ?? '')));
  visit(treeOf(origin), {
    Pair(_, { key, value }) {
      const isOwn = isScalar(key) && ['name', 'label', 'header', 'title', 'renamedFrom'].includes(String(key.value));
      for (const item of isOwn ? [] : isSeq(value) ? value.items : [value])
        if (isScalar(item) && matches(filled(String(item.value)))) found.push(item.range?.[0] ?? 0);
    },
  });
  return found[0] === undefined ? locate(origin, []) : positionAt(origin, found[0]);
}

export function diagnose(
  origin: Origin | undefined,
  { severity, code, message, path }: Finding,
  address?: string,
): Diagnostic {
  return {
    severity,
    code,
    message: message + instanceNote(origin?.instance ? [origin.instance.key] : []),
    address,
    ...(origin && locate(origin, path, code === 'unknown-key' ? 'key' : 'value')),
  };
}
