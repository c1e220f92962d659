// What an import of DX files warns of.
import { isFolder } from '../../core/address.js';
import { caution, type Diagnostic } from '../../core/diagnostics.js';
import { asObject } from '../../core/json.js';
import { inWords } from '../../core/words.js';
import type { Item } from '../../dx/read.js';

const ACCESS_ELEMENTS = ['accessType', 'publicFolderAccess', 'sharedTo'];

/** One warning for all of the addresses, if there are any. */
export const about = (code: string, addresses: string[], say: (list: string) => string): Diagnostic[] =>
  addresses.length > 0 ? [caution(code, say(inWords(addresses)))] : [];

const addressesOf = (items: { address: string }[]): string[] => items.map(({ address }) => address);

export const placeholderNotice = (created: Item[]): Diagnostic[] =>
  about(
    'folder-without-file',
    addressesOf(created.filter(({ file }) => !file)),
    (list) =>
      `These folders have no file, so their manifests say placeholder: true. An apply makes one only where it is missing, and export writes no file for it: ${list}.`,
  );

function grantsNothing({ kind, spec = {} }: Item): boolean {
  const xml = asObject(spec.xml);
  return isFolder(kind) && !spec.shares && [...ACCESS_ELEMENTS, 'folderShares'].some((name) => name in xml);
}

export const accessNotice = (created: Item[]): Diagnostic[] =>
  about(
    'access-not-applied',
    addressesOf(created.filter(grantsNothing)),
    (list) =>
      `These folders' files give access in a way that an apply does not, such as the old accessType or a subfolder's own shares. It is kept under xml for export. To grant it, add shares to the root folder: ${list}.`,
  );

export const goneNotice = (gone: { address: string }[], directory: string): Diagnostic[] =>
  about(
    'gone-from-source',
    addressesOf(gone),
    (list) =>
      `These have no file in ${directory} any more. Their manifests stay until you delete them, or import with --prune: ${list}.`,
  );
