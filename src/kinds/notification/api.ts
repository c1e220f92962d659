// Between the canonical form and the API's.
import { idOf, idRef } from '../../core/address.js';
import { asList, asNumber, asObject, asObjects, asText, compact, type JsonObject, omit, own } from '../../core/json.js';
import { measureToApi } from '../measures.js';
import { extraOf, mapDefined } from '../shared.js';
import { fromManifest, NOTIFICATION_KEYS } from './manifest.js';
import { type NotificationSpec, OPERATIONS, type Schedule, SOURCES, subjectOf } from './spec.js';

const WAVE_KEYS = ['query', 'datasets', 'anchor', 'filter'];
const TYPE_BY_PREFIX: Record<string, string> = { '005': 'user', '00E': 'role' };

// The guide types these as lists, and its examples show one object.
const single = (value: unknown): JsonObject => asObject(Array.isArray(value) ? value[0] : value);

const isEmail = (action: JsonObject): boolean => action.type === 'sendEmail';
const emailIn = (threshold: JsonObject): JsonObject =>
  single(asObjects(threshold.actions).find(isEmail)?.configuration);

function subject(raw: JsonObject): JsonObject {
  const recordId = asText(raw.recordId) ?? '';
  if (raw.source === SOURCES.dashboard) return { dashboard: idRef(recordId) };
  if (raw.source !== SOURCES.wave) return { report: idRef(recordId) };
  const { query, anchor, filter, datasets, ...rest } = single(raw.configuration);
  const sets = asObjects(datasets).map(({ id, name, namespace }) => ({ id, name, namespace }));
  return { wave: { recordId, query, datasets: sets, anchor, filter, extra: extraOf(rest, WAVE_KEYS) } };
}

function recipient({ id, type }: JsonObject): JsonObject {
  const said = asText(type)?.toLowerCase() ?? '';
  const kind = ['user', 'group', 'role'].includes(said)
    ? said
    : (own(TYPE_BY_PREFIX, String(id).slice(0, 3)) ?? 'group');
  return { [kind]: idRef(String(id)) };
}

export function decode(raw: JsonObject): NotificationSpec {
  const { frequency, details } = asObject(raw.schedule);
  const { time, daysOfWeek, daysOfMonth, weekInMonth, dayInWeek } = single(details);
  const threshold = single(raw.thresholds);
  const email = emailIn(threshold);
  const conditions = asObjects(threshold.conditions).map((item) => ({
    measure: item.colName,
    operator: item.operation,
    value: asText(item.value) ?? '',
  }));
  return fromManifest(
    compact({
      ...subject(raw),
      active: raw.active,
      deactivateOnTrigger: raw.deactivateOnTrigger,
      schedule: {
        frequency,
        days: [...asList(daysOfWeek), ...asList(daysOfMonth)],
        week: weekInMonth,
        day: dayInWeek,
        hour: asNumber(time) ?? 0,
      },
      recipients: asObjects(email.recipients).map(recipient),
      when: threshold.type === 'condition' ? conditions : threshold.type,
      attachment: email.attachment,
      summaryOnly: email.summaryOnly,
      runAs: mapDefined(asText(asObject(raw.runAs).id), idRef),
      // A manifest has excludeSnapshot under extra, and the API in the email's configuration.
      extra: extraOf({ ...raw, excludeSnapshot: email.excludeSnapshot ?? raw.excludeSnapshot }, NOTIFICATION_KEYS),
    }),
  );
}

function schedule({ frequency, hour: time, days, week, day }: Schedule): JsonObject {
  if (frequency === 'daily') return { frequency, details: { time } };
  if (frequency === 'weekly') return { frequency, details: { time, daysOfWeek: days } };
  if (!days) return { frequency, frequencyType: 'relative', details: { time, weekInMonth: week, dayInWeek: day } };
  return {
    frequency,
    frequencyType: 'specific',
    details: { time, daysOfMonth: days.map((item) => (item === 'last' ? -1 : item)) },
  };
}

/** PUT replaces the whole notification, so the actions and thresholds that a manifest cannot describe are sent back. */
function thresholds(spec: NotificationSpec, saved: JsonObject): JsonObject[] {
  const [first = {}, ...others] = asObjects(saved.thresholds);
  const { when = 'always' } = spec;
  const recipients = (spec.recipients ?? []).flatMap(Object.entries).map(([type, name]) => ({ id: idOf(name), type }));
  const configuration = {
    ...omit(emailIn(first), ['attachment', 'summaryOnly']),
    recipients,
    attachment: spec.attachment,
    summaryOnly: spec.summaryOnly,
    excludeSnapshot: spec.extra?.excludeSnapshot ?? emailIn(first).excludeSnapshot,
  };
  const conditions =
    typeof when === 'string'
      ? null
      : when.map(({ measure, operator, value }) => ({
          colName: spec.wave ? measure : measureToApi(measure),
          operation: own(OPERATIONS, operator) ?? operator,
          value,
        }));
  const actions = [
    { type: 'sendEmail', configuration },
    ...asObjects(first.actions).filter((action) => !isEmail(action)),
  ];
  return [{ ...first, type: conditions ? 'condition' : String(when), conditions, actions }, ...others];
}

const recordIdOf = (spec: NotificationSpec): string => spec.wave?.recordId ?? idOf(spec.report ?? spec.dashboard ?? '');

export function encode(spec: NotificationSpec, name: string, callerId: string, saved: JsonObject = {}): JsonObject {
  const { wave } = spec;
  return {
    ...omit(spec.extra ?? {}, ['excludeSnapshot']),
    id: saved.id,
    name,
    source: SOURCES[subjectOf(spec)],
    recordId: recordIdOf(spec),
    active: spec.active ?? true,
    deactivateOnTrigger: spec.deactivateOnTrigger ?? false,
    schedule: schedule(spec.schedule),
    thresholds: thresholds(spec, saved),
    // Whether null clears a key is not known, so a subscription goes back to its owner by name.
    runAs: spec.runAs ? { id: idOf(spec.runAs) } : saved.runAs ? { id: callerId } : undefined,
    configuration: wave && { ...wave.extra, ...omit(wave, ['recordId', 'extra']) },
  };
}
