// Everyone's subscriptions, as far as this user may list them. Salesforce lists them one owner at a time.

import { sameId } from '../../core/address.js';
import { asObject, asText } from '../../core/json.js';
import { orRefused } from '../../salesforce/errors.js';
import { idIn, type Org } from '../../salesforce/org.js';
import { query, quote } from '../../salesforce/soql.js';
import { decode } from './api.js';
import { listRaw } from './rest.js';
import { type NotificationSpec, SOURCES } from './spec.js';

export type Owner = { id: string; username: string };

/** Its references are ids. */
export type Subscription = { id: string; owner: Owner; spec: NotificationSpec };

/** The active internal users but the caller. With `most`, it stops at one more than that. */
export async function otherOwners(org: Org, most?: number): Promise<Owner[]> {
  const where = `IsActive = true AND UserType = 'Standard' AND Id != ${quote(org.user.id)}`;
  const soql = `SELECT Id, Username FROM User WHERE ${where}${most === undefined ? '' : ` LIMIT ${most + 1}`}`;
  return query(org, soql, ({ Id, Username }) => ({ id: String(Id), username: String(Username).toLowerCase() }));
}

/** Two calls. Undefined when this user may not list that owner's, which takes Manage Analytics Notifications. */
export async function subscriptionsOf(org: Org, owner: Owner): Promise<Subscription[] | undefined> {
  const ownerId = sameId(owner.id, org.user.id) ? undefined : owner.id;
  const lists = [SOURCES.report, SOURCES.dashboard].map((source) => listRaw(org, source, ownerId));
  const listed = (await Promise.all(lists).catch(orRefused))?.flat();
  // An org might pass over ownerId in place of refusing it, and list the caller's own.
  if (!listed?.every((raw) => sameId(asText(asObject(raw.owner).id) ?? owner.id, owner.id))) return undefined;
  return listed.map((raw) => ({ id: idIn(raw), owner, spec: decode(raw) }));
}
