import { isAlias, isMap, isScalar, isSeq, type Node, type Pair, visit } from 'yaml';
import type { Diagnostic, Finding, Position } from '../core/diagnostics.js';
import type { Path } from '../core/path.js';
import { positionAt, type Source, treeOf } from './documents.js';

/** Where a resource is declared. The keys in `overridden` come from this environment's override. */
export type Origin = Source & { environment?: string; overridden?: string[] };

export const pairOf = (node: unknown, key: string | number): Pair<Node, Node> | undefined =>
  isMap<Node, Node>(node)
    ? node.items.find((pair) => isScalar(pair.key) && String(pair.key.value) === String(key))
    : undefined;

/** The position of the value at a path, or of its key; else of the nearest thing above it that is written. */
export function locate(origin: Origin, path: Path, part: 'key' | 'value' = 'value'): Position {
  const tree = treeOf(origin);
  const steps = origin.overridden?.includes(String(path[0])) ? ['overrides', origin.environment ?? '', ...path] : path;
  let node: unknown = tree.contents;
  let offset = tree.contents?.range[0] ?? 0;
  for (const step of steps) {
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
  const found: number[] = [];
  visit(treeOf(origin), {
    Pair(_, { key, value }) {
      const isOwn = isScalar(key) && ['name', 'label', 'header', 'title', 'renamedFrom'].includes(String(key.value));
      if (!isOwn && isScalar(value) && matches(String(value.value))) found.push(value.range?.[0] ?? 0);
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
    message,
    address,
    ...(origin && locate(origin, path, code === 'unknown-key' ? 'key' : 'value')),
  };
}
