// Shares that a promotion leaves as the files have them.
import { equal, keysOf, omit } from '../../core/json.js';
import { only, type Sides } from '../../core/merge.js';
import type { Spec } from '../../core/plan.js';
import { sharesOf } from '../../core/shares.js';
import type { Incoming } from './source.js';

export type ShareOptions = {
  /** Shares stay as the files have them, and new folders declare none. */
  noShares?: boolean;
  /** Whether a share that the source lacks stays in the manifest. `wasDropped`: the source had it earlier. */
  keepsShare?(folder: Incoming, recipient: string, wasDropped: boolean): boolean;
};

/**
 * Takes the changes that are not wanted out of `sides`. The next base must not count them as taken, so `inBase` amends
 * its shares. `hasBase` is false where ours only stands in for the base.
 */
export function withholdShares(
  item: Incoming,
  sides: Sides,
  hasBase: boolean,
  { noShares, keepsShare }: ShareOptions,
): { dropped: string[]; inBase(untaken: Spec): Spec } {
  const { base, ours, theirs } = sides;
  const [was, now] = [base.shares, theirs.shares];
  if (noShares) {
    base.shares = theirs.shares = ours.shares;
    return { dropped: [], inBase: () => (equal(was, now) ? {} : { shares: hasBase ? was : undefined }) };
  }
  const hadIt = (recipient: string): boolean => hasBase && recipient in sharesOf(base);
  const kept = keysOf(sharesOf(ours)).filter(
    (recipient) => now && !sharesOf(theirs)[recipient] && keepsShare?.(item, recipient, hadIt(recipient)),
  );
  const dropped = kept.filter(hadIt);
  const held = only(sharesOf(base), dropped);
  if (dropped.length > 0) theirs.shares = { ...sharesOf(theirs), ...held };
  else if (kept.length > 0) base.shares = omit(sharesOf(base), kept);
  return {
    dropped,
    inBase: (untaken) => (dropped.length > 0 ? { shares: { ...sharesOf({ ...item.held, ...untaken }), ...held } } : {}),
  };
}
