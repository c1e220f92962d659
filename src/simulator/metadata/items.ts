import { removeNotificationsOf } from '../notifications/routes.js';
import { can, requirePermission } from '../org/access.js';
import { checkApiName, freeName } from '../org/names.js';
import { type Actor, newId, newRecord, type Org, touched } from '../org/org.js';
import type { Item } from '../org/records.js';
import type { Table } from '../org/table.js';
import { holdersOf, type ItemType, itemsOf, type Place } from './names.js';
import { Refusal } from './refusal.js';
import type { Element } from './xml/element.js';

const KINDS = {
  Report: { prefix: '00O', permission: 'CreateCustomizeReports' },
  Dashboard: { prefix: '01Z', permission: 'CreateCustomizeDashboards' },
} as const;

export const noAccess = (): Refusal => new Refusal('insufficient access rights on cross-reference id');

function requireChangeable(actor: Actor, item: Item): void {
  if (item.namespace) throw new Refusal(`Cannot modify managed object: ${item.developerName}`);
  if (!can(actor, 'edit', item.folderId)) throw noAccess();
}

function replacement<T extends Item>(org: Org, type: ItemType, table: Table<T, 'name'>, old: T): T {
  if (!org.switches.deployKeepsSubscriptions) removeNotificationsOf(org, old.id);
  if (org.switches.deployKeepsId) return old;
  const id = newId(org, KINDS[type].prefix);
  table.remove(old.id);
  for (const each of org.notifications.find('record', old.id)) {
    org.notifications.put({ ...each, definition: { ...each.definition, recordId: id } });
  }
  return { ...old, id };
}

/**
 * The record that a deploy writes, and the one that it replaces. The API name is the identity, whatever the folder.
 * This may change the org, so it comes after every other check.
 */
export function placeItem<T extends Item>(
  actor: Actor,
  type: ItemType,
  table: Table<T, 'name'>,
  { folderId, name }: Place,
): { item: Item; old?: T } {
  const { org, user } = actor;
  requirePermission(user, KINDS[type].permission);
  if (!can(actor, 'edit', folderId)) throw noAccess();
  const holders = holdersOf(table, name);
  const old = holders.find(({ deleted }) => !deleted);
  if (old) {
    requireChangeable(actor, old);
    return { item: { ...replacement(org, type, table, old), folderId }, old };
  }

  checkApiName(name);
  const [binned] = holders;
  const fate = org.switches.deployOverDeleted;
  const otherName = (): string => freeName(name, (candidate) => holdersOf(table, candidate).length > 0);
  if (binned && fate === 'refused')
    throw new Refusal(`This unique name already exists or has been previously used: ${name}`);
  if (binned && fate === 'restored') return { item: { ...binned, folderId, deleted: false } };
  if (binned && fate === 'created') table.put({ ...binned, developerName: otherName() });
  const developerName = binned && fate === 'renamed' ? otherName() : name;
  return {
    item: { ...newRecord(actor, KINDS[type].prefix), developerName, namespace: null, folderId, deleted: false },
  };
}

/** What becomes of the settings in `defaults` when a file leaves them out. */
export function withOmittedSettings(
  org: Org,
  sent: Element,
  defaults: Element,
  earlier: () => Element | undefined,
): Element {
  const fate = org.switches.omittedSettings;
  if (fate === 'absent') return sent;
  const source = fate === 'kept' ? earlier() : defaults;
  return { ...Object.fromEntries(Object.keys(defaults).map((name) => [name, source?.[name]])), ...sent };
}

export function deleteItem(actor: Actor, type: ItemType, item: Item): void {
  const { org } = actor;
  requireChangeable(actor, item);
  if (org.dashboards.find('report', item.id).length > 0)
    throw new Refusal("The report can't be deleted because one or more dashboards use it.");
  itemsOf(org, type).put(touched(actor, { ...item, deleted: true }));
  removeNotificationsOf(org, item.id);
}
