import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout, dashboardFolder, folder, org, ROOT, yaml } from '../support/world.js';

const manifestsIn = (page) =>
  [...readFileSync(join(ROOT, page), 'utf8').matchAll(/```yaml\n(kind.*?)```/gs)].map(([, text]) => text);

async function expectToSettle(manifests, top) {
  const project = checkout({ uat: await org() });
  const folders = [folder('Sales'), folder('Sample_Reports'), dashboardFolder('Boards')];
  project.configure({}, top);
  project.write('analytics/all.yaml', [yaml(...folders), ...manifests].join('---\n'));
  expect(manifests.length).toBeGreaterThan(3);
  await project.apply();
  await project.expectNoChanges('--refresh');
}

test('the whole manifests of the manual apply, and then plan empty', async () => {
  const whole = [
    'README.md',
    'docs/dx.md',
    'docs/pipelines.md',
    'docs/running.md',
    'docs/teams.md',
    'docs/templates.md',
  ]
    .flatMap(manifestsIn)
    .map((text) => text.replace(/^excuse:.*/ms, ''));
  await expectToSettle(whole, { vars: { regions: { EMEA: { label: 'Europe', floor: 100 } } } });
});
