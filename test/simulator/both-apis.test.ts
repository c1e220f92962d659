// One org stands behind REST and the Metadata API.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { validateXML } from 'xmllint-wasm';
import { deployXml, editXml, fileDifferences, orgDifferences } from '../support/metadata.js';
import { everything, filtered } from '../support/shapes.js';
import { SHARED, world } from '../support/world.js';
import {
  ADMIN,
  ALL_TIME,
  board,
  CI,
  DASHBOARDS,
  drive,
  filter,
  NOTIFICATIONS,
  openOrg,
  REPORTS,
  subscription,
  widget,
} from './org.js';
import {
  bar,
  chart,
  criterion,
  DEALS,
  dashboardFile,
  grouping,
  HIGHLIGHT,
  metadataOf,
  ON_TYPE,
  reportFile,
  reportOnType,
  TYPE,
  typeFile,
  WALL,
} from './xml.js';

const XSD = join(SHARED, 'recorded', 'metadata', 'analytics-v66.xsd');

async function start(files: Record<string, string>, options = {}) {
  const org = await openOrg(options);
  const api = metadataOf(org);
  await api.put(files);
  return { org, ...api };
}

test('a deployed report is listed, run, subscribed to, shown and deleted through REST', async () => {
  const { org, reportId, read } = await start({
    [DEALS]: reportFile({
      filter: { criteriaItems: criterion('WON', '1') },
      timeFrameFilter: { dateColumn: 'CLOSE_DATE', interval: 'INTERVAL_CUSTOM' },
    }),
  });
  const id = reportId();
  expect(org.soql('SELECT Name, FolderName, Format FROM Report')).toMatchObject([
    { Name: 'Deals', FolderName: 'Sales', Format: 'Summary' },
  ]);
  const twin = org.run({
    detailColumns: ['AMOUNT'],
    aggregates: ['s!AMOUNT', 'RowCount'],
    reportFilters: [filter('WON', 'equals', true)],
  });
  expect(org.get(`${REPORTS}/${id}`).factMap['T!T'].aggregates).toEqual(twin.factMap['T!T'].aggregates);
  org.post(NOTIFICATIONS, subscription(id));
  org.api('DELETE', `${DASHBOARDS}/${org.post(DASHBOARDS, board([widget(id)])).id}`);
  expect(org.api('DELETE', `${REPORTS}/${id}`).status).toBe(204);
  expect(await read(DEALS)).toBeUndefined();
});

test("a report on a custom type runs over the sample's records", async () => {
  const columns = ['Account$Name', 'Account.Opportunities$Amount'];
  const { org, reportId } = await start({
    [TYPE]: typeFile(columns, { join: { outerJoin: false, relationship: 'Opportunities' } }),
    [ON_TYPE]: reportOnType({ columns: { field: columns[1], aggregateTypes: 'Sum' } }),
  });
  const values = (result) => result.factMap['T!T'].aggregates.map(({ value }) => value);
  const all = org.run({
    detailColumns: ['AMOUNT'],
    aggregates: ['s!AMOUNT', 'RowCount'],
    standardDateFilter: ALL_TIME,
  });
  expect(values(org.get(`${REPORTS}/${reportId('Served_Accounts')}`))).toEqual(values(all));
});

test.each([
  ['WON', '1', 'True'],
  ['CLOSE_DATE', '1/2/2026', '2026-01-02'],
  ['CLOSE_DATE', 'LAST_N_DAYS:30', 'LAST 30 DAYS'],
  ['AMOUNT', '1000.5', '1000.5'],
  ['RECORDTYPE', 'Opportunity.Small_Business', 'Small Business'],
  ['NEXT_STEP', '"a, b",c', '"a, b",c'],
])('in a filter on %s, %s in XML is %s in REST', async (column, inXml, inRest) => {
  const files = { [DEALS]: reportFile({ filter: { criteriaItems: criterion(column, inXml) } }) };
  const { org, describe, read } = await start(files, { switches: { recordTypeSpelling: 'label' } });
  expect(describe().reportFilters[0].value).toBe(inRest);
  org.report({ name: 'Twin', folderId: org.sim.orgId, reportFilters: [filter(column, 'equals', inRest)] });
  expect((await read('reports/unfiled$public/Twin.report')).filter.criteriaItems.value).toBe(inXml);
});

test('REST sees no highlighting or display setting, and a widget variant as its family', async () => {
  const plain = { chart: chart('VerticalColumn') };
  const { org, describe, put, wallPath } = await start({ [DEALS]: reportFile(plain) });
  const before = describe();
  await put({
    [DEALS]: reportFile({
      formattingRules: HIGHLIGHT,
      showCurrentDate: true,
      chart: chart('VerticalColumnLine', { size: 'Huge' }),
    }),
    [WALL]: dashboardFile(['BarStacked100', 'ColumnLine'].map((componentType) => bar({ componentType }))),
  });
  expect(describe()).toEqual(before);
  expect(org.get(`${wallPath()}/describe`).components.map(({ properties }) => properties.visualizationType)).toEqual([
    'Bar',
    'Column',
  ]);
});

test('a REST save changes in the XML only what it changed', async () => {
  const more = {
    formattingRules: HIGHLIGHT,
    chart: chart('HorizontalBarStackedTo100', { size: 'Huge' }),
    filter: { criteriaItems: criterion('WON', '1'), language: 'en_US' },
  };
  const widgets = [bar({ componentType: 'BarStacked100', enableHover: true }), bar({ header: 'Second' })];
  const { org, describe, reportId, wallPath } = await start({
    [DEALS]: reportFile(more),
    [WALL]: dashboardFile(widgets, { titleSize: 18 }),
  });
  const before = await org.sim.retrieve();
  const report = describe();
  org.patchReport(reportId(), {
    ...report,
    chart: { ...report.chart, title: 'New' },
    groupingsDown: [{ name: 'STAGE_NAME', sortOrder: 'Desc' }],
  });
  const { components, layout } = org.get(`${wallPath()}/describe`);
  components[0].footer = 'Note';
  org.api('PATCH', wallPath(), { components, layout, description: 'About' });
  expect(fileDifferences(before, await org.sim.retrieve())).toEqual([
    `${DEALS}: - groupingsDown/sortOrder = Asc`,
    `${DEALS}: + chart/title = New`,
    `${DEALS}: + groupingsDown/sortOrder = Desc`,
    `${WALL}: + dashboardGridLayout/dashboardGridComponents/dashboardComponent/footer = Note`,
    `${WALL}: + description = About`,
  ]);
});

test('a REST save that flattens a joined report loses its blocks', async () => {
  const block = {
    blockInfo: { blockId: 'B0', joinTable: 'o' },
    format: 'Summary',
    name: 'One',
    reportType: 'Opportunity',
  };
  const joined = reportFile({
    block,
    blockInfo: { joinTable: 'o' },
    columns: undefined,
    format: 'MultiBlock',
    groupingsDown: grouping('TYPE'),
  });
  const { org, read, reportId } = await start({ [DEALS]: joined }, { switches: { joinedReportSaves: 'flattened' } });
  org.patchReport(reportId(), { name: 'Flat' });
  expect(await read(DEALS)).toSatisfy(({ block, format }) => !block && format === 'Summary');
});

test('a deploy moves the timestamp and the last editor, and keeps the creator', async () => {
  const { org } = await start({ [DEALS]: reportFile() });
  const stamps = () => org.soql('SELECT CreatedById, LastModifiedById, LastModifiedDate FROM Report')[0];
  const before = stamps();
  await editXml(org.sim, 'Deals', (xml) => xml.replace('>Deals<', '>Edited<'), CI);
  expect(stamps()).toMatchObject({ CreatedById: org.userId(ADMIN), LastModifiedById: org.userId(CI) });
  expect(stamps().LastModifiedDate > before.LastModifiedDate).toBe(true);
});

async function madeByRest() {
  const { org, project } = await world({
    switches: { dashboardFilterCreation: 'allowed', recordTypeSpelling: 'qualified' },
  });
  project.declare([...everything(), filtered()]);
  await project.apply();
  return drive(org.sim);
}

test('what REST made is retrieved, deploys to another org, and reads there as it did', async () => {
  const [source, target] = [await madeByRest(), await openOrg({ name: 'second' })];
  await deployXml(target.sim, await source.sim.retrieve());
  expect(await orgDifferences(source.sim, target.sim)).toEqual([]);
  const described = (org) =>
    org.soql('SELECT Id FROM Report ORDER BY DeveloperName').map(({ Id }) => {
      const { id, folderId, userOrHierarchyFilterId, presentationOptions, dashboardSetting, ...rest } = org.get(
        `${REPORTS}/${Id}/describe`,
      ).reportMetadata;
      return { ...rest, aggregates: [...new Set([...rest.aggregates, 'RowCount'])].sort() };
    });
  expect(described(target)).toEqual(described(source));
});

test.skipIf(!existsSync(XSD))("what REST made is valid against Salesforce's schema", async () => {
  const files = Object.entries(await (await madeByRest()).sim.retrieve());
  const xml = files.map(([, contents], index) => ({ fileName: `${index}.xml`, contents }));
  expect((await validateXML({ xml, schema: readFileSync(XSD, 'utf8') })).errors).toEqual([]);
});

test('REST describes a report that filters on a column which its type has lost', async () => {
  const files = {
    [TYPE]: typeFile(),
    [ON_TYPE]: reportOnType({ filter: { criteriaItems: criterion('Account.Cases$Status', 'New') } }),
  };
  const { put, describe } = await start(files, { switches: { removingTypeColumn: 'obsolete' } });
  await put({ [TYPE]: typeFile(['Account$Name']) });
  expect(describe('Served_Accounts').reportFilters).toMatchObject([{ column: 'Case.Status', value: 'New' }]);
});

test('XML is the same in every locale', async () => {
  const criteriaItems = [criterion('AMOUNT', '1000.5'), criterion('CLOSE_DATE', 'LAST_N_DAYS:30')];
  const switches = { userLocale: 'de_DE', sentNumbers: 'locale', relativeDates: 'translated' };
  const { org, describe, read, reportId } = await start(
    { [DEALS]: reportFile({ filter: { criteriaItems } }) },
    { switches },
  );
  const { reportFilters } = describe();
  expect(reportFilters.map(({ value }) => value)).toEqual(['"1000,5"', 'LETZTE 30 TAGE']);
  expect(org.patchReport(reportId(), { reportFilters }).status).toBe(200);
  expect((await read(DEALS)).filter).toEqual({ criteriaItems, language: 'de' });
});
