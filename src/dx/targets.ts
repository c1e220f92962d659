// Where each exported item goes in a directory that may hold a project already.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { keyOf } from '../core/address.js';
import { SfplanError } from '../core/diagnostics.js';
import { groupBy } from '../core/lists.js';
import type { XmlCodec } from '../xml/codec.js';
import { foldersAround, isAt, placeAddress } from './folders.js';
import { DX_DEFAULT, type DxFile, type Place, pathOf, type Root } from './layout.js';
import type { Tree } from './tree.js';

/** `replaced` and `left` are the files that the item had already, in its place and out of it: in another folder, or under a former name. */
export type Target = { paths: string[]; replaced: DxFile[]; left: DxFile[] };

const hasRoot = (file: DxFile): file is DxFile & Root => file.root !== undefined;

/** Where most of the files are, or else where a package directory keeps its metadata. */
function usualRoot({ dir }: Tree, rooted: Root[]): Root {
  const [most] = [...groupBy(rooted, ({ root }) => root).values()].sort((a, b) => b.length - a.length);
  const root = [DX_DEFAULT, `force-app/${DX_DEFAULT}`].find((path) => existsSync(join(dir, path))) ?? '';
  return most?.[0] ?? { root, isOlder: false };
}

/** An item keeps its file while that is in the right folder. A new file goes beside the item's old one, or its folder's. */
export function targetsIn(
  tree: Tree,
  files: DxFile[],
): (place: Place, codec: XmlCodec, formerAddresses: string[]) => Target {
  const keyFor = (place: Place): string => keyOf(placeAddress(place));
  const byKey = groupBy(files, keyFor);
  const rooted = files.filter(hasRoot);
  const roots = new Map<string, Root>([
    ...rooted.flatMap((file) => foldersAround(file).map((folder) => [keyFor(folder), file] as const)),
    ...rooted.map((file) => [keyFor(file), file] as const),
  ]);
  const usual = usualRoot(tree, rooted);
  return (place, codec, formerAddresses) => {
    const earlier = byKey.get(keyFor(place)) ?? [];
    const replaced = earlier.filter(({ folders }) => isAt(folders, place.folders));
    const renamed = formerAddresses.map(keyOf).filter((key) => key !== keyFor(place));
    const left = [
      ...earlier.filter((file) => !replaced.includes(file)),
      ...renamed.flatMap((key) => byKey.get(key) ?? []),
    ];
    if (replaced.length > 0) return { paths: replaced.map(({ path }) => path), replaced, left };
    if (files.length > 0 && rooted.length === 0) {
      const message = `${placeAddress(place)} needs a new file, and the files in ${tree.shown} are in no reports or dashboards directory below it. Give --dx the directory that holds those, or an empty one. Nothing was written.`;
      throw new SfplanError('usage', message);
    }
    const root = [place, ...left, ...foldersAround(place).reverse()]
      .map((near) => roots.get(keyFor(near)))
      .find(Boolean);
    return { paths: [pathOf(place, codec, root ?? usual)], replaced, left };
  };
}
