import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, world } from '../support/world.js';

const PAGE = readFileSync(join(ROOT, 'docs/cookbook.md'), 'utf8');
const RECIPES = [...PAGE.matchAll(/```yaml\n(.*?)```/gs)].map(([, text]) => text);
const REPORTS = [...PAGE.matchAll(/^kind: Report\nname: (\w+)/gm)].map(([, name]) => name);

async function rowsUnder(via) {
  const { org, project } = await world({ switches: { dashboardFilterCreation: 'allowed' } });
  project.configure({}, { via });
  project.write('analytics/all.yaml', RECIPES.join('---\n').replace('via: metadata\n', ''));
  expect((await project.must('validate')).stderr).toBe('');
  const { diagnostics } = await project.plan();
  expect(diagnostics.filter(({ code }) => code !== 'new-dashboard-filter')).toEqual([]);
  await project.apply();
  await project.expectNoChanges('--refresh');
  await project.must('test --refresh --auto-approve');
  expect([org.labels('Dashboard').length, org.notifications().length]).toEqual([3, 1]);
  const rows = {};
  for (const name of REPORTS) rows[name] = (await project.json(`run report/${name} --live`)).rows;
  return rows;
}

test('the cookbook applies to the simulator as it is written, and exports', async () => {
  const { project } = await world();
  project.write('analytics/all.yaml', RECIPES.join('---\n'));
  await project.apply();
  await project.must('export --dx out');
});

test('the cookbook applies under both APIs, and each report has the same rows', async () => {
  const rows = await rowsUnder('rest');
  expect(await rowsUnder('metadata')).toEqual(rows);
  expect(RECIPES).toHaveLength(12);
  expect(rows.Top_Ten).toHaveLength(10);
  // Each sample account has an opportunity.
  expect(REPORTS.filter((name) => rows[name].length === 0)).toEqual(['Untouched_Accounts']);
});
