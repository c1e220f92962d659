// It is not known whether a deploy keeps the subscriptions to a report, so the project's own are looked for afterwards.
import { idOf, keyOf, sameId } from '../../core/address.js';
import type { Entry } from '../../core/ledger.js';
import { kindOf } from '../../kinds/index.js';
import { writerOf } from '../plan/live.js';
import type { Planned } from '../plan.js';
import type { Outcome } from './context.js';

/** The entries of the caller's subscriptions that were to something which this run deployed, and are gone now. */
export async function endedSubscriptions(
  { file, instances, orgIndex: { org } }: Planned,
  outcomes: Outcome[],
): Promise<Entry[]> {
  const deployed = outcomes.flatMap(({ result, hasWritten }) => {
    const instance = instances.get(keyOf(result.address));
    const isDeploy = hasWritten && result.action === 'update' && instance && writerOf(instance) === 'metadata';
    return (isDeploy && instance.row?.id) || [];
  });
  const ended: Entry[] = [];
  for (const entry of deployed.length > 0 ? file.ledger.entries.values() : []) {
    const { address, id, owner, saved } = entry;
    if (owner !== org.user.username || !saved) continue;
    const kind = kindOf(address);
    const subject = idOf(kind.place(saved).holder?.name ?? '');
    if (!deployed.some((other) => sameId(other, subject))) continue;
    if (!(await kind.list(org, [saved])).some((row) => sameId(row.id, id))) ended.push(entry);
  }
  return ended;
}
