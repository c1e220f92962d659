// What an export does to the files that are in its directory already.
import { existsSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { dashboardXml, filesIn, folderXml, reportXml, repository } from '../support/dx.js';
import { spyOnFs } from '../support/spy-fs.js';
import { checkout, codes, folder, report } from '../support/world.js';

const EXPORT = 'export --dx out';
const DEALS = 'out/reports/Sales/Deals.report-meta.xml';
const SALES = 'out/reports/Sales.reportFolder-meta.xml';

const sales = (more = {}) => folder('Sales', { shares: [{ group: 'Finance', access: 'edit' }], ...more });
const deals = (more = {}) => report('Deals', { via: 'metadata', description: 'one', ...more });

function offline(top = {}) {
  return checkout({}, {}, undefined, { environments: { prod: {} }, ...top });
}

async function exported(...more) {
  const project = offline();
  project.declare(sales(), deals(), ...more);
  await project.must(EXPORT);
  return project;
}

async function expectRefusal(project, file, command = EXPORT) {
  const before = project.files();
  expect((await project.json(command)).diagnostics).toMatchObject([{ code: 'not-imported', file }]);
  expect(project.files()).toEqual(before);
}

describe('an edit stops the export', () => {
  test.each([
    [DEALS, '>one<', '>hotfix<'],
    [SALES, 'EditAllContents', 'View'],
    [DEALS, '</Report>', ''],
  ])('in %s, which was exported and never imported', async (file, from, to) => {
    const project = await exported();
    project.edit(file, from, to);
    await expectRefusal(project, file);
  });

  test('in a file whose item was imported from another directory', async () => {
    const project = repository({ 'reports/Sales/Deals.report-meta.xml': reportXml() }, 'src');
    await project.must('import --dx src');
    project.write(DEALS, reportXml('Hotfix'));
    await expectRefusal(project, DEALS);
  });

  test('in an imported file whose base is missing, though not an unedited one', async () => {
    const project = repository({ 'reports/Sales/Deals.report-meta.xml': reportXml('Hotfix') }, 'out');
    await project.must('import --dx out');
    rmSync(project.path('sfplan.base'), { recursive: true });
    project.edit(DEALS, 'Hotfix', 'Other');
    await expectRefusal(project, DEALS);
    project.edit(DEALS, 'Other', 'Hotfix');
    await project.must(EXPORT);
  });

  test('in the file of an item that has moved', async () => {
    const project = await exported();
    project.edit(DEALS, '>one<', '>hotfix<');
    project.declare(sales(), deals({ folder: 'unfiled$public' }));
    await expectRefusal(project, DEALS);
  });
});

test('an import merges an edit to an exported file with edits to the manifest, and the export goes on', async () => {
  const project = await exported();
  project.edit(DEALS, '>one<', '>hotfix<');
  project.declare(sales(), deals({ label: 'Won Deals' }));
  await project.must('import --dx out');
  await project.must(EXPORT);
  expect(project.read(DEALS)).toMatch(/>hotfix<.*>Won Deals</s);
});

test('a REST manifest keeps its own edit when its exported file is imported', async () => {
  const project = offline();
  project.declare(sales(), deals({ via: undefined }));
  await project.must(EXPORT);
  project.declare(sales(), deals({ via: undefined, description: 'mine' }));
  await project.run('import --dx out');
  expect(project.read('analytics/all.yaml')).toContain('description: mine');
});

test('its own files are replaced: in a fresh clone, in a second directory, and for another environment', async () => {
  const first = offline({ environments: { uat: { groups: { Finance: 'Testers' } }, prod: {} } });
  first.declare(sales(), deals());
  for (const dir of ['out', 'other']) await first.must(`export --dx ${dir} --env uat`);
  await first.must('import --dx other --env uat');
  const project = first.clone();
  for (const [env, description] of [
    ['prod', 'two'],
    ['uat', 'three'],
    ['prod', 'four'],
  ]) {
    project.declare(sales(), deals({ description }));
    for (const dir of ['out', 'other']) await project.must(`export --dx ${dir} --env ${env}`);
  }
  expect(project.read(DEALS) + project.read(SALES)).toMatch(/>four<.*>Finance</s);
  expect(filesIn(project.path('other'))).toEqual(filesIn(project.path('out')));
});

describe('the directory stays whole', () => {
  const paths = (project) => Object.keys(filesIn(project.path('out')));

  test('when a folder is renamed', async () => {
    const project = await exported();
    project.declare(sales({ name: 'Selling', renamedFrom: 'Sales' }), deals({ folder: 'Selling' }));
    await project.must(EXPORT);
    expect(paths(project)).toEqual(['reports/Selling.reportFolder-meta.xml', 'reports/Selling/Deals.report-meta.xml']);
    expect(existsSync(project.path('out/reports/Sales'))).toBe(false);
  });

  test('when a renamed folder holds a report that has no manifest', async () => {
    const project = await exported();
    project.write('out/reports/Sales/Theirs.report-meta.xml', reportXml());
    project.declare(sales({ name: 'Selling', renamedFrom: 'Sales' }), deals({ folder: 'Selling' }));
    expect((await project.json(EXPORT)).files).toMatchObject({ removed: [DEALS], stale: [SALES] });
  });

  test('when a manifest skips this environment, and one that was deleted is named', async () => {
    const project = await exported(report('Old', { via: 'metadata' }));
    project.declare(sales(), deals({ overrides: { prod: { skip: true } } }));
    const result = await project.json(EXPORT);
    expect(result.files).toMatchObject({ removed: [DEALS], stale: ['out/reports/Sales/Old.report-meta.xml'] });
    expect(codes(result, 'warning')).toEqual(['stale-file']);
  });

  test('or names a dashboard with no manifest that shows a moved report', async () => {
    const project = await exported();
    const file = 'out/dashboards/Boards/Wall.dashboard-meta.xml';
    project.write(file, dashboardXml(['Sales/Deals']));
    project.declare(sales(), deals({ folder: 'unfiled$public' }));
    expect((await project.json(EXPORT)).diagnostics).toMatchObject([{ code: 'broken-widget', file }]);
  });

  test('when manifests spell a folder in two ways', async () => {
    const project = offline();
    project.declare(deals(), report('More', { via: 'metadata', folder: 'SALES' }));
    await project.must(EXPORT);
    expect(new Set(paths(project).map((path) => path.split('/')[1])).size).toBe(1);
  });

  test('when the old file of a moved item cannot be removed', async () => {
    const project = await exported();
    project.declare(sales(), deals({ folder: 'unfiled$public' }));
    const before = project.files();
    spyOnFs('rmSync').mockImplementationOnce(() => {
      throw new Error('EBUSY: resource busy');
    });
    expect(await project.run(EXPORT)).toMatchObject({ code: 1, stderr: expect.stringContaining('EBUSY') });
    expect(project.files()).toEqual(before);
  });

  test('when a subfolder is stored flat, and its manifest is given a parent', async () => {
    const files = {
      'reports/Child.reportFolder-meta.xml': folderXml('Child'),
      'reports/Child/Deals.report-meta.xml': reportXml(),
    };
    const project = repository(files, 'out');
    await project.must('import --dx out');
    const manifest = 'analytics/reports/child/_folder.yaml';
    project.edit(manifest, 'label: Child', 'label: Kid\nparent: Top');
    project.declare(report('More', { via: 'metadata', folder: 'Child' }));
    await project.must(EXPORT);
    await project.must('import --dx out');
    expect(paths(project)).toEqual([...Object.keys(files), 'reports/Child/More.report-meta.xml']);
    expect(project.read(manifest)).toContain('parent: Top');
  });
});

test('a new file that package.xml lacks, and a name that Windows reserves, are warned of', async () => {
  const project = repository({ 'reports/Sales/Deals.report': reportXml(), 'package.xml': '<Package/>' }, 'out');
  await project.must('import --dx out');
  project.declare(report('Aux', { via: 'metadata' }));
  expect(codes(await project.json(EXPORT), 'warning')).toEqual(['package-xml', 'reserved-name']);
});

describe('--check', () => {
  const CHECK = `${EXPORT} --check`;
  const reformat = (text) => text.replace(/>([^<>\n]+)<\//g, '>\n          $1\n        </').replaceAll('    ', '\t');
  const rewrite = (project) => project.write(DEALS, `${reformat(project.read(DEALS))}<!-- Checked -->`);

  test.each([
    ['nothing changed', () => {}, []],
    ['a formatter ran', rewrite, []],
    ['a file with no manifest is there', (p) => p.write('out/reports/Sales/More.report-meta.xml', reportXml()), []],
    ['the bases are gone', (p) => rmSync(p.path('sfplan.base'), { recursive: true }), []],
    ['the XML was edited', (p) => p.edit(SALES, 'EditAllContents', 'View'), ['xml-changed']],
    ['the XML is broken', (p) => p.write(DEALS, '<'), ['xml-changed']],
    ['a manifest was edited', (p) => p.declare(sales(), deals({ description: 'two' })), ['manifest-changed']],
    ['an item moved', (p) => p.declare(sales(), deals({ folder: 'unfiled$public' })), ['stale', 'missing']],
    ['a manifest was deleted', (p) => p.declare(sales()), ['stale']],
    ['there is no directory', (p) => rmSync(p.path('out'), { recursive: true }), ['missing', 'missing']],
  ])('writes nothing when %s', async (_, change, reasons) => {
    const project = await exported();
    change(project);
    const before = project.files();
    const { code, stdout } = await project.run(`${CHECK} --format json`);
    expect([code, JSON.parse(stdout).mismatches.map(({ reason }) => reason)]).toEqual([reasons[0] ? 2 : 0, reasons]);
    expect(project.files()).toEqual(before);
  });

  test('passes on files that were only imported, and says what to do after an edit', async () => {
    const files = {
      'reports/Sales/Deals.report-meta.xml': reportXml('Deals', '<numSubscriptions>3</numSubscriptions>'),
      'dashboards/Boards/Wall.dashboard-meta.xml': dashboardXml(['Sales/Deals']),
    };
    const project = repository(files, 'out');
    await project.must('import --dx out');
    await project.must(CHECK);
    project.edit(DEALS, '>Deals<', '>Wins<');
    expect((await project.run(CHECK)).stdout).toMatch(/import these.*Deals.report-meta.xml/s);
  });
});
