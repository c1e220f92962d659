// Undoes a code formatter, such as Prettier, that moved an element's text onto indented lines of its own.
import { TEXT_RUN, type XmlElement } from './tree.js';

/** Prettier's default. It wraps a line only when the next word would pass this column. */
const PRINT_WIDTH = 80;

/** Text that starts on a new line, and is indented further than the closing tag that follows it on another. */
function unwrapped(text: string): string {
  if (!text.startsWith('\n')) return text;
  const [, ...lines] = text.split('\n');
  const closing = lines.pop() ?? '';
  const indent = /^[ \t]*(?=\S)/.exec(lines[0] ?? '')?.[0] ?? '';
  if (/\S/.test(closing) || indent.length <= closing.length) return text;
  return lines
    .map((line, i) => {
      // A line that is not indented follows a line break of the value's own.
      if (!line.startsWith(indent)) return `\n${line}`;
      const words = line.slice(indent.length);
      const isWrapped = `${lines[i - 1]} ${words.split(' ')[0]}`.length > PRINT_WIDTH;
      return i === 0 ? words : (isWrapped ? ' ' : '\n') + words;
    })
    .join('');
}

/** Changes the tree in place. It is for files that people keep: all white space in an org's answer is the value's own. */
export function dropFormatting(node: XmlElement): XmlElement {
  if (node.name !== TEXT_RUN) node.text = unwrapped(node.text);
  for (const child of node.children) dropFormatting(child);
  return node;
}
