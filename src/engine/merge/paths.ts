// Where a new manifest goes: in directories that mirror the org's folders.
import { posix } from 'node:path';
import { isFolder, keyOf, PUBLIC_FOLDER, type Ref, refAddress, refOf } from '../../core/address.js';
import { SfplanError } from '../../core/diagnostics.js';
import { upFrom } from '../../core/directory.js';
import type { Place } from '../../core/kind.js';
import { memo } from '../../core/lists.js';
import type { Resource } from '../../core/plan.js';
import { kindOf } from '../../kinds/index.js';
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

/** `known` is every resource whose folder and label may be needed. Of two at one address, the later counts. */
export function pathsFor(
  project: ProjectFile,
  origins: Map<string, Origin>,
  known: Pick<Resource, 'address' | 'spec'>[],
): (item: { address: string }) => string {
  const names = namer(project.dir);
  const specs = new Map(known.map(({ address, spec }) => [keyOf(address), spec]));
  const directories = new Map<string, string>();

  function placeOf(address: string): Place {
    const spec = specs.get(keyOf(address));
    return spec ? kindOf(address).place(spec) : { label: '' };
  }

  function directoryOf(top: string, innermost: Ref): string {
    if (innermost.name === PUBLIC_FOLDER) return `${top}/_public`;
    const keyIn = (folder: Ref): string => keyOf(refAddress(folder));
    return upFrom(innermost, (folder) => placeOf(keyIn(folder)).holder, keyIn).reduceRight((parent, folder) => {
      const key = keyIn(folder);
      const file = origins.get(key)?.file;
      if (file && posix.basename(file) === FOLDER_FILE) return posix.dirname(file);
      return memo(directories, key, () => names.directory(parent, placeOf(key).label, folder.name));
    }, top);
  }

  return ({ address }) => {
    const ref = refOf(address);
    const top = posix.join(manifestRoot(project), `${ref.type.replace(/-folder$/, '')}s`);
    if (isFolder(ref.type)) return `${directoryOf(top, ref)}/${FOLDER_FILE}`;
    const { holder, label } = placeOf(address);
    return holder && isFolder(holder.type)
      ? names.file(directoryOf(top, holder), label, ref.name)
      : names.file(top, ref.name, ref.type);
  };
}
