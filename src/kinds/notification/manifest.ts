import type { PeopleType } from '../../core/address.js';
import { error, type Finding } from '../../core/diagnostics.js';
import { asList, asObject, compact, type JsonObject, mapValues, unless } from '../../core/json.js';
import type { Rename } from '../../core/kind.js';
import { unique } from '../../core/lists.js';
import { sameName } from '../../core/words.js';
import { canonicalMeasure, checkMeasure } from '../measures.js';
import { checkExtra, checkOneOf, mapsIn } from '../shared.js';
import { type Condition, type NotificationSpec, OPERATIONS, type Schedule, WEEKDAYS } from './spec.js';

/** The keys that have a place in a manifest, or that only the org sets. */
export const NOTIFICATION_KEYS = [
  'id',
  'name',
  'active',
  'deactivateOnTrigger',
  'recordId',
  'source',
  'schedule',
  'thresholds',
  'runAs',
  'configuration',
  'owner',
  'ownerId',
  'recipients',
  'createdDate',
  'lastModifiedDate',
];

const canonicalDay = (day: string | number): string | number =>
  /^(last|-1)$/i.test(String(day)) ? 'last' : /^\d+$/.test(String(day)) ? Number(day) : String(day).toLowerCase();

function schedule({ frequency, days = [], week, day, hour }: Schedule): Schedule {
  const rank = (item: string | number): number =>
    typeof item === 'number' ? item : item === 'last' ? 32 : WEEKDAYS.indexOf(item);
  return { frequency, days: unique(days.map(canonicalDay)).sort((a, b) => rank(a) - rank(b)), week, day, hour };
}

/** Drops defaults and settles spelling. What is read from an org passes through here too. */
export function fromManifest(manifest: JsonObject): NotificationSpec {
  const written = manifest as NotificationSpec;
  const condition = ({ measure, operator, value }: Condition): Condition => ({
    measure: written.wave ? measure : canonicalMeasure(measure),
    operator: Object.keys(OPERATIONS).find((name) => OPERATIONS[name] === operator) ?? operator,
    value,
  });
  return compact({
    ...written,
    active: unless(true, written.active),
    deactivateOnTrigger: written.deactivateOnTrigger || undefined,
    summaryOnly: written.summaryOnly || undefined,
    schedule: schedule(written.schedule),
    when: Array.isArray(written.when) ? written.when.map(condition) : unless('always', written.when),
  });
}

export const toManifest = (spec: NotificationSpec): JsonObject =>
  compact({ ...spec, extra: { ...spec.extra, excludeSnapshot: unless(false, spec.extra?.excludeSnapshot) } });

export function mapRefs(spec: NotificationSpec, rename: Rename): NotificationSpec {
  return {
    ...spec,
    ...(spec.report && { report: rename('report', spec.report) }),
    ...(spec.dashboard && { dashboard: rename('dashboard', spec.dashboard) }),
    ...(spec.runAs && { runAs: rename('user', spec.runAs) }),
    ...(spec.recipients && {
      recipients: spec.recipients.map((recipient) =>
        mapValues(recipient, (name, type) => rename(type as PeopleType, name)),
      ),
    }),
  };
}

function* checkSchedule({ frequency, days, week, day }: JsonObject): Generator<Finding> {
  const wrong = (message: string, ...path: (string | number)[]): Finding =>
    error('invalid-schedule', ['schedule', ...path], message);
  if (frequency === 'daily' && (days || week || day))
    yield wrong('A daily schedule has only an hour. Remove days, week and day.');
  if (frequency === 'weekly' && (!days || week || day))
    yield wrong('A weekly schedule has days, such as [mon, thu], and no week or day.');
  if (frequency === 'monthly' && (days ? week || day : !week || !day)) {
    yield wrong('A monthly schedule has either days, such as [1, last], or both week and day, such as first and mon.');
  }
  for (const [i, written] of asList(days).entries()) {
    const item = canonicalDay(String(written));
    if (frequency === 'weekly' && !WEEKDAYS.includes(String(item)))
      yield wrong(`${written} is not a day of the week. Use ${WEEKDAYS.join(', ')}.`, 'days', i);
    if (frequency === 'monthly' && item !== 'last' && !(Number(item) >= 1 && Number(item) <= 31))
      yield wrong(`${written} is not a day of the month. Use 1 to 31, or last.`, 'days', i);
  }
}

export function* check(notification: JsonObject): Generator<Finding> {
  const { when } = notification;
  yield* checkOneOf(notification, ['report', 'dashboard', 'wave'], [], 'A notification');
  yield* checkSchedule(asObject(notification.schedule));
  if (typeof when === 'string' && when !== 'always' && when !== 'onError') {
    yield error('invalid-value', ['when'], `when is always, onError, or a list of conditions, not "${when}".`);
  }
  if (!notification.wave)
    for (const [i, { measure }] of mapsIn(when)) yield* checkMeasure(measure, ['when', i, 'measure']);
  const recipients = mapsIn(notification.recipients);
  for (const [i, recipient] of recipients) {
    if (recipients.some(([j, other]) => j < i && sameName(JSON.stringify(other), JSON.stringify(recipient)))) {
      yield error('duplicate-recipient', ['recipients', i], 'This recipient is listed twice. Keep one of the two.');
    }
  }
  yield* checkExtra(notification.extra, NOTIFICATION_KEYS, ['extra']);
}
