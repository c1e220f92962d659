// `uses`: the answer that the org gives, about managed and unmanaged items alike.
import { addressOf, isFolder, keyOf, kindNameOf, shortId } from '../../../core/address.js';
import { asObjects, asTexts } from '../../../core/json.js';
import { reachOf, wayTo } from '../../../kinds/share/reach.js';
import { ownNamespace } from '../../../salesforce/caller.js';
import { isExhausted, orRefused } from '../../../salesforce/errors.js';
import type { Member } from '../../../salesforce/membership.js';
import type { Session } from '../../session.js';
import { type Inventory, type Item, takeInventory } from '../inventory.js';
import { distinct, findUser, noteFailure, type Unseen, unsharedFolders } from './answer.js';
import { readDefinitions } from './definitions.js';
import { fieldSourceOf } from './fields.js';
import { queryWidgets } from './not-run.js';
import { privateItems } from './private.js';
import { type Definition, type Hit, usesOfUser } from './search.js';
import { readSharesOf } from './shares.js';
import { type OwnerChoice, readSubscriptions } from './subscriptions.js';
import { describeTypes, readTypes } from './types.js';
import { ask, asUses, type Question, type Source, type UsesAnswer } from './uses.js';

/** The subscriptions that reach a user through a group or a role. */
async function receivedIndirectly(
  { org }: Session,
  subscriptions: Definition[],
  user: Member,
  unseen: Unseen[],
): Promise<Hit[]> {
  const hits: Hit[] = [];
  for (const subscription of subscriptions) {
    for (const [type, name] of asObjects(subscription.spec.recipients).flatMap(Object.entries)) {
      const reach = await reachOf(org, `${type}:${name}`);
      const way = wayTo(reach, user);
      if (way?.length) hits.push({ in: subscription, use: 'recipient', detail: way.join(' > '), path: [] });
      unseen.push(...reach.gaps.map((message) => ({ address: subscription.address, message })));
    }
  }
  return hits;
}

function sourceOver(inventory: Inventory, choice: OwnerChoice, unseen: Unseen[]): Source {
  const { session, items, orgIndex } = inventory;
  const ofKind = (kind: string): Item[] => items.filter(({ address }) => kindNameOf(address) === kind);
  const read = (some: Item[]): Promise<Definition[]> => readDefinitions(inventory, some, unseen);
  // What was read before the allowance ran out is still worth telling.
  const subscriptions = (owner?: Member): Promise<Definition[]> =>
    readSubscriptions(inventory, { ...choice, owner }, unseen).catch((thrown) => {
      if (!isExhausted(thrown)) throw thrown;
      unseen.push({
        message: "The org's daily API allowance ran out before the subscriptions were listed.",
        failed: true,
      });
      return [];
    });
  return {
    reports: () => read(ofKind('report')),
    types: (reports) => readTypes(inventory, reports, unseen),
    describeTypes: (names) => describeTypes(session.org, names, unseen),
    fields: async () =>
      fieldSourceOf(
        session.project,
        await ownNamespace(session.org).catch((thrown) => noteFailure(unseen, "The org's namespace", thrown)),
      ),
    async dashboards(showing) {
      const all = ofKind('dashboard');
      const mayNarrow = showing && !all.every(inventory.savedSpec) && !unseen.some(({ failed }) => failed);
      const widgets = mayNarrow ? await queryWidgets(session.org).catch(orRefused) : undefined;
      const reportIds = new Set(showing?.map(({ id = '' }) => shortId(id)));
      const ids = new Set(widgets?.filter(({ reportId }) => reportIds.has(reportId)).map((one) => one.dashboardId));
      // The query may not cover the widgets of private dashboards.
      return read(widgets ? all.filter(({ id }) => ids.has(shortId(id)) || !inventory.itemOf(id)) : all);
    },
    subscriptions,
    findReport(name) {
      const address = addressOf('report', name.replace(/^report\//i, ''));
      return items.find((item) => keyOf(item.address) === keyOf(address)) ?? inventory.find(address);
    },
    async usesOfUser(typed) {
      const user = await findUser(session, typed);
      const roots = items.filter(
        ({ address, id }) => isFolder(kindNameOf(address)) && !orgIndex.directory.row(id)?.holderId,
      );
      const sent = await subscriptions(user);
      const indirect = await receivedIndirectly(session, sent, user, unseen);
      const folders = [...(await readSharesOf(inventory, roots, unseen))].map(([root, shares]) => ({
        ...root,
        spec: { shares },
      }));
      const definitions = [...folders, ...(await read([...ofKind('report'), ...ofKind('dashboard')])), ...sent];
      return [
        ...usesOfUser(definitions, { ...user, names: asTexts([user.username, user.name, user.email]) }),
        ...indirect,
      ];
    },
  };
}

export async function usesInOrg(session: Session, question: Question, choice: OwnerChoice = {}): Promise<UsesAnswer> {
  const [inventory, hidden] = await Promise.all([takeInventory(session), unsharedFolders(session.org)]);
  const unseen: Unseen[] = [];
  const items = [...inventory.items, ...(await privateItems(inventory, hidden))];
  const { hits, notes } = await ask(sourceOver({ ...inventory, items }, choice, unseen), question);
  return { uses: asUses(hits), notes, unseen: distinct([...unseen, ...hidden]) };
}
