// For each switch of the Metadata API: something to try, then what it gives under each of the switch's values.
import { expect } from 'vitest';
import { xmlFile } from '../support/metadata.js';
import { ADMIN, type Body, filter, NOTIFICATIONS, REPORTS, subscription, type TestOrg } from './org.js';
import {
  bar,
  chart,
  criterion,
  DEALS,
  dashboardFile,
  HIGHLIGHT,
  manifest,
  metadataOf,
  ON_TYPE,
  reportFile,
  reportOnType,
  SERVED,
  TYPE,
  typeFile,
  WALL,
  zipOf,
} from './xml.js';

type Probe = [(org: TestOrg) => unknown, ...unknown[]];

/** Deploys the files first. */
const after =
  (files: Record<string, string>, look: (api: ReturnType<typeof metadataOf>, org: TestOrg) => unknown) =>
  async (org: TestOrg) => {
    const api = metadataOf(org);
    await api.put(files);
    return look(api, org);
  };

const typed = { [TYPE]: typeFile(), [ON_TYPE]: reportOnType() };
const deals = { [DEALS]: reportFile() };

const retrievedFilter = (column: string, value: string) =>
  after({}, async (api, org) => {
    org.report({ folderId: org.idOf('Folder', "Name = 'Sales'"), reportFilters: [filter(column, 'equals', value)] });
    return (await api.read(DEALS)).filter.criteriaItems.value;
  });

const firstWidget = (xml: Body) => xml.dashboardGridLayout.dashboardGridComponents.dashboardComponent;

export const METADATA_PROBES = {
  patchKeepsUnseenSettings: [
    after({ [DEALS]: reportFile({ formattingRules: HIGHLIGHT }) }, async (api, org) => {
      org.patchReport(api.reportId(), { name: 'Renamed' });
      const { name, formattingRules } = await api.read(DEALS);
      return [name, formattingRules];
    }),
    ['Renamed', HIGHLIGHT],
    ['Renamed', undefined],
  ],
  echoedWidgetKeepsVariant: [
    after({ ...deals, [WALL]: dashboardFile([bar({ componentType: 'BarStacked100' })]) }, async (api, org) => {
      const { components, layout } = org.get(`${api.wallPath()}/describe`);
      org.api('PATCH', api.wallPath(), { components, layout });
      return firstWidget(await api.read(WALL)).componentType;
    }),
    'BarStacked100',
    'BarStacked',
  ],
  chartVariants: [
    after({ [DEALS]: reportFile({ chart: chart('VerticalColumnLine') }) }, (api) => api.describe().chart?.chartType),
    'Vertical Bar',
    undefined,
  ],
  customColumnSpelling: [
    after(typed, (api) => api.describe('Served_Accounts').detailColumns[1]),
    'Case.Subject',
    'Account.Cases.Subject',
    'Account.Cases$Subject',
  ],
  customLookupSpelling: [
    after(typed, (api) => api.describe('Served_Accounts').detailColumns[0]),
    'Account.Owner.Name',
    'Account.Owner',
  ],
  foreignKeySpelling: [
    async (org) => {
      const api = metadataOf(org);
      await api.put({ [DEALS]: reportFile({ columns: { field: 'FK_$Account.Tier__c' } }) });
      return api.describe().detailColumns;
    },
    ['FK_$Account.Tier__c'],
    ['FK_Account.Tier__c'],
  ],
  xmlDateZone: [
    after(
      { [DEALS]: reportFile({ filter: { criteriaItems: criterion('CREATED_DATE', '1/2/2026') } }) },
      (api) => api.describe().reportFilters[0].value,
    ),
    '2026-01-01T15:00:00Z',
    '2026-01-02T00:00:00Z',
  ],
  xmlCurrencySpelling: [retrievedFilter('AMOUNT', '100000'), '100000', 'USD 100000'],
  xmlUserSpelling: [retrievedFilter('FULL_NAME', 'Sample Lead'), 'Sample Lead', expect.stringMatching(/^005\w{12}$/)],
  widgetReportPath: [
    after({ 'reports/Sales/East/Deals.report': reportFile() }, async (api) => {
      const paths: string[] = [];
      for (const report of ['East/Deals', 'Sales/East/Deals']) {
        await api.put({ [WALL]: dashboardFile([bar({ report })]) });
        paths.push(firstWidget(await api.read(WALL)).report);
      }
      return paths;
    }),
    ['East/Deals', 'Sales/East/Deals'],
    ['East/Deals', 'East/Deals'],
    ['Sales/East/Deals', 'Sales/East/Deals'],
  ],
  omittedSettings: [
    after({ [DEALS]: reportFile({ scope: 'user' }) }, async (api) => {
      await api.put(deals);
      const { scope, showGrandTotal } = await api.read(DEALS);
      return [scope, showGrandTotal];
    }),
    ['organization', undefined],
    ['organization', 'true'],
    ['user', undefined],
  ],
  customTypeScope: [
    after({ [TYPE]: typeFile(), [ON_TYPE]: reportOnType() }, async (api) => (await api.read(ON_TYPE)).scope),
    'organization',
    'user',
  ],
  deployKeepsId: [
    after({ ...deals, [WALL]: dashboardFile() }, async (api, org) => {
      const before = api.reportId();
      await api.put(deals);
      expect(org.get(`${api.wallPath()}/describe`).components[0].reportId).toBe(api.reportId());
      return api.reportId() === before;
    }),
    true,
    false,
  ],
  deployKeepsSubscriptions: [
    after(deals, async (api, org) => {
      org.post(NOTIFICATIONS, subscription(api.reportId()));
      await api.put(deals);
      return org.get(`${NOTIFICATIONS}?source=lightningReportSubscribe`).length;
    }),
    1,
    0,
  ],
  deployOverDeleted: [
    after(deals, async (api, org) => {
      const id = api.reportId();
      org.api('DELETE', `${REPORTS}/${id}`);
      await api.problems(deals);
      return org.soql('SELECT Id, DeveloperName FROM Report').map((row) => [row.DeveloperName, row.Id === id]);
    }),
    [['Deals', false]],
    [],
    [['Deals', true]],
    [['Deals1', false]],
  ],
  deployFailuresListed: [
    async (org) => {
      const files = { 'reports/No/A.report': reportFile(), 'reports/No/B.report': reportFile() };
      const { status, componentFailures } = await org.sim.deploy(ADMIN, files);
      return [status, componentFailures.length];
    },
    ['Failed', 2],
    ['Failed', 1],
    ['Failed', 0],
  ],
  reportBesideNewType: [
    after({}, async (api) => [await api.problems(typed, { checkOnly: true }), await api.problems(typed)]),
    [['invalid report type'], []],
    [[], []],
    [['invalid report type'], ['invalid report type']],
  ],
  deletingTypeInUse: [
    after(typed, async (api, org) => [
      (await api.problems({ 'destructiveChanges.xml': manifest({ ReportType: ['Served'] }) })).length,
      org.soql('SELECT Id FROM Report').length,
    ]),
    [1, 1],
    [0, 0],
  ],
  removingTypeColumn: [
    after(typed, async (api, org) => [
      (await api.problems({ [TYPE]: typeFile(SERVED.slice(0, 3)) })).length,
      (await api.read(ON_TYPE)).columns.length,
      org.api('GET', `${REPORTS}/${api.reportId('Served_Accounts')}?includeDetails=true`).status,
    ]),
    [0, 2, 200],
    [1, 3, 200],
    [0, 3, 400],
  ],
  pollsCountAsCalls: [
    async (org) => {
      const api = metadataOf(org);
      await api.check((await api.send(zipOf({ 'package.xml': xmlFile('Package', '') }))).id);
      const { Max, Remaining } = org.get('/limits').DailyApiRequests;
      return Max - Remaining;
    },
    2,
    1,
  ],
} satisfies Record<string, Probe>;
