import { idRef, sameId, shortId } from '../../core/address.js';
import { orderLike } from '../../core/align.js';
import { error } from '../../core/diagnostics.js';
import { asNumber, asObject, asObjects, asText, compact, type JsonObject, unless } from '../../core/json.js';
import type { Kind, Row } from '../../core/kind.js';
import { unique } from '../../core/lists.js';
import { keepUndeclared } from '../../core/unmanaged-keys.js';
import { idIn, incomplete, type Org, route } from '../../salesforce/org.js';
import { normalizeText, sameValue } from '../spelling.js';
import { decode, encode } from './api.js';
import { check, fromManifest, mapRefs, toManifest } from './manifest.js';
import { type NotificationSpec, type Recipient, SOURCES, subjectOf } from './spec.js';

/** The source of each notification that has been listed or created. Reading one takes its source. */
const sourcesById = (org: Org): Promise<Map<string, string>> =>
  org.cached('notification sources', async () => new Map());

/** The caller's notifications of one source. */
export async function listSource(org: Org, source: string): Promise<Row[]> {
  const answer = await org.get(route`/analytics/notifications?source=${source}`);
  if (!Array.isArray(answer)) incomplete('the list of notifications is not a list');
  const sources = await sourcesById(org);
  for (const raw of asObjects(answer)) sources.set(shortId(idIn(raw)), source);
  return asObjects(answer).map((raw) => ({
    id: idIn(raw),
    name: '',
    // A record has one subscription, but can have several Wave notifications.
    label: source === SOURCES.wave ? (decode({ ...raw, source }).wave?.query ?? '') : '',
    holderId: asText(raw.recordId),
    modifiedAt: asText(raw.lastModifiedDate),
    modifiedBy: org.user.id,
    raw: { source, ...raw } satisfies JsonObject,
  }));
}

export async function remainingQuota(org: Org, source: string): Promise<{ max?: number; remaining?: number }> {
  const answer = asObject(await org.get(route`/analytics/notifications/limits?source=${source}`));
  const { max, remaining } = asObject(answer.userLimit ?? answer);
  return { max: asNumber(max), remaining: asNumber(remaining) };
}

export const sourceOf = (spec: JsonObject): string => SOURCES[subjectOf(spec as NotificationSpec)];

export const notification: Kind<NotificationSpec> = {
  name: 'notification',
  manifestKind: 'Notification',
  schema: 'notification',
  stamped: false,
  listsOnlyWanted: true,
  renamable: false,
  remadeToMove: true,
  accessKeys: ['recipients', 'runAs', 'report', 'dashboard'],
  check,
  fromManifest,
  toManifest,
  mapRefs,
  link: () => undefined,

  place: ({ report, dashboard, wave }) => ({
    // A Wave record is only ever named by its id, for which any type will do.
    holder: dashboard
      ? { type: 'dashboard', name: dashboard }
      : { type: 'report', name: report ?? idRef(wave?.recordId ?? '') },
    label: wave?.query ?? '',
  }),

  // Only the sources in use are asked for: an org without Wave may refuse that one.
  list: async (org, wanted) =>
    (await Promise.all(unique(wanted.map(sourceOf)).map((source) => listSource(org, source)))).flat(),
  lookFor: (org, spec) => listSource(org, sourceOf(spec)),

  async read(org, id, listed) {
    // The list is the only read on record.
    const source = (await sourcesById(org)).get(shortId(id));
    const { raw } = listed ?? (source ? await listSource(org, source) : []).find((row) => sameId(row.id, id)) ?? {};
    if (raw === undefined) return undefined;
    if (!raw.schedule) return incomplete('a notification came without its schedule');
    const spec = decode(raw);
    return { spec: sameId(asText(asObject(raw.runAs).id), org.user.id) ? { ...spec, runAs: undefined } : spec, raw };
  },

  async normalize(live, like, { user }, looseMatch) {
    const values = Array.isArray(like.when) ? like.when.map(({ value }) => value) : [];
    const spelled = (value: string): string =>
      values.find((other) => other === value) ??
      values.find((other) => sameValue(value, other, { dataType: 'number' }, looseMatch)) ??
      value;
    // An org may list the owner among the recipients by itself.
    const [held = [], declared = []] = [live.recipients, like.recipients];
    const isOwner = (recipient: Recipient): boolean => recipient.user === user.username;
    const addedOwner =
      held.some(isOwner) && !declared.some(isOwner) && looseMatch(held) && looseMatch(held, like.recipients ?? like);
    return compact({
      ...normalizeText(live, like),
      recipients: orderLike(addedOwner ? held.filter((recipient) => !isOwner(recipient)) : held, declared),
      when: Array.isArray(live.when)
        ? live.when.map((condition) => ({ ...condition, value: spelled(condition.value) }))
        : live.when,
    });
  },

  complete: async (declared, { org, live }) =>
    compact({ ...keepUndeclared(declared, live), runAs: unless(org.user.username, declared.runAs) }),

  cannotChange(live, spec) {
    if (subjectOf(live) === subjectOf(spec)) return undefined;
    return error(
      'cannot-change',
      [subjectOf(spec)],
      `A ${subjectOf(live)} notification cannot become a ${subjectOf(spec)} one. Declare one with another name, and remove this one.`,
    );
  },

  async create({ org, spec, name }) {
    const id = idIn(await org.create('/analytics/notifications', encode(spec, name ?? 'Notification', org.user.id)));
    (await sourcesById(org)).set(shortId(id), sourceOf(spec));
    return { id };
  },
  async update({ org, id, spec, live }) {
    await org.send(
      'PUT',
      route`/analytics/notifications/${id}`,
      encode(spec, asText(live.raw.name) ?? 'Notification', org.user.id, live.raw),
    );
  },
  remove: async (org, id) => void (await org.send('DELETE', route`/analytics/notifications/${id}`)),
};
