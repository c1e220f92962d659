// The subscriptions in an org: the caller's, other users' where that is allowed and affordable, and the ledger's.
import { addressOf, idRef, shortId } from '../../../core/address.js';
import { inWords } from '../../../core/words.js';
import { type Owner, otherOwners, subscriptionsOf } from '../../../kinds/notification/owners.js';
import { hasPermission, PERMISSION_LABELS } from '../../../salesforce/caller.js';
import { userTypesOf } from '../../../salesforce/membership.js';
import type { Org } from '../../../salesforce/org.js';
import { query, quote } from '../../../salesforce/soql.js';
import type { Inventory } from '../inventory.js';
import { type Unseen, warnIfShort } from './answer.js';
import type { Definition } from './search.js';

const MOST_OWNERS = 250;

export type OwnerChoice = {
  /** Ask every user, however many there are. */
  everyOwner?: boolean;
  /** Always asked. */
  owner?: Owner;
};

async function hasPortalUsers(org: Org): Promise<boolean> {
  const types = ['partner', 'customer'].flatMap(userTypesOf).map(quote).join(', ');
  return (await query(org, `SELECT Id FROM User WHERE IsActive = true AND UserType IN (${types}) LIMIT 1`)).length > 0;
}

async function maySubscribe(org: Org): Promise<boolean> {
  const permissions = ['SubscribeToLightningReports', 'SubscribeToLightningDashboards'] as const;
  return !(await Promise.all(permissions.map((name) => hasPermission(org, name)))).includes(false);
}

export async function readSubscriptions(
  inventory: Inventory,
  choice: OwnerChoice,
  unseen: Unseen[],
): Promise<Definition[]> {
  const { org, emit, project } = inventory.session;
  const managed = [...inventory.ledger.entries.values()].filter(({ owner }) => owner);
  const everyone = await otherOwners(org, choice.everyOwner ? undefined : MOST_OWNERS);
  const isTooMany = everyone.length > MOST_OWNERS && !choice.everyOwner;
  const wanted = [...(choice.owner ? [choice.owner] : []), ...(isTooMany ? [] : everyone)];
  const others = [...new Map(wanted.map((one) => [one.username, one])).values()].filter(
    ({ username }) => username !== org.user.username,
  );

  const lists = new Map<string, Definition[] | undefined>();
  async function list(owner: Owner): Promise<void> {
    const subscriptions = (await subscriptionsOf(org, owner))?.map(({ id, spec }) => {
      const { address = addressOf('notification', idRef(id)), project: by } = inventory.itemOf(id) ?? {};
      return { address, id, label: `owned by ${owner.username}`, project: by, owner: owner.username, spec };
    });
    lists.set(owner.username, subscriptions);
    emit({ type: 'progress', task: 'Listing subscriptions', done: lists.size, total: others.length + 1 });
  }
  // One user first: without the permission, the refusal would be the same for the rest.
  const [first, ...rest] = others;
  await Promise.all([org.user, ...(first ? [first] : [])].map(list));
  const isRefused =
    first !== undefined && !lists.get(first.username) && !(await hasPermission(org, 'ManageAnalyticsNotifications'));
  if (!isRefused) {
    warnIfShort(inventory.session, rest.length * 2);
    await Promise.all(rest.map(list));
  }

  const note = (message: string, failed?: boolean): void => void unseen.push({ message, failed: failed || undefined });
  if (!lists.get(org.user.username))
    note(`Salesforce would not list the subscriptions of ${org.user.username}.`, await maySubscribe(org));
  const missed = others.filter(({ username }) => !lists.get(username)).map(({ username }) => username);
  if (isRefused)
    note(
      `Other users' subscriptions cannot be listed without the permission "${PERMISSION_LABELS.ManageAnalyticsNotifications}". Those that this project manages are as last applied.`,
    );
  else if (missed.length > 0) note(`Salesforce would not list the subscriptions of ${inWords(missed.sort())}.`, true);
  if (!isRefused && !isTooMany && (await hasPortalUsers(org)))
    note("Portal users' subscriptions are not covered, unless `sfplan uses --user` names the owner.");
  if (isTooMany && !isRefused)
    note(
      `The org has over ${MOST_OWNERS} users, so their subscriptions were not listed. --all-subscriptions lists them, at two calls a user.`,
    );

  const listed = [...lists.values()].flatMap((found) => found ?? []);
  const isListed = new Set(listed.map(({ id = '' }) => shortId(id)));
  const applied = managed.flatMap(({ address, id, owner = '', saved }) =>
    saved && !isListed.has(shortId(id)) && (!lists.get(owner) || saved.wave)
      ? [{ address, id, label: `owned by ${owner}`, project: project.name, owner, spec: saved }]
      : [],
  );
  return [...listed, ...applied];
}
