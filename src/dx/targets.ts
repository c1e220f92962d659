// Where each exported item goes in a directory that may hold a project already.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isFolder, keyOf } from '../core/address.js';
import { fileProblem, SfplanError } from '../core/diagnostics.js';
import { groupBy, memo } from '../core/lists.js';
import { shownPath } from '../manifest/files.js';
import type { XmlCodec } from '../xml/codec.js';
import { foldersAround, isAt, placeAddress } from './folders.js';
import { DX_DEFAULT, type DxFile, type Place, pathOf, type Root } from './layout.js';
import { type DxProject, FORCEIGNORE, isWithin } from './project.js';
import { projectOf, shownIn, type Tree } from './tree.js';

export type Target = {
  /** The files to write. */
  files: DxFile[];
  /** Those of them that exist. */
  replaced: DxFile[];
  /** The item's files in another folder, or under a former name. */
  left: DxFile[];
};

const hasRoot = (file: DxFile): file is DxFile & Root => file.root !== undefined;

const keyFor = (place: Place): string => keyOf(placeAddress(place));

/** The path of the folder that a place is, or is in. */
const folderPath = ({ kind, name, folders }: Place): string[] => (isFolder(kind) ? [...folders, name] : folders);

/** Where a package directory keeps its metadata. In a DX project that the directory holds, the default package is first. */
function packageRoots({ dir }: Tree, project: DxProject | undefined): Root[] {
  const below = (project?.packageDirectories ?? []).filter((one) => one !== dir && isWithin(dir, one));
  const plain = [DX_DEFAULT, `force-app/${DX_DEFAULT}`].find((path) => existsSync(join(dir, path))) ?? '';
  const roots = below.length > 0 ? below.map((one) => shownPath(dir, join(one, DX_DEFAULT))) : [plain];
  return roots.map((root) => ({ root, isOlder: false }));
}

/**
 * An item keeps its file while that is in the right folder. A new file goes beside the item's old one, or its folder's,
 * or where most files are. An item whose file is in .forceignore has no target.
 */
export function targetsIn(
  tree: Tree,
  files: DxFile[],
): (place: Place, codec: XmlCodec, formerAddresses: string[]) => Target | undefined {
  const byKey = groupBy(files, keyFor);
  const rooted = files.filter(hasRoot);
  /** For each item and folder, a file that shows where the directory keeps it. */
  const known = new Map<string, Place & Root>([
    ...rooted.flatMap((file) => foldersAround(file).map((one) => [keyFor(one), { ...file, ...one }] as const)),
    ...rooted.map((file) => [keyFor(file), file] as const),
  ]);
  const project = projectOf(tree);
  const [most = []] = [...groupBy(rooted, ({ root }) => root).values()].sort((a, b) => b.length - a.length);
  const usual = [...most.slice(0, 1), ...packageRoots(tree, project)];
  const directories = new Map<string, string[]>();

  /** One spelling for each folder's directory: as it is stored, even flat or in other letter case, or as first asked for. */
  function directoryOf(place: Place): string[] {
    const folder = foldersAround(place).at(-1);
    if (!folder) return [];
    return memo(directories, keyFor(folder), () => {
      const stored = known.get(keyFor(folder));
      return stored && isAt(folderPath(stored), place.folders)
        ? folderPath(stored)
        : [...directoryOf(folder), folder.name];
    });
  }

  return (place, codec, formerAddresses) => {
    const earlier = byKey.get(keyFor(place)) ?? [];
    const replaced = earlier.filter((file) => isAt(folderPath(file), folderPath(place)));
    const renamed = formerAddresses.map(keyOf).filter((key) => key !== keyFor(place));
    const left = [
      ...earlier.filter((file) => !replaced.includes(file)),
      ...renamed.flatMap((key) => byKey.get(key) ?? []),
    ];
    if (replaced.length > 0) return { files: replaced, replaced, left };
    if (files.length > 0 && rooted.length === 0) {
      const message = `${placeAddress(place)} needs a new file, and the files in ${tree.shown} are in no reports or dashboards directory below it. Give --dx the directory that holds those, or an empty one. Nothing was written.`;
      throw new SfplanError('usage', message);
    }
    const near = [place, ...left, ...foldersAround(place).reverse()].flatMap((one) => known.get(keyFor(one)) ?? []);
    const folders = directoryOf(place);
    const fileIn = ({ root, isOlder }: Root): DxFile => {
      const stored = { ...place, folders, root, isOlder };
      return { ...stored, path: pathOf(stored, codec, stored) };
    };
    const roots = [...near, ...usual];
    const isIgnored = (root: Root): boolean => project?.isIgnored(join(tree.dir, fileIn(root).path)) ?? false;
    const first = fileIn(roots[0] as Root);
    if (isIgnored(roots[0] as Root) && existsSync(join(tree.dir, first.path))) return undefined;
    const root = roots.find((one) => !isIgnored(one));
    if (root) return { files: [fileIn(root)], replaced, left };
    const message = `${placeAddress(place)} belongs here, but ${FORCEIGNORE} would keep this file out of a deploy. Change ${FORCEIGNORE}, or the item's folder. Nothing was written.`;
    throw fileProblem('forceignored', shownIn(tree, first.path), message);
  };
}
