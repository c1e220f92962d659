// Changes values in a YAML document by replacing stretches of its text, so that every other byte stays.
import {
  type Document,
  isAlias,
  isCollection,
  isMap,
  isPair,
  isScalar,
  isSeq,
  type Node,
  type Pair,
  Scalar,
  visit,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { align } from '../core/align.js';
import { asObject, equal, isObject, type Json, type JsonObject, keysOf, own } from '../core/json.js';
import type { Path } from '../core/path.js';
import type { Shape } from '../core/shape.js';
import { parseTree } from './documents.js';
import { pairOf } from './locate.js';
import { NOT_TEXT } from './raw.js';
import { dashed, inlineYaml, itemLines, pairLines } from './render-yaml.js';
import { usesVariable } from './variables.js';

/** The value at `path` is written with a variable, which an edit never replaces. */
export class FromVariable extends Error {
  constructor(readonly path: Path) {
    super('The value comes from a variable.');
  }
}

type Entry = Pair<Node, Node>;
type Edit = { start: number; end: number; text: string };
type Page = { text: string; tree: Document.Parsed; eol: string; shape: Shape };
type Change = { before: Json | undefined; after: Json; path: Path };

// Of these maps, a manifest declares only the keys it cares about.
const PARTLY_DECLARED = ['options', 'extra', 'show'];

const startOf = (node: Node | Entry): number => (isPair(node) ? node.key : node).range?.[0] ?? 0;
const lineStart = ({ text }: Page, at: number): number => text.lastIndexOf('\n', at - 1) + 1;
const lineEnd = ({ text }: Page, at: number): number => text.indexOf('\n', at) + 1;
const columnOf = (page: Page, at: number): number => at - lineStart(page, at);

/** Where a node's own text ends, before any comment. */
function endOf(page: Page, node: Node | Entry): number {
  if (isPair(node)) return endOf(page, node.value ?? node.key);
  if (isCollection(node) && !node.flow) return endOf(page, node.items.at(-1) as Node);
  return page.text.slice(0, node.range?.[1]).trimEnd().length;
}

function applied(text: string, edits: Edit[], from = 0): string {
  // From the end, so that offsets hold; of two insertions at one place, the first stays first.
  const backwards = edits.toReversed().sort((a, b) => b.start - a.start || b.end - a.end);
  return backwards.reduce(
    (result, edit) => result.slice(0, edit.start - from) + edit.text + result.slice(edit.end - from),
    text,
  );
}

/** Lines that carry on at `column`. */
const continued = ({ eol }: Page, lines: string[], column: number): string =>
  lines.map((line, i) => (i > 0 && line ? ' '.repeat(column) + line : line)).join(eol);

const wholeLines = (page: Page, lines: string[], column: number): string =>
  ' '.repeat(column) + continued(page, lines, column) + page.eol;

function refuseVariables(page: Page, node: Node | null | undefined, path: Path): void {
  visit(node ?? null, (_, found) => {
    if (isAlias(found)) refuseVariables(page, found.resolve(page.tree), path);
    if (isScalar(found) && usesVariable(String(found.value))) throw new FromVariable(path);
  });
}

function scalarText(node: Node, { before, after }: Change): string {
  const style = isScalar(node) ? node.type : undefined;
  // A bare 5000 that the schema reads as text is replaced by a bare 10000.
  const wasBare = style === Scalar.PLAIN && typeof before === 'string' && NOT_TEXT.test(before);
  return wasBare && typeof after === 'string' && /^(-?[\d.]+|true|false)$/i.test(after)
    ? after
    : inlineYaml(after, style);
}

/** Edits inside a node; undefined when it has to be replaced whole. */
function editInside(page: Page, node: Node, change: Change): Edit[] | undefined {
  const { before, after } = change;
  if (isMap<Node, Node>(node) && isObject(after) && node.items.length > 0 && keysOf(after).length > 0)
    return editMap(page, node, asObject(before), after, change.path);
  // What is written as a list stays one, with its comments, though it holds a single item.
  const [was, is] = [[before ?? []].flat(), [after].flat()];
  const isSameList = isSeq<Node>(node) && was.length === node.items.length;
  return isSameList && was.length > 0 && is.length > 0 ? editList(page, node, was, is, change.path) : undefined;
}

function editValue(page: Page, node: Node, change: Change, inFlow: boolean, pair?: Entry): Edit[] {
  const { before, after, path } = change;
  if (equal(before, after)) return [];
  const inside = editInside(page, node, change);
  if (inside) return inside;
  refuseVariables(page, node, path);
  const [start, end] = [startOf(node), endOf(page, node)];
  const isOneLine = isScalar(node) && node.value !== '' && !node.type?.startsWith('BLOCK');
  const staysOneLine = isOneLine && typeof after !== 'object' && !String(after).includes('\n');
  if (start < end && (inFlow || staysOneLine)) return [{ start, end, text: scalarText(node, change) }];
  if (!pair) return [{ start, end, text: continued(page, itemLines(after), columnOf(page, start)) }];
  const key = String(path.at(-1));
  const lines = inFlow ? [`${inlineYaml(key)}: ${inlineYaml(after)}`] : pairLines(key, after);
  return [{ start: startOf(pair), end, text: continued(page, lines, columnOf(page, startOf(pair))) }];
}

/** One entry of a collection as it will be: an old one, by index, with edits inside it; or new text. */
type Part = { index: number; edits: Edit[] } | { text: string };

/** Puts a { } or [ ] together again from its parts, with the separators it had. */
function rejoinFlow(page: Page, items: (Node | Entry)[], parts: Part[]): Edit[] {
  if (parts.length === items.length && parts.every((part, i) => 'index' in part && part.index === i))
    return parts.flatMap((part) => ('edits' in part ? part.edits : []));
  const spans = items.map((item) => ({ start: startOf(item), end: endOf(page, item) }));
  const end = spans.at(-1)?.end ?? 0;
  // The last item's gap is the comment on its line, if it has one.
  const closing = /^,?[ \t]+#.*/.exec(page.text.slice(end, lineEnd(page, end)))?.[0] ?? '';
  const gaps = spans.map((span, i) => (spans[i + 1] ? page.text.slice(span.end, spans[i + 1]?.start) : undefined));
  const ownLine = `,${page.eol}${' '.repeat(columnOf(page, spans[0]?.start ?? 0))}`;
  const usualGap = gaps[0]?.replace(/ *#.*/g, '') ?? ', ';
  const commentOf = (part: Part): string =>
    ('index' in part && /[ \t]+#.*/.exec(gaps[part.index] ?? closing)?.[0]) || '';
  const gapAfter = (part: Part): string =>
    ('index' in part && gaps[part.index]) ||
    (commentOf(part) ? ownLine.replace(',', () => `,${commentOf(part)}`) : usualGap);
  const endsLine = /^,?[ \t]*(#.*)?\r?\n/.test(page.text.slice(end, lineEnd(page, end)));
  const trailingComma = endsLine && page.text[end] === ',' ? ',' : '';
  const texts = parts.map((part, n) => {
    const span = 'index' in part ? spans[part.index] : undefined;
    const text = 'text' in part ? part.text : applied(page.text.slice(span?.start, span?.end), part.edits, span?.start);
    return text + (n < parts.length - 1 ? gapAfter(part) : endsLine ? trailingComma + commentOf(part) : '');
  });
  return [{ start: spans[0]?.start ?? 0, end: end + (closing || trailingComma).length, text: texts.join('') }];
}

/** What to write for a key that the document lacks. */
function toDeclare(key: string, before: Json | undefined, after: Json): Json {
  if (!PARTLY_DECLARED.includes(key) || !isObject(after)) return after;
  return Object.fromEntries(Object.entries(after).filter(([name, item]) => !equal(own(asObject(before), name), item)));
}

function editMap(
  page: Page,
  map: YAMLMap<Node, Node>,
  before: JsonObject,
  after: JsonObject,
  path: Path,
): Edit[] | undefined {
  const changed = keysOf(after, before).filter((key) => !equal(own(before, key), own(after, key)));
  const keyOf = (pair: Entry): string => (isScalar(pair.key) ? String(pair.key.value) : '');
  const isRemoved = (pair: Entry): boolean => changed.includes(keyOf(pair)) && own(after, keyOf(pair)) === undefined;
  const addedKeys = changed.filter((key) => !pairOf(map, key) && own(after, key) !== undefined);
  for (const key of addedKeys) refuseVariables(page, pairOf(map, '<<')?.value, [...path, key]);
  const added = addedKeys.map((key) => [key, toDeclare(key, own(before, key), own(after, key) as Json)] as const);
  for (const pair of map.items.filter(isRemoved)) refuseVariables(page, pair.value, [...path, keyOf(pair)]);
  const kept = map.items.flatMap((pair, index) => {
    const key = keyOf(pair);
    if (isRemoved(pair)) return [];
    const change = { before: own(before, key), after: own(after, key) ?? null, path: [...path, key] };
    if (!changed.includes(key)) return [{ pair, index, edits: [] }];
    return [{ pair, index, edits: editValue(page, pair.value ?? pair.key, change, map.flow === true, pair) }];
  });
  if (kept.length === 0) return undefined;
  if (map.flow)
    return rejoinFlow(page, map.items, [
      ...kept,
      ...added.map(([key, value]) => ({ text: `${inlineYaml(key)}: ${inlineYaml(value)}` })),
    ]);

  const first = kept[0] as (typeof kept)[number];
  const column = columnOf(page, startOf(first.pair));
  // The first key may share its line with a dash, so what is removed before the first kept key goes as one piece.
  const opening = startOf(map.items[0] as Entry);
  const sharesLine = first.index > 0 && page.text.slice(lineStart(page, opening), opening).trim() !== '';
  const removals = map.items
    .filter((pair, index) => isRemoved(pair) && !(sharesLine && index < first.index))
    .map((pair) => ({ start: lineStart(page, startOf(pair)), end: lineEnd(page, endOf(page, pair)), text: '' }));
  const insertions = added.map(([key, value]) => {
    const earlierKeys = keysOf(after).slice(0, keysOf(after).indexOf(key));
    const { pair } = kept.findLast((other) => earlierKeys.includes(keyOf(other.pair))) ?? kept.at(-1) ?? first;
    const at = lineEnd(page, endOf(page, pair));
    return { start: at, end: at, text: wholeLines(page, pairLines(key, value), column) };
  });
  return [
    ...(sharesLine ? [{ start: opening, end: startOf(first.pair), text: '' }] : []),
    ...kept.flatMap(({ edits }) => edits),
    ...removals,
    ...insertions,
  ];
}

/**
 * Whether the item at `i` is certain to be the one that it was paired with. Only then may its variables stay in it:
 * `AMOUNT greaterThan ${floor}` must not become a new filter that happens to have the same value.
 */
function surelyContinues(
  before: Json[],
  after: Json[],
  origins: (number | undefined)[],
  i: number,
  shape: Shape,
): boolean {
  const [item, partner] = [before[i], after[origins.indexOf(i)]];
  if (!isObject(item) || !isObject(partner) || equal(item, partner)) return partner !== undefined;
  const naming = keysOf(item).filter((key) => own(shape.identifying, key));
  if (naming.length > 0 && !naming.some((key) => equal(item[key], partner[key]))) return false;
  // `align` gives a tie to the first, so the second wins only by being more alike.
  const isCloser = (one: Json, mine: Json, list: Json[], others: Json[]): boolean =>
    list.every(
      (rival) =>
        rival === mine || others.some((other) => equal(other, rival)) || align([rival, mine], [one], shape)[0] === 1,
    );
  return isCloser(item, partner, after, before) && isCloser(partner, item, before, after);
}

function editList(page: Page, list: YAMLSeq<Node>, before: Json[], after: Json[], path: Path): Edit[] {
  const origins = align(before, after, page.shape);
  // What takes the place of something else is an edit of it, and keeps its comments.
  for (const j of origins.keys())
    if (origins[j] === undefined && j < before.length && !origins.includes(j)) origins[j] = j;
  for (const [i, node] of list.items.entries())
    if (!surelyContinues(before, after, origins, i, page.shape)) refuseVariables(page, node, [...path, i]);
  const parts = after.map((item, j): Part => {
    const index = origins[j];
    if (index === undefined) return { text: inlineYaml(item) };
    const change = { before: before[index], after: item, path: [...path, index] };
    return { index, edits: editValue(page, list.items[index] as Node, change, list.flow === true) };
  });
  if (list.flow) return rejoinFlow(page, list.items, parts);

  // An item's lines start with the comments above it.
  let top = lineStart(page, startOf(list));
  while (/^\s*#/.test(page.text.slice(lineStart(page, top - 1), top))) top = lineStart(page, top - 1);
  const ends = list.items.map((item) => lineEnd(page, endOf(page, item)));
  const linesOf = (i: number): string => page.text.slice(ends[i - 1] ?? top, ends[i]);
  const texts = parts.map((part, j) =>
    'index' in part
      ? applied(linesOf(part.index), part.edits, ends[part.index - 1] ?? top)
      : wholeLines(page, dashed(itemLines(after[j] ?? null)), columnOf(page, startOf(list))),
  );
  const orphanedComments = list.items.flatMap((_, i) =>
    origins.includes(i) ? [] : (/^(\s*#.*\r?\n)+/.exec(linesOf(i))?.[0] ?? []),
  );
  return [{ start: top, end: ends.at(-1) ?? top, text: [...texts, ...orphanedComments].join('') }];
}

/**
 * The document's text with the differences between `before` and `after` made in it.
 * Keys that the two agree on, or that neither has, are not touched. The caller checks what the result means.
 */
export function editDocument(text: string, before: JsonObject, after: JsonObject, shape: Shape = {}): string {
  const eol = text.includes('\r\n') ? '\r\n' : '\n';
  const padding = text.endsWith('\n') ? '' : eol;
  const page = { text: text + padding, tree: parseTree(text + padding), eol, shape };
  const edits = page.tree.contents && editInside(page, page.tree.contents, { before, after, path: [] });
  const result = applied(page.text, edits ?? []);
  return result.slice(0, result.length - padding.length);
}
