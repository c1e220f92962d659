// A directory of Salesforce XML as specs.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { addressOf, isFolder, isPublicFolder, keyOf, PUBLIC_FOLDER } from '../core/address.js';
import { type Diagnostic, fileProblem, isError, messageOf, SfplanError } from '../core/diagnostics.js';
import { compact, equal } from '../core/json.js';
import { groupBy, memo } from '../core/lists.js';
import type { Spec } from '../core/plan.js';
import { inWords, sameName } from '../core/words.js';
import type { EncodeContext, XmlCodec } from '../xml/codec.js';
import { dropFormatting } from '../xml/formatted.js';
import { parseXml, XML_LIMITS } from '../xml/read.js';
import type { XmlElement } from '../xml/tree.js';
import { foldersAround, placeAddress } from './folders.js';
import type { Codecs, DxFile, Place } from './layout.js';
import { findFiles, shownIn, type Tree } from './tree.js';

export type Item = Place & {
  address: string;
  /** A folder may have none. */
  file?: DxFile;
  /** The whole path of its folder, such as Top/Child, also where its file is stored flat. */
  folderPath?: string;
  /** Undefined when the file cannot be read. */
  spec?: Spec;
  /** The other files with its name that say something else. */
  rivals?: { file: DxFile; spec: Spec }[];
  /** They count only if the item is selected. */
  diagnostics: Diagnostic[];
};

const LONGEST_FOLDER_LABEL = 40;

export function bytesOf(path: string, file: string): Buffer {
  let problem: string;
  try {
    const found = statSync(path);
    if (found.isFile() && found.size <= XML_LIMITS.bytes) return readFileSync(path);
    problem = found.isFile()
      ? `it is larger than the limit of ${XML_LIMITS.bytes / 2 ** 20} MB`
      : 'it is not a plain file';
  } catch (thrown) {
    problem = messageOf(thrown).split(',')[0] ?? '';
  }
  throw fileProblem('unreadable-file', file, `This file cannot be read: ${problem}.`);
}

/** Any XML file of the directory, within the limits on size, and without a formatter's white space. */
export function readXml(tree: Tree, path: string): XmlElement {
  const file = shownIn(tree, path);
  return dropFormatting(parseXml(bytesOf(join(tree.dir, path), file), file));
}

export const readSpec = (tree: Tree, { path, folders }: DxFile, codec: XmlCodec, context: EncodeContext): Spec =>
  codec.decode(readXml(tree, path), { ...context, file: shownIn(tree, path), folder: folders.at(-1) });

/** By address key. A folder's own file says where it is; without one, the longest path through it does. */
function folderPlaces(files: DxFile[]): Map<string, Place> {
  const implied = files.flatMap(foldersAround).sort((a, b) => a.folders.length - b.folders.length);
  const stated = files.filter(({ kind }) => isFolder(kind)).reverse();
  return new Map([...implied, ...stated].map((place) => [keyOf(placeAddress(place)), place]));
}

/** The full path of a file's folder, which is longer than the file's own when a subfolder was retrieved by itself. */
function fullPaths(places: Map<string, Place>): (file: Place) => string[] {
  const paths = new Map<string, string[]>();
  return function pathTo(file: Place): string[] {
    const written = foldersAround(file).at(-1);
    if (!written) return [];
    const key = keyOf(placeAddress(written));
    const folder = places.get(key) ?? written;
    return memo(paths, key, () => {
      // Folders that hold each other would never reach the top.
      paths.set(key, []);
      return [...pathTo(folder), folder.name];
    });
  };
}

const placeholder = ({ name, folders }: Place): Spec =>
  compact({
    label: name.replaceAll('_', ' ').slice(0, LONGEST_FOLDER_LABEL).trim(),
    parent: folders.at(-1),
    placeholder: true,
  });

function duplicateProblem(address: string, paths: string[], isSame: boolean): Diagnostic {
  const advice = isSame
    ? 'They say the same, so it is imported once.'
    : 'They differ, and an org holds only one. Remove or rename one, or give --dx a directory that holds only one.';
  const message = `${address} is in ${paths.length} files: ${inWords(paths, 'and', 50)}. ${advice}`;
  return { severity: isSame ? 'warning' : 'error', code: 'duplicate-name', message, address, file: paths[1] };
}

function pathProblems({ kind, name, folders: written }: Place, full: string[], file: string): Diagnostic[] {
  const path = full.join('/');
  const nested = isFolder(kind) ? [...full, name] : full;
  if (new Set(nested.map(keyOf)).size < nested.length) {
    const message = `A folder would be inside itself: ${nested.join('/')}. Give each folder an API name of its own.`;
    return [{ severity: 'error', code: 'folder-cycle', message, file }];
  }
  if (kind === 'report' && full.length === 0) {
    const message = `This report is in no folder's directory, so it is taken to be in ${PUBLIC_FOLDER}, where everyone can see it. Move the file, or set folder in its manifest.`;
    return [{ severity: 'warning', code: 'no-folder', message, file }];
  }
  const message = `Other files place this one's folder at ${path}. A folder is in one place, so it is taken to be there.`;
  return sameName(written.join('/'), path) ? [] : [{ severity: 'warning', code: 'folder-path', message, file }];
}

/** One item for each API name, and for each folder that only a path names. */
export function readTree(tree: Tree, codecs: Codecs): { items: Item[]; diagnostics: Diagnostic[] } {
  const { files, unfollowed } = findFiles(tree, codecs);
  const byKey = groupBy(files, (file) => keyOf(placeAddress(file)));
  const places = folderPlaces(files);
  const pathTo = fullPaths(places);
  function reportFolder(name: string): string | undefined {
    const [file] = byKey.get(keyOf(addressOf('report', name))) ?? [];
    return file && pathTo(file).join('/');
  }

  function itemOf(copies: DxFile[]): Item {
    const file = copies[0] as DxFile;
    const item: Item = { ...file, address: placeAddress(file), file, diagnostics: [] };
    const read = copies.flatMap((copy) => {
      try {
        return [{ file: copy, spec: readSpec(tree, copy, codecs.get(file.kind) as XmlCodec, { reportFolder }) }];
      } catch (thrown) {
        if (!(thrown instanceof SfplanError)) throw thrown;
        item.diagnostics.push(...thrown.diagnostics);
        return [];
      }
    });
    if (copies.length > 1) {
      item.rivals = read.slice(1).filter(({ spec }) => !equal(spec, read[0]?.spec));
      const isSame = read.length === copies.length && item.rivals.length === 0;
      const paths = copies.map(({ path }) => shownIn(tree, path));
      item.diagnostics.push(duplicateProblem(item.address, paths, isSame));
    }
    item.diagnostics.push(...pathProblems(file, pathTo(file), shownIn(tree, file.path)));
    return { ...item, folderPath: pathTo(file).join('/'), spec: read[0]?.spec };
  }

  const withoutFile = [...places]
    .filter(([key, { kind, name }]) => !byKey.has(key) && !isPublicFolder({ type: kind, name }))
    .map(([, place]): Item => {
      const diagnostics = pathProblems(place, pathTo(place), tree.shown).filter(isError);
      return { ...place, address: placeAddress(place), spec: placeholder(place), diagnostics };
    });
  return { items: [...[...byKey.values()].map(itemOf), ...withoutFile], diagnostics: unfollowed };
}
