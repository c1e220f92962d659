import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { APP, folderXml, reportXml, repository } from '../support/dx.js';
import { codes, folder, report, scratch, world } from '../support/world.js';

const GOOD = { 'reports/Sales/Good.report-meta.xml': reportXml('Good') };
const BAD = 'reports/Sales/Bad.report-meta.xml';

async function refused(project, command) {
  const before = project.files();
  const { code, stdout } = await project.run(`${command} --format json`);
  expect(code).toBe(1);
  expect(project.files()).toEqual(before);
  return JSON.parse(stdout);
}

test.each([
  ['malformed XML', reportXml().replace('</name>', '</nome>'), 'invalid-xml', 4],
  ['a DOCTYPE', `\n<!DOCTYPE Report [<!ENTITY a "b">]>${reportXml()}`, 'invalid-xml', 2],
  ['an empty file', '', 'invalid-xml', 1],
  ['another type', folderXml('Sales'), 'invalid-xml', 1],
  ['deep nesting', reportXml('Deep', `${'<a>'.repeat(50)}${'</a>'.repeat(50)}`), 'too-large', 6],
  ['a huge file', ' '.repeat(17 * 2 ** 20), 'unreadable-file', 1],
])('%s is an error with file and line, and not even the project is written', async (_, text, code, line) => {
  const { diagnostics } = await refused(repository({ ...GOOD, [BAD]: text }), 'import --dx force-app');
  expect(diagnostics).toMatchObject([{ code, file: `${APP}/${BAD}`, line }]);
});

test.each([
  ['reports/Sales/Not a name.report-meta.xml', 'not-importable'],
  ['reports/Sales/Sales/Deals.report-meta.xml', 'folder-cycle'],
  [`${'a/'.repeat(70)}Deals.report-meta.xml`, 'too-large'],
])('the path %s is refused', async (path, code) => {
  expect(codes(await refused(repository({ [path]: reportXml() }), 'import --dx force-app'))).toEqual([code]);
});

test.each([
  ['import --dx nowhere', 'not-found'],
  ['import --dx force-app/main/default/classes', 'not-found'],
  [`import --dx ${APP}/reports/Sales/Good.report-meta.xml`, 'not-found'],
  ['import --dx force-app --report Nothing', 'not-found'],
  ['import --dx force-app --notifications', 'usage'],
  ['-C nowhere import --dx force-app --env prod', 'no-environment'],
  ['export --dx out', 'no-project'],
])('%s is refused', async (command, code) => {
  expect(codes(await refused(repository({ ...GOOD, 'classes/A.cls': '' }), command))).toEqual([code]);
});

test('one API name in two files names both: an error if they differ, a warning if not', async () => {
  const [one, two] = ['a/reports/Sales/Deals.report-meta.xml', 'b/reports/Sales/deals.report'];
  const project = repository({ [one]: reportXml(), [two]: reportXml('Changed') }, 'src');
  const both = { code: 'duplicate-name', message: expect.stringContaining(`src/${one} and src/${two}`) };
  expect((await refused(project, 'import --dx src')).diagnostics).toMatchObject([{ ...both, severity: 'error' }]);
  project.write(`src/${two}`, reportXml());
  expect((await project.json('import --dx src')).diagnostics[0]).toMatchObject({ ...both, severity: 'warning' });
});

test("a managed package's items are listed as left out", async () => {
  const project = repository({ ...GOOD, 'reports/pkg__Folder/pkg__Theirs.report-meta.xml': reportXml() });
  const { addresses, leftOut } = await project.json('import --dx force-app');
  expect(addresses).toEqual(['report-folder/Sales', 'report/Good']);
  expect(leftOut).toMatchObject([{ address: 'report/pkg__Theirs' }]);
});

test('import follows no link out of the directory, and no loop', async () => {
  const project = repository({ ...GOOD, '../../../outside/Secret.report-meta.xml': reportXml('Secret') });
  const at = (path) => project.path(`${APP}/reports/${path}`);
  symlinkSync(project.path('outside'), at('Linked'));
  symlinkSync(project.path('outside/Secret.report-meta.xml'), at('Sales/Secret.report-meta.xml'));
  symlinkSync('missing', at('Sales/Broken.report-meta.xml'));
  symlinkSync('..', at('Sales/Loop'));
  const result = await project.json('import --dx force-app');
  expect(result.addresses).toEqual(['report-folder/Sales', 'report/Good']);
  expect(codes(result, 'warning').filter((code) => code === 'link-not-followed')).toHaveLength(3);
});

test.each([
  ['reports', '.'],
  ['reports/Sales', '.'],
  ['reports/Sales/Deals.report-meta.xml', 'victim'],
  ['reports/Sales/Deals.report-meta.xml', 'absent'],
])('export does not write through a link at %s to %s', async (link, target) => {
  const { project } = await world();
  project.declare(folder('Sales'), report('Deals'));
  const outside = scratch();
  writeFileSync(join(outside, 'victim'), 'mine');
  mkdirSync(dirname(project.path(`out/${link}`)), { recursive: true });
  symlinkSync(join(outside, target), project.path(`out/${link}`));
  expect((await project.json('export --dx out')).diagnostics).toMatchObject([{ file: `out/${link}` }]);
  expect(readdirSync(outside)).toEqual(['victim']);
  expect(existsSync(project.path('out/reports/Sales.reportFolder-meta.xml'))).toBe(false);
});

test.each(['..', '../../up', '/tmp/up', '..\\up', 'C:up'])('export refuses the folder %s', async (name) => {
  const { project } = await world();
  project.declare(report('Deals', { folder: name }));
  const { diagnostics } = await refused(project, 'export --dx out');
  expect(diagnostics).toMatchObject([{ code: 'invalid-value', file: 'analytics/all.yaml', line: 4 }]);
});

test('export names each value that it cannot translate, at its line, and writes nothing', async () => {
  const { project } = await world();
  const filters = [{ column: 'AMOUNT', operator: 'equals', value: 'USD 5' }];
  project.declare(folder('Sales'), report('Fine'), report('Money', { filters }), report('Own', { type: 'Mine__c' }));
  const { diagnostics } = await refused(project, 'export --dx out');
  const lines = project.read('analytics/all.yaml').split('\n');
  expect(diagnostics.map(({ line }) => lines[line - 1].trim())).toEqual(['value: USD 5', 'type: Mine__c']);
  expect(diagnostics[0].message).toContain('"USD 5"');
});

test('export refuses a character that XML cannot carry, and a directory where a file goes', async () => {
  const { project } = await world();
  project.declare(report('Deals', { description: 'bell \u0007' }));
  expect((await refused(project, 'export --dx out')).diagnostics).toMatchObject([{ file: 'analytics/all.yaml' }]);
  project.declare(folder('Sales'), report('Deals'));
  project.write('out/reports/Sales/Deals.report-meta.xml/inside', '');
  expect(codes(await refused(project, 'export --dx out'))).toEqual(['unwritable-file']);
});
