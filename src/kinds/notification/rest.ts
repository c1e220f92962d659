import { sameId, shortId } from '../../core/address.js';
import { asNumber, asObject, asText, type JsonObject } from '../../core/json.js';
import type { Row } from '../../core/kind.js';
import { unique } from '../../core/lists.js';
import { orRefused } from '../../salesforce/errors.js';
import { idIn, incomplete, listIn, type Org, route } from '../../salesforce/org.js';
import type { RestResource } from '../kind.js';
import { decode, encode } from './api.js';
import { fromOrg, toOrg } from './conditions.js';
import { type NotificationSpec, SOURCES, subjectOf } from './spec.js';

/** The source of each notification that has been listed or created. Reading one takes its source. */
const sourcesById = (org: Org): Promise<Map<string, string>> =>
  org.cached('notification sources', async () => new Map());

/** The notifications of one source, as the API gives them: the caller's, or those of `ownerId`. */
export async function listRaw(org: Org, source: string, ownerId?: string): Promise<JsonObject[]> {
  const owner = ownerId ? route`&ownerId=${ownerId}` : '';
  const answer = await org.get(route`/analytics/notifications?source=${source}` + owner);
  return listIn(answer, 'the list of notifications is not a list').map((raw) => ({ source, ...raw }));
}

/** The caller's notifications of one source. */
export async function listSource(org: Org, source: string): Promise<Row[]> {
  const [listed, sources] = [await listRaw(org, source), await sourcesById(org)];
  for (const raw of listed) sources.set(shortId(idIn(raw)), source);
  return listed.map((raw) => ({
    id: idIn(raw),
    name: '',
    // A record has one subscription, but can have several Wave notifications.
    label: source === SOURCES.wave ? (decode(raw).wave?.query ?? '') : '',
    holderId: asText(raw.recordId),
    modifiedAt: asText(raw.lastModifiedDate),
    modifiedBy: org.user.id,
    raw,
  }));
}

export async function remainingQuota(org: Org, source: string): Promise<{ max?: number; remaining?: number }> {
  const answer = asObject(await org.get(route`/analytics/notifications/limits?source=${source}`));
  const { max, remaining } = asObject(answer.userLimit ?? answer);
  return { max: asNumber(max), remaining: asNumber(remaining) };
}

export const sourceOf = (spec: JsonObject): string => SOURCES[subjectOf(spec as NotificationSpec)];

// Only the sources in use are asked for: an org without Wave may refuse that one.
export const list = async (org: Org, wanted: NotificationSpec[]): Promise<Row[]> =>
  (await Promise.all(unique(wanted.map(sourceOf)).map((source) => listSource(org, source)))).flat();

export async function listOwn(org: Org, isThorough: boolean): Promise<Row[]> {
  const lists = await Promise.all([
    listSource(org, SOURCES.report),
    listSource(org, SOURCES.dashboard),
    isThorough ? listSource(org, SOURCES.wave).catch(orRefused) : [],
  ]);
  return lists.flatMap((rows) => rows ?? []);
}

async function specIn(org: Org, raw: JsonObject): Promise<NotificationSpec> {
  const spec = await fromOrg(org, decode(raw));
  return sameId(asText(asObject(raw.runAs).id), org.user.id) ? { ...spec, runAs: undefined } : spec;
}

export const rest: RestResource<NotificationSpec> = {
  lookFor: (org, spec) => listSource(org, sourceOf(spec)),

  async read(org, id, listed) {
    // The list is the only read on record.
    const source = (await sourcesById(org)).get(shortId(id));
    const { raw } = listed ?? (source ? await listSource(org, source) : []).find((row) => sameId(row.id, id)) ?? {};
    if (raw === undefined) return undefined;
    if (!raw.schedule) return incomplete('a notification came without its schedule');
    return { spec: await specIn(org, raw), raw };
  },

  async create({ org, spec, name }) {
    const body = encode(await toOrg(org, spec), name ?? 'Notification', org.user.id);
    const id = idIn(await org.create('/analytics/notifications', body));
    (await sourcesById(org)).set(shortId(id), sourceOf(spec));
    return { id };
  },
  async update({ org, id, spec, live }) {
    const body = encode(await toOrg(org, spec), asText(live.raw.name) ?? 'Notification', org.user.id, live.raw);
    const answer = await org.send('PUT', route`/analytics/notifications/${id}`, body);
    const saved: JsonObject = { source: live.raw.source, ...asObject(answer) };
    return saved.schedule ? specIn(org, saved) : undefined;
  },
  remove: async (org, id) => void (await org.send('DELETE', route`/analytics/notifications/${id}`)),
};
