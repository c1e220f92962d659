// This run as a source: of the values that it changes, and beside those that it agrees with.
import { keyOf } from '../../core/address.js';
import type { Entry, Ledger, Run } from '../../core/ledger.js';
import type { Source } from '../../core/seen.js';
import { ciCheckout } from '../../git/ci.js';
import { kindOf } from '../../kinds/index.js';
import { idOfSource, sourcesAfter, withWitness } from '../../ledger/sources.js';
import type { Planned } from '../plan.js';
import type { Session } from '../session.js';

export type Origin = Pick<Run, 'by' | 'at' | 'commit' | 'uncommitted' | 'branch' | 'source'>;

/** Adds the run to the ledger's sources, if its plan was made in a repository. */
export async function addSource(session: Session, { plan, file, undoes }: Planned): Promise<Origin> {
  const { org, host } = session;
  const who = { by: org.user.username, at: new Date(org.client.now()).toISOString().replace(/\.\d+/, '') };
  if (!plan.checkout) return { ...who, commit: ciCheckout(host).commit };
  const { agreements: _, ...standing } = plan.checkout;
  const { commit, uncommitted, branch } = standing;
  // A working copy has no id before its first apply.
  const here = await session.checkout();
  const isMadeHere = here !== undefined && here.standing.commit === commit && here.standing.branch === branch;
  const workingCopy = standing.workingCopy ?? (isMadeHere ? here.identify() : undefined);
  const source: Source = { ...standing, ...who, workingCopy, rollback: undoes !== undefined || undefined };
  file.ledger.sources.set(idOfSource(source), source);
  return { ...who, commit, uncommitted, branch, source: idOfSource(source) };
}

export const withSources = (before: Entry | undefined, after: Entry, { source }: Origin): Entry => ({
  ...after,
  sources: sourcesAfter(kindOf(after.address).shape, before, after, source ? [source] : []),
});

/** A saved plan's agreements may be old, so each counts only while its value has the same last change. */
export function addWitness({ entries, deleted, sources }: Ledger, { plan }: Planned, { source }: Origin): void {
  for (const { address, value, change } of plan.checkout?.agreements ?? []) {
    const entry = entries.get(keyOf(address));
    const ids = entry ? entry.sources?.[value] : deleted.get(keyOf(address));
    if (!source || ids?.[0] !== change) continue;
    const witnessed = withWitness(ids, source, sources);
    if (entry) entries.set(keyOf(address), { ...entry, sources: { ...entry.sources, [value]: witnessed } });
    else deleted.set(keyOf(address), witnessed);
  }
}
