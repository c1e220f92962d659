import { expect, test } from 'vitest';
import { handDashboard, handReport } from '../../support/by-hand.js';
import { basics } from '../../support/shapes.js';
import { ADMIN, CI_USER, world } from '../../support/world.js';

const DAY = 86_400_000;

async function aged(permissions = {}) {
  const { org, project } = await world({ extend: { users: [{ username: CI_USER, permissions }] } });
  project.declare(basics());
  await project.apply();
  const never = handReport(org, 'Never', org.idOf('Folder', 'Sales'));
  const run = (label) => org.ui('GET', `/analytics/reports/${org.idOf('Report', label)}`);
  run('Won');
  org.sim.advanceClock(400 * DAY);
  run('Pipeline');
  org.forgetRequests();
  return { org, project, never };
}

test('lists reports not run lately, never-run ones included, by queries alone', async () => {
  const { org, project } = await aged();
  expect((await project.json('list --not-run-since 365d')).items).toMatchObject([
    { address: 'report/Never', lastRun: null, lastEditor: ADMIN, onDashboard: false, dashboards: [] },
    {
      address: 'report/Won',
      lastRun: expect.stringMatching(/Z$/),
      lastEditor: CI_USER,
      onDashboard: true,
      dashboards: ['dashboard/Overview'],
    },
  ]);
  expect(org.sim.requests.filter(({ path }) => /\/(analytics|folders)\//.test(path))).toEqual([]);
  expect((await project.must('list --not-run-since 2y')).stdout).toMatch(
    /report\/Never .* never .*\n\n1 report not run since/,
  );
  expect((await project.json('list --not-run-since 2999-01-01')).items).toHaveLength(3);
  for (const age of ['365', '6m', '2026-02-30', 'soon'])
    expect((await project.run(`list --not-run-since ${age}`)).code).toBe(1);
});

test('does not say that no dashboard shows a report when it cannot tell', async () => {
  const { org, project, never } = await aged({ ManagePvtRptsAndDashbds: false });
  const shown = async () =>
    (await project.json('list --not-run-since 365d')).items.map(({ onDashboard }) => onDashboard);
  expect(await shown()).toEqual([false, true]);
  handDashboard(org, 'Theirs', never);
  expect(await shown()).toEqual([null, true]);
  expect((await project.must('list --not-run-since 365d')).stdout).toMatch(/unknown.*Manage All Private/s);
});
