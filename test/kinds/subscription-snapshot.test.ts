// A manifest has excludeSnapshot under extra, and Salesforce has it in the email's configuration.
import { expect, test } from 'vitest';
import { basics, changing } from '../support/shapes.js';
import { CI_USER, checkout, world } from '../support/world.js';

const emailOf = (notification) => notification.thresholds[0].actions[0].configuration;

test('it is sent in the email, imported from there, and an edit of it is planned', async () => {
  const { org, project } = await world();
  project.declare(changing(basics(), 'Daily', { extra: { excludeSnapshot: true } }));
  await project.apply();
  const { body } = org.writes().find(({ path }) => path.endsWith('/notifications'));
  expect([body.excludeSnapshot, emailOf(body).excludeSnapshot]).toEqual([undefined, true]);
  await project.expectNoChanges('--refresh');

  const fresh = checkout({ prod: org });
  await fresh.must('import --all --notifications');
  expect(Object.values(fresh.files()).join()).toContain('excludeSnapshot: true');

  project.declare(changing(basics(), 'Daily', { extra: { excludeSnapshot: false } }));
  await project.apply();
  expect(emailOf(org.notifications()[0]).excludeSnapshot).toBe(false);
});

test('a choice made in Salesforce survives an update that does not mention it', async () => {
  const { org, project } = await world();
  project.declare(basics());
  await project.apply();
  const [saved] = org.notifications();
  emailOf(saved).excludeSnapshot = true;
  org.ui('PUT', `/analytics/notifications/${saved.id}`, saved, CI_USER);
  project.declare(changing(basics(), 'Daily', { active: false }));
  await project.apply();
  expect(emailOf(org.notifications()[0]).excludeSnapshot).toBe(true);
});
