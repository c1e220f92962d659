import { expect, test } from 'vitest';
import { APP, filterXml, folderXml, reportXml, shareXml } from '../support/dx.js';
import { PROMOTE, sandboxAndProduction } from '../support/promotion.js';
import { codes, world } from '../support/world.js';

const FILE = `${APP}/reports/Sales/Deals.report-meta.xml`;
const REGION = { glob: '**/*.{report,dashboard}-meta.xml', stringToReplace: '@REGION@', replaceWithEnv: 'REGION' };

async function imported(value, replacements = [], under = '.', more = '') {
  const { org, project } = await world();
  project.write(
    `${under}/sfdx-project.json`,
    JSON.stringify({ packageDirectories: [{ path: 'force-app' }], replacements }),
  );
  project.write(`${under}/${APP}/reports/Sales.reportFolder-meta.xml`, folderXml('Sales', more));
  project.write(`${under}/${FILE}`, reportXml('Deals', filterXml('OPPORTUNITY_NAME', value)));
  project.write(`${under}/region.txt`, 'North\n');
  await project.must('import --dx .');
  return { org, project };
}

test.each([
  ['a variable', 'In @REGION@', REGION, 'In $& West'],
  ['a file', '@REGION@', { ...REGION, replaceWithEnv: undefined, replaceWithFile: 'region.txt' }, 'North'],
  [
    'a pattern',
    'zone-12',
    { filename: 'Deals.report-meta.xml', regexToReplace: 'zone-\\d+', replaceWithEnv: 'REGION' },
    '$& West',
  ],
  [
    'nothing, if allowed',
    '%%%NAMESPACE%%%X',
    { ...REGION, stringToReplace: '%%%NAMESPACE%%%', replaceWithEnv: 'NS', allowUnsetEnvVariable: true },
    'X',
  ],
  ['itself, where it is declared for other files', '@REGION@', { ...REGION, glob: 'classes/*.cls' }, '@REGION@'],
  [
    'itself, where its condition fails',
    '@REGION@',
    { ...REGION, replaceWhenEnv: [{ env: 'STAGE', value: 'prod' }] },
    '@REGION@',
  ],
  ['itself, if it only looks like a token', '100%%%OFF%%% @@X@@', REGION, '100%%%OFF%%% @@X@@'],
])('a token reaches the org as %s, and stays in the files', async (_, value, replacement, expected) => {
  const { org, project } = await imported(value, [replacement]);
  const options = { variables: { REGION: '$& West' } };
  await project.apply('', options);
  expect(org.report('Deals').reportFilters[0].value).toBe(expected);
  await project.expectNoChanges('', options);
  for (const command of ['pull', 'drift', 'export --dx .']) await project.must(command, options);
  expect(project.read(FILE)).toContain(`>${value}<`);
});

test.each([
  ['%%%NAMESPACE%%%X', [], '.'],
  ['%%%NAMESPACED_ORG%%%X', [REGION], '.'],
  ['@REGION@', [REGION], '.'],
  ['@REGION@', [REGION], 'sf'],
])('%s with no value stops plan and apply', async (value, replacements, under) => {
  const { org, project } = await imported(value, replacements, under);
  expect(codes(await project.plan())).toEqual(['unresolved-token']);
  expect(await project.tryApply()).toMatchObject({ code: 1, stderr: expect.stringMatching(/deals.yaml:\d+/) });
  expect(org.writes()).toEqual([]);
});

test("a share's recipient may be a token", async () => {
  const lead = { glob: '*.xml', stringToReplace: 'LEAD_USER', replaceWithEnv: 'LEAD' };
  const { org, project } = await imported('x', [lead], '.', shareXml('User', 'LEAD_USER'));
  const options = { variables: { LEAD: 'lead@example.com' } };
  await project.apply('', options);
  const [{ Id }] = org.query("SELECT Id FROM User WHERE Username = 'lead@example.com'");
  expect(org.shares('Sales').map(({ sharedWithId }) => sharedWithId)).toContain(Id);
});

test('a promotion does not carry a token that an org was given by hand', async () => {
  const { uat, prod, project } = await sandboxAndProduction();
  uat.editReport('Deals', { description: 'For %%%NAMESPACE%%%' });
  expect(await project.run(PROMOTE)).toMatchObject({ code: 1, stderr: expect.stringContaining('is a token') });
  expect(prod.resourceWrites()).toEqual([]);
});
