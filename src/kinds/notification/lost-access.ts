// A subscription's recipient must be able to open its folder. A plan can take that away, by a share or by a move.
import {
  addressOf,
  declarerOf,
  idOf,
  idRef,
  isShare,
  keyOf,
  kindNameOf,
  PUBLIC_FOLDER,
  type Ref,
  recipientOf,
  refAddress,
  shortId,
} from '../../core/address.js';
import { warning } from '../../core/diagnostics.js';
import { asText } from '../../core/json.js';
import { memo, unique } from '../../core/lists.js';
import { isRemoval } from '../../core/order.js';
import { parseRecipient, type Shares } from '../../core/shares.js';
import { inWords } from '../../core/words.js';
import { hasPermission } from '../../salesforce/caller.js';
import { orRefused } from '../../salesforce/errors.js';
import { peopleOf } from '../../salesforce/people.js';
import type { Noted, PlanView } from '../kind.js';
import { readShares } from '../share/index.js';
import { mapShareRefs } from '../share/manifest.js';
import { type Reach, reachOf, usersReached, wayTo } from '../share/reach.js';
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

/** The root folder over a report or dashboard: as the org has it, or as the apply leaves it. */
function rootOver({ directory, instances }: PlanView, item: Ref, when: 'before' | 'after'): Ref {
  const type = item.type === 'report' ? 'report-folder' : 'dashboard-folder';
  const passed = new Set<string>();
  for (let at = item; ; ) {
    const { desired, resource } = instances.get(keyOf(refAddress(at))) ?? {};
    const planned = desired ?? resource?.spec;
    const row = directory.row(directory.idOf(at) ?? '');
    const isPlanned = planned && (when === 'after' || !row);
    const holder = isPlanned ? asText(planned.folder ?? planned.parent) : row?.holderId && idRef(row.holderId);
    if (!holder || passed.has(holder)) return at;
    passed.add(holder);
    at = { type, name: directory.spell(type, holder) };
  }
}

/** By name, as a plan has them. Undefined when they cannot be read. */
async function sharesBefore({ org, directory }: PlanView, root: Ref): Promise<Shares | undefined> {
  const id = directory.idOf(root);
  if (root.name === PUBLIC_FOLDER) return { organization: 'view' };
  if (!id) return {};
  const live = await readShares(org, id).catch(orRefused);
  await (await peopleOf(org)).loadIds(live?.map(({ recipient }) => idOf(parseRecipient(recipient).name ?? '')) ?? []);
  return live && mapShareRefs(Object.fromEntries(live.map((one) => [one.recipient, one.access])), directory.spell);
}

function sharesAfter({ changes }: PlanView, root: Ref, before: Shares): Shares {
  const shares = { ...before };
  for (const { address, after } of changes) {
    if (!isShare(address) || keyOf(declarerOf(address)) !== keyOf(refAddress(root))) continue;
    if (after) shares[recipientOf(address)] = String(after.access);
    else delete shares[recipientOf(address)];
  }
  return shares;
}

function reaches({ org, directory }: PlanView, shares: Shares): Promise<Reach[]> {
  const byId = mapShareRefs(shares, (type, name) => idRef(directory.idOf({ type, name }) ?? ''));
  return Promise.all(Object.keys(byId).map((recipient) => reachOf(org, recipient)));
}

export async function checkLostAccess(plan: PlanView): Promise<Noted[]> {
  const { org, directory, changes } = plan;
  const causes = changes.filter(({ address, action, before, after }) =>
    isShare(address) ? action === 'delete' : before?.folder && after && before.folder !== after.folder,
  );
  if (causes.length === 0) return [];
  const causeAt = new Map(causes.map(({ address }) => [keyOf(declarerOf(address)), address]));
  const deleted = new Set(changes.filter(isRemoval).map(({ address }) => keyOf(address)));
  const read = new Map<string, Promise<Shares | undefined>>();
  const sharesOf = (root: Ref): Promise<Shares | undefined> =>
    memo(read, refAddress(root), () => sharesBefore(plan, root));

  const noted: Noted[] = [];
  for (const { name, owner, spec } of await subscriptionsIn(plan)) {
    const type = spec.report ? 'report' : 'dashboard';
    const item: Ref = { type, name: directory.spell(type, spec.report ?? spec.dashboard ?? '') };
    const [from, to] = [rootOver(plan, item, 'before'), rootOver(plan, item, 'after')];
    const cause = causeAt.get(keyOf(refAddress(item))) ?? causeAt.get(keyOf(refAddress(to)));
    if (!cause || spec.active === false || deleted.has(keyOf(refAddress(item)))) continue;
    const [before, held] = await Promise.all([sharesOf(from), sharesOf(to)]);
    if (!before || !held) continue;

    const recipients = (spec.recipients ?? [{ user: owner }]).flatMap(Object.entries).map((pair) => pair.join(':'));
    const [sentTo, was, will] = await Promise.all([
      reaches(plan, Object.fromEntries(recipients.map((recipient) => [recipient, 'view']))),
      reaches(plan, before),
      reaches(plan, sharesAfter(plan, to, held)),
    ]);
    const seesAll = await hasPermission(org, type === 'report' ? 'ViewPublicReports' : 'ViewPublicDashboards');
    const lost = (await usersReached(org, sentTo)).filter((user) => {
      const isIn = (some: Reach[]): boolean => some.some((reach) => wayTo(reach, user));
      return isIn(sentTo) && isIn(was) && !isIn(will) && !(seesAll && user.username === org.user.username);
    });
    if (lost.length === 0) continue;
    const who = inWords(unique(lost.map(({ username }) => username)).sort());
    const message = `After this apply no share lets ${who} open ${addressOf(type, item.name)}, so ${name} may stop reaching them. Share ${refAddress(to)} with them, or change the subscription's recipients.`;
    const path = [kindNameOf(cause) === 'share' ? 'shares' : 'folder'];
    noted.push({ ...warning('recipient-loses-access', path, message), address: declarerOf(cause) });
  }
  return noted;
}
