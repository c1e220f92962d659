// Where a new manifest goes: in directories that mirror the org's folders.

import { posix } from 'node:path';
import { isFolder, keyOf, nameOf, shortId } from '../../core/address.js';
import { SfplanError } from '../../core/diagnostics.js';
import type { Directory } from '../../core/directory.js';
import { memo } from '../../core/lists.js';
import type { Instance } from '../../kinds/kind.js';
import { FOLDER_FILE, namer } from '../../manifest/file-names.js';
import { resolvePath, shownPath } from '../../manifest/files.js';
import type { Origin } from '../../manifest/locate.js';
import type { ProjectFile } from '../../manifest/project.js';

export function manifestRoot({ dir, manifests }: ProjectFile): string {
  const root = manifests.find((path) => !/\.ya?ml$/i.test(path));
  if (root === undefined)
    throw new SfplanError(
      'no-manifests',
      'manifests in sfplan.yaml names only files, so new ones would not be read. Add a folder to it.',
    );
  return shownPath(dir, resolvePath(dir, root));
}

export function pathsFor(
  project: ProjectFile,
  directory: Directory,
  origins: Map<string, Origin>,
): (instance: Instance) => string {
  const root = manifestRoot(project);
  const names = namer(project.dir);
  const directories = new Map<string, string>();

  function directoryOf(top: string, folderId: string | undefined): string {
    const row = directory.row(folderId ?? '');
    if (!row) return folderId ? `${top}/_public` : top;
    return memo(directories, shortId(row.id), () => {
      const file = origins.get(keyOf(directory.addressOf(row.id) ?? ''))?.file;
      return file && posix.basename(file) === FOLDER_FILE
        ? posix.dirname(file)
        : names.directory(directoryOf(top, row.holderId), row.label, row.name);
    });
  }

  return ({ address, kind, row }) => {
    const top = posix.join(root, `${kind.name.replace('-folder', '')}s`);
    if (isFolder(kind.name)) return `${directoryOf(top, row?.id)}/${FOLDER_FILE}`;
    if (kind.name === 'notification') return names.file(top, nameOf(address), 'notification');
    return names.file(directoryOf(top, row?.holderId), row?.label ?? '', nameOf(address));
  };
}
