// A client that we did not write. Set SFPLAN_SF_CLI to what scripts/install-sf-cli.mjs prints.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SF_CLI, salesforceCli } from '../../scripts/bench/sf-cli.mjs';
import { deployXml, fileDifferences, readProject, xmlFile } from '../support/metadata.js';
import { scratch } from '../support/world.js';
import { openOrg } from './org.js';
import {
  bar,
  DEALS,
  dashboardFile,
  FOLDERS,
  HIGHLIGHT,
  manifest,
  ON_TYPE,
  reportFile,
  reportOnType,
  TYPE,
  tags,
  typeFile,
  WALL,
} from './xml.js';

const FILES = {
  ...FOLDERS,
  'reports/Sales-meta.xml': xmlFile(
    'ReportFolder',
    tags({ name: 'Sales', folderShares: { accessLevel: 'View', sharedTo: 'Finance', sharedToType: 'Group' } }),
  ),
  [TYPE]: typeFile(),
  [ON_TYPE]: reportOnType(),
  [DEALS]: reportFile({ formattingRules: HIGHLIGHT, description: 'Größe < 5 & "€"' }),
  'reports/Sales/East/Nested.report': reportFile(),
  [WALL]: dashboardFile([bar({ dashboardFilterColumns: { column: 'TYPE' } })], {
    dashboardFilters: { name: 'Type', dashboardFilterOptions: { operator: 'equals', values: 'New Business' } },
    runningUser: 'lead@example.com',
  }),
};

const MEMBERS = {
  ReportType: ['Served'],
  Report: ['Sales/', 'Sales/East/', 'Sales/Deals', 'Sales/Served_Accounts', 'Sales/East/Nested'],
  Dashboard: ['Boards/', 'Boards/Wall'],
};

test.skipIf(!SF_CLI && !process.env.SFPLAN_TEST_ALL)(
  'the Salesforce CLI lists and retrieves from one org, and deploys to another by SOAP and by REST',
  { timeout: 600_000 },
  async () => {
    const { sim: source } = await openOrg({ name: 'uat', usernameSuffix: '.uat' });
    const { sim: target } = await openOrg({ name: 'prod', production: true, record: true });
    await deployXml(source, FILES);
    const sf = salesforceCli(scratch());
    await sf.signIn('uat', source);
    await sf.signIn('prod', target);

    const listed = await sf.run(['org', 'list', 'metadata', '-o', 'uat', '-m', 'Report', '--folder', 'Sales']);
    expect(listed.map(({ fullName }) => fullName).sort()).toEqual(['Sales/Deals', 'Sales/Served_Accounts']);

    writeFileSync(join(sf.project, 'package.xml'), manifest(MEMBERS));
    await sf.run(['project', 'retrieve', 'start', '-o', 'uat', '-x', 'package.xml']);
    expect(fileDifferences(await source.retrieve(), readProject(join(sf.project, 'force-app')))).toEqual([]);

    const deploy = ['project', 'deploy', 'start', '-o', 'prod', '-d', 'force-app'];
    const refused = await sf.attempt([...deploy, '--dry-run'], { SF_ORG_METADATA_REST_DEPLOY: 'true' });
    expect(refused.result.files.filter(({ error }) => error)).toMatchObject([
      { fullName: 'Sales/Served_Accounts', error: 'invalid report type' },
    ]);
    expect(target.requests.some(({ path }) => path.endsWith('/metadata/deployRequest'))).toBe(true);
    expect(await target.retrieve()).toEqual({});

    const deployed = await sf.run(deploy);
    expect(deployed.files.map(({ state }) => state)).toEqual(Object.keys(FILES).map(() => 'Created'));
    expect(target.requests.some(({ operation }) => operation === 'deploy')).toBe(true);
    expect(fileDifferences(await source.retrieve(), await target.retrieve())).toEqual([]);
  },
);
