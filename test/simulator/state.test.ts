import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startSimulator } from '../../src/simulator/index.js';
import { deployXml } from '../support/metadata.js';
import { board, DASHBOARDS, drive, LEAD, openOrg, REPORTS, widget } from './org.js';
import {
  DEALS,
  dashboardFile,
  filesIn,
  HIGHLIGHT,
  metadataOf,
  ON_TYPE,
  reportFile,
  reportOnType,
  TYPE,
  typeFile,
  WALL,
} from './xml.js';

function newStateFile(): string {
  const directory = mkdtempSync(join(tmpdir(), 'sfplan-simulator-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  return join(directory, 'org.json');
}

test('an org outlasts a restart, with the extension of the new start', async () => {
  const stateFile = newStateFile();
  const first = await openOrg({ stateFile });
  const report = first.report();
  const path = `${DASHBOARDS}/${first.post(DASHBOARDS, board([widget(report.id)])).id}/describe`;
  const described = first.get(path);
  await first.sim.close();

  const second = await openOrg({ stateFile, extend: { users: [{ username: 'new@example.com' }] } });
  expect(second.get(path)).toEqual(described);
  expect(second.api('DELETE', `${REPORTS}/${report.id}`).status).toBe(403);
  expect(second.report()).toMatchObject({ developerName: 'Deals1', id: expect.not.stringContaining(report.id) });
  expect(second.userId('new@example.com')).toMatch(/^005/);
});

test('changes are saved a little later, without closing', async () => {
  const stateFile = newStateFile();
  (await openOrg({ stateFile })).report();
  expect(existsSync(stateFile)).toBe(false);
  await expect.poll(() => existsSync(stateFile), { timeout: 60_000 }).toBe(true);
});

test("a state file in use is refused, and a dead process's lock is taken over", async () => {
  const stateFile = newStateFile();
  writeFileSync(`${stateFile}.lock`, String(spawnSync(process.execPath, ['-e', '0']).pid));
  await openOrg({ stateFile });
  await expect(startSimulator({ stateFile })).rejects.toThrow(`in use by process ${process.pid}`);
});

test.each<[(saved: string) => string, RegExp]>([
  [(saved) => saved.slice(0, 100), /is damaged/],
  [(saved) => saved.replace('"definition"', '"other"'), /is damaged/],
  [(saved) => saved.replace('"version":2', '"version":3'), /newer sfplan/],
])('a spoiled state file is refused and left as it is (%#)', async (spoil, message) => {
  const stateFile = newStateFile();
  const org = await openOrg({ stateFile });
  org.report();
  await org.sim.close();
  const spoiled = spoil(readFileSync(stateFile, 'utf8'));
  writeFileSync(stateFile, spoiled);
  await expect(startSimulator({ stateFile })).rejects.toThrow(message);
  expect([readFileSync(stateFile, 'utf8'), existsSync(`${stateFile}.lock`)]).toEqual([spoiled, false]);
});

test('ids follow from the name', async () => {
  const ids = async (name: string) => {
    const org = await openOrg({ name });
    return [org.sim.orgId, org.userId(LEAD), org.report().id];
  };
  expect(await ids('a')).toEqual(await ids('a'));
  expect(new Set([...(await ids('a')), ...(await ids('b'))]).size).toBe(6);
});

test('a sandbox copy has the same records under a new org id, then goes its own way', async () => {
  const source = await openOrg({ production: true });
  const { id } = source.report({ folderId: source.sim.orgId });
  const document = source.post('/sobjects/Document', { Name: 'Ledger', FolderId: source.hiddenFolder() });
  const copy = drive(await source.sim.sandboxCopy('uat'));
  expect(copy.sim.orgId).not.toBe(source.sim.orgId);
  expect(copy.soql('SELECT Id, OwnerId FROM Report')).toMatchObject([{ Id: id, OwnerId: copy.sim.orgId }]);
  expect([copy.idOf('Document', "Name = 'Ledger'"), copy.userId(LEAD)]).toEqual([document.id, source.userId(LEAD)]);
  copy.patchReport(id, { name: 'Changed' });
  expect(source.soql('SELECT Name FROM Report')[0].Name).toBe('Deals');
});

describe.each(['simulator-1', 'simulator-2'])('the pinned state file %s', (version) => {
  test('opens whole, and again after a deploy and a restart', async () => {
    const pinned = new URL(`../formats/${version}/`, import.meta.url);
    const stateFile = newStateFile();
    copyFileSync(new URL('state.json', pinned), stateFile);
    const { xml = {}, ...answers } = JSON.parse(readFileSync(new URL('answers.json', pinned), 'utf8'));
    for (const name of ['First', 'Second']) {
      const org = await openOrg({ stateFile });
      await deployXml(org.sim, { [`reportTypes/${name}.reportType`]: typeFile() });
      for (const [path, answer] of Object.entries<object>(answers)) expect(org.get(path), path).toMatchObject(answer);
      const files = await org.sim.retrieve();
      expect(files).toMatchObject(xml);
      expect(files['dashboards/Boards/Wall.dashboard']).toContain('<report>Sales/East/Deals</report>');
      await org.sim.close();
    }
  });
});

test('XML, what an open schema took in, and jobs outlast a restart', async () => {
  const stateFile = newStateFile();
  const first = await openOrg({ stateFile, openSchema: true });
  await metadataOf(first).put({
    [TYPE]: typeFile(),
    [ON_TYPE]: reportOnType(),
    [DEALS]: reportFile({ reportType: 'LeadList', formattingRules: HIGHLIGHT }),
    [WALL]: dashboardFile(undefined, { runningUser: 'stranger@example.com' }),
  });
  const retrieve = await metadataOf(first).ask({ Report: ['Sales/Deals'] }, { singlePackage: true });
  first.sim.queue.pending = { ms: 100_000 };
  const deployId = await first.sim.queueDeploy(LEAD, {});
  const state = async (org) => [
    await org.sim.retrieve(),
    org.get('/analytics/reportTypes'),
    metadataOf(org).describe(),
  ];
  const before = await state(first);
  const copy = drive(await first.sim.sandboxCopy('uat'));
  expect([await state(copy), copy.sim.jobs()]).toEqual([before, []]);
  await first.sim.close();

  const second = await openOrg({ stateFile });
  const { check, collect } = metadataOf(second);
  expect(await state(second)).toEqual(before);
  expect(filesIn((await collect(retrieve.id)).zipFile)[DEALS]).toBe(before[0][DEALS]);
  expect((await check(deployId)).status).toBe('Pending');
  second.sim.advanceClock(100_000);
  expect((await check(deployId)).status).toBe('Succeeded');
});
