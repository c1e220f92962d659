// Which folder is inside which.
import { addressOf, isFolder, type KindName, keyOf, kindNameOf, nameOf, refAddress } from '../core/address.js';
import { memo } from '../core/lists.js';
import type { Resource } from '../core/plan.js';
import { kindOf } from '../kinds/index.js';
import type { Place } from './layout.js';

export const folderKindOf = (kind: KindName): KindName => (isFolder(kind) ? kind : (`${kind}-folder` as KindName));

export const placeAddress = ({ kind, name }: Place): string => addressOf(kind, name);

/** The folders that a path names, outermost first. */
export const foldersAround = ({ kind, folders }: Place): Place[] =>
  folders.map((name, i) => ({ kind: folderKindOf(kind), name, folders: folders.slice(0, i) }));

/** A retrieve by a subfolder's name alone comes back without the folders above it. */
export function isAt(written: string[], wanted: string[]): boolean {
  const [short, long] = [written, wanted].map((folders) => keyOf(`/${folders.join('/')}`)) as [string, string];
  return long.endsWith(short);
}

/** Gives a resource's place by following the parents that are declared. Manifests hold no cycle. */
export function placesOf(resources: Pick<Resource, 'address' | 'spec'>[]): (address: string) => Place | undefined {
  const declared = new Map(resources.map((resource) => [keyOf(resource.address), resource]));
  const places = new Map<string, Place | undefined>();
  const placeOf = (wanted: string): Place | undefined =>
    memo(places, keyOf(wanted), () => {
      const { address, spec } = declared.get(keyOf(wanted)) ?? {};
      if (!address || !spec) return undefined;
      const { holder } = kindOf(address).place(spec);
      const folder =
        holder && isFolder(holder.type) ? (placeOf(refAddress(holder)) ?? { ...holder, folders: [] }) : null;
      const folders = folder ? [...folder.folders, folder.name] : [];
      return { kind: kindNameOf(address) as KindName, name: nameOf(address), folders };
    });
  return placeOf;
}
