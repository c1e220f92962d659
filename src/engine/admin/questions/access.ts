// Who can open a folder, report or dashboard, or what one person can open, and why.

import { isFolder, keyOf, kindNameOf, sameId, shortId } from '../../../core/address.js';
import { SfplanError } from '../../../core/diagnostics.js';
import { upFrom } from '../../../core/directory.js';
import { asText } from '../../../core/json.js';
import { compareText, unique } from '../../../core/lists.js';
import { accessRank } from '../../../core/shares.js';
import { whoseData } from '../../../kinds/dashboard/access.js';
import { VIEWER } from '../../../kinds/dashboard/spec.js';
import { type Reach, reachOf, usersReached, wayTo } from '../../../kinds/share/reach.js';
import type { Member } from '../../../salesforce/membership.js';
import { query } from '../../../salesforce/soql.js';
import type { Session } from '../../session.js';
import { type Inventory, type Item, takeInventory } from '../inventory.js';
import { distinct, findUser, type Unseen, unlisted } from './answer.js';
import { readSharesOf } from './shares.js';

export type AccessRow = Pick<Item, 'address' | 'id' | 'label' | 'project'> & {
  user: string;
  /** The most that any share gives: view, edit or manage. */
  access: string;
  /** Each way in, the one that gives most first. */
  why: string[];
  /** Whose data a dashboard shows. */
  shows?: string;
};

export type AccessAnswer = { access: AccessRow[]; notes: string[]; unseen: Unseen[]; isInactive?: boolean };

/** One share, or the standing rule of the public folder or a private one. */
type Grant = { access: string; reach: Reach; explain(way: string[]): string };

const NOTES = [
  'Permissions reach further than shares: View All Data, and View or Manage Reports (or Dashboards) in Public Folders, open folders that are not shared with their holder.',
  'A report shows each person only the records that they may see.',
];

/** The id of the outermost folder that holds it: a root folder's, the org's or a user's. */
function rootIdOf({ orgIndex: { directory } }: Inventory, { id }: Item): string {
  return shortId(upFrom(id, (at) => directory.row(at)?.holderId).at(-1) ?? id);
}

/** By root id. */
async function grantsOver(inventory: Inventory, items: Item[], unseen: Unseen[]): Promise<Map<string, Grant[]>> {
  const { org } = inventory.session;
  const rootIds = unique(items.map((item) => rootIdOf(inventory, item)));
  const grants = new Map<string, Grant[]>();
  const grant = async (recipient: string, access: string, explain: Grant['explain']): Promise<Grant> => ({
    access,
    reach: await reachOf(org, recipient),
    explain,
  });
  for (const id of rootIds) {
    if (sameId(id, org.id))
      grants.set(id, [
        await grant('organization', 'view', () => 'in Public Reports, which is open to all internal users'),
      ]);
    if (id.startsWith('005')) grants.set(id, [await grant(`user:id:${id}`, 'manage', () => 'in their private folder')]);
  }
  for (const item of items.filter(
    (one) => !inventory.itemOf(rootIdOf(inventory, one)) && !grants.has(rootIdOf(inventory, one)),
  ))
    unseen.push({ address: item.address, message: 'It is under a folder that this user cannot see.' });

  const roots = rootIds.flatMap((id) => inventory.itemOf(id) ?? []);
  for (const [root, shares] of await readSharesOf(inventory, roots, unseen)) {
    const explain = (way: string[]): string => `${root.address} is shared with ${way.join(' > ') || 'this user'}`;
    const each = await Promise.all(
      Object.entries(shares).map(([recipient, access]) => grant(recipient, access, explain)),
    );
    grants.set(
      shortId(root.id),
      each.sort((a, b) => accessRank(b.access) - accessRank(a.access)),
    );
    for (const message of each.flatMap(({ reach }) => reach.gaps)) unseen.push({ address: root.address, message });
  }
  return grants;
}

/** By dashboard id. */
async function dataShown({ orgIndex: { org, people } }: Inventory, items: Item[]): Promise<Map<string, string>> {
  if (!items.some(({ address }) => kindNameOf(address) === 'dashboard')) return new Map();
  const records = await query(org, 'SELECT Id, Type, RunningUserId FROM Dashboard');
  await people.loadIds(records.flatMap(({ RunningUserId }) => asText(RunningUserId) ?? []));
  return new Map(
    records.map(({ Id, Type, RunningUserId }) => {
      const user = people.withId(String(RunningUserId))?.name ?? `the user ${RunningUserId}`;
      const runAs = Type === 'LoggedInUser' ? VIEWER : Type === 'MyTeamUser' ? { user } : user;
      return [shortId(String(Id)), whoseData(runAs)];
    }),
  );
}

async function rowsFor(inventory: Inventory, items: Item[], only?: Member): Promise<Omit<AccessAnswer, 'notes'>> {
  const { org } = inventory.session;
  const unseen: Unseen[] = [];
  const [grants, shown] = await Promise.all([grantsOver(inventory, items, unseen), dataShown(inventory, items)]);
  const users = only
    ? [only]
    : await usersReached(
        org,
        [...grants.values()].flat().map(({ reach }) => reach),
      );
  users.sort((a, b) => compareText(a.username, b.username));
  const access = items.flatMap((item) =>
    users.flatMap((user): AccessRow[] => {
      const { address, id, label, project } = item;
      const ways = (grants.get(rootIdOf(inventory, item)) ?? []).flatMap(({ access, reach, explain }) => {
        const way = wayTo(reach, user);
        return way ? [{ access, why: `${explain(way)} (${access})` }] : [];
      });
      const [best] = ways;
      const why = ways.map((way) => way.why);
      return best
        ? [
            {
              address,
              id,
              label,
              project,
              user: user.username,
              access: best.access,
              why,
              shows: shown.get(shortId(id)),
            },
          ]
        : [];
    }),
  );
  return { access, unseen: distinct(unseen) };
}

const isFiled = ({ address }: { address: string }): boolean =>
  isFolder(kindNameOf(address)) || ['report', 'dashboard'].includes(kindNameOf(address));

/** With an address and a user, whether that user can open that. */
export async function accessTo(
  session: Session,
  { address, user: typed }: { address?: string; user?: string },
): Promise<AccessAnswer> {
  if (address !== undefined && !(address.includes('/') && isFiled({ address: keyOf(address) }))) {
    const message = `This takes a report, a dashboard or a folder, as in report/Open_Pipeline, not ${address}.`;
    throw new SfplanError('invalid-address', message);
  }
  const [inventory, user, hidden] = await Promise.all([
    takeInventory(session),
    typed === undefined ? undefined : findUser(session, typed),
    address === undefined ? unlisted(session.org) : [],
  ]);
  const items = address === undefined ? inventory.items.filter(isFiled) : [inventory.find(address)];
  const { access, unseen } = await rowsFor(inventory, items, user);
  const inactive =
    user?.active === false ? [`${user.username} is inactive, and can open nothing until activated again.`] : [];
  return {
    access,
    notes: [...inactive, ...NOTES],
    unseen: [...unseen, ...hidden],
    isInactive: user?.active === false || undefined,
  };
}
