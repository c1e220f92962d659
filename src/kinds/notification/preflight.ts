import { keyOf, sameId } from '../../core/address.js';
import { error, warning } from '../../core/diagnostics.js';
import { groupBy } from '../../core/lists.js';
import { isRemoval } from '../../core/order.js';
import type { Resource } from '../../core/plan.js';
import { inWords } from '../../core/words.js';
import { orRefused } from '../../salesforce/errors.js';
import type { Noted, PlanView } from '../kind.js';
import { checkLostAccess } from './lost-access.js';
import { remainingQuota, sourceOf } from './rest.js';

export function* checkTogether(resources: Resource[]): Generator<Noted> {
  const subscriptions = resources.filter(({ spec }) => spec.report);
  for (const [first, ...rest] of groupBy(subscriptions, ({ spec, owner }) =>
    keyOf(`${spec.report} ${owner}`),
  ).values()) {
    const message = `A user has one subscription to a report, and ${first?.address} is on this one. Merge the two, or give them different owners.`;
    for (const { address } of rest) yield { ...error('duplicate-subscription', ['report'], message), address };
  }
}

async function checkSubscriptionQuota({ org, changes }: PlanView): Promise<Noted[]> {
  const creates = changes.filter(({ address, action }) => action === 'create' && address.startsWith('notification/'));
  const noted: Noted[] = [];
  for (const [source, group] of groupBy(creates, ({ after }) => sourceOf(after ?? {}))) {
    const { max, remaining = group.length } = (await remainingQuota(org, source).catch(orRefused)) ?? {};
    const message = `${org.user.username} has room for ${remaining} more of these subscriptions (the limit is ${max}), and this plan creates ${group.length}. Deletes run last, so remove some in an apply of their own, or give these another owner.`;
    for (const { address } of group.slice(Math.max(0, remaining)))
      noted.push({ ...error('subscription-quota', ['name'], message), address, cause: source });
  }
  return noted;
}

/** A user has one subscription to a report, and steps do not wait for another's to leave. */
function checkSubscribed({ directory, changes }: PlanView): Noted[] {
  return changes.flatMap(({ address, before, after }) => {
    if (!address.startsWith('notification/') || !after?.report || after.report === before?.report) return [];
    const reportId = directory.idOf({ type: 'report', name: String(after.report) });
    const held = directory.rows('notification').find(({ holderId }) => sameId(holderId, reportId));
    if (!held) return [];
    const which = directory.addressOf(held.id) ?? 'one that this project does not manage';
    const message = `This user has a subscription to report ${after.report} already (${which}), and can have only one. Remove or move that one first, in an apply of its own.`;
    return [{ ...error('already-subscribed', ['report'], message), address }];
  });
}

function checkDeleted({ changes }: PlanView): Noted[] {
  const deleted = changes
    .filter((change) => isRemoval(change) && /^(report|dashboard)\//.test(change.address))
    .map(({ address }) => address);
  const message = `Deleting ${inWords(deleted, 'and', 5)} also deletes everyone's subscriptions to ${deleted.length > 1 ? 'them' : 'it'}.`;
  return deleted.length > 0 ? [warning('subscriptions-deleted', [], message)] : [];
}

export const preflightPlan = async (plan: PlanView): Promise<Noted[]> => [
  ...(await checkSubscriptionQuota(plan)),
  ...checkSubscribed(plan),
  ...checkDeleted(plan),
  ...(await checkLostAccess(plan)),
];
