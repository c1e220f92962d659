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

/** The nearest `reports` directory, unless that is a folder named reports inside another. */
function typeDirectoryIn(directories: string[], directory: string): number {
  const nearest = directories.lastIndexOf(directory);
  // That is a package directory named reports.
  if (directories.slice(nearest + 1, nearest + 3).join('/') === DX_DEFAULT) return -1;
  return directories[nearest - 1] === directory ? nearest - 1 : nearest;
}

/** `above` names the directories down to the one given, which may itself be `reports` or a folder in it. */
function holders(
  inside: string[],
  above: string[],
  { directory }: XmlCodec,
): Pick<DxFile, 'root' | 'folders'> | undefined {
  const at = typeDirectoryIn(inside, directory);
  if (at >= 0) return { root: inside.slice(0, at).join('/'), folders: inside.slice(at + 1) };
  const outer = typeDirectoryIn(above, directory);
  const folders = [...above.slice(outer + 1), ...inside];
  return outer >= 0 && folders.every(mayBeFolder) ? { folders } : undefined;
}

const olderEnding = (kind: KindName, { suffix }: XmlCodec): string => (isFolder(kind) ? META : `.${suffix}`);

/** Undefined for a file of any other metadata type. */
export function fileAt(path: string, above: string[], codecs: Codecs): DxFile | undefined {
  const inside = path.split('/');
  const [, name, ending] = /^(.+?)(\.[A-Za-z]+(?:-meta\.xml)?|-meta\.xml)$/.exec(inside.pop() ?? '') ?? [];
  if (!name) return undefined;
  for (const [kind, codec] of codecs) {
    const isOlder = ending === olderEnding(kind, codec);
    if (!isOlder && ending !== `.${codec.suffix}${META}`) continue;
    const found = holders(inside, above, codec);
    // Only in its own directory is `coverage.report` or `Logos-meta.xml` known to be ours.
    if (!found && isOlder) continue;
    // A DX file may be anywhere. Its directory is then its folder.
    const { root, folders } = found ?? { folders: isFolder(kind) ? [] : [...above, ...inside].slice(-1) };
    return { kind, name, path, root, isOlder, folders: kind === 'report-type' ? [] : folders };
  }
  return undefined;
}

export function pathOf({ kind, name, folders }: Place, codec: XmlCodec, { root, isOlder }: Root): string {
  const ending = isOlder ? olderEnding(kind, codec) : `.${codec.suffix}${META}`;
  return [...(root ? [root] : []), codec.directory, ...folders, name + ending].join('/');
}
