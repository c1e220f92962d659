import { ApiError, badRequest, type Call, created, NO_CONTENT, notFound, ok, type Routes } from '../api.js';
import { isoSecond, zoneOffsetMs } from '../calendar.js';
import { ifVisible, isAdmin, requirePermission } from '../org/access.js';
import { displayName } from '../org/directory.js';
import { longId, shortId } from '../org/ids.js';
import { numberFromLocale, numberInLocale } from '../org/locale.js';
import { isActive, newRecord, type Org, touched } from '../org/org.js';
import type { Item, Notification } from '../org/records.js';
import { readsInLocale } from '../reports/locale-values.js';
import { type Json, read } from '../shape.js';
import { type NotificationDefinition, readNotification, source } from './definition.js';

type Recipient = { id: string; type: string };

function recipientLabel(org: Org, { id, type }: Recipient): string | undefined {
  if (type === 'user') return org.users.get(id)?.name;
  if (type === 'group') return org.groups.get(id)?.label ?? undefined;
  return /^role(AndSubordinates(Internal)?)?$/i.test(type) ? org.roles.get(id)?.label : undefined;
}

function returnedHour(org: Org, { definition, modifiedAt }: Notification): number {
  const { time } = definition.schedule.details;
  if (org.switches.notificationHour === 'asSent') return time;
  return (time - Math.round(zoneOffsetMs(org.timeZone, modifiedAt) / 3_600_000) + 24) % 24;
}

/** The definition with the number in each condition of a subscription changed. */
function withNumbers(definition: NotificationDefinition, change: (value: string) => string): NotificationDefinition {
  if (definition.source === 'waveNotification') return definition;
  const thresholds = definition.thresholds.map((threshold) => ({
    ...threshold,
    conditions: threshold.conditions?.map((condition) => ({ ...condition, value: change(condition.value) })) ?? null,
  }));
  return { ...definition, thresholds };
}

/** Users come back with 15-character ids, and everything else with 18. */
function describe(org: Org, notification: Notification): Json {
  // Older state files hold excludeSnapshot at the top.
  const { excludeSnapshot = false, ...definition }: NotificationDefinition & { excludeSnapshot?: boolean } =
    withNumbers(notification.definition, (value) => numberInLocale(org, value));
  const { schedule, runAs } = definition;
  const person = (id: string): Json => ({ id: shortId(id), name: displayName(org, id) });
  const recipient = (each: Recipient): Json => ({
    displayName: recipientLabel(org, each) ?? null,
    id: each.type === 'user' ? shortId(each.id) : longId(each.id),
    type: each.type,
  });
  return {
    ...definition,
    id: notification.id,
    name: definition.source === 'waveNotification' ? definition.name : 'Notification',
    createdDate: isoSecond(notification.createdAt),
    lastModifiedDate: isoSecond(notification.modifiedAt),
    owner: person(notification.createdBy),
    runAs: runAs && person(runAs.id),
    schedule: { ...schedule, details: { ...schedule.details, time: returnedHour(org, notification) } },
    thresholds: definition.thresholds.map((threshold) => ({
      ...threshold,
      actions: threshold.actions.map(({ type, configuration }) => ({
        type,
        configuration: {
          ...configuration,
          excludeSnapshot: configuration.excludeSnapshot ?? excludeSnapshot,
          recipients: configuration.recipients.map(recipient),
        },
      })),
    })),
  };
}

function activeUserId(org: Org, id: string): string {
  const user = org.users.get(id);
  if (!user || !isActive(org, user)) throw badRequest(`${id} is not an active user.`);
  return user.id;
}

function checkRecipient({ org, user }: Call, recipient: Recipient, forDashboard: boolean): void {
  if (recipient.type === 'user') {
    if (activeUserId(org, recipient.id) === user.id) return;
  } else if (org.switches.notificationRecipientTypes === 'user' || !recipientLabel(org, recipient)) {
    throw badRequest(`${recipient.id} is not a valid recipient of type ${recipient.type}.`);
  }
  requirePermission(user, forDashboard ? 'SubscribeDashboardToOtherUsers' : 'SubscribeReportToOtherUsers');
}

function subjectId(call: Call, { source, recordId }: NotificationDefinition): string {
  const { org } = call;
  // The simulator holds no Wave assets, so any well-formed id stands for one.
  const waveId = source === 'waveNotification' ? longId(recordId) : undefined;
  if (waveId) return waveId;
  const table = source === 'lightningReportSubscribe' ? org.reports : org.dashboards;
  const subject = ifVisible<Item>(call, table.get(recordId));
  if (!subject) throw badRequest(`${recordId} is not a record that you can subscribe to as ${source}.`);
  const type = org.reportTypes.get(org.reports.get(recordId)?.definition.reportType.type ?? '');
  if (type?.historical) throw badRequest('Historical trend reports cannot be subscribed to.');
  return subject.id;
}

function checkedDefinition(call: Call): NotificationDefinition {
  const definition = withNumbers(readNotification(call.body), (value) =>
    readsInLocale(call) ? numberFromLocale(call.org, value) : value,
  );
  const actions = definition.thresholds.flatMap((threshold) => threshold.actions);
  for (const recipient of actions.flatMap(({ configuration }) => configuration.recipients)) {
    checkRecipient(call, recipient, definition.source === 'lightningDashboardSubscribe');
  }
  if (definition.runAs && activeUserId(call.org, definition.runAs.id) !== call.user.id) {
    requirePermission(call.user, 'SubscribeReportsRunAsUser');
  }
  return { ...definition, recordId: subjectId(call, definition) };
}

function ownedBy(org: Org, ownerId: string, wantedSource: string): Notification[] {
  return org.notifications.find('owner', ownerId).filter(({ definition }) => definition.source === wantedSource);
}

function create(call: Call): Notification {
  const { org, user } = call;
  const definition = checkedDefinition(call);
  const owned = ownedBy(org, user.id, definition.source);
  const onlyOne =
    definition.source === 'lightningReportSubscribe' ||
    (definition.source === 'lightningDashboardSubscribe' && org.switches.oneNotificationPerDashboard);
  if (onlyOne && owned.some((other) => other.definition.recordId === definition.recordId)) {
    throw badRequest('You already have a subscription to this record.');
  }
  if (owned.length >= org.limits.Subscriptions) {
    throw new ApiError(
      400,
      'LIMIT_EXCEEDED',
      `You can have at most ${org.limits.Subscriptions} subscriptions of this kind.`,
    );
  }
  return org.notifications.put({ ...newRecord(call, '0Au'), definition });
}

function findNotification({ org, user }: Call, id: string): Notification {
  const notification = org.notifications.get(id);
  if (!notification || (notification.createdBy !== user.id && !isAdmin(user))) throw notFound();
  return notification;
}

const requestedSource = ({ query }: Call): string => read(source, query.get('source'), 'refused', 'source');

export function removeNotificationsOf(org: Org, recordId: string): void {
  for (const { id } of org.notifications.find('record', recordId)) org.notifications.remove(id);
}

export const notificationRoutes: Routes = {
  'GET /analytics/notifications': (call) => {
    const { org, user, query } = call;
    const ownerId = longId(query.get('ownerId') ?? user.id) ?? '';
    if (ownerId !== user.id) requirePermission(user, 'ManageAnalyticsNotifications');
    const recordId = query.get('recordId');
    const notifications = ownedBy(org, ownerId, requestedSource(call)).filter(
      ({ definition }) => !recordId || definition.recordId === longId(recordId),
    );
    return ok(notifications.map((notification) => describe(org, notification)));
  },

  'POST /analytics/notifications': (call) => {
    const notification = create(call);
    if (call.org.switches.notificationErrorAfterCreate && !call.viaUi) {
      throw new ApiError(500, 'INTERNAL_SERVER_ERROR', 'An unexpected error occurred.');
    }
    return created(describe(call.org, notification));
  },

  'GET /analytics/notifications/limits': (call) => {
    const max = call.org.limits.Subscriptions;
    const used = ownedBy(call.org, call.user.id, requestedSource(call)).length;
    return ok({ userLimit: { max, remaining: Math.max(0, max - used) } });
  },

  'GET /analytics/notifications/*': (call, id) => ok(describe(call.org, findNotification(call, id))),

  'PUT /analytics/notifications/*': (call, id) => {
    const old = findNotification(call, id);
    const definition = checkedDefinition(call);
    if (definition.recordId !== old.definition.recordId || definition.source !== old.definition.source) {
      throw badRequest("A notification's recordId and source cannot be changed.");
    }
    return ok(describe(call.org, call.org.notifications.put(touched(call, { ...old, definition }))));
  },

  'DELETE /analytics/notifications/*': (call, id) => {
    call.org.notifications.remove(findNotification(call, id).id);
    return NO_CONTENT;
  },
};
