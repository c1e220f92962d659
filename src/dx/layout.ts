// What a file's path says of its item, and the path for an item, in the DX layout and the Metadata API's.
import { isFolder, type KindName, PUBLIC_FOLDER } from '../core/address.js';
import type { XmlCodec } from '../xml/codec.js';

export type Codecs = Map<KindName, XmlCodec>;

/** `folders` are the API names of the folders around it, outermost first. */
export type Place = { kind: KindName; name: string; folders: string[] };

export type DxFile = Place & {
  /** Inside the directory that was given, with forward slashes. */
  path: string;
  /** The directory that holds its `reports`, `dashboards` or `reportTypes`, if that is inside the one given. */
  root?: string;
  /** It is named as in the Metadata API's layout. */
  isOlder: boolean;
};

export type Root = Required<Pick<DxFile, 'root' | 'isOlder'>>;

/** Where a package directory usually keeps its metadata. */
export const DX_DEFAULT = 'main/default';

const META = '-meta.xml';

/** Wide enough for a namespace's token, and never a step out of a directory. */
export const isFileName = (name: string): boolean => /^(?!\.)[^\p{Cc}/\\:*?"<>|]+$/u.test(name);

const mayBeFolder = (name: string): boolean => /^[A-Za-z]\w*$/.test(name) || name === PUBLIC_FOLDER;

/** Where the directory that was given is, which may itself be `reports` or a folder in it. */
export type Surroundings = {
  /** The directories down to the one given. */
  above: string[];
  /** Whether there is a file at this path, which starts with `above`. */
  hasFile(path: string[]): boolean;
};

/** Whether the `reports` at `inner` is a folder of that name, somewhere below the `reports` at `outer`. */
function isFolderBelow(path: string[], outer: number, inner: number, codec: XmlCodec, around: Surroundings): boolean {
  const folders = path.slice(outer + 1, inner + 1);
  if (outer < 0 || !folders.every(mayBeFolder) || folders.slice(-3, -1).join('/') === DX_DEFAULT) return false;
  const endings = [`.${codec.suffix.replace(/Folder$/, '')}Folder${META}`, META];
  const hasFolderFile = folders.some((name, i) =>
    endings.some((ending) => around.hasFile([...path.slice(0, outer + 1 + i), name + ending])),
  );
  if (hasFolderFile) return true;
  // With no folder's file to tell, a `reports` above the directory given is only a name, such as a repository's.
  if (outer < around.above.length && inner >= around.above.length) return false;
  // A report never lies directly in the type's directory.
  return folders.length === 1 || (inner === path.length - 1 && !codec.suffix.endsWith('Folder'));
}

/** The index of the `reports` directory in a path, or -1. A package directory or a folder may have that name too. */
function typeDirectoryIn(path: string[], codec: XmlCodec, around: Surroundings): number {
  const at = path.lastIndexOf(codec.directory);
  if (path.slice(at + 1, at + 3).join('/') === DX_DEFAULT) return -1;
  const outer = at > 0 ? path.lastIndexOf(codec.directory, at - 1) : -1;
  // API names are unique, so at most one folder in a path is named reports.
  return isFolderBelow(path, outer, at, codec, around) ? outer : at;
}

function holders(
  inside: string[],
  codec: XmlCodec,
  around: Surroundings,
): Pick<DxFile, 'root' | 'folders'> | undefined {
  const path = [...around.above, ...inside];
  const at = typeDirectoryIn(path, codec, around);
  const folders = path.slice(at + 1);
  if (at >= around.above.length) return { root: path.slice(around.above.length, at).join('/'), folders };
  return at >= 0 && folders.every(mayBeFolder) ? { folders } : undefined;
}

const olderEnding = (kind: KindName, { suffix }: XmlCodec): string => (isFolder(kind) ? META : `.${suffix}`);

/** Undefined for a file of any other metadata type. */
export function fileAt(path: string, around: Surroundings, codecs: Codecs): DxFile | undefined {
  const inside = path.split('/');
  const [, name, ending] = /^(.+?)(\.[A-Za-z]+(?:-meta\.xml)?|-meta\.xml)$/.exec(inside.pop() ?? '') ?? [];
  if (!name) return undefined;
  for (const [kind, codec] of codecs) {
    const isOlder = ending === olderEnding(kind, codec);
    if (!isOlder && ending !== `.${codec.suffix}${META}`) continue;
    const found = holders(inside, codec, around);
    // Only in its own directory is `coverage.report` or `Logos-meta.xml` known to be ours.
    if (!found && isOlder) continue;
    // A DX file may be anywhere. Its directory is then its folder.
    const { root, folders } = found ?? { folders: isFolder(kind) ? [] : [...around.above, ...inside].slice(-1) };
    return { kind, name, path, root, isOlder, folders: kind === 'report-type' ? [] : folders };
  }
  return undefined;
}

export function pathOf({ kind, name, folders }: Place, codec: XmlCodec, { root, isOlder }: Root): string {
  const ending = isOlder ? olderEnding(kind, codec) : `.${codec.suffix}${META}`;
  return [...(root ? [root] : []), codec.directory, ...folders, name + ending].join('/');
}
