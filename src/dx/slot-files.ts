// The XML files that may mention something, opened for a search or a rewrite.
import { join } from 'node:path';
import { type Diagnostic, fileProblem, SfplanError } from '../core/diagnostics.js';
import { filterLogicOf, slotsOfXml, type XmlSlot } from '../kinds/slots/in-xml.js';
import { type Opened, type Rewritten, type Slot, type SlotFile, whole } from '../kinds/slots/slot.js';
import { encode, readText } from '../manifest/files.js';
import { editXml } from '../xml/edit.js';
import { dropFormatting } from '../xml/formatted.js';
import { legacyEncoding, parseXml } from '../xml/read.js';
import { childText, type XmlElement } from '../xml/tree.js';
import { loadCodecs } from './codecs.js';
import { placeAddress } from './folders.js';
import { fileAt } from './layout.js';
import { pageAt, shownOn } from './pages.js';
import { bytesOf } from './read.js';
import { shownIn, type Tree, walk } from './tree.js';

/** A page's address is `page/NAME`, and a layout's `layout/NAME`. `path` is inside the directory. */
export type XmlFile = { address: string; path: string; isPage: boolean };

/** Every report, dashboard, report type, folder, page and layout below the directory. */
export async function listXml(tree: Tree): Promise<{ files: XmlFile[]; unfollowed: Diagnostic[] }> {
  const codecs = await loadCodecs();
  // These only settle which folder a file is in, and an address does not depend on that.
  const around = { above: tree.dir.split(/[\\/]/), hasFile: () => false };
  return walk(tree, (path) => {
    const item = fileAt(path, around, codecs);
    const page = item ? undefined : pageAt(path);
    const address = item ? placeAddress(item) : page && `${page.type}/${page.name}`;
    return address ? { address, path, isPage: !item } : undefined;
  });
}

const slotsOfPage = (root: XmlElement): XmlSlot[] =>
  shownOn(root).flatMap(({ kind, name, filter }): XmlSlot[] => {
    if (!name?.text.trim()) return [];
    const shown: XmlSlot = { holds: 'item', use: 'component', element: name, ...whole(name.text) };
    const filters: XmlSlot[] = filter
      ? [{ holds: 'column', use: 'filter', element: filter, ...whole(filter.text) }]
      : [];
    return [{ ...shown, names: [`${kind}/${name.text}`] }, ...filters];
  });

function open(path: string, file: string, { address, isPage }: XmlFile, bytes: Buffer): SlotFile {
  const slotsIn = isPage ? slotsOfPage : slotsOfXml;
  const root = dropFormatting(parseXml(bytes, file));
  const slots = slotsIn(root);

  function rewrite(texts: Map<Slot, string>): Rewritten {
    // Latin-1 gives each byte back as it was.
    const { text: before, encoding } = legacyEncoding(bytes)
      ? { text: bytes.toString('latin1') }
      : readText(path, file);
    const byElement = new Map([...texts].map(([slot, text]) => [(slot as XmlSlot).element, text]));
    const after = editXml(before, root, byElement, !encoding);
    const saved = encoding ? encode(after, encoding) : Buffer.from(after, 'latin1');
    // A formatter's line break reads as a space or not by the length of its line, which a new name changes.
    const spaced = (text = ''): string => text.replace(/\s+/g, ' ');
    const found = slotsIn(dropFormatting(parseXml(saved, file)));
    const wrong = slots.find((slot, i) => spaced(found[i]?.text) !== spaced(texts.get(slot) ?? slot.text));
    if (!wrong) return { before, after, bytes: saved, refused: new Map() };
    const message =
      'This would not read back as it was meant, so no file was written. Edit it by hand, and run this again.';
    throw fileProblem('read-back', file, message, wrong.element.line);
  }
  const label = childText(root, 'name') ?? childText(root, 'title');
  const items = [{ address, label, filterLogic: filterLogicOf(root), slots }];
  return { path, file, items, lineOf: (slot) => (slot as XmlSlot).element.line ?? 1, rewrite };
}

/** Names are ASCII, so this needs no decoding: in UTF-16 they have a NUL beside each letter. */
function mayMention(bytes: Buffer, mention: RegExp): boolean {
  const text = bytes.toString('latin1').replaceAll('\0', '');
  // A character reference can spell any letter, but those for white space and quotes are common and harmless.
  return mention.test(text) || /&#(?!(9|10|13|34|39);)/.test(text);
}

/** A file is parsed only if its text matches `mention`. A page always is: there are few, and a broken one hides much. */
export function openXml(tree: Tree, files: XmlFile[], mention: RegExp): Opened {
  const diagnostics: Diagnostic[] = [];
  const opened = files.flatMap((one) => {
    try {
      const [path, file] = [join(tree.dir, one.path), shownIn(tree, one.path)];
      const bytes = bytesOf(path, file);
      return one.isPage || mayMention(bytes, mention) ? open(path, file, one, bytes) : [];
    } catch (thrown) {
      if (!(thrown instanceof SfplanError)) throw thrown;
      diagnostics.push(...thrown.diagnostics);
      return [];
    }
  });
  return { files: opened, diagnostics };
}
