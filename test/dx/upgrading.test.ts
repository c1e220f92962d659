// Manifests and merge bases from a release that misread some XML.
import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { APP, reportXml, repository } from '../support/dx.js';
import { document } from '../support/xml.js';

const DONUT = document(
  'Dashboard',
  `<leftSection><columnSize>Medium</columnSize><components><componentType>Donut</componentType><expandOthers>true</expandOthers>
  <header>Old</header><report>Sales/Deals</report></components></leftSection><rightSection><columnSize>Medium</columnSize></rightSection>
  <runningUser>lead@example.com</runningUser><title>Overview</title>`,
);

async function importedEarlier() {
  const project = repository({
    'reports/Sales/Deals.report-meta.xml': reportXml(),
    'dashboards/Boards/Wall.dashboard-meta.xml': DONUT,
  });
  await project.must('import --dx force-app');
  for (const [file, text] of Object.entries(project.files())) {
    const misread = text.replace(/(combineSmallGroups"?: ?)false/, '$1true').replace(/^ *"?dateFilter.*\n/m, '');
    if (!file.startsWith(APP)) project.write(file, misread.replace('"formatVersion": 2', '"formatVersion": 1'));
  }
  const manifestOf = (kind) => Object.entries(project.files()).find(([, text]) => text.includes(`kind: ${kind}\n`))[0];
  return { project, report: manifestOf('Report'), wall: manifestOf('Dashboard') };
}

test('importing again mends them, once, and keeps what git has changed beside', async () => {
  const { project, report, wall } = await importedEarlier();
  project.edit(wall, 'header: Old', 'header: New');
  await project.must('import --dx force-app');
  expect(project.read(wall)).toMatch(/header: New.*combineSmallGroups: false/s);
  project.edit(report, 'dateFilter: none\n', '');
  await project.must('import --dx force-app');
  expect(project.read(report)).not.toContain('dateFilter');
});

test('a date filter that git has added since is no conflict', async () => {
  const { project, report } = await importedEarlier();
  project.write(report, `${project.read(report)}dateFilter: { column: CLOSE_DATE, range: THIS_YEAR }\n`);
  await project.must('import --dx force-app');
  expect(project.read(report)).toContain('THIS_YEAR');
});

test('with no merge base, an inverted combineSmallGroups is mended too', async () => {
  const { project, report, wall } = await importedEarlier();
  rmSync(project.path('sfplan.base'), { recursive: true });
  project.write(report, `${project.read(report)}dateFilter: none\n`);
  await project.must('import --dx force-app');
  expect(project.read(wall)).toContain('combineSmallGroups: false');
});
