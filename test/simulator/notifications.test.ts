import { expect, test } from 'vitest';
import { CI, errorOf, LEAD, NOTIFICATIONS, openOrg, subscription } from './org.js';

const LIST = `${NOTIFICATIONS}?source=lightningReportSubscribe`;

test('a subscription comes back with short user ids and no name of its own, and is changed by PUT', async () => {
  const org = await openOrg();
  const body = subscription(org.report().id, { name: 'Monday', recipients: [{ id: org.userId(LEAD), type: 'user' }] });
  const saved = org.post(NOTIFICATIONS, body);
  expect(org.get(LIST)).toMatchObject([
    { name: 'Notification', runAs: null, owner: { id: org.userId(CI).slice(0, 15) } },
  ]);
  expect([saved.excludeSnapshot, saved.thresholds[0].actions[0].configuration.excludeSnapshot]).toEqual([
    undefined,
    false,
  ]);
  expect(saved.thresholds[0].actions[0].configuration.recipients[0].id).toHaveLength(15);
  expect(org.api('POST', NOTIFICATIONS, body).status).toBe(400);
  const path = `${NOTIFICATIONS}/${saved.id}`;
  expect(org.api('PATCH', path, body).status).toBe(405);
  expect(org.api('PUT', path, { ...saved, active: false }).body.active).toBe(false);
  expect([org.api('DELETE', path).status, org.get(LIST)]).toEqual([204, []]);
});

test("each source has its own quota, and another user's list needs a permission", async () => {
  const org = await openOrg();
  for (let count = 0; count < 7; count++) org.post(NOTIFICATIONS, subscription(org.report().id));
  expect(errorOf(org.api('POST', NOTIFICATIONS, subscription(org.report().id)))).toBe('400 LIMIT_EXCEEDED');
  org.post(
    NOTIFICATIONS,
    subscription('0FK000000000001', {
      source: 'waveNotification',
      configuration: { query: 'q', datasets: [{ id: '0Fb000000000001' }] },
    }),
  );
  expect(org.get(`${NOTIFICATIONS}/limits?source=waveNotification`)).toEqual({ userLimit: { max: 7, remaining: 6 } });
  expect(org.get(`${LIST}&ownerId=${org.userId(CI)}`, 'admin@example.com')).toHaveLength(7);
  expect(org.api('GET', `${LIST}&ownerId=${org.userId(CI)}`, undefined, LEAD).status).toBe(403);
});

test.each([
  [{ frequency: 'weekly', details: { time: 8, daysOfWeek: ['mon'] } }, 201],
  [{ frequency: 'monthly', frequencyType: 'specific', details: { time: 8, daysOfMonth: [1, -1] } }, 201],
  [
    {
      frequency: 'monthly',
      frequencyType: 'relative',
      details: { time: 0, weekInMonth: 'first', dayInWeek: 'weekday' },
    },
    201,
  ],
  [{ frequency: 'weekly', details: { time: 8 } }, 400],
  [{ frequency: 'monthly', details: { time: 8, daysOfMonth: [1] } }, 400],
  [{ frequency: 'daily', details: { time: 24 } }, 400],
])('the schedule %j answers %i', async (schedule, status) => {
  const org = await openOrg();
  expect(org.api('POST', NOTIFICATIONS, subscription(org.report().id, { schedule })).status).toBe(status);
});
