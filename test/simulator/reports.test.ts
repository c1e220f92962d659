import { expect, test } from 'vitest';
import {
  ALL_TIME,
  type Body,
  board,
  CI,
  DASHBOARDS,
  errorOf,
  filter,
  LEAD,
  metadata,
  NOTIFICATIONS,
  openOrg,
  REPORTS,
  subscription,
  succeeded,
  widget,
} from './org.js';

test("a new report gets this quarter, the standard filters and the caller's private folder", async () => {
  const org = await openOrg();
  const report = org.report();
  expect(report).toMatchObject({
    developerName: 'Deals',
    folderId: org.userId(CI),
    scope: 'organization',
    standardDateFilter: { durationValue: 'THIS_FISCAL_QUARTER', startDate: expect.stringMatching(/-01$/) },
    standardFilters: [
      { name: 'open', value: 'all' },
      { name: 'probability', value: '>0' },
    ],
  });
  expect(org.soql('SELECT Id FROM Report', 'admin@example.com')).toEqual([]);
  org.sim.advanceClock(100 * 86_400_000);
  expect(org.get(`${REPORTS}/${report.id}/describe`).reportMetadata.standardDateFilter).not.toEqual(
    report.standardDateFilter,
  );
});

test('a name that is taken gets a digit until the recycle bin is emptied', async () => {
  const org = await openOrg();
  const { id } = org.report();
  succeeded(org.api('DELETE', `${REPORTS}/${id}`));
  expect(errorOf(org.api('GET', `${REPORTS}/${id}/describe`))).toBe('404 NOT_FOUND');
  const second = org.report({ developerName: 'DEALS' });
  expect(second.developerName).toBe('DEALS1');
  org.sim.emptyRecycleBin();
  expect(org.patchReport(second.id, { developerName: 'Deals' }).body.reportMetadata.developerName).toBe('Deals');
});

test('PATCH merges at the top level, replaces lists and merges standard filters by name', async () => {
  const org = await openOrg();
  const { id } = org.report({
    description: 'Kept',
    reportFilters: [filter('WON', 'equals', 'true')],
    standardFilters: [{ name: 'open', value: 'open' }],
  });
  expect(org.patchReport(id, { reportFilters: [], standardFilters: [] }).body.reportMetadata).toMatchObject({
    description: 'Kept',
    reportFilters: [],
    standardFilters: [{ value: 'open' }, { value: '>0' }],
  });
});

test('a grouped report with no columns gets them all, and an unknown granularity becomes None', async () => {
  const org = await openOrg();
  const report = org.report({
    detailColumns: [],
    groupingsDown: [{ name: 'CLOSE_DATE', dateGranularity: 'Calendar Month' }],
  });
  expect(report.groupingsDown[0].dateGranularity).toBe('None');
  expect(report.detailColumns).toContain('RECORDTYPE');
  expect(report.detailColumns).not.toContain('CLOSE_DATE');
});

test.each([
  ['WON', '1', 'True'],
  ['WON', false, 'False'],
  ['CREATED_DATE', '2026-08-08', '2026-08-08T07:00:00Z'],
  ['CREATED_DATE', '1/8/2026', '2026-01-08T08:00:00Z'],
  ['CLOSE_DATE', 'LAST 30 DAYS', 'LAST 30 DAYS'],
  ['AMOUNT', '100,000', '"100,000"'],
  ['AMOUNT', '1e3', '1e3'],
  ['AMOUNT', '', ''],
  ['NEXT_STEP', ',"Call, then write"', ',"Call, then write"'],
])('a filter on %s with %j comes back as %j', async (column, value, returned) => {
  const org = await openOrg();
  expect(org.report({ reportFilters: [filter(column, 'equals', value)] }).reportFilters[0].value).toBe(returned);
});

test.each<[object, RegExp]>([
  [{ name: 'x'.repeat(41) }, /max length=40/],
  [{ name: null }, /name can't be null/],
  [{ developerName: 'a__b' }, /not a valid unique name/],
  [{ reportType: { type: 'Nope' } }, /not a valid report type/],
  [{ folderId: '00l000000000000' }, /valid folder/],
  [{ detailColumns: ['NOPE'] }, /NOPE is not a valid column/],
  [{ detailColumns: 'AMOUNT' }, /must be a list/],
  [{ aggregates: ['x!AMOUNT'] }, /not a valid aggregate/],
  [{ aggregates: ['s!AGE'] }, /"specificErrorCode":113/],
  [{ sortBy: [{ sortColumn: 'AGE' }] }, /"specificErrorCode":113/],
  [{ reportFormat: 'TABULAR', groupingsDown: [{ name: 'WON' }] }, /row groupings/],
  [{ reportFilters: [filter('AMOUNT', 'contains', '1')] }, /valid condition/],
  [{ reportFilters: [filter('AMOUNT', 'equals', 'lots')] }, /not a number/],
  [{ reportFilters: [filter('CLOSE_DATE', 'equals', '2026-02-30')] }, /correct format/],
  [{ reportFilters: Array(21).fill(filter('WON', 'equals', '1')) }, /limit is 20/],
  [{ reportFilters: [filter('WON', 'equals', '1')], reportBooleanFilter: '1 AND 2' }, /no filter 2/],
  [{ customSummaryFormula: { FORMULA1: { label: 'F', formula: 'AMOUNT:SUM /' } } }, /formula is invalid/],
  [{ scope: 'everything' }, /scope everything/],
  [{ standardDateFilter: { column: 'CLOSE_DATE', durationValue: 'SOON' } }, /duration SOON/],
  [{ historicalSnapshotDates: ['2026-01-01'] }, /Only a historical/],
])('refuses %j', async (rest, message) => {
  const org = await openOrg();
  const { status, body } = org.api('POST', REPORTS, metadata(rest));
  expect([status, JSON.stringify(body)]).toEqual([400, expect.stringMatching(message)]);
  expect(org.soql('SELECT Id FROM Report')).toEqual([]);
});

test('a report with every kind of part saves back as it was described, and runs', async () => {
  const org = await openOrg();
  const report = org.report({
    scope: 'team',
    standardDateFilter: ALL_TIME,
    detailColumns: ['OPPORTUNITY_NAME', 'AMOUNT', 'CDF1'],
    groupingsDown: [{ name: 'BucketField_1', sortAggregate: 's!AMOUNT', sortOrder: 'desc' }],
    groupingsAcross: [{ name: 'CLOSE_DATE', dateGranularity: 'FiscalQuarter' }],
    aggregates: ['s!AMOUNT', 'FORMULA1', 'RowCount'],
    reportFilters: [
      { ...filter('AMOUNT', 'greaterThan', 'EXP_AMOUNT'), filterType: 'fieldToField', isRunPageEditable: false },
    ],
    crossFilters: [
      {
        includesObject: false,
        primaryEntityField: 'OPPORTUNITY_ID',
        relatedEntity: 'Activity',
        relatedEntityJoinField: 'What',
        criteria: [filter('Status', 'equals', 'Open')],
      },
    ],
    buckets: [
      {
        bucketType: 'number',
        developerName: 'BucketField_1',
        label: 'Size',
        sourceColumnName: 'AMOUNT',
        values: [{ label: 'Small', rangeUpperBound: 10000 }, { label: 'Large' }],
      },
    ],
    customSummaryFormula: { FORMULA1: { label: 'Win rate', formula: 'WON:SUM / RowCount', formulaType: 'percent' } },
    customDetailFormula: { CDF1: { label: 'Weighted', formula: 'AMOUNT * PROBABILITY', decimalPlaces: 0 } },
    chart: {
      chartType: 'Horizontal Bar',
      groupings: ['BucketField_1'],
      summaries: ['FORMULA1'],
      summaryColors: ['red'],
    },
  });
  expect(report.crossFilters[0].criteria[0].entityName).toBe('Activity');
  expect(report.chart).toMatchObject({ summaryColors: ['red'], legendPosition: 'Right' });
  expect(org.patchReport(report.id, report).body.reportMetadata).toEqual(report);
  expect(org.get(`${REPORTS}/${report.id}`).groupingsDown.groupings.map(({ label }: Body) => label)).toEqual([
    'Large',
    'Small',
  ]);
});

test('a report that a dashboard uses cannot be deleted, and deleting one ends its subscriptions', async () => {
  const org = await openOrg();
  const { id } = org.report({ folderId: org.sim.orgId });
  const dashboard = org.post(DASHBOARDS, board([widget(id)]));
  org.post(NOTIFICATIONS, subscription(id), LEAD);
  expect(org.api('DELETE', `${REPORTS}/${id}`).status).toBe(403);
  org.api('DELETE', `${DASHBOARDS}/${dashboard.id}`);
  expect(org.api('DELETE', `${REPORTS}/${id}`).status).toBe(204);
  expect(org.get(`${NOTIFICATIONS}?source=lightningReportSubscribe`, LEAD)).toEqual([]);
});

test('a clone copies the definition, and the list holds only what the caller has viewed', async () => {
  const org = await openOrg();
  const { id } = org.report({ folderId: org.sim.orgId, description: 'Copied' });
  const clone = org.post(`${REPORTS}?cloneId=${id}`, { reportMetadata: { name: 'Twin' } }).reportMetadata;
  expect(clone).toMatchObject({ name: 'Twin', developerName: 'Deals1', description: 'Copied' });
  expect(org.get(REPORTS).map(({ name }: Body) => name)).toEqual(['Twin', 'Deals']);
  expect(org.get(REPORTS, LEAD)).toEqual([]);
});

test('a packaged report has a name of its own and cannot be changed', async () => {
  const org = await openOrg();
  const { id } = org.ui('POST', REPORTS, { ...metadata(), namespace: 'pkg' }).reportMetadata;
  org.report();
  expect(org.soql('SELECT DeveloperName, NamespacePrefix FROM Report')).toMatchObject([
    { DeveloperName: 'Deals', NamespacePrefix: 'pkg' },
    { DeveloperName: 'Deals', NamespacePrefix: null },
  ]);
  expect(org.patchReport(id, { name: 'Mine' }).status).toBe(403);
});

test('every listed report type can be described, and its default report saved', async () => {
  const org = await openOrg();
  const types = org.get('/analytics/report-types').flatMap(({ reportTypes }: Body) => reportTypes);
  expect(types.map(({ type }: Body) => type)).toContain('OpportunityCustomEntity$Delivery__c');
  for (const { describeUrl, type } of types) {
    const { reportMetadata, reportTypeMetadata }: Body = await (await org.http(describeUrl)).json();
    expect(reportTypeMetadata.scopeInfo.defaultValue).toBe(reportMetadata.scope);
    expect(org.report({ ...reportMetadata, name: 'Default' }).reportType.type).toBe(type);
  }
});

test('fields are offered where every report has that data type, and dashboards add between', async () => {
  const org = await openOrg();
  const other = org.report({ reportType: { type: 'AccountList' } });
  const { equivalentFieldIndices } = org.post(`${REPORTS}/${org.report().id}/fields`, { intersectWith: [other.id] });
  expect(equivalentFieldIndices.STAGE_NAME).toBe(equivalentFieldIndices.RATING);
  expect(equivalentFieldIndices).not.toHaveProperty('WON');
  expect(org.get('/analytics/filteroperators').date.at(-1).name).toBe('greaterOrEqual');
  expect(org.get('/analytics/filteroperators?forDashboards=true').date.at(-1).name).toBe('between');
});
