import { badRequest } from '../reply.js';
import {
  flag,
  integer,
  list,
  matching,
  nullable,
  object,
  oneOf,
  optional,
  or,
  read,
  scalarText,
  text,
} from '../shape.js';

export const source = oneOf(['lightningReportSubscribe', 'lightningDashboardSubscribe', 'waveNotification']);

const DAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;
const dayOfMonth = matching<number>(
  'a day from 1 to 31, or -1',
  (day) => day === -1 || (Number.isInteger(day) && Number(day) >= 1 && Number(day) <= 31),
);

const schedule = object({
  frequency: oneOf(['daily', 'weekly', 'monthly']),
  frequencyType: optional(oneOf(['relative', 'specific'])),
  details: object({
    time: integer(0, 23),
    daysOfWeek: optional(list(oneOf(DAYS))),
    daysOfMonth: optional(list(dayOfMonth)),
    weekInMonth: optional(oneOf(['first', 'second', 'third', 'fourth'])),
    dayInWeek: optional(oneOf([...DAYS, 'weekday', 'weekend'])),
  }),
});

const condition = object({
  colName: text,
  operation: oneOf(['equal', 'notEqual', 'greaterThan', 'lessThan', 'greaterThanEqual', 'lessThanEqual']),
  value: scalarText,
});

const action = object({
  type: oneOf(['sendEmail']),
  configuration: object({
    attachment: optional(oneOf(['excel'])),
    summaryOnly: optional(flag),
    excludeSnapshot: optional(flag),
    recipients: list(object({ id: text, type: or(text, 'user') }, ['displayName'])),
  }),
});

const notification = object(
  {
    active: or(flag, true),
    deactivateOnTrigger: or(flag, false),
    name: or(text, 'Notification'),
    recordId: text,
    source,
    runAs: nullable(object({ id: text }, ['name'])),
    schedule,
    thresholds: list(
      object({
        type: oneOf(['always', 'onError', 'condition']),
        conditions: nullable(list(condition)),
        actions: list(action),
      }),
    ),
    configuration: optional(
      object({
        anchor: optional(text),
        filter: optional(text),
        query: text,
        datasets: list(object({ id: text, name: optional(text), namespace: optional(text) })),
      }),
    ),
  },
  ['id', 'owner', 'createdDate', 'lastModifiedDate', 'excludeSnapshot'],
);

export type NotificationDefinition = ReturnType<typeof notification>;

const DETAILS_NEEDED: Record<string, string[]> = {
  daily: ['time'],
  weekly: ['time', 'daysOfWeek'],
  'monthly specific': ['time', 'daysOfMonth'],
  'monthly relative': ['time', 'weekInMonth', 'dayInWeek'],
};

function checkSchedule({ frequency, frequencyType, details }: NotificationDefinition['schedule']): void {
  const kind = frequency === 'monthly' ? `monthly ${frequencyType}` : frequency;
  const needed = DETAILS_NEEDED[kind];
  if (!needed) throw badRequest('A monthly schedule needs a frequencyType.');
  const given = Object.entries(details).filter(([, value]) =>
    Array.isArray(value) ? value.length : value !== undefined,
  );
  if (given.length !== needed.length || given.some(([key]) => !needed.includes(key))) {
    throw badRequest(`The details of a ${kind} schedule are ${needed.join(', ')}.`);
  }
}

export function readNotification(body: unknown): NotificationDefinition {
  const definition = read(notification, body);
  checkSchedule(definition.schedule);
  if (definition.thresholds.length === 0) throw badRequest('A notification needs a threshold.');
  if (definition.thresholds.some(({ type, conditions }) => type === 'condition' && !conditions?.length)) {
    throw badRequest('A threshold of type condition needs conditions.');
  }
  if ((definition.source === 'waveNotification') !== Boolean(definition.configuration)) {
    throw badRequest('Wave notifications, and no others, have a configuration.');
  }
  return definition;
}
