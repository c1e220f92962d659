// What an import of DX files warns of.
import { isFolder } from '../../core/address.js';
import { caution, type Diagnostic } from '../../core/diagnostics.js';
import { asObject } from '../../core/json.js';
import { inWords } from '../../core/words.js';
import type { Item } from '../../dx/read.js';

const ACCESS_ELEMENTS = ['accessType', 'publicFolderAccess', 'sharedTo', 'folderShares'];

/** One warning that lists all of the items after `message`, if there are any. */
export const about = (code: string, items: { address: string }[], message: string): Diagnostic[] =>
  items.length > 0 ? [caution(code, `${message}: ${inWords(items.map(({ address }) => address))}.`)] : [];

export const placeholderNotice = (created: Item[]): Diagnostic[] =>
  about(
    'folder-without-file',
    created.filter(({ file }) => !file),
    'These folders have no file, so their manifests say placeholder: true. An apply makes one only where it is missing, and export writes no file for it',
  );

function grantsNothing({ kind, spec = {} }: Item): boolean {
  const xml = asObject(spec.xml);
  return isFolder(kind) && !spec.shares && ACCESS_ELEMENTS.some((name) => name in xml);
}

export const accessNotice = (created: Item[]): Diagnostic[] =>
  about(
    'access-not-applied',
    created.filter(grantsNothing),
    "These folders' files give access in a way that an apply does not, such as the old accessType or a subfolder's own shares. It is kept under xml for export. To grant it, add shares to the root folder",
  );

export const goneNotice = (gone: { address: string }[], directory: string): Diagnostic[] =>
  about(
    'gone-from-source',
    gone,
    `These have no file in ${directory} any more. Their manifests stay until you delete them, or import with --prune`,
  );
