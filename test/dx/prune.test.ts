// import --dx --prune, and --report-type.
import { existsSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { APP, dashboardXml, dxProject, folderXml, reportXml, typeXml } from '../support/dx.js';
import { gitIn } from '../support/promotion.js';
import { codes, notification, report, yaml } from '../support/world.js';

const PRUNE = 'import --dx force-app --prune';
const xml = (name, root = APP) => `${root}/reports/Sales/${name}.report-meta.xml`;
const manifest = (name) => `analytics/reports/sales/${name}.yaml`;
const BOARD = `${APP}/dashboards/Boards/Overview.dashboard-meta.xml`;

async function imported() {
  const files = {
    [`${APP}/reports/Sales.reportFolder-meta.xml`]: folderXml('Sales'),
    [xml('Deals')]: reportXml('Deals', '<description>one</description>\n'),
    [xml('Old')]: reportXml('Old'),
    [xml('Extra', 'extras')]: reportXml('Extra'),
    [BOARD]: dashboardXml(['Sales/Deals']),
  };
  const project = dxProject(files, { packageDirectories: [{ path: 'force-app' }, { path: 'extras' }] });
  await project.must('import --dx .');
  return { project, remove: (file) => rmSync(project.path(file)) };
}

test("only a deleted file's manifest goes, and the rest of its YAML file stays", async () => {
  const { project, remove } = await imported();
  const rest = `# Never had a file\n---\n${yaml(report('Mine'))}`;
  project.write(manifest('old'), `# Sales reports\n${project.read(manifest('old'))}${rest}`);
  for (const file of [xml('Old'), xml('Extra', 'extras')]) remove(file);
  expect(await project.json(PRUNE)).toMatchObject({ ok: true, pruned: ['report/Old'], gone: [], diagnostics: [] });
  expect(project.read(manifest('old'))).toBe(`# Sales reports\n${rest}`);
  expect(existsSync(project.path(manifest('extra')))).toBe(true);
  const after = project.files();
  await project.must(PRUNE);
  expect(project.files()).toEqual(after);
  expect((await project.must('import --dx extras --prune')).stdout).toMatch(/Pruned.*report\/Extra/s);
});

test('a file that moved to another package, or is now ignored, was not deleted', async () => {
  const { project, remove } = await imported();
  project.write(xml('Old', 'extras'), project.read(xml('Old')));
  remove(xml('Old'));
  project.write('.forceignore', '**/dashboards/**\n');
  expect(await project.json(PRUNE)).toMatchObject({ ok: true, pruned: [], gone: [] });
});

test('a file that was exported and never imported counts too', async () => {
  const { project, remove } = await imported();
  project.declare(report('Mine', { via: 'metadata' }));
  await project.must('export --dx .');
  remove(xml('Mine'));
  expect(await project.json(PRUNE)).toMatchObject({ pruned: ['report/Mine'] });
});

test('a manifest with an edit of its own stays until --prefer org', async () => {
  const { project, remove } = await imported();
  project.edit(manifest('old'), 'label: Old', 'label: Wanted');
  remove(xml('Old'));
  expect(await project.json(PRUNE)).toMatchObject({ ok: false, pruned: [], conflicts: [{ address: 'report/Old' }] });
  expect(codes(await project.json(`${PRUNE} --prefer files`), 'warning')).toEqual(['not-pruned']);
  expect(await project.json(`${PRUNE} --prefer org`)).toMatchObject({ ok: true, pruned: ['report/Old'] });
});

test('a report stays for as long as a dashboard shows it', async () => {
  const { project, remove } = await imported();
  remove(xml('Deals'));
  expect(await project.run(PRUNE)).toMatchObject({ code: 1, stdout: expect.stringContaining('Overview uses it') });
  project.write(BOARD, dashboardXml(['Sales/Old']));
  expect(await project.json(PRUNE)).toMatchObject({ ok: true, pruned: ['report/Deals'] });
});

describe('a file that git sees as renamed', () => {
  async function committed() {
    const { project } = await imported();
    project.edit(manifest('deals'), 'description: one', 'description: mine # why');
    project.declare(notification('Daily', { report: 'Deals' }));
    const git = gitIn(project);
    const commit = () => ['add -A', 'commit -qm change'].map((args) => git(...args.split(' ')));
    git('init', '-q');
    commit();
    return { project, git, commit };
  }

  test.each(['staged', 'committed twice'])('keeps its manifest when %s', async (how) => {
    const { project, git, commit } = await committed();
    git('mv', xml('Deals'), xml('Step'));
    if (how !== 'staged') commit();
    git('mv', xml('Step'), xml('Wins'));
    if (how !== 'staged') commit();
    project.edit(xml('Wins'), '>Deals<', '>Wins<');
    project.edit(BOARD, 'Sales/Deals', 'Sales/Wins');
    expect(await project.json(PRUNE)).toMatchObject({
      ok: true,
      renamed: [{ from: 'report/Deals', to: 'report/Wins' }],
      pruned: [],
      files: { created: [], removed: [] },
      diagnostics: [],
    });
    for (const line of ['name: Wins', 'renamedFrom: Deals', 'label: Wins', 'description: mine # why'])
      expect(project.read(manifest('deals'))).toContain(`${line}\n`);
    expect(project.read('analytics/all.yaml')).toContain('report: Wins');
    await project.must('validate');
    expect(await project.json(PRUNE)).toMatchObject({ files: { created: [], updated: [] }, renamed: [] });
  });

  test('gets no second manifest without --prune, so that --prune can still follow it', async () => {
    const { project, git } = await committed();
    git('mv', xml('Old'), xml('Wins'));
    expect(await project.json('import --dx force-app')).toMatchObject({
      files: { created: [] },
      leftOut: [{ address: 'report/Wins', reason: expect.stringContaining('as report/Old, renamed') }],
    });
    expect(await project.json(PRUNE)).toMatchObject({ renamed: [{ from: 'report/Old' }], pruned: [] });
  });

  test('can be imported by name as an item of its own', async () => {
    const { project, git } = await committed();
    git('mv', xml('Old'), xml('Wins'));
    expect((await project.json('import --dx force-app --report Wins')).files.created).toHaveLength(1);
  });

  test('may go back to its earlier name', async () => {
    const { project, git, commit } = await committed();
    git('mv', xml('Deals'), xml('Wins'));
    await project.must(PRUNE);
    commit();
    git('mv', xml('Wins'), xml('Deals'));
    expect((await project.json(PRUNE)).renamed).toEqual([{ from: 'report/Wins', to: 'report/Deals' }]);
    expect(project.read(manifest('deals'))).toContain('name: Deals\nrenamedFrom: Wins\n');
    expect(project.read('analytics/all.yaml')).toContain('report: Deals');
    await project.must('validate');
    expect(await project.json(PRUNE)).toMatchObject({ files: { created: [], updated: [] }, renamed: [] });
  });

  test('is not one that only moves, while its manifest has a new name', async () => {
    const { project, git, commit } = await committed();
    project.edit(manifest('old'), 'name: Old', 'name: Newer\nrenamedFrom: Old');
    await project.must(PRUNE);
    commit();
    git('mv', xml('Old'), `${APP}/reports/Old.report-meta.xml`);
    expect((await project.json(PRUNE)).renamed).toEqual([]);
    expect(project.read(manifest('old'))).toContain('name: Newer\n');
  });

  test('is followed by a dashboard whose own file still has the old name', async () => {
    const { project, git } = await committed();
    const board = 'analytics/dashboards/boards/overview.yaml';
    const before = project.read(board);
    git('mv', xml('Deals'), xml('Wins'));
    await project.must(PRUNE);
    expect(project.read(board)).toBe(before.replace('report: Deals', 'report: Wins'));
  });

  test('may be a folder, whose reports follow', async () => {
    const { project, git } = await committed();
    for (const ending of ['', '.reportFolder-meta.xml'])
      git('mv', `${APP}/reports/Sales${ending}`, `${APP}/reports/Selling${ending}`);
    project.edit(BOARD, 'Sales/', 'Selling/');
    expect(await project.json(PRUNE)).toMatchObject({
      ok: true,
      renamed: [{ to: 'report-folder/Selling' }],
      pruned: [],
    });
    for (const name of ['deals', 'extra']) expect(project.read(manifest(name))).toContain('folder: Selling');
    await project.must('validate');
  });
});

test('--report-type takes that type and no report', async () => {
  const project = dxProject({
    [`${APP}/reportTypes/Clients.reportType-meta.xml`]: typeXml(),
    [`${APP}/reportTypes/Others.reportType-meta.xml`]: typeXml(),
    [xml('Deals')]: reportXml().replace('Opportunity', 'Clients__c'),
  });
  for (const name of ['Clients', 'Clients__c'])
    expect((await project.json(`import --dx . --report-type ${name}`)).addresses).toEqual(['report-type/Clients']);
  expect(codes(await project.json('import --dx . --report-type Client'))).toEqual(['not-found']);
  for (const flags of ['--report-type Clients', '--all --prune', '--dx . --report Deals --prune'])
    expect(codes(await project.json(`import ${flags}`))).toEqual(['usage']);
});
