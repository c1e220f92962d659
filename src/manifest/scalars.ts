// Changes single texts of a YAML document where they are written, which may be at an anchor or in a template.
import { type Document, isAlias, isMap, isScalar, isSeq, type Node, type Pair, type Scalar } from 'yaml';
import { isObject, type Json, type JsonObject } from '../core/json.js';
import { formatPath, type Path } from '../core/path.js';
import type { ManifestSlot } from '../kinds/slots/in-manifest.js';
import type { Slot } from '../kinds/slots/slot.js';
import { type Edit, withEdits, withWordsSwapped } from '../text/patch.js';
import { type Source, treeOf } from './documents.js';
import { pairOf } from './locate.js';
import { inlineYaml } from './render-yaml.js';
import { escapeVariables, usesVariable } from './variables.js';

type Spot = Pick<ManifestSlot, 'path' | 'isKey'>;

const FROM_VARIABLE = 'It comes from a variable. Change it in sfplan.yaml, or under forEach.';
const SHARED = 'A YAML anchor or a template shares this text with a place where it must stay as it is.';

/** The pair with this key, in the map itself or in one that it merges with `<<`. */
function pairIn(tree: Document, written: unknown, key: string | number): Pair<Node, Node> | undefined {
  const map = isAlias(written) ? written.resolve(tree) : written;
  if (!isMap<Node, Node>(map)) return undefined;
  const merged = map.items
    .filter((pair) => isScalar(pair.key) && pair.key.value === '<<')
    .reverse()
    .flatMap(({ value }): unknown[] => (isSeq(value) ? value.items : [value]));
  return merged.reduce<Pair<Node, Node> | undefined>(
    (found, other) => found ?? pairIn(tree, other, key),
    pairOf(map, key),
  );
}

/** Where a variable gives a whole list or map, the path ends early, at that variable. */
function nodeAt(tree: Document, { path, isKey }: Spot): Node {
  let node = tree.contents as Node;
  for (const [i, step] of path.entries()) {
    const pair = pairIn(tree, node, step);
    const next = isSeq<Node>(node)
      ? node.items[Number(step)]
      : isKey && i === path.length - 1
        ? pair?.key
        : pair?.value;
    if (!next) break;
    node = (isAlias(next) && next.resolve(tree)) || next;
  }
  return node;
}

export const offsetOf = (source: Source, spot: Spot): number => nodeAt(treeOf(source), spot).range?.[0] ?? 0;

/** How the scalar is to be written. Undefined if the change is to a part that a variable gives. */
function respelled(written: string, node: Scalar, before: string, after: string): string | undefined {
  const searched = written.replace(/\$\{[^}]*\}/g, (variable) => ' '.repeat(variable.length));
  const swapped = withWordsSwapped(written, before, after, searched);
  if (usesVariable(String(node.value))) return swapped;
  // Without quotes, a word such as null or 007 is not text to every reader of YAML.
  const needsQuotes = /^null$/i.test(after) || (inlineYaml(before) === written && inlineYaml(after) !== after);
  if (swapped !== undefined && !needsQuotes) return swapped;
  // A block of text takes in the line break after it.
  return inlineYaml(escapeVariables(after), node.type) + written.slice(written.trimEnd().length);
}

function* textsIn(value: Json | undefined, path: Path = []): Generator<Path> {
  if (typeof value === 'string') yield path;
  const inner = Array.isArray(value) ? [...value.entries()] : isObject(value) ? Object.entries(value) : [];
  for (const [key, item] of inner) yield* textsIn(item, [...path, key]);
}

/**
 * The document's text, with the new text of each slot in `texts`. `expansions` are all that the document stands for.
 * One scalar may serve several places, and is changed only if all of them want the same. Others are added to `refused`.
 */
export function editScalars(
  source: Source,
  expansions: { manifest: JsonObject; slots: ManifestSlot[] }[],
  texts: Map<Slot, string>,
  refused: Map<Slot, string>,
): string {
  const tree = treeOf(source);
  const wishes = new Map<Node, { slot?: Slot; written?: string }[]>();
  const wish = (node: Node, slot?: Slot, written?: string): unknown =>
    wishes.get(node)?.push({ slot, written }) ?? wishes.set(node, [{ slot, written }]);
  for (const { manifest, slots } of expansions) {
    const changed = slots.filter((slot) => texts.has(slot));
    for (const slot of changed) {
      const node = nodeAt(tree, slot);
      const written = source.text.slice(node.range?.[0], node.range?.[1]);
      wish(node, slot, isScalar(node) ? respelled(written, node, slot.text, texts.get(slot) as string) : undefined);
    }
    const changedPaths = new Set(changed.map(({ path }) => formatPath(path)));
    for (const path of textsIn(manifest)) if (!changedPaths.has(formatPath(path))) wish(nodeAt(tree, { path }));
  }

  const edits = [...wishes].flatMap(([{ range }, wanted]): Edit[] => {
    const text = wanted[0]?.written;
    if (range && text !== undefined && wanted.every(({ written }) => written === text))
      return [{ start: range[0], end: range[1], text }];
    for (const { slot, written } of wanted) if (slot) refused.set(slot, written === undefined ? FROM_VARIABLE : SHARED);
    return [];
  });
  return withEdits(source.text, edits);
}
