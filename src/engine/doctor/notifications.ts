// Experiments on subscriptions. Each is inactive, and addressed to the caller alone.

import { idRef, sameId } from '../../core/address.js';
import type { Row } from '../../core/kind.js';
import { decode, encode } from '../../kinds/notification/api.js';
import { listSource, remainingQuota } from '../../kinds/notification/rest.js';
import { SOURCES } from '../../kinds/notification/spec.js';
import { isRefusal } from '../../salesforce/errors.js';
import { plainDashboard } from './dashboards.js';
import { cannotTell, type Experiment, errorOf, type Lab, shared } from './lab.js';
import { plainReport } from './reports.js';

const HOUR = 8;

/** The record's subscriptions after one more was asked for, and the error that the request ended in, if any. */
type Subscribed = { saved: Row[]; thrown?: unknown };

export async function subscribe(lab: Lab, subject: 'report' | 'dashboard', id: string): Promise<Subscribed> {
  const { org } = lab;
  if ((await remainingQuota(org, SOURCES[subject])).remaining === 0) cannotTell('This user has no subscriptions left.');
  const spec = {
    [subject]: idRef(id),
    active: false,
    schedule: { frequency: 'daily', hour: HOUR },
    recipients: [{ user: idRef(org.user.id) }],
  };
  const thrown = await errorOf(lab.make('notification', (label) => encode(spec, label, org.user.id)));
  const saved = (await listSource(org, SOURCES[subject])).filter(({ holderId }) => sameId(holderId, id));
  if (saved.length === 0) throw thrown ?? cannotTell('The subscription was not saved.');
  return { saved, thrown };
}

const toReport = shared(async (lab): Promise<Subscribed> => subscribe(lab, 'report', (await plainReport(lab)).id));

export function isOffUtc({ org }: Lab, at = org.client.now()): boolean {
  const hourIn = (timeZone = 'UTC'): string => new Intl.DateTimeFormat('en', { timeZone, hour: 'numeric' }).format(at);
  return hourIn(org.user.timeZone) !== hourIn('UTC');
}

export const NOTIFICATION_EXPERIMENTS: Record<string, Experiment> = {
  notificationErrorAfterCreate: async (lab) => (await toReport(lab)).thrown !== undefined,
  async oneNotificationPerDashboard(lab) {
    const { id } = await plainDashboard(lab);
    await subscribe(lab, 'dashboard', id);
    const { saved, thrown } = await subscribe(lab, 'dashboard', id);
    if (saved.length === 1 && thrown && !isRefusal(thrown)) throw thrown;
    return saved.length === 1;
  },
  async notificationHour(lab) {
    const { hour } = decode((await toReport(lab)).saved[0]?.raw ?? {}).schedule;
    if (hour !== HOUR) return 'utc';
    return isOffUtc(lab) ? 'asSent' : cannotTell("This user's time zone is UTC, or is not told.");
  },
};
