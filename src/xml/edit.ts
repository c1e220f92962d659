// Changes the text of some elements in a document, and no other character.
import { type Edit, withEdits, withWordsSwapped } from '../text/patch.js';
import { TEXT_RUN, type XmlElement } from './tree.js';
import { escapedText } from './write.js';

// Comments, CDATA and instructions are matched only to be skipped.
const MARKUP = /<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<(\/?)(?:"[^"]*"|'[^']*'|[^"'>])*>/gs;
const COMMENT = /<!--.*?-->/gs;

const inOrder = (node: XmlElement): XmlElement[] =>
  node.name === TEXT_RUN ? [] : [node, ...node.children.flatMap(inOrder)];

const asReferences = (text: string): string => text.replace(/\P{ASCII}/gu, (one) => `&#${one.codePointAt(0)};`);

/**
 * `root` is `source` as parsed, and `texts` the new text of elements that have some text and no children.
 * With `isAscii`, other characters are written as references, which every encoding can hold.
 */
export function editXml(source: string, root: XmlElement, texts: Map<XmlElement, string>, isAscii = false): string {
  const tags = [...source.matchAll(MARKUP)].filter(([, slash]) => slash !== undefined);
  const openings = [...tags.keys()].filter((i) => tags[i]?.[1] === '');
  const edits = inOrder(root).flatMap((node, n): Edit[] => {
    const after = texts.get(node);
    const [opening, closing] = after === undefined ? [] : tags.slice(openings[n], Number(openings[n]) + 2);
    if (after === undefined || !opening || !closing) return [];
    const [start, end] = [opening.index + opening[0].length, closing.index];
    const written = source.slice(start, end);
    const uncommented = written.replace(COMMENT, (comment) => ' '.repeat(comment.length));
    const escaped = escapedText(after, node.name);
    const whole = (written.match(COMMENT) ?? []).join('') + (isAscii ? asReferences(escaped) : escaped);
    return [{ start, end, text: withWordsSwapped(written, node.text, after, uncommented) ?? whole }];
  });
  return withEdits(source, edits);
}
