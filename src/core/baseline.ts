// The state that drift is measured from, and whose the difference from it is.
import { sameId } from './address.js';
import { type ChangedBy, isEdit, isSubstitution } from './decide.js';
import { diff, editsAtRisk } from './diff.js';
import type { Row, Rules } from './kind.js';
import { type Entry, stampOf } from './ledger.js';
import type { Spec } from './plan.js';
import { withoutShares } from './shares.js';
import { apiOf, sameWriter } from './via.js';

/** All that is known of one managed resource. The specs have references by name, and are spelled as the manifest is. */
export type Evidence = {
  entry: Entry;
  row: Row;
  live: Spec;
  /** The entry's `saved`. A create whose run died has none. */
  saved?: Spec;
  /** A write that may have landed. `held` is `live` as read through the API that the write went by. */
  deadRun?: { intended: Spec; held: Spec; deployer: string };
  callerId: string;
};

export type Baseline = { base: Spec; changedBy: ChangedBy };

/** The last apply's state, in the terms of the API that reads the resource now. */
function lastApplied({ entry, row, live, saved }: Evidence): Spec | undefined {
  if (!saved || sameWriter(saved, live)) return saved;
  // The two APIs show different parts of one definition, so only a new stamp makes a difference somebody's edit.
  return entry.stamp === stampOf(row) ? live : { ...saved, via: live.via };
}

/** Whether anybody has saved it since the entry was made. Without a stamp, only another user's name says so. */
function wasSaved({ entry, row, callerId }: Evidence): boolean {
  if (entry.state === 'resaved') return true;
  return entry.stamp
    ? !entry.stamp.startsWith(`${row.modifiedAt} ${row.modifiedBy}`)
    : !sameId(row.modifiedBy, callerId);
}

/** The dead run's user may also have edited the resource by hand since, so only what the run meant to write is its work. */
function afterDeadRun(
  kind: Rules,
  live: Spec,
  before: Spec | undefined,
  { intended, held, deployer }: NonNullable<Evidence['deadRun']>,
): Baseline {
  const distance = (from: Spec, to: Spec): number => diff(withoutShares(from), withoutShares(to), kind.shape).length;
  if (before && distance(before, live) === 0) return { base: live, changedBy: 'nobody' };
  const start = before && sameWriter(held, live) ? withoutShares(before) : intended;
  const edits = editsAtRisk(start, held, intended, kind.shape);
  if (edits.every((field) => !isEdit(field) || isSubstitution(kind, field, deployer)))
    return { base: live, changedBy: 'a dead run' };
  const neverLanded = before && distance(before, live) <= distance(intended, held);
  return { base: neverLanded ? before : { ...intended, via: live.via }, changedBy: 'the org' };
}

/** A folder's shares are not part of this: each has a baseline of its own. */
export function baseline(kind: Rules, evidence: Evidence): Baseline {
  const { live, deadRun } = evidence;
  const before = lastApplied(evidence);
  if (deadRun) return afterDeadRun(kind, live, before, deadRun);
  const base = before ?? live;
  if (diff(withoutShares(base), withoutShares(live), kind.shape).some(isEdit)) return { base, changedBy: 'the org' };
  const isHidden = kind.stamped && apiOf(kind.name, live).hidesEdits && wasSaved(evidence);
  return { base, changedBy: isHidden ? 'a hidden save' : 'nobody' };
}
