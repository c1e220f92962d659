// What users have stored must open in every later release. The files in formats/ are never regenerated.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { checkout, org as newOrg, ROOT } from './support/world.js';

async function version1() {
  const org = await newOrg({ name: 'local' });
  const project = checkout({ local: org });
  cpSync(join(ROOT, 'test/formats/1/project'), project.dir, { recursive: true });
  const stored = (name) => readFileSync(join(ROOT, 'test/formats/1', name), 'utf8');
  return { org, project, stored };
}

test('manifests and a saved plan of version 1 apply', async () => {
  const { project, stored } = await version1();
  project.write('first.plan', stored('plan.json'));
  await project.must('apply first.plan');
  await project.expectNoChanges('--refresh');
});

test('a ledger of version 1 gives its entries, its history and what a run replaced', async () => {
  const { org, project, stored } = await version1();
  for (const name of ['head', 'run1', 'run2'])
    project.write(`.sfplan/state/${org.sim.orgId.slice(0, 15)}/revenue/${name}`, gzipSync(stored(`${name}.json`)));
  expect((await project.json('history')).runs.map(({ number }) => number)).toEqual([2, 1]);
  // This org is empty, so all that the ledger holds is gone.
  expect((await project.plan()).drift.map(({ reason }) => reason)).toEqual(Array(7).fill('gone'));
  expect((await project.run('rollback --auto-approve')).stderr).toContain('no report folder Revenue');
});
