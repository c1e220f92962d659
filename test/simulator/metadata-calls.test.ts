import { describe, expect, test } from 'vitest';
import { soapFault } from '../support/metadata.js';
import { ADMIN, CI, errorOf, LEAD, openOrg } from './org.js';
import {
  DEALS,
  dashboardFile,
  FOLDERS,
  filesIn,
  manifest,
  metadataOf,
  reportFile,
  TYPE,
  tags,
  typeFile,
  untag,
  WALL,
  zipOf,
} from './xml.js';

async function start(options = {}) {
  const org = await openOrg(options);
  const api = metadataOf(org);
  await api.put({});
  const deploy = async (files, deployOptions = {}) => api.check((await api.send(zipOf(files), deployOptions)).id);
  const reports = () => org.soql('SELECT DeveloperName FROM Report').map((row) => row.DeveloperName);
  return { org, sim: org.sim, deploy, reports, ...api };
}

const PACKAGE = { 'package.xml': manifest({ Report: ['Sales/Deals'] }), [DEALS]: reportFile() };
const HALF_BAD = {
  ...PACKAGE,
  'package.xml': manifest({ Report: ['Sales/Deals', 'Sales/Bad'] }),
  'reports/Sales/Bad.report': reportFile({ reportType: 'Nothing' }),
};
const ONE_QUERY = tags({ queries: { type: 'ReportType' } });

describe('deploy', () => {
  test('gives an id, and the first poll finds it done', async () => {
    const { send, check, reportId, deploy } = await start();
    const queued = await send(zipOf(PACKAGE));
    expect(queued).toEqual({ done: 'false', id: expect.stringMatching(/^0Af/), state: 'Queued' });
    const result = await check(queued.id);
    expect(result).toMatchObject({ done: 'true', status: 'Succeeded', success: 'true', numberComponentsTotal: '1' });
    expect(result.details.componentSuccesses).toMatchObject([
      {
        componentType: 'Report',
        fullName: 'Sales/Deals',
        fileName: DEALS,
        id: reportId(),
        created: 'true',
        changed: 'true',
      },
      { fullName: 'package.xml' },
    ]);
    expect((await check(queued.id, false)).details.componentSuccesses).toBeUndefined();
    expect((await deploy(PACKAGE)).details.componentSuccesses[0]).toMatchObject({ created: 'false', changed: 'false' });
  });

  test.each([
    [{}, 'Failed', []],
    [{ rollbackOnError: false }, 'SucceededPartial', ['Deals']],
    [{ rollbackOnError: false, checkOnly: true }, 'SucceededPartial', []],
  ])('with one bad report and %j is %s', async (options, status, saved) => {
    const { deploy, reports } = await start();
    expect(await deploy(HALF_BAD, options)).toMatchObject({
      status,
      details: {
        componentSuccesses: [{ fullName: 'Sales/Deals' }, {}],
        componentFailures: { fullName: 'Sales/Bad', problem: 'invalid report type', problemType: 'Error' },
      },
    });
    expect(reports()).toEqual(saved);
  });

  test('a check-only deploy leaves no trace, even in an open schema', async () => {
    const { org, sim, put, problems } = await start({ openSchema: true });
    await put({ [DEALS]: reportFile() });
    const state = async () => [
      await sim.retrieve(),
      org.get('/analytics/reportTypes'),
      org.soql('SELECT Id FROM User'),
      org.soql('SELECT LastModifiedDate FROM Report'),
    ];
    const before = await state();
    sim.advanceClock(5000);
    const files = {
      [TYPE]: typeFile(),
      [DEALS]: reportFile({ reportType: 'LeadList' }),
      [WALL]: dashboardFile(undefined, { runningUser: 'new@example.com' }),
    };
    expect(await problems(files, { checkOnly: true })).toEqual([]);
    expect(await state()).toEqual(before);
  });

  test.each([
    [{ rollbackOnError: false }, /rollbackOnError option must be true/],
    [{ purgeOnDelete: true }, /purgeOnDelete/],
    [{ testLevel: 'NoTestRun' }, /NoTestRun/],
  ])('production refuses %j, and a sandbox takes it', async (options, message) => {
    expect((await (await start({ production: true })).send(zipOf(PACKAGE), options)).faultstring).toMatch(message);
    expect((await (await start()).deploy(PACKAGE, options)).status).toBe('Succeeded');
  });

  test('the package is a folder of the zip unless singlePackage is set', async () => {
    const { deploy } = await start();
    const nested = Object.fromEntries(Object.entries(PACKAGE).map(([path, xml]) => [`unpackaged/${path}`, xml]));
    expect((await deploy(nested, { singlePackage: false })).details.componentSuccesses[0].fileName).toBe(
      `unpackaged/${DEALS}`,
    );
    for (const result of [await deploy(nested), await deploy(PACKAGE, { singlePackage: false })])
      expect(result.details.componentFailures.problem).toBe('No package.xml found');
  });

  test('member and path must agree', async () => {
    const { deploy } = await start();
    const { details } = await deploy({ ...PACKAGE, 'package.xml': manifest({ Report: ['East/Deals'] }) });
    expect(details.componentFailures.map(({ problem }) => problem)).toEqual([
      'Not in package.xml',
      expect.stringContaining("'East/Deals' of type Report was named in package.xml, but was not found"),
    ]);
  });

  test('a file that does not parse is refused at its line', async () => {
    const { deploy } = await start();
    const { details } = await deploy({
      ...PACKAGE,
      [DEALS]: reportFile().replace('<format>', '\n\n<colour/><format>'),
    });
    expect(details.componentFailures).toMatchObject({
      lineNumber: '4',
      columnNumber: '1',
      problem: expect.stringContaining('}colour invalid'),
    });
  });

  test('deleting what is missing warns, which fails the deploy unless warnings are ignored', async () => {
    const { deploy, put, reports } = await start();
    await put({ [DEALS]: reportFile() });
    const files = {
      'package.xml': manifest({}),
      'destructiveChanges.xml': manifest({ Report: ['Sales/Deals', 'Sales/Gone'] }),
    };
    const warning = { problem: 'No Report named: Gone found', problemType: 'Warning' };
    expect(await deploy(files)).toMatchObject({ status: 'Failed', details: { componentFailures: warning } });
    expect(reports()).toEqual(['Deals']);
    expect(await deploy(files, { ignoreWarnings: true })).toMatchObject({
      status: 'Succeeded',
      details: { componentSuccesses: [warning, { deleted: 'true' }, {}] },
    });
    expect(reports()).toEqual([]);
  });

  test('a zip holds at most 10,000 files and 39 MB, and must be a zip', async () => {
    const { deploy, send, check } = await start();
    const many = Object.fromEntries(Array.from({ length: 10_001 }, (_, index) => [`f${index}`, '']));
    expect(await deploy(many)).toMatchObject({ status: 'Failed', errorStatusCode: 'LIMIT_EXCEEDED' });
    expect((await send(Buffer.alloc(39 * 1024 * 1024 + 1))).faultcode).toBe('sf:EXCEEDED_MAX_SIZE_REQUEST');
    expect(await check((await send(Buffer.from('no zip'))).id)).toMatchObject({
      status: 'Failed',
      errorMessage: /zip/,
    });
  });

  test('REST deploys from a multipart form, also behind a doubled slash', async () => {
    const { org, sim, reports } = await start();
    const body = new FormData();
    body.set('entity_content', JSON.stringify({ deployOptions: { singlePackage: true } }));
    body.set('file', new Blob([zipOf(PACKAGE)]), 'deploy.zip');
    const headers = { authorization: `Bearer ${sim.token}` };
    const response = await fetch(`${sim.url}//services/data/v68.0/metadata/deployRequest`, {
      method: 'POST',
      headers,
      body,
    });
    const { id } = (await response.json()) as { id: string };
    expect(org.get(`/metadata/deployRequest/${id}?includeDetails=true`).deployResult).toMatchObject({
      done: true,
      details: { componentSuccesses: [{ fullName: 'Sales/Deals', created: true }, {}], componentFailures: [] },
    });
    expect(reports()).toEqual(['Deals']);
    expect(errorOf(org.api('GET', `/metadata/deployRequest/${id}`, undefined, LEAD))).toBe('403 INSUFFICIENT_ACCESS');
  });
});

describe('retrieve and list', () => {
  test('the zip is served once, and a missing member is only a message', async () => {
    const { ask, collect, put, reportId } = await start();
    await put({ [DEALS]: reportFile() });
    const { id } = await ask({ Report: ['Sales/', 'Sales/Deals', 'Sales/Gone', '*'] });
    expect(await collect(id, false)).toMatchObject({ status: 'Succeeded', zipFile: '' });
    const result = await collect(id);
    expect(Object.keys(filesIn(result.zipFile))).toEqual([
      'unpackaged/reports/Sales-meta.xml',
      `unpackaged/${DEALS}`,
      'unpackaged/package.xml',
    ]);
    expect(result.fileProperties[1]).toMatchObject({
      id: reportId(),
      type: 'Report',
      lastModifiedByName: 'Sample Admin',
    });
    expect(result.messages.map(({ problem }) => problem)).toEqual([
      "Entity of type 'Report' named 'Sales/Gone' cannot be found",
      "Entity of type 'Report' named '*' cannot be found",
    ]);
    expect((await collect(id)).faultcode).toBe('sf:INVALID_LOCATOR');
  });

  test('a listing gives only the leaf folder, and a retrieve by leaf comes back flat', async () => {
    const { ask, collect, list, put } = await start();
    await put({ 'reports/Sales/East/Deals.report': reportFile(), [TYPE]: typeFile() });
    const listed = await list(
      { type: 'ReportFolder' },
      { type: 'Report', folder: 'Sales/East' },
      { type: 'ReportType' },
    );
    expect(listed.map(({ fullName }) => fullName)).toEqual(['Sales', 'East', 'unfiled$public', 'East/Deals', 'Served']);
    expect(listed[4]).toMatchObject({
      id: expect.stringMatching(/^070/),
      lastModifiedDate: expect.stringMatching(/\.000Z$/),
    });
    expect(await list({ type: 'Report' }, { type: 'Report', folder: 'Sales' })).toEqual([]);
    const { id } = await ask(
      { Report: ['East/Deals', 'Sales/East/Deals', 'Sales/East'], ReportType: ['*'] },
      { singlePackage: true },
    );
    const files = filesIn((await collect(id)).zipFile);
    expect(Object.keys(files)).toEqual([
      'reports/East/Deals.report',
      'reports/Sales/East/Deals.report',
      'reports/Sales/East-meta.xml',
      TYPE,
      'package.xml',
    ]);
    expect(untag(files[TYPE])).toEqual(untag(typeFile()));
  });

  test('listMetadata takes three queries', async () => {
    const { list } = await start();
    expect(await list(...Array(4).fill({ type: 'ReportType' }))).toMatchObject([{ faultcode: 'sf:LIMIT_EXCEEDED' }]);
  });
});

describe('who may call', () => {
  test('a dead session is a fault with status 500', async () => {
    const { sim, soap } = await start();
    const { token } = sim;
    sim.expireSessions();
    expect(await soap('listMetadata', ONE_QUERY, { token })).toMatchObject({
      http: 500,
      faultcode: 'sf:INVALID_SESSION_ID',
    });
  });

  test('a JWT-shaped token needs 68.0, however new it is', async () => {
    const { org, sim, soap } = await start({ jwtTokens: true });
    sim.expireSessions();
    expect(sim.token.split('.')).toHaveLength(3);
    expect((await soap('listMetadata', ONE_QUERY, { version: '67.0' })).faultcode).toBe('sf:INVALID_SESSION_ID');
    expect(await soap('listMetadata', ONE_QUERY)).toBeUndefined();
    expect((await org.http('/services/data/v67.0/limits')).status).toBe(200);
  });

  test('either ModifyMetadata or ModifyAllData is needed', async () => {
    const { org, sim, soap } = await start({ metadataPermission: false });
    const fault = async (user = CI) =>
      (await soap('listMetadata', ONE_QUERY, { token: sim.tokenFor(user) }))?.faultcode;
    expect(org.soql('SELECT PermissionsModifyMetadata FROM UserPermissionAccess')[0].PermissionsModifyMetadata).toBe(
      false,
    );
    expect([await fault(), await fault(LEAD), await fault(ADMIN)]).toEqual([
      'sf:INSUFFICIENT_ACCESS',
      'sf:INSUFFICIENT_ACCESS',
      undefined,
    ]);
    sim.setPermission(CI, 'ModifyAllData', true);
    sim.setPermission(LEAD, 'ModifyMetadata', true);
    expect([await fault(), await fault(LEAD)]).toEqual([undefined, undefined]);
  });

  test("so is the feature's own permission", async () => {
    const { problems } = await start();
    expect(
      await problems({ [TYPE]: typeFile(), 'reports/unfiled$public/Deals.report': reportFile(), ...FOLDERS }, {}, LEAD),
    ).toEqual([
      'This needs the CustomizeApplication permission.',
      'insufficient access rights on cross-reference id',
      'Cannot find folder:Sales',
      'insufficient access rights on cross-reference id',
      'insufficient access rights on cross-reference id',
    ]);
  });

  test('what is not a call gets a client fault', async () => {
    const { sim, soap } = await start();
    expect(await soap('readMetadata', '')).toMatchObject({ http: 500, faultcode: 'soapenv:Client' });
    expect((await soap('listMetadata', '<unclosed>')).faultcode).toBe('soapenv:Client');
    const bare = await fetch(`${sim.url}/services/Soap/m/68.0`, {
      method: 'POST',
      headers: { 'content-type': 'text/xml' },
    });
    expect(await bare.text()).toContain('SOAPAction HTTP header missing');
  });

  test('the log names the operation and the user, and faults can be injected', async () => {
    const { sim, send, list, reports } = await start({ record: true });
    sim.intercept(({ operation }) => (operation === 'deploy' ? { drop: 'after' } : soapFault('ALREADY_IN_PROCESS')));
    await expect(send(zipOf(PACKAGE))).rejects.toThrow();
    expect(await list({ type: 'ReportType' })).toMatchObject([{ faultcode: 'sf:ALREADY_IN_PROCESS' }]);
    expect(sim.requests).toMatchObject([
      { operation: 'deploy', user: CI, status: 200 },
      { operation: 'listMetadata', status: 500 },
    ]);
    expect(reports()).toEqual(['Deals']);
  });
});

describe('the queue', () => {
  test('a job moves on by polls', async () => {
    const { send, check } = await start({
      queue: { pending: { polls: 2 }, inProgress: { polls: 1 }, finalizing: { polls: 1 } },
    });
    const { id } = await send(zipOf(PACKAGE));
    const seen: string[] = [];
    while (seen.length < 5) seen.push((await check(id)).status);
    expect(seen).toEqual(['Pending', 'Pending', 'InProgress', 'Finalizing', 'Succeeded']);
  });

  test('jobs run one at a time by the clock, retrieves among them, with nobody polling', async () => {
    const { sim, send, ask, reports } = await start({ queue: { inProgress: { ms: 100_000 } } });
    await send(zipOf(PACKAGE));
    await ask({ Report: ['Sales/Deals'] });
    await sim.queueDeploy(ADMIN, { [TYPE]: typeFile() });
    const statuses = () => sim.jobs().map(({ status }) => status);
    expect([statuses(), reports()]).toEqual([['InProgress', 'Pending', 'Pending'], []]);
    sim.advanceClock(250_000);
    expect([statuses(), reports()]).toEqual([['Succeeded', 'Succeeded', 'InProgress'], ['Deals']]);
  });

  test('a job that waits for polls runs in the end if its client has died', async () => {
    const { sim, send, reports } = await start({ queue: { pending: { polls: 5 } } });
    await send(zipOf(PACKAGE));
    expect(reports()).toEqual([]);
    sim.advanceClock(600_000);
    expect(reports()).toEqual(['Deals']);
  });

  test('no order is promised', async () => {
    const { sim } = await start({ queue: { inProgress: { ms: 100_000 }, newestFirst: true } });
    for (const _ of [1, 2, 3]) await sim.queueDeploy(ADMIN, {});
    sim.advanceClock(150_000);
    expect(sim.jobs().map(({ status }) => status)).toEqual(['Succeeded', 'Pending', 'InProgress']);
  });

  test.each([
    ['pending', { done: 'true' }, ['Canceled', 'Canceled'], []],
    ['inProgress', { done: 'false' }, ['Canceling', 'Canceled'], []],
    ['finalizing', { faultcode: 'sf:INVALID_OPERATION' }, ['Finalizing', 'Finalizing'], ['Deals']],
  ])('cancelling a deploy while it is %s', async (stay, answer, statuses, saved) => {
    const { sim, send, soap, check, reports } = await start({ queue: { [stay]: { ms: 100_000 } } });
    const { id } = await send(zipOf(PACKAGE));
    const cancel = () => soap('cancelDeploy', tags({ String: id }));
    expect(await cancel()).toMatchObject(answer);
    expect([(await check(id)).status, (await check(id)).status]).toEqual(statuses);
    sim.advanceClock(100_000);
    expect(reports()).toEqual(saved);
    expect((await cancel()).faultstring).toContain('already completed');
  });

  test('a setup lock fails a deploy with no component listed', async () => {
    const { sim, deploy, check } = await start();
    sim.queue.setupLocked = true;
    const result = await deploy(PACKAGE);
    expect(result).toMatchObject({ status: 'Failed', errorStatusCode: 'ALREADY_IN_PROCESS' });
    expect(result.details.componentFailures).toBeUndefined();
    expect((await check('0Af000000000000AAA')).faultcode).toBe('sf:INVALID_ID_FIELD');
  });
});
