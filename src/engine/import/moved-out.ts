// People move a report out of a folder before they share that folder. The share must not arrive without the move.
import { isFolder, keyOf, refAddress } from '../../core/address.js';
import { caution, type Diagnostic, throwOnErrors } from '../../core/diagnostics.js';
import { accessRank, sharesOf } from '../../core/shares.js';
import type { Outcome } from '../merge/merge-all.js';
import { among } from '../plan/intent.js';
import { linksOf } from '../plan/links.js';
import type { Matched } from '../plan/match.js';
import type { Gone } from './gone.js';
import type { Picked } from './select.js';

/** A report or dashboard that its manifest puts under the root folder `root`, where the source no longer has it. */
export type MovedOut = { address: string; root: string; advice: string };

export function movedOut(matched: Matched, { declared, conflicts }: Outcome, gone: Gone[], source: string): MovedOut[] {
  // The source may have deleted a subfolder too, and then only its manifest knows the parent.
  const instances = new Map([...matched.instances].map(([key, one]) => [key, { ...one, desired: one.resource?.spec }]));
  const rootOf = linksOf({ ...matched, instances }).root;
  const [isGone, hasConflict] = [among(gone), among(conflicts)];
  return [...instances].flatMap(([key, { address, kind, resource, row }]) => {
    const isSettled = declared.has(key) && !hasConflict(address);
    const root = resource && !isSettled && rootOf(address, declared.get(key) ?? resource.spec);
    if (!root || isFolder(kind.name)) return [];
    if (isGone(address))
      return {
        address,
        root,
        advice: `is gone from ${source}. Promote with --prune, or remove its manifest. To keep it there, write the share into the folder's manifest and apply that`,
      };
    const advice = `${source} has moved out. Take that move too, with --${kind.name} ${row?.name}`;
    return row && rootOf(address, undefined) !== root ? { address, root, advice } : [];
  });
}

/** A selection goes by where the source has things, so it misses an item that has left a selected folder. */
export function leftBehindNotices(
  { instances }: Matched,
  picked: Picked[],
  { bases }: Outcome,
  source: string,
): Diagnostic[] {
  const isPicked = among(picked.flatMap(({ address }) => address ?? []));
  return [...instances].flatMap(([key, { address, kind, resource, row }]) => {
    const holder = resource && kind.place(resource.spec).holder;
    const folder = holder && isFolder(holder.type) ? refAddress(holder) : undefined;
    if (!row || !folder || !isPicked(folder) || isPicked(address) || bases.has(key)) return [];
    const flag = isFolder(kind.name) ? 'folder' : kind.name;
    const message = `In ${source}, ${address} is not in ${folder}, where its manifest keeps it. To take that move, add --${flag} ${row.name}.`;
    return caution('moved-out', message, address);
  });
}

/** The folders whose manifests the merge gives a new share, or a wider one. */
export function widenedFolders({ instances }: Matched, { declared, bases }: Outcome): string[] {
  return [...bases].flatMap(([key, { address }]) => {
    const before = sharesOf(instances.get(key)?.resource?.spec);
    const isWider = Object.entries(sharesOf(declared.get(key))).some(
      ([to, access]) => accessRank(access) > accessRank(before[to]),
    );
    return isWider ? address : [];
  });
}

/** Throws if one of the `opened` folders would still hold one of these items. */
export function requireMovedFirst(items: MovedOut[], opened: string[]): void {
  throwOnErrors(
    opened.flatMap((folder) =>
      items
        .filter(({ root }) => root === keyOf(folder))
        .map(({ address, advice }) => ({
          severity: 'error',
          code: 'opens-early',
          address,
          message: `${folder} stays closed: a new share would give access to ${address}, which ${advice}.`,
        })),
    ),
  );
}
