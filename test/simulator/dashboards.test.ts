import { expect, test } from 'vitest';
import {
  ALL_TIME,
  type Body,
  board,
  DASHBOARDS,
  errorOf,
  LEAD,
  openOrg,
  succeeded,
  type TestOrg,
  widget,
} from './org.js';

const groupedReport = (org: TestOrg): string =>
  org.report({
    folderId: org.sim.orgId,
    standardDateFilter: ALL_TIME,
    groupingsDown: [{ name: 'TYPE' }],
    aggregates: ['s!AMOUNT'],
  }).id;
const countIn = ({ componentData }: Body): number => componentData[0].reportResult.factMap['T!T'].aggregates[0].value;

async function filteredBoard() {
  const org = await openOrg();
  const reportId = groupedReport(org);
  const filters = [{ name: 'Won', options: [{ operation: 'equals', value: 'true' }] }];
  const saved = org.ui(
    'POST',
    DASHBOARDS,
    board([widget(reportId, { filterColumns: [{ name: 'WON' }] })], { filters }),
  );
  return { org, reportId, saved, path: `${DASHBOARDS}/${saved.id}` };
}

test('PATCH takes the bare metadata and never renames; the UI does', async () => {
  const org = await openOrg();
  const { id, developerName } = org.post(DASHBOARDS, board([]));
  const path = `${DASHBOARDS}/${id}`;
  expect(errorOf(org.api('PATCH', path, { dashboardMetadata: { name: 'New' } }))).toBe('400 JSON_PARSER_ERROR');
  expect(org.api('PATCH', path, { name: 'New', developerName: 'Mine' }).body).toMatchObject({
    name: 'New',
    developerName,
  });
  expect(org.ui('PATCH', path, { developerName: 'Mine' }).developerName).toBe('Mine');
  org.api('DELETE', path);
  expect(errorOf(org.api('GET', `${path}/describe`))).toBe('404 ENTITY_IS_DELETED');
});

test('components come back shuffled, each in its place, on a grid and in Classic columns', async () => {
  const org = await openOrg();
  const reportId = groupedReport(org);
  const headers = [...'0123456'];
  const widgets = headers.map((header) => widget(reportId, {}, { header }));
  const grid = org.post(DASHBOARDS, board(widgets));
  const returned = grid.components.map(({ header }: Body) => header);
  expect(returned).not.toEqual(headers);
  expect(grid.layout.components.map(({ row }: Body) => String(row / 4))).toEqual(returned);

  const page = { type: 'VisualforcePage', header: '7', properties: { pageName: 'Sample', height: 200 } };
  const classic = org.post(
    DASHBOARDS,
    board([...widgets, page], { layout: { columns: [{ components: [7, 0, 1] }, { components: [2, 3, 4, 5, 6] }] } }),
  );
  const columns = classic.layout.columns.map(({ components }: Body) =>
    components.map((index: number) => classic.components[index].header).join(''),
  );
  expect([classic.layout.gridLayout, columns]).toEqual([false, ['701', '23456']]);
});

test('a component gets its display defaults, and its measure from the report when asked', async () => {
  const org = await openOrg();
  const saved = org.post(
    DASHBOARDS,
    board([widget(groupedReport(org), { visualizationType: 'Column', aggregates: [], autoSelectColumns: true })]),
  );
  expect(saved.components[0].properties).toMatchObject({
    aggregates: [{ name: 's!AMOUNT' }],
    groupings: [{ name: 'TYPE' }],
    visualizationProperties: { displayUnits: 'auto' },
  });
});

test('refuses what the live service refuses', async () => {
  const org = await openOrg();
  const id = groupedReport(org);
  const cell = { row: 0, column: 0, rowspan: 2, colspan: 2 };
  const cases: [object, RegExp][] = [
    [{ name: 'Board', components: [widget(id)] }, /without a layout/],
    [board([widget(id), widget(id)], { layout: { components: [cell, cell] } }), /overlaps/],
    [board([widget(id)], { layout: { components: [{ ...cell, column: 11 }] } }), /does not fit/],
    [board([widget(id, {}, { title: 'x'.repeat(41) })]), /max length=40/],
    [board([widget(id, {}, { id: '01a000000000001' })]), /not a component of this/],
    [board(Array(21).fill(widget(id))), /limit is 20/],
    [board([widget(org.report().id, { visualizationType: 'Bar' })]), /with a grouping/],
    [board([widget(id, { aggregates: [] })]), /needs an aggregate/],
    [board([widget(id, { visualizationType: 'FlexTable' })]), /tableColumns/],
    [board([], { folderId: org.folder('Reports').id }), /valid folder/],
  ];
  for (const [body, message] of cases) expect(org.api('POST', DASHBOARDS, body).body[0]?.message).toMatch(message);
  expect(org.soql('SELECT Id FROM Dashboard')).toEqual([]);
});

test('only five dashboards can run as the viewer', async () => {
  const org = await openOrg();
  const statuses = Array.from(
    { length: 6 },
    () => org.api('POST', DASHBOARDS, board([], { dashboardType: 'LoggedInUser' })).status,
  );
  expect(statuses).toEqual([201, 201, 201, 201, 201, 400]);
  const another = () => org.api('POST', DASHBOARDS, board([], { dashboardType: 'LoggedInUser' })).status;
  org.api('DELETE', `${DASHBOARDS}/${org.soql('SELECT Id FROM Dashboard')[0].Id}`);
  expect(another()).toBe(400);
  org.sim.emptyRecycleBin();
  expect(another()).toBe(201);
});

test('an existing filter can be edited, chosen, made sticky and cloned', async () => {
  const { org, saved, path } = await filteredBoard();
  const filters = [
    { ...saved.filters[0], options: [...saved.filters[0].options, { operation: 'equals', value: '0' }] },
  ];
  const [edited] = succeeded(org.api('PATCH', path, { filters })).filters;
  expect(edited).toMatchObject({
    id: saved.filters[0].id,
    dataType: 'boolean',
    options: [{ value: 'True' }, { value: 'False' }],
  });
  expect([countIn(org.get(path)), countIn(org.get(`${path}?filter1=${edited.options[1].id}`))]).toEqual([48, 41]);
  expect(org.api('GET', `${path}?filter1=0IC000000000000`).status).toBe(400);

  succeeded(org.api('PATCH', `${path}?isStickyFilterSave=true`, { filters: [{ ...edited, selectedOption: 1 }] }));
  expect(org.get(`${path}/describe`).filters[0].selectedOption).toBe(1);
  const clone = org.post(`${DASHBOARDS}/?cloneId=${saved.id}`, { name: 'Twin' });
  expect(clone.filters[0].options).toHaveLength(2);
  expect(clone.filters[0].id).not.toBe(edited.id);
});

test('filter options are analysed against a column', async () => {
  const { org, reportId, path } = await filteredBoard();
  const analyse = (name: string) =>
    org.api('POST', `${path}/filteroptionsanalysis`, {
      filterColumns: [{ reportId, name }],
      options: [{ operation: 'between', startValue: 1, endValue: 2 }],
    });
  expect([analyse('AMOUNT').status, analyse('WON').status]).toEqual([204, 400]);
});

test("results are the running user's, and a component that cannot run says why", async () => {
  const org = await openOrg();
  const reportId = groupedReport(org);
  const runningUser = { id: org.userId(LEAD) };
  const open = (component: object, rest = {}) =>
    `${DASHBOARDS}/${org.post(DASHBOARDS, board([component], { runningUser, ...rest })).id}`;
  const errorIn = (path: string) => org.get(path).componentData[0].status.errorCode;
  expect(errorIn(open(widget(org.report().id)))).toBe('202');
  expect(errorIn(open(widget(reportId, { aggregates: [{ name: 'a!AMOUNT' }] })))).toBe('208');

  const team = open(widget(reportId), { dashboardType: 'MyTeamUser' });
  expect([countIn(org.get(team)), countIn(org.get(`${team}?runningUser=${org.userId('admin@example.com')}`))]).toEqual([
    29, 48,
  ]);
  org.sim.setUserActive(LEAD, false);
  expect(org.api('GET', team).body[0].message).toMatch(/inactive/);
});

test('a dashboard takes one refresh a minute, which moves the date of that view alone', async () => {
  const { org, saved, path } = await filteredBoard();
  const filtered = `?filter1=${saved.filters[0].options[0].id}`;
  const status = (view = '') => org.get(`${path}/status${view}`).componentStatus[0];
  const { refreshDate } = status();
  expect(org.api('PUT', path).status).toBe(201);
  expect(status()).toMatchObject({ refreshDate, refreshStatus: 'IDLE' });
  org.sim.advanceClock(5000);
  expect(status().refreshDate > refreshDate).toBe(true);
  expect(status(filtered)).toMatchObject({ refreshDate, refreshStatus: 'STALE' });
  expect(org.api('PUT', path + filtered)).toMatchObject({
    status: 403,
    body: [{ message: expect.stringContaining('more than once in a minute') }],
  });
  org.sim.advanceClock(55_000);
  expect(org.api('PUT', path + filtered).status).toBe(201);
  expect(org.get(path).componentData[0].status.componentDataStatus).toBe('DATA');
  expect(countIn(org.post(path, { componentIds: [saved.components[0].id] }))).toBe(48);
});

test('the UI stores widgets and keys that the API would refuse', async () => {
  const org = await openOrg({ switches: { unknownKeys: 'refused', unknownWidgets: 'refused' } });
  const { id } = org.ui(
    'POST',
    DASHBOARDS,
    board([{ type: 'RichText', properties: { content: 'Hi' } }], { novel: true }),
  );
  expect(org.get(`${DASHBOARDS}/${id}/describe`)).toMatchObject({
    novel: true,
    components: [{ type: 'RichText', properties: { content: 'Hi' } }],
  });
});
