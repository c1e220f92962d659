// The reports and dashboards that a branch deleted or renamed.
import { join } from 'node:path';
import { addressOf, keyOf, kindNameOf, nameOf, refOf } from '../../core/address.js';
import { apiName } from '../../dx/pages.js';
import { listXml, openXml } from '../../dx/slot-files.js';
import type { Opened } from '../../kinds/slots/slot.js';
import { type Before, type Declared, declaredIn, EVERYTHING } from './before.js';
import type { Sought } from './causes.js';
import { anyOf, type Repository } from './repository.js';

/** For comparing: a page or a widget may put a folder, or the project's namespace, before a name. */
export function itemKey(address: string, namespace: string | undefined): string {
  const { type, name } = refOf(address);
  return keyOf(addressOf(type, apiName(name, namespace)));
}

/** A regular expression's source, which each file that names the item matches. */
export const itemMention = (key: string): string => nameOf(key).replace(/\W/g, '.');

export const isShowable = (address: string): boolean => ['report', 'dashboard'].includes(kindNameOf(address));

/** `isNew` says whether the branch added or changed a file. A new item with a deleted one's label is that item, renamed. */
export async function itemCauses(
  { inXml, inManifests }: Before,
  { whole, namespace }: Repository,
  openManifests: (mention: RegExp) => Opened,
  isNew: (file: string) => boolean,
): Promise<Sought[]> {
  const key = ({ address }: { address: string }): string => itemKey(address, namespace);
  const byKey = (items: Declared[]): Map<string, Declared> =>
    new Map(items.filter(({ address }) => isShowable(address)).map((item) => [key(item), item]));
  const [old, oldFiles, oldManifests] = [byKey([...inManifests, ...inXml]), byKey(inXml), byKey(inManifests)];
  if (old.size === 0) return [];
  const files = (await listXml(whole)).files.filter(({ address }) => isShowable(address));
  const manifests = declaredIn(openManifests(anyOf([...old.keys()].map(itemMention))));

  // A manifest stands in for a deleted file if the branch wrote it, or if the project keeps no XML any more. Otherwise
  // it is only waiting for `import --dx --prune`.
  const standsIn = (item: Declared): boolean =>
    !oldFiles.has(key(item)) || files.length === 0 || (isNew(item.file) && !oldManifests.has(key(item)));
  const present = new Set([...files, ...manifests.filter(standsIn)].map(key));
  const newFiles = files.filter((file) => !old.has(key(file)) && isNew(join(whole.dir, file.path)));
  const newManifests = manifests.filter((item) => !old.has(key(item)) && isNew(item.file));
  const added = [...declaredIn(openXml(whole, newFiles, EVERYTHING)), ...newManifests];

  return [...old]
    .filter(([gone]) => !present.has(gone))
    .map(([gone, { address, label, file }]) => {
      const kind = kindNameOf(gone) as 'report' | 'dashboard';
      const to = added.find((other) => label && other.label === label && kindNameOf(other.address) === kind)?.address;
      return {
        cause: { name: address, kind, change: to ? 'renamed' : 'deleted', to, file },
        mention: itemMention(gone),
        usedIn: ({ holds, names }) =>
          holds === 'item' && names.some((name) => itemKey(name, namespace) === gone) ? 'exact' : undefined,
      };
    });
}
