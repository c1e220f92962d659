import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { relativeRange } from '../../src/simulator/calendar.js';
import { ANALYST, type Body, errorOf, filter, LEAD, openOrg, REPORTS } from './org.js';

const SALES = {
  name: 'Sale__c',
  columns: [
    { name: 'Item' },
    { name: 'Region', type: 'picklist', values: ['West', 'East'] },
    { name: 'Price', type: 'currency' },
    { name: 'Cost', type: 'currency' },
    { name: 'Paid', type: 'boolean' },
    { name: 'Day', type: 'date' },
  ],
  related: { Note: [{ name: 'Text' }] },
  rows: [
    {
      Item: 'a',
      Region: 'East',
      Price: 100,
      Cost: 150,
      Paid: true,
      Day: '2020-01-10',
      owner: LEAD,
      related: { Note: [{ Text: 'x' }] },
    },
    { Item: 'b', Region: 'East', Price: 200, Cost: 50, Day: '2020-04-10', owner: ANALYST },
    { Item: 'c, d', Region: 'West', Price: 4000, Cost: 50, Paid: true, Day: '2020-01-20', owner: 'ci@example.com' },
    { Item: 'e', Region: 'West', Day: '2020-01-31', owner: ANALYST },
  ],
};
const ON_SALES = {
  reportType: { type: 'Sale__c' },
  standardDateFilter: { column: 'Day' },
  detailColumns: ['Item', 'Price'],
};

async function runSales(rest: object, user?: string): Promise<Body> {
  return (await openOrg({ extend: { reportTypes: [SALES] } })).run({ ...ON_SALES, ...rest }, user);
}
const items = (fact: Body) => fact.rows.map((row: Body) => row.dataCells[0].label).join('|');
const totals = ({ factMap }: Body) =>
  Object.fromEntries(Object.entries<Body>(factMap).map(([key, fact]) => [key, fact.aggregates[0].value]));

test.each<[object, string]>([
  [{ reportFilters: [filter('Item', 'equals', 'A,"c, d"')] }, 'a|c, d'],
  [{ reportFilters: [filter('Item', 'notContain', 'a,d')] }, 'b|e'],
  [{ reportFilters: [filter('Price', 'equals', '')] }, 'e'],
  [{ reportFilters: [filter('Price', 'greaterOrEqual', 'USD 4,000')] }, 'c, d'],
  [{ reportFilters: [filter('Day', 'lessThan', 'TODAY'), filter('Paid', 'equals', '0')] }, 'b|e'],
  [{ reportFilters: [{ ...filter('Price', 'lessThan', 'Cost'), filterType: 'fieldToField' }] }, 'a'],
  [
    {
      reportFilters: [filter('Paid', 'equals', '1'), filter('Region', 'equals', 'East')],
      reportBooleanFilter: 'not 1 or (1 and 2)',
    },
    'a|b|e',
  ],
  [{ standardDateFilter: { column: 'Day', startDate: '2020-01-20', endDate: '2020-01-31' } }, 'c, d|e'],
  [
    {
      crossFilters: [
        {
          primaryEntityField: 'Id',
          relatedEntity: 'Note',
          relatedEntityJoinField: 'Parent',
          criteria: [filter('Text', 'equals', 'x')],
        },
      ],
    },
    'a',
  ],
  [{ sortBy: [{ sortColumn: 'Price', sortOrder: 'Desc' }], topRows: { rowLimit: 2 } }, 'c, d|b'],
  [{ scope: 'user' }, 'c, d'],
  [
    {
      customDetailFormula: { CDF1: { label: 'Margin', formula: 'IF(Paid, Price - Cost * 2, 0)' } },
      reportFilters: [filter('CDF1', 'greaterThan', '0')],
    },
    'c, d',
  ],
])('%j finds %s', async (rest, expected) => {
  expect(items((await runSales(rest)).factMap['T!T'])).toBe(expected);
});

test("a user sees their own rows and their subordinates'", async () => {
  expect(items((await runSales({}, LEAD)).factMap['T!T'])).toBe('a|b|e');
  expect(items((await runSales({}, ANALYST)).factMap['T!T'])).toBe('b|e');
});

test('measures and cells have values and labels', async () => {
  const { factMap } = await runSales({
    aggregates: ['s!Price', 'a!Price', 'm!Price', 'mx!Price', 'u!Item', 'FORMULA1', 'FORMULA2'],
    customSummaryFormula: {
      FORMULA1: { label: 'Paid', formula: 'Paid:SUM / RowCount', formulaType: 'percent', decimalPlaces: 1 },
      FORMULA2: { label: 'Share', formula: 'RowCount / PARENTGROUPVAL(RowCount, GRAND_SUMMARY)' },
    },
  });
  expect(factMap['T!T'].aggregates.map(({ label }: Body) => label)).toEqual([
    '$4,300.00',
    '$1,433.33',
    '$100.00',
    '$4,000.00',
    '4',
    '50.0%',
    '-',
  ]);
  expect(factMap['T!T'].rows[0].dataCells[1]).toEqual({ label: '$100.00', value: { amount: 100, currency: null } });
});

test('a three-level summary has a total at each level and details at the last', async () => {
  const result = await runSales({
    aggregates: ['s!Price'],
    groupingsDown: [{ name: 'Region' }, { name: 'Day', dateGranularity: 'Month' }, { name: 'Paid' }],
  });
  expect(totals(result)).toEqual({
    'T!T': 4300,
    '0!T': 4000,
    '0_0!T': 4000,
    '0_0_0!T': 0,
    '0_0_1!T': 4000,
    '1!T': 300,
    '1_0!T': 100,
    '1_0_0!T': 100,
    '1_1!T': 200,
    '1_1_0!T': 200,
  });
  expect(result.groupingsDown.groupings[1].groupings[1]).toMatchObject({
    key: '1_1',
    label: 'April 2020',
    value: '2020-04-01',
  });
  expect([items(result.factMap['0_0_1!T']), items(result.factMap['0!T'])]).toEqual(['c, d', '']);
});

test('a matrix has a cell for each pair of groups, here with a bucket', async () => {
  const result = await runSales({
    buckets: [
      {
        bucketType: 'picklist',
        developerName: 'BucketField_1',
        label: 'Side',
        sourceColumnName: 'Region',
        otherBucketLabel: 'Rest',
        values: [{ label: 'Near', sourceDimensionValues: ['East'] }],
      },
    ],
    groupingsDown: [{ name: 'BucketField_1' }],
    groupingsAcross: [{ name: 'Day', dateGranularity: 'Quarter' }],
  });
  expect(totals(result)).toEqual({
    'T!T': 4,
    '0!T': 2,
    '1!T': 2,
    'T!0': 3,
    'T!1': 1,
    '0!0': 1,
    '0!1': 1,
    '1!0': 2,
    '1!1': 0,
  });
  expect(result.groupingsDown.groupings.map(({ label }: Body) => label)).toEqual(['Near', 'Rest']);
});

test('the details stop at 2,000 rows, and the totals do not', async () => {
  const org = await openOrg({ extend: { reportTypes: [{ ...SALES, rows: Array(2001).fill({ Item: 'a' }) }] } });
  const { allData, factMap } = org.run(ON_SALES);
  expect([allData, factMap['T!T'].rows.length, factMap['T!T'].aggregates[0].value]).toEqual([false, 2000, 2001]);
});

test('the sample rows follow the clock, and standard filters apply', async () => {
  const org = await openOrg();
  org.sim.advanceClock(800 * 86_400_000);
  const standardDateFilter = { column: 'CLOSE_DATE', durationValue: 'THIS_FISCAL_YEAR' };
  expect(totals(org.run({ standardDateFilter }))).toEqual({ 'T!T': 36 });
  expect(totals(org.run({ standardDateFilter, standardFilters: [{ name: 'open', value: 'closedwon' }] }))).toEqual({
    'T!T': 5,
  });
});

test.each([
  ['LAST_N_DAYS:7', '2024-02-23', '2024-02-29'],
  ['next 2 weeks', '2024-03-03', '2024-03-16'],
  ['LAST_FISCAL_QUARTER', '2023-10-01', '2023-12-31'],
  ['THIS_AND_LAST_YEAR:2', '2023-01-01', '2024-12-31'],
  ['N_MONTHS_AGO:2', '2023-12-01', '2023-12-31'],
])('on 2024-02-29, %s runs from %s to %s', (literal, startDate, endDate) => {
  expect(relativeRange(literal, '2024-02-29')).toEqual({ startDate, endDate });
});

test('a run can change filters without saving them, within the hourly limit', async () => {
  const org = await openOrg({ extend: { reportTypes: [SALES], limits: { HourlySyncReportRuns: 2 } } });
  const path = `${REPORTS}/${org.report(ON_SALES).id}`;
  const filtered = org.post(`${path}?includeDetails=true`, {
    reportMetadata: { reportFilters: [filter('Item', 'equals', 'b')] },
  });
  expect(items(filtered.factMap['T!T'])).toBe('b');
  expect(org.get(path).factMap['T!T']).toEqual({ aggregates: [{ label: '4', value: 4 }] });
  expect(errorOf(org.api('GET', path))).toBe('403 FORBIDDEN');
  org.sim.advanceClock(3_600_000);
  expect(org.api('GET', path).status).toBe(200);
});

test('a run beyond the concurrent limit is turned away', async () => {
  const org = await openOrg({ extend: { limits: { ConcurrentSyncReportRuns: 1 } } });
  const path = `${REPORTS}/${org.report().id}`;
  let second = 0;
  org.sim.intercept(async () => {
    org.sim.intercept(undefined);
    second = (await org.http(path)).status;
    return undefined;
  });
  expect([(await org.http(path)).status, second]).toEqual([200, 403]);
});

test('an asynchronous run goes from New through Running to Success', async () => {
  const org = await openOrg();
  const instances = `${REPORTS}/${org.report().id}/instances`;
  const { id, status } = org.post(instances, {});
  expect(status).toBe('New');
  expect(org.get(`${instances}/${id}`)).toMatchObject({ attributes: { status: 'Running' }, factMap: null });
  expect(org.get(`${instances}/${id}`)).toMatchObject({
    attributes: { status: 'Success' },
    factMap: { 'T!T': { aggregates: [{ value: 9 }] } },
  });
  expect(org.get(instances)).toHaveLength(1);
  org.api('DELETE', `${instances}/${id}`);
  expect(org.get(instances)).toEqual([]);
});

test('a historical report runs only as a matrix', async () => {
  const org = await openOrg();
  const { id } = org.report({
    reportType: { type: 'OpportunityHistoricalTrend__c' },
    historicalSnapshotDates: ['N_DAYS_AGO:1'],
    detailColumns: ['Opportunity__hd.Amount__hst.N_DAYS_AGO:1'],
  });
  expect(org.api('GET', `${REPORTS}/${id}`).status).toBe(501);
  expect(org.api('POST', `${REPORTS}/${id}`, { reportMetadata: { reportFormat: 'MATRIX' } }).status).toBe(200);
});

test('the workbook is a sound zip whose sheet holds the rows', async () => {
  const org = await openOrg({ extend: { reportTypes: [SALES] } });
  const accept = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
  const zip = Buffer.from(
    await (await org.http(`${REPORTS}/${org.report(ON_SALES).id}`, { headers: { accept } })).arrayBuffer(),
  );
  const files = new Map<string, string>();
  for (
    let at = zip.readUInt32LE(zip.length - 6);
    zip.readUInt32LE(at) === 0x02014b50;
    at += 46 + zip.readUInt16LE(at + 28)
  ) {
    const nameLength = zip.readUInt16LE(at + 28);
    const start = zip.readUInt32LE(at + 42) + 30 + nameLength;
    const data = zip.subarray(start, start + zip.readUInt32LE(at + 24));
    expect(crc32(data)).toBe(zip.readUInt32LE(at + 16));
    files.set(zip.toString('utf8', at + 46, at + 46 + nameLength), data.toString());
  }
  expect(files.size).toBe(5);
  expect(files.get('xl/worksheets/sheet1.xml')).toContain('<t>c, d</t></is></c><c><v>4000</v></c>');
});
