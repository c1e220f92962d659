// A subscription's recipient must be able to open its folder. A plan can take that away, by a share or by a move.
import { idRef, type Ref, refAddress, shortId } from '../../core/address.js';
import { inWords } from '../../core/words.js';
import { orRefused } from '../../salesforce/errors.js';
import type { Noted, PlanView } from '../kind.js';
import { narrowingsIn, reaches } from '../share/lost-sight.js';
import { usersReached, wayTo } from '../share/reach.js';
import { otherOwners, subscriptionsOf } from './owners.js';
import type { NotificationSpec } from './spec.js';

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

export async function checkLostAccess(plan: PlanView): Promise<Noted[]> {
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
