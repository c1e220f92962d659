// What goes over the wire, against canned answers that owe nothing to the simulator.
import { gzipSync } from 'node:zlib';
import nock from 'nock';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { dashboard } from '../../src/kinds/dashboard/index.js';
import { reportFolder } from '../../src/kinds/folder/index.js';
import { notification } from '../../src/kinds/notification/index.js';
import { report } from '../../src/kinds/report/index.js';
import { addShare, readShares } from '../../src/kinds/share/index.js';
import { openOrg } from '../../src/salesforce/org.js';

const URL = 'https://acme.invalid';
const API = '/services/data/v68.0';
const [USER, FOLDER, REPORT, BOARD] = ['005', '00l', '00O', '01Z'].map((prefix) => `${prefix}000000000001AAA`);

beforeEach(() => nock.disableNetConnect());
afterEach(() => {
  const unused = nock.pendingMocks();
  nock.cleanAll();
  nock.enableNetConnect();
  expect(unused).toEqual([]);
});

const server = () => nock(URL, { reqheaders: { authorization: 'Bearer sample-token' } });

function connect(versions = ['40.0', '67.0', '68.0', '69.0'], apiVersion = undefined) {
  server()
    .get('/services/oauth2/userinfo')
    .reply(200, { user_id: USER, organization_id: '00D000000000001AAA', preferred_username: 'ci@example.com' })
    .get('/services/data/')
    .reply(
      200,
      versions.map((version) => ({ version })),
    );
  const host = { variables: {}, sleep: async () => {} };
  return openOrg(host, { credentials: { flow: 'token', url: URL, token: 'sample-token' }, apiVersion });
}

/** Answers one request, and gives a function that tells its body. */
function capture(method, path, answer = {}) {
  let sent = null;
  server()
    .intercept(API + path, method)
    .reply((_, body) => {
      sent = body;
      return [200, answer];
    });
  return () => sent;
}

test("the version is the org's newest that sfplan knows, unless one is pinned", async () => {
  expect((await connect()).apiVersion).toBe('68.0');
  expect((await connect(['58.0', '59.0'])).apiVersion).toBe('59.0');
  expect((await connect(undefined, '67.0')).apiVersion).toBe('67.0');
  await expect(connect(undefined, '40.0')).rejects.toThrow('apiVersion 40.0 cannot be used');
});

test('a report goes wrapped and whole, for all time, with its type encoded in the URL', async () => {
  const org = await connect();
  const type = 'OpportunityCustomEntity$Delivery__c';
  capture('GET', '/analytics/reportTypes/OpportunityCustomEntity%24Delivery__c', {
    reportMetadata: { standardDateFilter: { column: 'CLOSE_DATE' }, standardFilters: [{ name: 'open', value: 'all' }] },
    reportTypeMetadata: {},
  });
  const spec = report.fromManifest({
    label: 'Sample',
    folder: `id:${FOLDER}`,
    type,
    columns: ['AMOUNT'],
    measures: ['max(AMOUNT)', 'min(AMOUNT)'],
    filters: [{ column: 'NAME', operator: 'equals', value: ['a, b', 'c'] }],
    buckets: { BucketField_1: { label: 'Size', column: 'AMOUNT', ranges: [{ label: 'Any' }] } },
  });
  const expected = {
    name: 'Sample',
    folderId: FOLDER,
    reportType: { type },
    aggregates: ['mx!AMOUNT', 'm!AMOUNT'],
    reportFilters: [{ column: 'NAME', value: '"a, b",c' }],
    buckets: [{ developerName: 'BucketField_1' }],
    standardDateFilter: { column: 'CLOSE_DATE', durationValue: 'CUSTOM', startDate: null, endDate: null },
    standardFilters: [{ name: 'open', value: 'all' }],
  };
  const posted = capture('POST', '/analytics/reports', { reportMetadata: { id: REPORT, developerName: 'Sample1' } });
  expect(await report.rest.create({ org, spec, name: 'Sample' })).toEqual({ id: REPORT, name: 'Sample1' });
  expect(posted()).toMatchObject({ reportMetadata: { ...expected, developerName: 'Sample' } });
  const patched = capture('PATCH', `/analytics/reports/${REPORT}`);
  await report.rest.update({ org, id: REPORT, spec, live: { spec, raw: { description: 'Old' } } });
  expect(patched()).toMatchObject({ reportMetadata: { ...expected, description: null } });
});

test('a dashboard goes bare, with its layout, and without what only the org sets', async () => {
  const org = await connect();
  const spec = dashboard.fromManifest({
    label: 'Sample',
    folder: `id:${FOLDER}`,
    runAs: `id:${USER}`,
    widgets: [
      { report: `id:${REPORT}`, type: 'metric', measures: ['count'], at: { row: 1, column: 2, width: 3, height: 4 } },
    ],
  });
  const raw = { id: BOARD, owner: { id: USER }, folderName: 'F', canChangeRunningUser: false, maxFilterOptions: 50 };
  const patched = capture('PATCH', `/analytics/dashboards/${BOARD}`);
  await dashboard.rest.update({
    org,
    id: BOARD,
    spec,
    live: { spec: { ...spec, widgets: [] }, raw },
    formatOf: () => 'summary',
  });
  expect(patched()).toMatchObject({
    name: 'Sample',
    dashboardType: 'SpecifiedUser',
    runningUser: { id: USER },
    components: [{ reportId: REPORT, properties: { visualizationType: 'Metric', aggregates: [{ name: 'RowCount' }] } }],
    layout: { gridLayout: true, components: [{ row: 1, column: 2, colspan: 3, rowspan: 4 }] },
  });
  expect(Object.keys(patched()).filter((key) => key in raw || key === 'dashboardMetadata')).toEqual([]);
  expect(patched().components[0]).not.toHaveProperty('id');
});

test('folders and shares use lower-case enums, and a share is read and written under different keys', async () => {
  const org = await connect();
  const posted = capture('POST', '/folders', { id: FOLDER, name: 'Sample' });
  await reportFolder.rest.create({ org, spec: { label: 'A sample' }, name: 'Sample' });
  expect(posted()).toEqual({ label: 'A sample', name: 'Sample', type: 'report' });
  const shared = capture('POST', `/folders/${FOLDER}/shares`);
  await addShare(org, FOLDER, `partnerUser:id:${USER}`, 'view');
  expect(shared()).toEqual({ shares: [{ accessType: 'view', shareType: 'partneruser', shareWithId: USER }] });
  capture('GET', `/folders/${FOLDER}/shares`, {
    shares: [{ shareId: 's', shareType: 'user', sharedWithId: USER, accessType: 'edit' }],
  });
  expect(await readShares(org, FOLDER)).toMatchObject([{ recipient: `user:id:${USER}`, access: 'edit' }]);
});

test('a notification is updated with PUT', async () => {
  const org = await connect();
  const spec = notification.fromManifest({
    report: `id:${REPORT}`,
    schedule: { frequency: 'monthly', days: ['last'], hour: 6 },
  });
  const put = capture('PUT', '/analytics/notifications/0Au1');
  await notification.rest.update({ org, id: '0Au1', spec, live: { spec, raw: { id: '0Au1' } } });
  expect(put()).toMatchObject({
    source: 'lightningReportSubscribe',
    recordId: REPORT,
    schedule: { frequency: 'monthly', frequencyType: 'specific', details: { time: 6, daysOfMonth: [-1] } },
  });
});

test('a label stays text in SOQL, pages are followed, and gzip is accepted', async () => {
  const org = await connect();
  const row = (Id) => ({ Id, Name: 'x', DeveloperName: 'X', NamespacePrefix: 'acme', OwnerId: FOLDER });
  server()
    .get(`${API}/query`)
    .query(({ q }) => String(q).endsWith(String.raw`WHERE Name = 'a\\\' OR Id != \'&#+'`))
    .reply(200, { totalSize: 2, done: false, nextRecordsUrl: `${API}/query/01g-1`, records: [row('a')] })
    .get(`${API}/query/01g-1`)
    .matchHeader('accept-encoding', /gzip/)
    .reply(200, gzipSync(JSON.stringify({ totalSize: 2, done: true, records: [row('b')] })), {
      'content-encoding': 'gzip',
    })
    .get(`${API}/query`)
    .query({ q: 'SELECT NamespacePrefix FROM Organization' })
    .reply(200, { totalSize: 1, done: true, records: [{ NamespacePrefix: null }] });
  expect(await report.rest.lookFor(org, { label: "a\\' OR Id != '&#+" })).toMatchObject([
    { id: 'a', name: 'acme__X', holderId: FOLDER },
    { id: 'b' },
  ]);
});

test('only the org saying so makes a resource gone', async () => {
  const org = await connect();
  const answer = (status, errorCode) =>
    server()
      .get(`${API}/analytics/dashboards/${BOARD}/describe`)
      .reply(status, [{ errorCode, message: 'No.' }]);
  answer(404, 'ENTITY_IS_DELETED');
  expect(await dashboard.rest.read(org, BOARD)).toBeUndefined();
  answer(403, 'FORBIDDEN');
  await expect(dashboard.rest.read(org, BOARD)).rejects.toThrow('403 FORBIDDEN');
  capture('GET', `/analytics/dashboards/${BOARD}/describe`, {});
  await expect(dashboard.rest.read(org, BOARD)).rejects.toThrow('incomplete');
});
