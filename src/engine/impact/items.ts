// The reports and dashboards that a branch deleted or renamed.
import { addressOf, keyOf, kindNameOf, nameOf, refOf } from '../../core/address.js';
import { apiName } from '../../dx/pages.js';
import type { Declared } from './before.js';
import type { Sought } from './causes.js';

/** For comparing: a page or a widget may put a folder, or the project's namespace, before a name. */
export function itemKey(address: string, namespace: string | undefined): string {
  const { type, name } = refOf(address);
  return keyOf(addressOf(type, apiName(name, namespace)));
}

/** A regular expression's source, which each file that names the item matches. */
export const itemMention = (key: string): string => nameOf(key).replace(/\W/g, '.');

export const isShowable = (address: string): boolean => ['report', 'dashboard'].includes(kindNameOf(address));

/**
 * `present` are the keys of all that the repository still declares, in XML or in a manifest. One of `added` with the
 * label of a deleted item is that item, renamed.
 */
export function itemCauses(before: Declared[], present: Set<string>, added: Declared[], namespace?: string): Sought[] {
  const old = new Map(before.map((item) => [itemKey(item.address, namespace), item]));
  const gone = [...old].filter(([key]) => isShowable(key) && !present.has(key));
  return gone.map(([key, { address, label, file }]) => {
    const kind = kindNameOf(key) as 'report' | 'dashboard';
    const to = added.find(
      (other) =>
        label &&
        other.label === label &&
        kindNameOf(other.address) === kind &&
        !old.has(itemKey(other.address, namespace)),
    )?.address;
    return {
      cause: { name: address, kind, change: to ? 'renamed' : 'deleted', to, file },
      mention: itemMention(key),
      usedIn: ({ holds, names }) =>
        holds === 'item' && names.some((name) => itemKey(name, namespace) === key) ? 'exact' : undefined,
    };
  });
}
