// The holdings of an org, managed or not. It only reads.
import { addressOf, isFolder, PUBLIC_FOLDER, sameId, shortId } from '../../core/address.js';
import { asText } from '../../core/json.js';
import { unique } from '../../core/lists.js';
import { sharesOf } from '../../core/shares.js';
import { type DashboardSpec, runningUser } from '../../kinds/dashboard/spec.js';
import { kindOf } from '../../kinds/index.js';
import { loadManifests } from '../../manifest/load.js';
import { timeOf } from '../../salesforce/soql.js';
import { type Inventory, takeInventory } from '../admin/inventory.js';
import { distinct, noteFailure, type Unseen, unsharedFolders } from '../admin/questions/answer.js';
import { privateItems } from '../admin/questions/private.js';
import type { Definition } from '../admin/questions/search.js';
import type { OwnerChoice } from '../admin/questions/subscriptions.js';
import { peopleIn } from '../plan/live.js';
import type { Session } from '../session.js';
import { surroundingsOf } from './dx-surroundings.js';
import { declaredAt } from './from-files.js';
import { type Entry, type Holdings, PRIVATE_FOLDER } from './holdings.js';
import { addressesOf, namesFrom } from './org-addresses.js';
import { readOrg } from './org-reads.js';

/** A listed item, with its definition if that could be read. */
type Held = Omit<Definition, 'spec'> & Partial<Definition> & { id: string };

const isUser = (id: string | undefined): id is string => id?.startsWith('005') === true;
const instant = (text: string | undefined): string | undefined => new Date(timeOf(text)).toJSON()?.replace('.000', '');

const PAGES_UNREAD: Unseen = {
  message:
    "The org's Lightning pages, layouts and reporting snapshots are not covered. Pages and layouts are read only from DX files.",
};

/** Loads the names of everyone whom the items mention. */
function loadPeople({ orgIndex: { people, directory } }: Inventory, items: Held[]): Promise<void> {
  const ids = items.flatMap(({ address, id, spec }) => {
    const { modifiedBy = [], holderId } = directory.row(id) ?? {};
    return [modifiedBy, isUser(holderId) ? holderId : [], peopleIn(kindOf(address), spec)].flat();
  });
  return people.loadIds(unique(ids));
}

export async function holdingsOfOrg(session: Session, choice: OwnerChoice = {}): Promise<Holdings> {
  const { org, project, environment } = session;
  const [listing, hidden] = await Promise.all([takeInventory(session), unsharedFolders(org)]);
  const othersPrivate = await privateItems(listing, hidden);
  const inventory = { ...listing, items: [...listing.items, ...othersPrivate] };
  const { directory, people } = inventory.orgIndex;
  const unseen: Unseen[] = [];
  const read = await readOrg(inventory, othersPrivate, choice, unseen);

  // The ledger may name a subscription or a report type that the org no longer has.
  const filed = inventory.items.filter(({ address }) => kindOf(address).folderKind);
  const folders = [...read.shares].map(([id, shares]) => ({ ...inventory.itemOf(id), spec: { shares } }) as Held);
  const unread = directory
    .rows('report-type')
    .flatMap(({ id, name, label, packaged }) =>
      packaged ? [] : [inventory.itemOf(id) ?? { address: addressOf('report-type', name), id, label }],
    );
  const all: Held[] = [...filed, ...unread, ...folders, ...(read.definitions as Held[])];
  const items = [...new Map(all.map((item) => [shortId(item.id), item])).values()];
  await loadPeople(inventory, items).catch((thrown) => noteFailure(unseen, 'The names of users and groups', thrown));

  const addresses = addressesOf(items, directory);
  const rename = namesFrom(addresses, directory);
  // Manifests only say where an item is declared, so errors in them are no reason to stop.
  const manifests = await loadManifests(project, environment, { ignoresRules: true, allowEmpty: true });

  function folderOf(address: string, holderId: string | undefined): string | undefined {
    const { folderKind } = kindOf(address);
    if (!folderKind || !holderId) return undefined;
    if (isUser(holderId)) return addressOf(folderKind, PRIVATE_FOLDER);
    if (sameId(holderId, org.id)) return addressOf(folderKind, PUBLIC_FOLDER);
    return addresses.get(shortId(holderId)) ?? addressOf(folderKind, `id:${holderId}`);
  }

  function entryOf({ address: listedAs, id, label, project: manager, owner, spec: saved }: Held): Entry {
    const [kind, address] = [kindOf(listedAs), addresses.get(shortId(id)) ?? listedAs];
    const { holderId, modifiedAt, modifiedBy = '', packaged } = directory.row(id) ?? {};
    const spec = saved && kind.mapRefs(saved, rename);
    const runsAs = spec && kind.name === 'dashboard' ? runningUser((spec as DashboardSpec).runAs) : undefined;
    const [path, lastRun] = [kind.link(id, saved ?? {}), read.runs?.get(shortId(id))];
    return {
      address,
      label,
      description: asText(spec?.description),
      folder: folderOf(address, holderId),
      spec,
      shares: spec && isFolder(kind.name) ? sharesOf(spec) : undefined,
      ...(manager === project.name && declaredAt(manifests, address)),
      project: manager,
      owner: owner ?? (isUser(holderId) ? people.withId(holderId)?.name : undefined),
      id,
      url: path && org.client.url + path,
      packaged: packaged || undefined,
      lastRun: lastRun && instant(lastRun),
      lastEdited: instant(modifiedAt),
      lastEditor: people.withId(modifiedBy)?.name,
      runsAsInactive: (runsAs && people.named('user', runsAs)?.active === false) || undefined,
    };
  }

  const around = surroundingsOf(project, read.namespace);
  const at = new Date(org.client.now()).toJSON().replace(/\.\d+/, '');
  return {
    ...around,
    origin: { from: 'org', environment: environment.name, username: org.user.username, at },
    entries: items.map(entryOf),
    describes: read.describes,
    widgets: read.widgets?.flatMap(({ dashboardId, reportId }) => {
      const [dashboard = `dashboard/id:${dashboardId}`, report] = [addresses.get(dashboardId), addresses.get(reportId)];
      return report ? [{ dashboard, report }] : [];
    }),
    lacksUses: read.lacksSubscriptions || around.lacksUses,
    unseen: distinct([...unseen, ...around.unseen, ...hidden, PAGES_UNREAD]),
  };
}
