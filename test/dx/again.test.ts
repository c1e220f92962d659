// The second import and the second export.
import { existsSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { APP, dashboardXml, filterXml, folderXml, reportXml, repository, shareXml } from '../support/dx.js';
import { codes, report, yaml } from '../support/world.js';

const XML = `${APP}/reports/Sales/Deals.report-meta.xml`;
const YAML = 'analytics/reports/sales/deals.yaml';
const IMPORT = 'import --dx force-app';

async function imported() {
  const project = repository({
    'reports/Sales.reportFolder-meta.xml': folderXml('Sales'),
    'reports/Sales/Deals.report-meta.xml': reportXml(
      'Deals',
      `<description>one</description>${filterXml('TYPE', 'A')}`,
    ),
  });
  await project.must(IMPORT);
  return project;
}

test('edits on both sides merge, in a fresh clone too, and comments stay', async () => {
  const first = await imported();
  first.edit(YAML, 'description: one', 'description: mine # why');
  const project = first.clone();
  project.edit(XML, '>A<', '>B<');
  expect((await project.must(IMPORT)).stdout).toContain('Merged from DX');
  expect(project.read(YAML)).toMatch(/description: mine # why.*value: B/s);
});

test.each([
  ['org', 'theirs'],
  ['files', 'mine'],
])('a conflict exits 1 until --prefer %s settles it', async (side, winner) => {
  const project = await imported();
  project.edit(YAML, 'description: one', 'description: mine');
  project.edit(XML, '>one<', '>theirs<');
  const { code, stdout } = await project.run(IMPORT);
  expect([code, stdout]).toEqual([1, expect.stringContaining('the manifest has mine; DX has theirs')]);
  await project.must(`${IMPORT} --prefer ${side}`);
  await project.must(IMPORT);
  expect(project.read(YAML)).toContain(`description: ${winner}\n`);
});

test('an export over the imported files is the next base, and an export elsewhere is not', async () => {
  const project = await imported();
  project.edit(YAML, 'description: one', 'description: two');
  await project.must('export --dx out');
  await project.must(IMPORT);
  expect(project.read(YAML)).toContain('description: two');
  await project.must('export --dx force-app');
  project.edit(XML, '>two<', '>three<');
  await project.must(IMPORT);
  expect(project.read(YAML)).toContain('description: three');
});

test('export does not overwrite an edit to the XML that was never imported', async () => {
  const project = await imported();
  project.edit(XML, '>one<', '>hotfix<');
  const before = project.files();
  expect((await project.json('export --dx force-app')).diagnostics).toMatchObject([
    { code: 'not-imported', file: XML },
  ]);
  expect(project.files()).toEqual(before);
  await project.must(IMPORT);
  await project.must('export --dx force-app');
  expect(project.read(XML)).toContain('>hotfix<');
});

test("export keeps each file's package and layout, puts a new one beside its folder's, and touches no other", async () => {
  const project = repository(
    { 'old/reports/Sales/Deals.report': reportXml(), 'new/reports/Ops/Cases.report-meta.xml': reportXml('Cases') },
    'src',
  );
  await project.must('import --dx src --report Deals');
  project.write('analytics/more.yaml', yaml(report('Fresh'), report('Later', { folder: 'Ops' })));
  expect((await project.json('export --dx src')).files).toEqual({
    created: ['src/new/reports/Ops/Later.report-meta.xml', 'src/old/reports/Sales/Fresh.report'],
    updated: ['src/old/reports/Sales/Deals.report'],
    unchanged: [],
    removed: [],
    stale: [],
  });
  expect(project.read('src/new/reports/Ops/Cases.report-meta.xml')).toBe(reportXml('Cases'));
});

test('an item that moved leaves no file in its old folder', async () => {
  const project = await imported();
  project.edit(YAML, 'folder: Sales', 'folder: unfiled$public');
  const moved = `${APP}/reports/unfiled$public/Deals.report-meta.xml`;
  expect((await project.json('export --dx force-app')).files).toMatchObject({ created: [moved], removed: [XML] });
  expect(existsSync(project.path(XML))).toBe(false);
  expect(await project.json(IMPORT)).toMatchObject({ files: { updated: [] }, diagnostics: [] });
});

test('export puts no second reports directory inside the first', async () => {
  const project = await imported();
  await project.must(`export --dx ${APP}/reports`);
  project.write('analytics/more.yaml', yaml(report('Fresh')));
  expect(codes(await project.json(`export --dx ${APP}/reports`))).toEqual(['usage']);
});

test.each(['lead@example.com', 'lead@example.com.uat'])('in a sandbox, %s is the common name', async (user) => {
  const file = 'dashboards/Boards/Overview.dashboard-meta.xml';
  const project = repository({ [file]: dashboardXml(['Sales/Deals'], user) });
  const settings = 'version: 1\nproject: sample\nenvironments:\n  uat: { usernameSuffix: .uat }\n';
  project.write('sfplan.yaml', settings);
  await project.must(IMPORT);
  await project.must('export --dx force-app');
  expect(project.read(`${APP}/${file}`)).toContain('>lead@example.com.uat<');
  expect((await project.json(IMPORT)).files.updated).toEqual([]);
  expect(project.read('analytics/dashboards/boards/overview.yaml')).toContain('runAs: lead@example.com\n');
  expect(project.read('sfplan.yaml')).toBe(settings);
});

test('a deleted file is mentioned, and its manifest stays', async () => {
  const project = await imported();
  rmSync(project.path(XML));
  const result = await project.json(IMPORT);
  expect(result.gone).toEqual([{ address: 'report/Deals', label: 'Deals' }]);
  expect(codes(result, 'warning')).toEqual(['gone-from-source']);
  expect(existsSync(project.path(YAML))).toBe(true);
});

test("a folder's file replaces its placeholder, and a path alone replaces nothing", async () => {
  const project = repository({ 'reports/Sales/Deals.report-meta.xml': reportXml() });
  const [file, manifest] = [`${APP}/reports/Sales.reportFolder-meta.xml`, 'analytics/reports/sales/_folder.yaml'];
  await project.must(IMPORT);
  project.write(file, folderXml('Sales Team', shareXml('Group', 'Finance')));
  await project.must(IMPORT);
  const declared = project.read(manifest);
  expect(declared).toMatch(/label: Sales Team.*group: Finance/s);
  expect(declared).not.toContain('placeholder');
  rmSync(project.path(file));
  await project.must(IMPORT);
  expect(project.read(manifest)).toBe(declared);
});

test("a folder's first share reaches its manifest, and its last one leaves", async () => {
  const project = await imported();
  const [file, manifest] = [`${APP}/reports/Sales.reportFolder-meta.xml`, 'analytics/reports/sales/_folder.yaml'];
  project.write(file, folderXml('Sales', shareXml('Group', 'Finance')));
  await project.must(IMPORT);
  expect(project.read(manifest)).toContain('group: Finance');
  project.write(file, folderXml('Sales'));
  await project.must(IMPORT);
  expect(project.read(manifest)).toContain('shares: []');
  expect((await project.json(IMPORT)).files.updated).toEqual([]);
});

test('a placeholder cannot hold shares, which export would drop', async () => {
  const project = repository({ 'reports/Sales/Deals.report-meta.xml': reportXml() });
  await project.must(IMPORT);
  project.edit('analytics/reports/sales/_folder.yaml', 'placeholder', 'shares: []\nplaceholder');
  expect(codes(await project.json('validate'))).toEqual(['invalid-value']);
});

describe('a report on a dashboard', () => {
  const BOARD_XML = `${APP}/dashboards/Boards/Overview.dashboard-meta.xml`;
  const BOARD_YAML = 'analytics/dashboards/boards/overview.yaml';

  async function shown() {
    const project = repository({
      'reports/Sales.reportFolder-meta.xml': folderXml('Sales'),
      'reports/Sales/Deals.report-meta.xml': reportXml('Deals', '<description>one</description>'),
      'dashboards/Boards/Overview.dashboard-meta.xml': dashboardXml(['Sales/Deals']),
    });
    await project.must(IMPORT);
    return project;
  }

  async function renamed() {
    const project = await shown();
    project.edit(YAML, 'name: Deals', 'name: Wins\nrenamedFrom: Deals');
    project.edit(BOARD_YAML, 'report: Deals', 'report: Wins');
    return project;
  }

  test('moved by its manifest exports in place, with the dashboard following', async () => {
    const project = await shown();
    project.edit(YAML, 'folder: Sales', 'folder: unfiled$public');
    await project.must('export --dx force-app');
    expect(project.read(BOARD_XML)).toContain('>unfiled$public/Deals<');
    project.edit(BOARD_YAML, 'label: Overview', 'label: Later');
    await project.must('export --dx force-app');
    expect((await project.json(IMPORT)).files).toMatchObject({ created: [], updated: [] });
  });

  test('renamed by its manifest keeps the new name at an import, and takes edits to the old file', async () => {
    const project = await renamed();
    project.edit(XML, '>one<', '>two<');
    for (const updated of [[YAML], []]) {
      const result = await project.json(IMPORT);
      expect(result).toMatchObject({ files: { created: [], updated }, gone: [], conflicts: [] });
    }
    expect(project.read(YAML)).toMatch(/name: Wins.*description: two/s);
    expect(project.read(BOARD_YAML)).toContain('report: Wins');
    await project.must('export --dx force-app');
  });

  test('renamed by its manifest exports in place, and an old file that comes back is left out', async () => {
    const project = await renamed();
    const file = `${APP}/reports/Sales/Wins.report-meta.xml`;
    const old = project.read(XML);
    const exported = await project.json('export --dx force-app');
    expect(exported.files).toMatchObject({
      created: [file],
      updated: expect.arrayContaining([BOARD_XML]),
      removed: [XML],
    });
    expect(exported.diagnostics[0].message).toContain('XML cannot rename');
    project.write(XML, old);
    expect(await project.json(IMPORT)).toMatchObject({
      files: { created: [], updated: [] },
      leftOut: [{ address: 'report/Deals' }],
    });
    rmSync(project.path(XML));
    project.edit(YAML, '\nrenamedFrom: Deals', '');
    project.edit(YAML, 'description: one', 'description: mine');
    await project.must(IMPORT);
    expect(project.read(YAML)).toContain('description: mine');
  });

  test('renamed by its manifest does not hide an edit to the old file from the export', async () => {
    const project = await renamed();
    project.edit(XML, '>one<', '>hotfix<');
    expect(codes(await project.json('export --dx force-app'))).toEqual(['not-imported']);
  });

  test('in a folder that its manifest renamed stays there at an import', async () => {
    const project = await shown();
    project.edit('analytics/reports/sales/_folder.yaml', 'name: Sales', 'name: Selling\nrenamedFrom: Sales');
    project.edit(YAML, 'folder: Sales', 'folder: Selling');
    expect((await project.json(IMPORT)).files).toMatchObject({ created: [], updated: [] });
    await project.must('export --dx force-app');
    expect(project.read(BOARD_XML)).toContain('>Selling/Deals<');
  });
});

test.each([
  ['moved to another package and edited', 'force-app/other/reports/Sales', 'hotfix'],
  ['moved to another folder', `${APP}/reports/Ops`, 'one'],
])('export stops at a file that was %s since the import', async (_, directory, description) => {
  const project = await imported();
  project.write(`${directory}/Deals.report-meta.xml`, project.read(XML).replace('>one<', `>${description}<`));
  rmSync(project.path(XML));
  expect(codes(await project.json('export --dx force-app'))).toEqual(['not-imported']);
  await project.must(IMPORT);
  await project.must('export --dx force-app');
  expect(project.read(`${directory}/Deals.report-meta.xml`)).toContain(`>${description}<`);
});
