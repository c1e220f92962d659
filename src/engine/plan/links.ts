// How resources hang together: what refers to what, and which root folder each sits under.

import type { Audiences } from '../../core/access.js';
import {
  addressOf,
  declarerOf,
  idRef,
  isFolder,
  isIdRef,
  isShare,
  keyOf,
  kindNameOf,
  nameOf,
  PUBLIC_FOLDER,
  recipientOf,
  refOf,
} from '../../core/address.js';
import { upFrom } from '../../core/directory.js';
import { asText } from '../../core/json.js';
import { groupBy, unique } from '../../core/lists.js';
import type { Links } from '../../core/order.js';
import type { Change, Spec } from '../../core/plan.js';
import { type Shares, sharesOf } from '../../core/shares.js';
import { KINDS, kindOf, usedBy } from '../../kinds/index.js';
import { orRefused } from '../../salesforce/errors.js';
import { sharesById, withNames } from './live.js';
import type { Matched } from './match.js';

/** More levels than folders ever have, so that a kind outranks any depth. */
const DEEPEST = 100;

function listedFolder({ orgIndex: { directory } }: Matched, address: string): string | undefined {
  const { folderKind } = kindOf(address);
  const holderId = directory.row(directory.idOf(refOf(address)) ?? '')?.holderId;
  return folderKind && holderId && directory.spell(folderKind, idRef(holderId));
}

/** The addresses of the folders around a resource, innermost first. A folder is around itself. With no spec, the listing says. */
function foldersAround(matched: Matched, address: string, spec: Spec | undefined): string[] {
  const { instances, orgIndex } = matched;
  const { directory } = orgIndex;
  const { name: kind, folderKind: type, place } = kindOf(address);
  if (!type) return [];
  const parentOf = (name: string): string | undefined => {
    const row = directory.row(directory.idOf({ type, name }) ?? '');
    return row
      ? row.holderId && directory.spell(type, idRef(row.holderId))
      : asText(instances.get(keyOf(addressOf(type, name)))?.desired?.parent);
  };
  const holder = spec ? place(spec).holder?.name : listedFolder(matched, address);
  return upFrom(isFolder(kind) ? nameOf(address) : holder, parentOf).map((name) => addressOf(type, name));
}

export function linksOf(matched: Matched): Links {
  return {
    caller: matched.orgIndex.org.user.username,
    refs: usedBy,
    onlyShrinks: ({ address, before, after }) =>
      !isShare(address) && !!before && !!after && kindOf(address).onlyShrinks?.(before, after) === true,
    interim: ({ address, before, after }) =>
      before && after && !isShare(address) ? kindOf(address).interim?.(before, after) : undefined,
    root: (address, spec) => foldersAround(matched, address, spec).map(keyOf).at(-1),
    rank: (address, spec) =>
      KINDS.indexOf(kindOf(address)) * DEEPEST +
      (isFolder(kindNameOf(address)) ? foldersAround(matched, address, spec).length : 0),
  };
}

/** Reads the shares of the root folders that resources arrive in or leave. */
export async function audiencesOf(matched: Matched, changes: Change[]): Promise<Audiences> {
  const { orgIndex, instances } = matched;
  const rootOf = (address: string, spec: Spec | undefined): string =>
    foldersAround(matched, address, spec).at(-1) ?? '';
  const moving = changes.filter(({ before, after }) => after?.folder && after.folder !== before?.folder);
  const roots = unique(
    moving.flatMap(({ address, before, after }) => [rootOf(address, before), rootOf(address, after)]),
  ).filter(Boolean);

  async function sharesNow(root: string): Promise<Shares | undefined> {
    const [kind, name] = [kindOf(root), nameOf(root)];
    const id = orgIndex.directory.idOf({ type: kind.name, name });
    const known = instances.get(keyOf(root))?.live;
    if (name === PUBLIC_FOLDER) return { organization: 'view' };
    if (known?.shares || id === undefined || isIdRef(name)) return sharesOf(known);
    const shares = await sharesById(orgIndex.org, id).catch(orRefused);
    return shares && sharesOf(await withNames(orgIndex, kind, { shares }));
  }

  const now = new Map(await Promise.all(roots.map(async (root) => [root, await sharesNow(root)] as const)));
  const shareChanges = groupBy(
    changes.filter(({ address }) => isShare(address)),
    ({ address }) => keyOf(declarerOf(address)),
  );
  return {
    caller: orgIndex.org.user.username,
    kindOf,
    folderOf: (address) => listedFolder(matched, address),
    of(address, spec, when) {
      const root = rootOf(address, spec);
      const shares = now.get(root);
      const planned = when === 'after' ? (shareChanges.get(keyOf(root)) ?? []) : [];
      return (
        shares &&
        ({
          ...shares,
          ...Object.fromEntries(planned.map((change) => [recipientOf(change.address), change.after?.access])),
        } as Shares)
      );
    },
  };
}
