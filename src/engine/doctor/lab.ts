// The probe's throwaway items: making them, and deleting them again.

import { randomBytes } from 'node:crypto';
import { sameId } from '../../core/address.js';
import { orElse } from '../../core/diagnostics.js';
import { asObject, asText, type Json, type JsonObject } from '../../core/json.js';
import { memo } from '../../core/lists.js';
import { listSource } from '../../kinds/notification/rest.js';
import { ApiError, isRefusal, orGone } from '../../salesforce/errors.js';
import { idIn, type Org } from '../../salesforce/org.js';
import { query, quote } from '../../salesforce/soql.js';

/** In the order in which they can be deleted. */
const PLACES = {
  deploy: { path: '', find: '' },
  notification: { path: '/analytics/notifications', find: '' },
  dashboard: { path: '/analytics/dashboards', find: 'Dashboard WHERE Title' },
  report: { path: '/analytics/reports', find: 'Report WHERE Name' },
  'report type': { path: '', find: '' },
  document: { path: '/sobjects/Document', find: 'Document WHERE Name' },
  folder: { path: '/folders', find: 'Folder WHERE Name' },
};

type ItemKind = keyof typeof PLACES;

/** A label and an API name that nothing else in the org has. */
export type Names = { kind: ItemKind; label: string; apiName: string };

/** Something to delete afterwards. One with no id is looked up by label: it was deployed, or its create got no answer. */
type Item = Names & { body?: JsonObject; id?: string; remove?(names: Names): Promise<void> };

export type Leftover = { kind: ItemKind; label: string; reason: string };

/** What was saved, with its id. */
export type Made = JsonObject & { id: string };

export type Lab = ReturnType<typeof openLab>;

export type Experiment = (lab: Lab) => Promise<string | boolean>;

/** For an item or a finding that several experiments use: it is made once in each probe. A failure is kept too. */
export function shared<T>(make: (lab: Lab) => Promise<T>): (lab: Lab) => Promise<T> {
  const made = new Map<Lab, Promise<T>>();
  return (lab) => memo(made, lab, () => make(lab));
}

/** The probe wrote this message, so it is safe to print. An org's message may hold names, ids and hosts. */
class CannotTell extends Error {}

export function cannotTell(reason: string): never {
  throw new CannotTell(reason);
}

/** Only what is plainly a constant: an org's own words can hold names, ids and hosts. */
export const safeCode = ({ errorCode }: ApiError): string =>
  /^([A-Z_]{1,60}|\d{1,4})$/.test(errorCode) ? errorCode : '';

export function safeReason(thrown: unknown): string {
  if (thrown instanceof CannotTell) return thrown.message;
  if (!(thrown instanceof ApiError)) return 'The session ended, or an answer could not be read.';
  if (thrown.status === 0) return 'Salesforce did not answer.';
  return `Salesforce answered ${`${thrown.status} ${safeCode(thrown)}`.trim()}.`;
}

/** The error that an attempt ends in, if any. */
export const errorOf = (attempt: Promise<unknown>): Promise<unknown> =>
  attempt.then(() => undefined).catch((thrown) => thrown);

export const isRefused = (attempt: Promise<unknown>): Promise<boolean> =>
  attempt.then(() => false, orElse(isRefusal, true));

/** The finding `refused`, or what `read` makes of the answer. */
export const unlessRefused = <T>(attempt: Promise<T>, read: (answer: T) => string | Promise<string>): Promise<string> =>
  attempt.then(read, orElse(isRefusal, 'refused'));

/** Whether `act` moves a record's LastModifiedDate. */
export async function movesStamp(org: Org, object: string, id: string, act: () => Promise<unknown>): Promise<boolean> {
  async function stamp(): Promise<string> {
    const [record] = await query(org, `SELECT LastModifiedDate FROM ${object} WHERE Id = ${quote(id)}`);
    return asText(record?.LastModifiedDate) ?? cannotTell('SOQL does not list the throwaway item.');
  }
  const before = await stamp();
  // Stamps are only good to the second.
  await org.host.sleep(1100);
  await act();
  return (await stamp()) !== before;
}

const definitionIn = (answer: Json): JsonObject => {
  const whole = asObject(answer);
  return { ...whole, ...asObject(whole.dashboardMetadata), ...asObject(whole.reportMetadata) };
};

export function openLab(org: Org) {
  const tag = randomBytes(4).toString('hex');
  const items: Item[] = [];
  let made = 0;

  async function remove(kind: ItemKind, id: string): Promise<void> {
    await org.send('DELETE', `${PLACES[kind].path}/${encodeURIComponent(id)}`).catch(orGone);
    const index = items.findIndex((item) => item.id === id);
    if (index >= 0) items.splice(index, 1);
  }

  async function idsOf({ kind, label, body = {}, id }: Item): Promise<string[]> {
    if (id) return [id];
    if (kind !== 'notification')
      return query(org, `SELECT Id FROM ${PLACES[kind].find} = ${quote(label)}`, ({ Id }) => String(Id));
    const listed = await listSource(org, String(body.source));
    return listed.filter(({ holderId }) => sameId(holderId, asText(body.recordId))).map((row) => row.id);
  }

  /** Names for something that a deploy will make. `remove` takes the place of the usual clean-up. */
  function reserve(kind: ItemKind, remove?: Item['remove']): Item {
    made += 1;
    // The API name is not the one that the org would derive from the label, so the two can be told apart.
    const item = { kind, label: `sfplan probe ${tag} ${made}`, apiName: `sfplan_asked_${tag}_${made}`, remove };
    items.push(item);
    return item;
  }

  return {
    org,
    reserve,
    idsOf,
    remove,
    /** `bodyFor` is given a label and an API name that nothing else in the org has. */
    async make(kind: ItemKind, bodyFor: (label: string, apiName: string) => JsonObject): Promise<Made> {
      const item = reserve(kind);
      item.body = bodyFor(item.label, item.apiName);
      try {
        const saved = definitionIn(await org.create(PLACES[kind].path, item.body));
        item.id = idIn(saved);
        return { ...saved, id: item.id };
      } catch (thrown) {
        if (isRefusal(thrown) && thrown.status < 500 && kind !== 'notification') items.splice(items.indexOf(item), 1);
        throw thrown;
      }
    },
    async cleanUp(): Promise<Leftover[]> {
      const left: Leftover[] = [];
      // Newest first, which puts a subfolder before its parent.
      const inOrder = Object.keys(PLACES).flatMap((kind) => items.filter((item) => item.kind === kind).reverse());
      for (const item of inOrder) {
        try {
          if (item.remove) await item.remove(item);
          else for (const id of await idsOf(item)) await remove(item.kind, id);
        } catch (thrown) {
          left.push({ kind: item.kind, label: item.label, reason: safeReason(thrown) });
        }
      }
      return left;
    },
  };
}
