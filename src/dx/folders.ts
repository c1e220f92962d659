// Which folder is inside which.
import { addressOf, isFolder, type KindName, keyOf, kindNameOf, nameOf, refAddress } from '../core/address.js';
import { upFrom } from '../core/directory.js';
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

/** Gives a resource's place by following the parents that are declared. */
export function placesOf(resources: Pick<Resource, 'address' | 'spec'>[]): (address: string) => Place | undefined {
  const declared = new Map(resources.map((resource) => [keyOf(resource.address), resource]));
  function holderOf(address: string): string | undefined {
    const spec = declared.get(keyOf(address))?.spec;
    const holder = spec && kindOf(address).place(spec).holder;
    return holder && isFolder(holder.type) ? refAddress(holder) : undefined;
  }
  return (wanted) => {
    if (!declared.has(keyOf(wanted))) return undefined;
    const [name = '', ...around] = upFrom(wanted, holderOf, keyOf).map((at) =>
      nameOf(declared.get(keyOf(at))?.address ?? at),
    );
    return { kind: kindNameOf(keyOf(wanted)) as KindName, name, folders: around.reverse() };
  };
}
