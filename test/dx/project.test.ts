// sfdx-project.json and .forceignore.
import { expect, test } from 'vitest';
import { findDxProject } from '../../src/dx/project.js';
import { APP, dxProject, reportXml } from '../support/dx.js';
import { codes, report } from '../support/world.js';

const file = (root, name, folder = 'Sales') => `${root}/reports/${folder}/${name}.report-meta.xml`;
const reportsOf = ({ addresses }) => addresses.filter((address) => address.startsWith('report/'));
const fresh = (more = {}) => report('Fresh', { via: 'metadata', ...more });

test('the project is found from below, with its default package first', () => {
  const packageDirectories = [{ path: '.\\extras\\' }, { path: 'force-app', default: true }];
  const { path } = dxProject({}, { packageDirectories, namespace: 'acme' });
  expect(findDxProject(path('not/made/yet'))).toMatchObject({
    packageDirectories: [path('force-app'), path('extras')],
    namespace: 'acme',
  });
});

test('only package directories are read, unless another is named', async () => {
  const project = dxProject({
    [file(APP, 'Deals')]: reportXml(),
    [file('retrieved', 'Deals')]: reportXml('Stale'),
    [file('retrieved', 'Extra')]: reportXml(),
  });
  expect(reportsOf(await project.json('import --dx .'))).toEqual(['report/Deals']);
  expect(reportsOf(await project.json('import --dx retrieved --report Extra'))).toEqual(['report/Extra']);
});

test('where all reports are outside the packages, the error says which directory to name', async () => {
  const project = dxProject({ [file('unpackaged/post', 'Deals')]: reportXml() });
  expect((await project.run('import --dx .')).stderr).toContain('as in --dx unpackaged/post.');
});

test('a project below the directory has its rules too', async () => {
  const project = dxProject({ [file(APP, 'Deals')]: reportXml(), [file('retrieved', 'Extra')]: reportXml() }, {}, 'sf');
  expect(reportsOf(await project.json('import --dx .'))).toEqual(['report/Deals']);
});

test.each(['.', 'force-app', `${APP}/reports`])('.forceignore holds for --dx %s', async (dir) => {
  const project = dxProject({
    '.forceignore': '\ufeff# Old\r\n**/Old/\r\n**/Draft*\r\n!**/Draft_Kept*\r\n',
    [file(APP, 'Broken', 'Old')]: '<Report',
    [file(APP, 'Draft')]: reportXml(),
    [file(APP, 'Draft_Kept')]: reportXml(),
  });
  expect(reportsOf(await project.json(`import --dx ${dir}`))).toEqual(['report/Draft_Kept']);
});

test('export leaves an ignored file alone, and puts no new file where a deploy would miss it', async () => {
  const project = dxProject({
    '.forceignore': 'force-app/legacy\n**/Deals.*\n**/Old/\n',
    [file(APP, 'Deals')]: 'kept',
    [file('force-app/legacy', 'A')]: reportXml(),
    [file('retrieved', 'B')]: reportXml(),
  });
  project.write('sfplan.yaml', 'version: 1\nproject: sample\nenvironments:\n  prod: {}\n');
  project.declare(report('Deals', { via: 'metadata' }), fresh());
  expect(await project.json('export --dx .')).toMatchObject({
    files: { created: [file(APP, 'Fresh')], updated: [] },
    leftOut: [{ address: 'report/Deals' }],
  });
  project.declare(fresh({ folder: 'Old' }));
  expect(codes(await project.json('export --dx force-app'))).toEqual(['forceignored']);
});

test.each([
  ['{\n  "packageDirectories": [],\n}', /^sfdx-project.json:3:1: error: This is not JSON/],
  ['{ "packageDirectories": "force-app" }', /^sfdx-project.json:1:1: error: packageDirectories must list/],
])('a broken sfdx-project.json is named', async (text, message) => {
  const project = dxProject({ 'sfdx-project.json': text, [file(APP, 'Deals')]: reportXml() });
  expect(await project.run('import --dx force-app')).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
});
