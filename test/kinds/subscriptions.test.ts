// Subscriptions, which belong to one user and one record.
import { describe, expect, test } from 'vitest';
import { applied, base, REFUSED, refusal } from '../support/mishaps.js';
import { ADMIN, CI_USER, codes, notification, report, world } from '../support/world.js';

describe('a subscription that goes to another report', () => {
  async function subscribed(...more) {
    const { org, project } = await world();
    project.declare(base(), report('X'), notification('N', { report: 'R' }), more);
    await project.apply();
    project.declare(base(), report('X'), notification('N', { report: 'X' }));
    return { org, project };
  }

  test('is put back when the org refuses the new one', async () => {
    const { org, project } = await subscribed();
    org.sim.intercept(({ body }) => (body?.recordId === org.idOf('Report', 'X') ? REFUSED : undefined));
    expect((await project.tryApply()).code).toBe(1);
    expect(org.notifications()).toMatchObject([{ recordId: org.idOf('Report', 'R') }]);
    expect(await project.plan()).toMatchObject({ summary: { update: 1 }, drift: [] });
  });

  test('is refused in the plan when that report has one', async () => {
    const { project } = await subscribed(notification('M', { report: 'X' }));
    expect(codes(await project.plan())).toEqual(['already-subscribed']);
  });
});

test('an owner who adds themselves to a subscription is drift, whoever git adds', async () => {
  const { org, project } = await world();
  const to = (...users) => notification('N', { report: 'R', recipients: users.map((user) => ({ user })) });
  project.declare(base(), to('lead@example.com'));
  await project.apply();
  const [held] = org.notifications();
  held.thresholds[0].actions[0].configuration.recipients.push({ id: held.owner.id, type: 'user' });
  org.ui('PUT', `/analytics/notifications/${held.id}`, held, CI_USER);
  project.declare(base(), to('lead@example.com', ADMIN));
  expect((await project.plan()).drift).toHaveLength(1);
});

test('a notification is never read without its source', async () => {
  const { org, project } = await applied(notification('N', { report: 'R' }));
  project.declare(base());
  await project.apply();
  const reads = org.sim.requests.filter(({ method, path }) => method === 'GET' && path.includes('/notifications'));
  expect(new Set(reads.map(({ path }) => path.includes('source=')))).toEqual(new Set([true]));
});

test('a subscription goes to another report in an org whose PUT cannot move it', async () => {
  const { org, project } = await applied([report('X'), notification('N', { report: 'X' })]);
  org.sim.intercept(({ method }) => (method === 'PUT' ? refusal(400, 'BAD_REQUEST', 'No.') : undefined));
  project.declare(base(), notification('N', { report: 'R' }));
  await project.apply();
  expect(org.notifications()).toMatchObject([{ recordId: org.idOf('Report', 'R') }]);
  await project.expectNoChanges();
});
