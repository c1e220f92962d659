import { expect, test } from 'vitest';
import { type Body, board, DASHBOARDS, errorOf, LEAD, openOrg, widget } from './org.js';

test.each([
  ["WHERE Name = 'it\\'s'", "It's"],
  ["WHERE Name LIKE '100\\%%'", '100% up'],
  ["WHERE Name like '_ETA'", 'Beta'],
  ["WHERE Name NOT IN ('beta', 'It\\'s') AND (Description = null OR Format != 'Tabular')", '100% up'],
  ["WHERE Name >= 'beta' ORDER BY Name DESC", "It's|Beta"],
  ['WHERE LastModifiedDate > 2020-01-01T00:00:00Z AND IsDeleted = false ORDER BY Name LIMIT 1 OFFSET 1', 'Beta'],
])('%s', async (clauses, expected) => {
  const org = await openOrg();
  for (const name of ["It's", '100% up', 'Beta']) org.report({ name });
  expect(
    org
      .soql(`select name from report ${clauses}`)
      .map(({ Name }) => Name)
      .join('|'),
  ).toBe(expected);
});

test.each([
  ['SELECT FolderId FROM Report', 'INVALID_FIELD'],
  ['SELECT IsDeleted FROM Folder', 'INVALID_FIELD'],
  ["SELECT Id FROM User WHERE IsActive = 'true'", 'INVALID_FIELD'],
  ['SELECT CustomReportId FROM DashboardComponent', 'INVALID_FIELD'],
  ['SELECT Id FROM Nothing', 'INVALID_TYPE'],
  ["SELECT Id FROM User WHERE Id = 'x'", 'INVALID_QUERY_FILTER_OPERATOR'],
  ["SELECT Id FROM User WHERE Name = 'it's'", 'MALFORMED_QUERY'],
  ["SELECT Id FROM User WHERE Name = 'a' AND Name = 'b' OR Name = 'c'", 'MALFORMED_QUERY'],
  ['SELECT Id FROM User WHERE Name IN ()', 'MALFORMED_QUERY'],
  ['SELECT Id, id FROM User', 'MALFORMED_QUERY'],
])('%s gives %s', async (query, code) => {
  expect(errorOf((await openOrg()).ask(query, LEAD))).toBe(`400 ${code}`);
});

test('a short id is case-sensitive and a long one is not', async () => {
  const org = await openOrg();
  const ids: string[] = Array.from({ length: 40 }, (_, index) => org.report({ name: `R${index}` }).id);
  expect(new Set(ids.map((id) => id.slice(0, 15).toLowerCase())).size).toBeLessThan(40);
  for (const id of ids)
    expect([id.slice(0, 15), id.toLowerCase()].map((form) => org.idOf('Report', `Id = '${form}'`))).toEqual([id, id]);
});

test('pages follow nextRecordsUrl, and COUNT() gives no records', async () => {
  const org = await openOrg({ pageSize: 3 });
  const pages: Body[] = [org.ask('SELECT Username FROM User').body];
  while (!pages.at(-1).done) pages.push(await (await org.http(pages.at(-1).nextRecordsUrl)).json());
  expect(pages.map(({ records }) => records.length)).toEqual([3, 3, 2]);
  expect(org.ask('SELECT COUNT() FROM User WHERE IsActive = true').body).toEqual({
    totalSize: 7,
    done: true,
    records: [],
  });
});

test('reads stamps, relationships, components and permissions', async () => {
  const org = await openOrg({ production: true });
  const { id } = org.report();
  org.post(DASHBOARDS, board([widget(id)]));
  expect(org.soql('SELECT LastModifiedDate, LastModifiedBy.Name FROM Dashboard')).toMatchObject([
    { LastModifiedDate: expect.stringMatching(/\.000\+0000$/), LastModifiedBy: { Name: 'Sample Deployer' } },
  ]);
  expect(
    org.soql(`SELECT Dashboard.Title FROM DashboardComponent WHERE CustomReportId = '${id}'`)[0].Dashboard.Title,
  ).toBe('Board');
  expect(org.soql('SELECT PermissionsModifyAllData FROM UserPermissionAccess', LEAD)[0].PermissionsModifyAllData).toBe(
    false,
  );
  expect(org.soql('SELECT Id, IsSandbox FROM Organization')).toMatchObject([{ Id: org.sim.orgId, IsSandbox: false }]);
});

test('a Document keeps its bytes, and If-Unmodified-Since is good only to the second', async () => {
  const org = await openOrg();
  const { id } = org.post('/sobjects/Document', { Name: 'Ledger', FolderId: org.hiddenFolder(), Body: 'AP8=' });
  const path = `/sobjects/Document/${id}`;
  expect([...new Uint8Array(await (await org.http(`${path}/Body`)).arrayBuffer())]).toEqual([0, 255]);
  const stamp = Date.parse(org.get(path).LastModifiedDate);
  const patchSince = async (ms: number) =>
    (
      await org.http(path, {
        method: 'PATCH',
        json: { Description: 'Held' },
        headers: { 'if-unmodified-since': new Date(ms).toUTCString() },
      })
    ).status;
  org.sim.advanceClock(1000);
  expect([await patchSince(stamp - 1000), await patchSince(stamp), await patchSince(stamp)]).toEqual([412, 204, 412]);
  expect(errorOf(org.api('PATCH', path, { Body: Buffer.alloc(5 * 1024 * 1024 + 1).toString('base64') }))).toBe(
    '400 MAXIMUM_SIZE_OF_DOCUMENT',
  );
});

test('a Document folder needs an admin and an AccessType', async () => {
  const org = await openOrg();
  const folder = { Name: 'A', DeveloperName: 'A', Type: 'Document' };
  expect(errorOf(org.api('POST', '/sobjects/Folder', folder))).toBe('400 REQUIRED_FIELD_MISSING');
  expect(errorOf(org.api('POST', '/sobjects/Folder', { ...folder, AccessType: 'Hidden' }, LEAD))).toBe(
    '400 INSUFFICIENT_ACCESS_OR_READONLY',
  );
});
