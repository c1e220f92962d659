// From taking the lock to the first write: whether the plan that was made without it can be trusted.

import { equal } from '../../core/json.js';
import type { Row } from '../../core/kind.js';
import { stampOf } from '../../core/ledger.js';
import type { Plan } from '../../core/plan.js';
import type { Lock } from '../../ledger/lock.js';
import type { JobControl } from '../../transport/transport.js';
import { type Listing, listKinds, listOrg } from '../plan/listing.js';
import type { OrgIndex } from '../plan/live.js';
import type { Session } from '../session.js';

export type Watch = Pick<JobControl, 'stopReason' | 'progress'>;

export const watchOver = ({ emit }: Session, lock: Lock, signal: AbortSignal | undefined): Watch => ({
  stopReason: async () =>
    signal?.aborted ? 'The apply was interrupted.' : (await lock.isHeld()) ? undefined : 'The lock was lost.',
  progress: (message) => emit({ type: 'notice', message }),
});

const versionsOf = (rows: Map<string, Row[]>): string[] =>
  [...rows.values()].flatMap((listed) => listed.map((row) => `${row.id} ${row.name} ${stampOf(row)}`)).sort();

export async function stillStands({ org }: Session, { file, rows }: Listing, plan: Plan): Promise<boolean> {
  // A run with writes pending may have been at work while the org was listed, and died without saving.
  if (file.ledger.pending.length + file.ledger.jobs.length > 0) return false;
  // An update or a delete looks at its resource just before writing. A create relies on the listing.
  const [isStale, now] = await Promise.all([file.isStale(), plan.summary.create > 0 && listKinds(org)]);
  return !isStale && (!now || equal(versionsOf(rows), versionsOf(now)));
}

/** A dead run's job could land at any moment, so the org is listed only once that has ended. */
export async function listUnderLock(session: Session, { transports }: OrgIndex, watch: Watch): Promise<Listing> {
  const listing = await listOrg(session);
  const { jobs } = listing.file.ledger;
  if (jobs.length === 0) return listing;
  for (const id of jobs) for (const transport of Object.values(transports)) await transport.resume?.(id, watch);
  return { ...listing, rows: await listKinds(session.org) };
}
