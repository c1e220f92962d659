// The reads that a catalogue of an org takes: those of `uses --column`, the root folders' shares, and the run dates.
import { isFolder, kindNameOf, shortId } from '../../core/address.js';
import { asText } from '../../core/json.js';
import { unique } from '../../core/lists.js';
import { mayUseMetadataApi, ownNamespace, PERMISSION_LABELS } from '../../salesforce/caller.js';
import { orRefused } from '../../salesforce/errors.js';
import type { Org } from '../../salesforce/org.js';
import { query } from '../../salesforce/soql.js';
import type { Inventory, Item } from '../admin/inventory.js';
import { noteFailure, type Unseen } from '../admin/questions/answer.js';
import { readDefinitions } from '../admin/questions/definitions.js';
import { typesIn } from '../admin/questions/mentions.js';
import { queryWidgets } from '../admin/questions/not-run.js';
import type { Definition } from '../admin/questions/search.js';
import { readSharesOf } from '../admin/questions/shares.js';
import { type OwnerChoice, readSubscriptions } from '../admin/questions/subscriptions.js';
import { describeTypes, readTypes } from '../admin/questions/types.js';
import { ofKind } from './holdings.js';

const REST_ONLY = `Reports were compared as REST shows them, without highlighting and some chart settings. Comparing those takes the permission "${PERMISSION_LABELS.ModifyMetadata}".`;

/** The two APIs spell one report differently, so copies are only found among reports that came the same way. */
async function readReports(inventory: Inventory, unseen: Unseen[]): Promise<Definition[]> {
  const reports = ofKind(inventory.items, 'report');
  const mayRetrieve = await mayUseMetadataApi(inventory.session.org);
  if (!mayRetrieve) unseen.push({ message: REST_ONLY });
  const savedSpec: Inventory['savedSpec'] = (item) => {
    const saved = inventory.savedSpec(item);
    return mayRetrieve || saved?.via ? undefined : saved;
  };
  return readDefinitions({ ...inventory, savedSpec }, reports, unseen, 1);
}

/** By short id. Null for a report that has never been run. */
async function lastRuns(org: Org, hasPrivate: boolean): Promise<Map<string, string | null>> {
  const scopes = ['', ...(hasPrivate ? [' USING SCOPE allPrivate'] : [])];
  const records = await Promise.all(scopes.map((scope) => query(org, `SELECT Id, LastRunDate FROM Report${scope}`)));
  return new Map(records.flat().map(({ Id, LastRunDate }) => [shortId(String(Id)), asText(LastRunDate) ?? null]));
}

/** `inventory.items` includes `othersPrivate`. A read that fails is noted, and the others go on. */
export async function readOrg(inventory: Inventory, othersPrivate: Item[], choice: OwnerChoice, unseen: Unseen[]) {
  const { org, directory } = inventory.orgIndex;
  const orNoted = <T>(subject: string, reading: Promise<T>, notes = unseen): Promise<T | undefined> =>
    reading.catch((thrown) => noteFailure(notes, subject, thrown));

  const reports = await readReports(inventory, unseen);
  const types = await readTypes(inventory, reports, unseen);
  const listed = ofKind(inventory.items, 'dashboard');
  const dashboards = await readDefinitions(inventory, listed, unseen);
  const roots = inventory.items.filter(
    ({ address, id }) => isFolder(kindNameOf(address)) && !directory.row(id)?.holderId,
  );
  const typeNames = unique(reports.flatMap(({ spec }) => typesIn('report', spec).map(({ name }) => name)));
  const subscriptionGaps: Unseen[] = [];
  const [subscriptions, shares, describes, runs, namespace, widgets] = await Promise.all([
    orNoted('The subscriptions', readSubscriptions(inventory, choice, subscriptionGaps), subscriptionGaps),
    orNoted("The folders' shares", readSharesOf(inventory, roots, unseen)),
    describeTypes(org, typeNames, unseen),
    orNoted('The run dates', lastRuns(org, othersPrivate.length > 0)),
    orNoted("The org's namespace", ownNamespace(org)),
    dashboards.length < listed.length ? orNoted('The widgets', queryWidgets(org).catch(orRefused)) : undefined,
  ]);
  unseen.push(...subscriptionGaps);
  return {
    definitions: [...types, ...reports, ...dashboards, ...(subscriptions ?? [])],
    shares: new Map([...(shares ?? [])].map(([{ id }, held]) => [shortId(id), held])),
    describes,
    runs,
    namespace,
    widgets,
    lacksSubscriptions: subscriptionGaps.some(({ failed }) => failed),
  };
}
