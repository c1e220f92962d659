// An org as the last release left it, with reports of both transports. The files in formats/ are never regenerated.
import { copyFileSync, cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { git, team as newTeam } from '../support/team.js';
import { checkout, org, ROOT, scratch } from '../support/world.js';

const PINNED = join(ROOT, 'test/formats/2-in-org');
/** What that release's own unchanged plan took. */
const CALLS_THEN = 13;

test('a ledger of version 2 opens with no drift, and raises no alarm at the next commit', async () => {
  const stateFile = join(scratch(), 'state.json');
  copyFileSync(join(PINNED, 'state.json'), stateFile);
  const prod = await org({ stateFile });
  const text = readFileSync(join(PINNED, 'project/analytics/all.yaml'), 'utf8');
  const documents = parseAllDocuments(text).map((document) => document.toJS());
  const team = newTeam({ prod }, documents);

  expect(await team.job().plan()).toMatchObject({ changes: [], drift: [], newLedger: false });
  expect(await team.job().plan('--refresh')).toMatchObject({ changes: [], drift: [] });
  // That release misread some XML, so its entries for the Metadata API are read again until the first apply.
  await team.job().apply();
  prod.forgetRequests();
  await team.job().plan();
  expect(prod.sim.requests.length).toBeLessThanOrEqual(CALLS_THEN);

  const saved = documents.filter(({ kind }) => ['Report', 'Dashboard'].includes(kind));
  team.onMain((main) => main.put(...saved.map((document) => ({ ...document, description: 'Next' }))));
  expect((await team.job().apply()).stdout).toContain('4 succeeded');
});

test('a ledger and a saved plan of version 3 give their history, their branches and their changes', async () => {
  const pinned = join(ROOT, 'test/formats/3');
  const stateFile = join(scratch(), 'state.json');
  copyFileSync(join(pinned, 'state.json'), stateFile);
  const prod = await org({ stateFile });
  const project = checkout({ prod });
  cpSync(join(pinned, 'project'), project.dir, { recursive: true });
  const { runs } = await project.json('history');
  expect(runs.map(({ command }) => command)).toEqual(['apply', 'rollback', 'apply', 'apply']);

  // These files lack what a branch applied, and any checkout in git is told so.
  const clone = project.clone();
  git(clone.dir, 'init', '-q', '-b', 'main');
  git(clone.dir, 'commit', '-q', '--allow-empty', '-m', 'Sample');
  const { drift } = await clone.plan();
  expect(drift.find(({ address }) => address === 'report/Deals')).toMatchObject({
    reason: 'unmerged',
    from: { branch: 'hotfix' },
  });

  const { digest } = JSON.parse(readFileSync(join(pinned, 'plan.json'), 'utf8'));
  await project.must(['apply', join(pinned, 'plan.json'), '--expect-digest', digest]);
  expect(prod.labels()).toEqual(['Bright', 'Deals', 'New', 'Old', 'Undone']);
});
