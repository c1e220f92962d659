// Access narrows first and widens last. Deletes go in reverse order, once everything that can precede them is done.
import { declarerOf, isShare, keyOf, recipientOf } from './address.js';
import { byAddress, groupBy } from './lists.js';
import type { Change, Spec } from './plan.js';
import { narrows } from './shares.js';

export type Step = {
  change: Change;
  /** It starts when these are done, and is skipped if one of them was not. */
  needs: Step[];
  /** Steps of one rank never need each other, so they can share a batch. */
  rank?: number;
  /** A delete, or an update that only takes away. It waits for every other write, and is skipped after any failure. */
  isDestructive?: boolean;
  /** The first of a change's two steps writes this spec. */
  interim?: Spec;
  /** The second has the first here. */
  first?: Step;
};

export type Links = {
  /** Address keys of what a spec refers to. */
  refs(address: string, spec: Spec | undefined): string[];
  /** Address key of the root folder whose shares decide who sees a resource with this spec, or without one, where it is now. */
  root(address: string, spec: Spec | undefined): string | undefined;
  /** Greater than the rank of anything that the resource can refer to. */
  rank(address: string, spec: Spec | undefined): number;
  onlyShrinks(change: Change): boolean;
  interim(change: Change): Spec | undefined;
  caller: string;
};

/** Deleting a resource, as against removing a share. */
export const isRemoval = ({ address, action }: Change): boolean => action === 'delete' && !isShare(address);

/** Splits each write that takes something away, if the plan changes or deletes anything that could be using it. */
function secondSteps(writes: Step[], changes: Change[], links: Links): Step[] {
  const mayUse = ({ address, before }: Change, { rank = 0 }: Step): boolean =>
    !!before && !isShare(address) && links.rank(address, before) > rank;
  return writes.flatMap((first) => {
    const interim = links.interim(first.change);
    if (!interim || !changes.some((change) => mayUse(change, first))) return [];
    first.interim = interim;
    return { change: first.change, needs: [first], first };
  });
}

export function order(changes: Change[], links: Links): Step[] {
  const steps = [...changes].sort(byAddress).map((change): Step => ({ change, needs: [] }));
  const where = (test: (change: Change) => boolean): Step[] => steps.filter(({ change }) => test(change));
  const ranked = (list: Step[], direction: 1 | -1): Step[] =>
    list
      .map((step) => ({ ...step, rank: links.rank(step.change.address, step.change.after ?? step.change.before) }))
      .sort((a, b) => direction * (a.rank - b.rank));
  const folderOf = ({ change }: Step): string => keyOf(declarerOf(change.address));
  // The deployer gives up its own access last, as it may need it for the rest.
  const isOwn = (change: Change): boolean => recipientOf(change.address) === `user:${links.caller}`;

  const isDestructive = (change: Change): boolean => isRemoval(change) || links.onlyShrinks(change);

  const narrowing = where((change) => isShare(change.address) && narrows(change) && !isOwn(change));
  const writes = ranked(
    where((change) => !isShare(change.address) && !isDestructive(change)),
    1,
  );
  const grants = where((change) => isShare(change.address) && !narrows(change));
  const leaving = where((change) => isShare(change.address) && narrows(change) && isOwn(change));
  const removals = ranked([...where(isDestructive), ...secondSteps(writes, changes, links)], -1).map((step) => ({
    ...step,
    isDestructive: true,
  }));

  const [narrowingIn, grantsIn] = [groupBy(narrowing, folderOf), groupBy(grants, folderOf)];
  const [writeOf, removalOf] = [groupBy(writes, folderOf), groupBy(removals, folderOf)];
  const writesIn = new Map<string | undefined, Step[]>();
  for (const step of writes) {
    const { address, before, after } = step.change;
    const root = links.root(address, after);
    step.needs = [
      ...links.refs(address, after).flatMap((key) => writeOf.get(key) ?? []),
      ...(root === keyOf(address) ? [] : (narrowingIn.get(root ?? '') ?? [])),
    ];
    // What is leaving a folder must be out before the folder is opened to others.
    for (const key of new Set([root, links.root(address, before)])) {
      if (!writesIn.has(key)) writesIn.set(key, []);
      writesIn.get(key)?.push(step);
    }
  }
  for (const step of removals) {
    for (const key of links.refs(step.change.address, step.change.before)) removalOf.get(key)?.[0]?.needs.push(step);
  }
  const removalsIn = groupBy(removals, ({ change }) => links.root(change.address, change.before) ?? '');
  const stepsIn = (step: Step, ...indexes: Map<string | undefined, Step[]>[]): Step[] =>
    indexes.flatMap((index) => index.get(folderOf(step)) ?? []);
  for (const step of grants) step.needs = stepsIn(step, writesIn, removalsIn);
  for (const step of leaving) step.needs = stepsIn(step, writesIn, removalsIn, narrowingIn, grantsIn);

  const last = [...grants, ...leaving];
  const waitsForRemovals = (step: Step): boolean => removalsIn.has(folderOf(step));
  return [
    ...narrowing,
    ...writes,
    ...last.filter((step) => !waitsForRemovals(step)),
    ...removals,
    ...last.filter(waitsForRemovals),
  ];
}
