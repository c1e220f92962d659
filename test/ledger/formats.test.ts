// What users have stored must open in every later release. The files in formats/ are never regenerated.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { actions, checkout, folder, org as newOrg, ROOT, report, world } from '../support/world.js';

async function pinned(version) {
  const org = await newOrg({ name: 'local' });
  const project = checkout({ local: org });
  cpSync(join(ROOT, `test/formats/${version}/project`), project.dir, { recursive: true });
  const stored = (name) => readFileSync(join(ROOT, `test/formats/${version}`, name), 'utf8');
  return { org, project, stored };
}

test.each([1, 2])('manifests and a saved plan of version %i apply under its digest', async (version) => {
  const { project, stored } = await pinned(version);
  project.write('first.plan', stored('plan.json'));
  await project.must(`apply first.plan --expect-digest ${JSON.parse(stored('plan.json')).digest}`);
  await project.expectNoChanges('--refresh');
});

test('a ledger of version 1 gives its entries, its history and what a run replaced', async () => {
  const { org, project, stored } = await pinned(1);
  for (const name of ['head', 'run1', 'run2'])
    project.write(`.sfplan/state/${org.sim.orgId.slice(0, 15)}/revenue/${name}`, gzipSync(stored(`${name}.json`)));
  expect((await project.json('history')).runs.map(({ number }) => number)).toEqual([2, 1]);
  // This org is empty, so all that the ledger holds is gone.
  expect((await project.plan()).drift.map(({ reason }) => reason)).toEqual(Array(7).fill('gone'));
  expect((await project.run('rollback --auto-approve')).stderr).toContain('no report folder Revenue');
});

test('a ledger of version 2 gives its entries and its history, and is saved as the newest', async () => {
  const { org, project, stored } = await pinned(2);
  const dir = `.sfplan/state/${org.sim.orgId.slice(0, 15)}/revenue`;
  for (const name of ['head', 'run1', 'run2']) project.write(`${dir}/${name}`, gzipSync(stored(`${name}.json`)));
  expect((await project.must('history 2')).stdout).toContain('Changed');
  expect((await project.plan()).drift.map(({ address }) => address)).toContain('report-type/With_Cases');
  await project.apply('--overwrite-drift');
  expect(JSON.parse(gunzipSync(readFileSync(project.path(`${dir}/head`)))).formatVersion).toBe(3);
});

test('an edit that the first release recorded as applied, and never wrote, is planned', async () => {
  const { org, project } = await world({}, { state: 'file' });
  const declare = (value) =>
    project.declare(folder('Sales'), report('R', { filters: [{ column: 'ACCOUNT_NAME', operator: 'equals', value }] }));
  declare('EnterpriseSales');
  await project.apply();
  // It took the two for a 15- and an 18-character id.
  declare('EnterpriseSalesUSA');
  const file = `.sfplan/state/${org.sim.orgId.slice(0, 15)}/revenue/head`;
  const head = { ...JSON.parse(gunzipSync(readFileSync(project.path(file)))), formatVersion: 1 };
  head.entries = head.entries.map(({ state: _, ...entry }) => ({ ...entry, settled: true }));
  head.entries.find(({ address }) => address === 'report/R').declared.filters[0].value = 'EnterpriseSalesUSA';
  project.write(file, gzipSync(JSON.stringify(head)));

  await project.apply('--target report-folder/Sales');
  expect(actions(await project.plan())).toEqual(['update report/R']);
  await project.apply();
  org.forgetRequests();
  await project.expectNoChanges();
  expect(org.sim.requests.filter(({ path }) => path.includes('/describe'))).toEqual([]);
});
