import { idRef, keyOf, type Ref, refAddress, sameId, shortId } from '../../core/address.js';
import { error, warning } from '../../core/diagnostics.js';
import { groupBy } from '../../core/lists.js';
import { isRemoval } from '../../core/order.js';
import type { Resource } from '../../core/plan.js';
import { inWords } from '../../core/words.js';
import { orRefused } from '../../salesforce/errors.js';
import type { Noted, PlanView } from '../kind.js';
import { narrowingsIn, reaches } from '../share/lost-sight.js';
import { usersReached, wayTo } from '../share/reach.js';
import { otherOwners, subscriptionsOf } from './owners.js';
import { remainingQuota, sourceOf } from './rest.js';
import type { NotificationSpec } from './spec.js';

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

// Each costs two calls.
const MOST_OWNERS = 50;

/** `address` is set for one that this project declares. `owner` is a username or an id. */
type Subscription = { address?: string; name: string; owner: string; spec: NotificationSpec };

async function subscriptionsIn({ org, instances }: PlanView): Promise<Subscription[]> {
  const managed = [...instances.values()].filter(({ kind }) => kind.name === 'notification');
  const managedIds = new Set(managed.map(({ row }) => shortId(row?.id ?? '')));
  const others = (await otherOwners(org, MOST_OWNERS).catch(orRefused)) ?? [];
  const [first, ...rest] = others.length > MOST_OWNERS ? [] : others;
  const lists = await Promise.all([org.user, ...(first ? [first] : [])].map((owner) => subscriptionsOf(org, owner)));
  if (lists[1]) lists.push(...(await Promise.all(rest.map((owner) => subscriptionsOf(org, owner)))));
  return [
    ...managed.flatMap(({ address, resource }) =>
      resource ? [{ address, name: address, owner: org.user.username, spec: resource.spec as NotificationSpec }] : [],
    ),
    ...lists
      .flatMap((list) => list ?? [])
      .filter(({ id }) => !managedIds.has(shortId(id)))
      .map(({ owner, spec }) => ({ name: `a subscription of ${owner.username}`, owner: idRef(owner.id), spec })),
  ];
}

/** A recipient must be able to open the subscription's folder. A plan can take that away, by a share or by a move. */
async function checkLostAccess(plan: PlanView): Promise<Noted[]> {
  const narrowingOf = narrowingsIn(plan);
  if (!narrowingOf) return [];
  const noted: Noted[] = [];
  for (const { name, owner, spec } of await subscriptionsIn(plan)) {
    const type = spec.report ? 'report' : 'dashboard';
    const item: Ref = { type, name: plan.directory.spell(type, spec.report ?? spec.dashboard ?? '') };
    const narrowing = narrowingOf(item);
    if (!narrowing || spec.active === false) continue;
    const recipients = (spec.recipients ?? [{ user: owner }]).flatMap(Object.entries).map((pair) => pair.join(':'));
    const sentTo = await reaches(plan, Object.fromEntries(recipients.map((recipient) => [recipient, 'view'])));
    const users = (await usersReached(plan.org, sentTo)).filter((user) => sentTo.some((reach) => wayTo(reach, user)));
    const isLost = await Promise.all(users.map(narrowing.shutsOut));
    const who = inWords(users.flatMap(({ username }, i) => (isLost[i] ? [username] : [])).sort());
    const message = `After this apply no share lets ${who} open ${refAddress(item)}, so ${name} may stop reaching them. Share ${refAddress(narrowing.root)} with them, or change the subscription's recipients.`;
    if (who) noted.push(narrowing.warn('recipient-loses-access', message));
  }
  return noted;
}

export const preflightPlan = async (plan: PlanView): Promise<Noted[]> => [
  ...(await checkSubscriptionQuota(plan)),
  ...checkSubscribed(plan),
  ...checkDeleted(plan),
  ...(await checkLostAccess(plan)),
];
