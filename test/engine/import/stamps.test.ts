import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { builder } from '../../support/hand-built.js';
import { editXml, orgDifferences } from '../../support/metadata.js';
import { deployed, operations, VIA } from '../../support/metadata-shapes.js';
import {
  DEALS,
  floor,
  floorIn,
  gitIn,
  PROMOTE_ALL,
  sandboxAndProduction,
  withoutStamps,
} from '../../support/promotion.js';
import { ADMIN, checkout, codes, org as newOrg, report } from '../../support/world.js';

const BY_XML = `${PROMOTE_ALL} --via metadata`;
const EVERYTHING = ['Cases', 'Deals', 'Other', 'Wall', 'With_Cases'];

/** The API names of what the org was asked for since the last call, by retrieve or by describe. */
function readIn(org) {
  const members = operations(org, 'retrieve').flatMap(({ body }) => body.match(/\w+(?=<\/members>)/g));
  const ids = org.sim.requests.flatMap(({ path }) => /(?:reports|dashboards)\/(\w+)\/describe/.exec(path)?.[1] ?? []);
  const rows = ['Report', 'Dashboard'].flatMap((object) => org.query(`SELECT Id, DeveloperName FROM ${object}`));
  org.forgetRequests();
  return [
    ...new Set([...members, ...rows.filter(({ Id }) => ids.includes(Id)).map((row) => row.DeveloperName)]),
  ].sort();
}

/** A sandbox that people built, with a type, a report on it, and a dashboard that shows Deals. All is promoted. */
async function promotedByXml() {
  const [uat, prod] = await Promise.all([newOrg({ name: 'uat' }), newOrg({ name: 'prod' })]);
  const author = checkout({ uat }, { state: 'file' });
  author.declare(deployed(), report('Other', VIA));
  await author.apply();
  const project = checkout({ uat, prod });
  await project.must(BY_XML);
  for (const org of [uat, prod]) org.forgetRequests();
  return { uat, prod, project, author };
}

const describeAs = (org, name, text) =>
  editXml(org.sim, name, (xml) =>
    xml.replace(/(<description>.*?<\/description>\s*)?<(filter|format)>/s, `<description>${text}</description><$2>`),
  );

describe('by the Metadata API', () => {
  test('a fresh clone reads only what was edited, and --refresh and --exact read everything', async () => {
    const { uat, prod, project } = await promotedByXml();
    const clone = project.clone();
    await clone.must(BY_XML);
    expect([readIn(uat), readIn(prod), clone.files()]).toEqual([[], [], project.files()]);

    await describeAs(uat, 'Other', 'Edited');
    await clone.must(BY_XML);
    expect([readIn(uat), await orgDifferences(uat.sim, prod.sim)]).toEqual([['Other'], []]);
    await clone.must(`${BY_XML} --refresh`);
    expect(readIn(uat)).toEqual(EVERYTHING);
    await clone.run(`${BY_XML} --exact`);
    expect(readIn(uat)).toEqual(EVERYTHING);
  });

  test.each([
    'import --env uat --all --via metadata',
    'pull --env uat',
    'diff --from uat --to prod --via metadata',
    'diff --from prod --to uat --via metadata',
  ])('%s reads nothing, and with --refresh everything', async (command) => {
    const { uat, prod, project } = await promotedByXml();
    const { stdout } = await project.must(command);
    expect([readIn(uat), readIn(prod)]).toEqual([[], []]);
    expect((await project.must(`${command} --refresh`)).stdout).toBe(stdout);
    expect(readIn(uat)).toEqual(EVERYTHING);
  });

  test('diff and pull see an edit on either side', async () => {
    const { uat, prod, project } = await promotedByXml();
    await describeAs(uat, 'Other', 'In uat');
    await describeAs(prod, 'Cases', 'In prod');
    const { changes } = await project.json('diff --from uat --to prod --via metadata');
    expect(changes.map(({ address }) => address)).toEqual(['report/Cases', 'report/Other']);
    expect([readIn(uat), readIn(prod)]).toEqual([['Other'], ['Cases']]);
    expect((await project.json('pull --env uat')).merged).toMatchObject([{ address: 'report/Other' }]);
  });

  const patch = (org, changes) => org.editReport('Deals', changes);
  test.each([
    ['is moved', ({ uat }) => patch(uat, { folderId: uat.idOf('Folder', 'Sales') }), ['Deals', 'Wall']],
    ['is renamed', ({ uat }) => patch(uat, { developerName: 'Big_Deals' }), ['Big_Deals', 'Wall']],
    ['is edited', ({ uat }) => describeAs(uat, 'Deals', 'Edited'), ['Deals', 'Wall']],
  ])('a dashboard is read when a report that it shows %s', async (_, change, expected) => {
    const all = await promotedByXml();
    await change(all);
    await all.project.must(BY_XML);
    expect(readIn(all.uat)).toEqual(expected);
    const files = all.project.files();
    await all.project.must(`${BY_XML} --refresh`);
    expect(withoutStamps(all.project.files())).toEqual(withoutStamps(files));
  });

  test('the reports of a type are read once it has changed, even if its own base has moved on', async () => {
    const { uat, project } = await promotedByXml();
    await editXml(uat.sim, 'With_Cases', (xml) => xml.replace('Sample type.', 'Edited.'));
    await project.must('pull --env uat --target report-type/With_Cases');
    uat.forgetRequests();
    await project.must(BY_XML);
    expect(readIn(uat)).toContain('Cases');
    await project.must(BY_XML);
    expect(readIn(uat)).toEqual([]);
  });

  test('two branches that promote different reports merge cleanly, also after a save that changed nothing', async () => {
    const { uat, project } = await promotedByXml();
    const git = gitIn(project);
    const commit = () => [git('add', '-A'), git('commit', '-m', 'Sample')];
    git('init', '-b', 'start');
    commit();
    await describeAs(uat, 'Deals', 'Edited');
    await describeAs(uat, 'Other', 'Edited');
    for (const name of ['Deals', 'Other']) {
      await describeAs(uat, 'Cases', 'For a moment');
      await editXml(uat.sim, 'Cases', (xml) => xml.replace(/<description>.*<\/description>/, ''));
      git('checkout', '-b', name, 'start');
      await project.must(`${BY_XML.replace('--all', `--report ${name} --report Cases --dashboard Wall`)}`);
      commit();
    }
    git('merge', 'Deals', '-m', 'Sample');
    await project.expectNoChanges('--env prod');
    uat.forgetRequests();
    await project.must(BY_XML);
    expect(readIn(uat)).toEqual(['Cases']);
    await project.must(`${BY_XML} --refresh`);
    uat.forgetRequests();
    await project.must(BY_XML);
    expect(readIn(uat)).toEqual([]);
  });
});

test('many saves that changed nothing are pointed out, until --refresh stores their stamps', async () => {
  const { uat, project, make, sales } = await sandboxAndProduction();
  const names = Array.from({ length: 20 }, (_, i) => `R${i}`);
  for (const name of names) make.report(name, sales);
  const warnings = async (flags = '') => codes(await project.json(`import --env uat --all${flags}`), 'warning');
  await warnings();
  for (const name of names) for (const description of ['For a moment', '']) uat.editReport(name, { description });
  expect([await warnings(), await warnings(' --refresh'), await warnings()]).toEqual([['old-stamps'], [], []]);
});

describe('by REST', () => {
  const BASE = 'sfplan.base/uat/report.deals.json';
  async function promoted() {
    const all = await sandboxAndProduction();
    await all.project.must(PROMOTE_ALL);
    all.uat.forgetRequests();
    return all;
  }

  test('a change in git is promoted, with its warning, though the source is not read', async () => {
    const { uat, prod, project } = await promoted();
    project.edit(DEALS, 'First', 'In git');
    const { stdout } = await project.must(PROMOTE_ALL);
    expect([readIn(uat), prod.report('Deals').description]).toEqual([[], 'In git']);
    expect(stdout).toContain('never applied to uat');
  });

  test('an edit straight after the last read is seen', async () => {
    const { uat, prod, project, deals } = await promoted();
    for (const value of ['200', '300']) {
      uat.ui('PATCH', `/analytics/reports/${deals}`, { reportMetadata: floor(value) });
      await project.must(PROMOTE_ALL);
      expect(floorIn(prod)).toBe(value);
    }
  });

  test.each([
    ['its base was edited', (project) => project.edit(BASE, 'First', 'Other'), ''],
    ['its base has no stamp', (project) => project.write(BASE, project.read(BASE).replace(/.*"stamp".*\n/, '')), ''],
    ['its manifest was deleted', (project) => rmSync(project.path(DEALS)), ''],
    ['it is to go by the other API', () => {}, ' --via metadata'],
  ])('a report is read when %s, and not the next time', async (_, change, flags) => {
    const { uat, project } = await promoted();
    change(project);
    for (const expected of [['Deals'], []]) {
      await project.must(`import --env uat --all${flags}`);
      expect(readIn(uat)).toEqual(expected);
    }
    expect(project.read(DEALS)).toContain('First');
  });

  test('a conflict comes up again', async () => {
    const { uat, project } = await promoted();
    project.edit(DEALS, 'First', 'In git');
    uat.editReport('Deals', { description: 'In uat' });
    for (const _ of [1, 2]) expect((await project.json('import --env uat --all')).conflicts).toHaveLength(1);
  });

  test('what REST loses is told each time, and a stamp from --via rest hides nothing', async () => {
    const { uat, project } = await promoted();
    const rule =
      '<aggregate>Sum</aggregate><columnName>AMOUNT</columnName><values><backgroundColor>#C23934</backgroundColor><rangeUpperBound>5.0</rangeUpperBound></values><values><backgroundColor>#00716B</backgroundColor></values>';
    await editXml(uat.sim, 'Deals', (xml) => xml.replace('</format>', `$&<formattingRules>${rule}</formattingRules>`));
    await project.must(`${PROMOTE_ALL} --via rest --refresh`);
    uat.forgetRequests();
    expect((await project.must(`${PROMOTE_ALL} --via rest`)).stdout).toContain('does not carry every display setting');
    expect(readIn(uat)).toEqual([]);
    for (const _ of [1, 2]) expect((await project.must(PROMOTE_ALL)).stdout).toContain('report/Deals: highlighting');
  });

  test('the ledger vouches for what was applied, until a report that a widget shows is out of sight', async () => {
    const uat = await newOrg();
    const project = checkout({ uat });
    project.declare(deployed(), report('Other'));
    await project.apply();
    uat.forgetRequests();
    await project.must('import --report Other --report Cases');
    expect(readIn(uat)).toEqual([]);
    uat.editReport('Deals', { folderId: builder(uat).idWhere('User', 'Username', ADMIN) });
    await project.run('import --dashboard Wall --via metadata');
    expect(readIn(uat)).toEqual(['Wall']);
  });
});
