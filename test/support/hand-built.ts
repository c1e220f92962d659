// Orgs as people build them in the Salesforce UI, without sfplan.
import fc from 'fast-check';
import { ADMIN } from './world.js';

export function builder(org, user = ADMIN) {
  const idWhere = (object, field, value) => org.query(`SELECT Id FROM ${object} WHERE ${field} = '${value}'`)[0].Id;
  return {
    idWhere,
    folder: (name, label = name, parentId = undefined, type = 'report') =>
      org.ui('POST', '/folders', { name, label, type, parentId }, user).id,
    share: (folderId, shareType, shareWithId, accessType = 'view') =>
      org.ui('POST', `/folders/${folderId}/shares`, { shares: [{ shareType, shareWithId, accessType }] }, user),
    report: (developerName, folderId, keys = {}, top = {}) =>
      org.ui(
        'POST',
        '/analytics/reports',
        {
          ...top,
          reportMetadata: {
            name: developerName.replaceAll('_', ' '),
            developerName,
            folderId,
            reportType: { type: 'Opportunity' },
            reportFormat: 'SUMMARY',
            detailColumns: ['OPPORTUNITY_NAME', 'AMOUNT'],
            groupingsDown: [{ name: 'STAGE_NAME' }],
            aggregates: ['s!AMOUNT', 'RowCount'],
            ...keys,
          },
        },
        user,
      ).reportMetadata.id,
    dashboard: (name, folderId, components, keys = {}) =>
      org.ui(
        'POST',
        '/analytics/dashboards',
        {
          name,
          folderId,
          components,
          dashboardType: 'SpecifiedUser',
          runningUser: { id: org.query("SELECT Id FROM User WHERE Username LIKE 'lead@%'")[0].Id },
          layout: {
            gridLayout: true,
            numColumns: 12,
            rowHeight: 36,
            components: components.map((_, i) => ({ row: i * 4, column: i % 3, colspan: 6, rowspan: 4 })),
          },
          ...keys,
        },
        user,
      ).id,
  };
}

export const component = (reportId, properties = {}, keys = {}) => ({
  type: 'Report',
  reportId,
  ...keys,
  properties: {
    visualizationType: 'Bar',
    aggregates: [{ name: 's!AMOUNT' }],
    groupings: [{ name: 'STAGE_NAME' }],
    ...properties,
  },
});

const text = fc.oneof(
  fc.constantFrom(
    'Same',
    'Same',
    'null',
    '~',
    'true',
    '010',
    '${a variable}',
    '$${x}',
    '../../etc/passwd',
    'C:\\temp',
    'CON',
    'aux',
    '売上 レポート',
    'Выручка',
    'مبيعات',
    '🎉',
    'It\'s "quoted"',
    'a: b #c',
    '- x',
    '[1, 2]',
    '*star',
    '@all',
    '%',
    'x'.repeat(40),
  ),
  fc
    .string({ unit: 'grapheme', minLength: 1, maxLength: 8 })
    .map((value) => value.trim().slice(0, 36).toWellFormed() || 'x'),
);

const filter = fc.oneof(
  fc
    .constantFrom('', ',a', '"a, b",c', 'null', '1.10', '${x}', 'NO', '"quoted"', '#1')
    .map((value) => ({ column: 'NEXT_STEP', operator: 'equals', value })),
  fc.constantFrom(
    { column: 'AMOUNT', operator: 'greaterThan', value: '"100,000"' },
    { column: 'WON', operator: 'equals', value: 'True', isRunPageEditable: false },
    { column: 'CREATED_DATE', operator: 'greaterThan', value: '2026-03-01' },
    { column: 'AMOUNT', operator: 'lessThan', value: 'EXP_AMOUNT', filterType: 'fieldToField' },
  ),
);

const shape = fc.constantFrom(
  {},
  { reportFormat: 'MATRIX' },
  {
    reportFormat: 'MATRIX',
    groupingsAcross: [{ name: 'CLOSE_DATE', dateGranularity: 'FiscalQuarter', sortOrder: 'Desc' }],
    hasDetailRows: false,
    presentationOptions: { hasStackedSummaries: false },
  },
  {
    scope: 'user',
    standardFilters: [{ name: 'open', value: 'closed' }],
    standardDateFilter: { column: 'CREATED_DATE', durationValue: 'CUSTOM' },
  },
  {
    chart: { chartType: 'Donut', groupings: ['STAGE_NAME'], summaries: ['s!AMOUNT'], summaryColors: ['1B96FF'] },
    futureKey: { list: [1, '2', false] },
  },
  {
    aggregates: ['s!AMOUNT', 'FORMULA1'],
    customSummaryFormula: {
      FORMULA1: {
        label: 'Half',
        formula: 'AMOUNT:SUM\n  / 2',
        formulaType: 'number',
        decimalPlaces: 1,
        downGroupType: 'custom',
        downGroup: 'STAGE_NAME',
      },
    },
  },
  {
    buckets: [
      {
        developerName: 'BucketField_9',
        label: 'No',
        bucketType: 'picklist',
        sourceColumnName: 'TYPE',
        values: [{ label: '1', sourceDimensionValues: ['New Business'] }],
      },
    ],
    sortBy: [{ sortColumn: 'AMOUNT', sortOrder: 'Desc' }],
  },
);

const properties = fc.constantFrom(
  {},
  { visualizationType: 'Metric', groupings: null, visualizationProperties: { metricLabel: '10' } },
  {
    visualizationType: 'Table',
    autoSelectColumns: true,
    maxRows: 10,
    groupings: [{ name: 'STAGE_NAME', sortOrder: 'Desc', sortAggregate: 's!AMOUNT' }],
  },
  {
    visualizationType: 'FlexTable',
    aggregates: [],
    groupings: null,
    visualizationProperties: { flexTableType: 'tabular', tableColumns: [{ column: 'AMOUNT', type: 'detail' }] },
  },
  { visualizationType: 'Donut', drillUrl: '/lightning/o/Opportunity/list?a=b#c', futureKey: 1 },
);

export const orgState = fc.record({
  folders: fc.array(text, { minLength: 4, maxLength: 4 }),
  reports: fc.array(
    fc.record({
      name: text,
      description: fc.option(text),
      folder: fc.nat(3),
      filters: fc.array(filter, { maxLength: 3 }),
      withLogic: fc.boolean(),
      shape,
    }),
    { minLength: 1, maxLength: 4 },
  ),
  dashboards: fc.array(
    fc.record({
      name: text,
      isClassic: fc.boolean(),
      isFiltered: fc.boolean(),
      isViewer: fc.boolean(),
      widgets: fc.array(fc.record({ header: fc.option(text), report: fc.nat(), properties }), { maxLength: 4 }),
    }),
    { maxLength: 2 },
  ),
});

/** Three levels of folders, an empty one, the public one, and a folder named like a report. */
export function build(org, { folders: labels, reports, dashboards }) {
  const make = builder(org);
  const root = make.folder('R0', labels[0]);
  const middle = make.folder('Middle', labels[1], root);
  const homes = [root, middle, make.folder('Inner', labels[2], middle), org.sim.orgId];
  make.folder('Empty', labels[3]);
  make.share(root, 'group', make.idWhere('Group', 'DeveloperName', 'Finance'), 'edit');
  const boards = make.folder('R0', labels[0], undefined, 'dashboard');
  const ids = reports.map(({ name, description, folder, filters, withLogic, shape: keys }, i) =>
    make.report(`R${i}`, homes[folder], {
      name,
      description,
      reportFilters: filters,
      reportBooleanFilter: withLogic && filters.length > 1 ? filters.map((_, n) => n + 1).join(' or ') : null,
      ...keys,
    }),
  );
  for (const [i, { name, isClassic, isFiltered, isViewer, widgets }] of dashboards.entries()) {
    const filterColumns = (n) => (isFiltered ? [{ name: n === 1 ? 'ACCOUNT_TYPE' : 'TYPE' }] : []);
    const components = widgets.map(({ header, report, properties: own }, n) =>
      component(ids[report % ids.length], { ...own, filterColumns: filterColumns(n) }, { header }),
    );
    const columns = [0, 1, 2].map((column) => ({
      components: [...components.keys()].filter((n) => n % 2 === column).reverse(),
    }));
    make.dashboard(name, boards, components, {
      description: `Board ${i}`,
      filters: isFiltered
        ? [
            {
              name: 'Type',
              options: [
                { operation: 'equals', value: 'New Business,Renewal', alias: 'null' },
                { operation: 'equals', value: '' },
              ],
            },
          ]
        : [],
      ...(isClassic && { layout: { gridLayout: false, columns } }),
      ...(isViewer && { dashboardType: 'LoggedInUser' }),
    });
  }
}

/** Everything that an org describes, with ids replaced by what they name. */
export function described(org) {
  const folders = org.query(
    "SELECT Id, Name, DeveloperName, Type, ParentId FROM Folder WHERE Type IN ('Report', 'Dashboard')",
  );
  const reports = org.query('SELECT Id, DeveloperName FROM Report');
  const users = org.query('SELECT Id, Username FROM User');
  const names = new Map([
    [org.sim.orgId, 'public'],
    ...[...folders, ...reports, ...users].map((row) => [row.Id, row.DeveloperName ?? row.Username]),
  ]);
  const plain = (value) =>
    JSON.parse(
      JSON.stringify(value, (key, item) =>
        ['id', 'componentData', 'lastModifiedDate', 'owner'].includes(key) ? undefined : (names.get(item) ?? item),
      ),
    );
  const sorted = (list) =>
    list
      .map((item) => [JSON.stringify(Object.entries(item).sort()), item])
      .sort()
      .map(([, item]) => item);
  function dashboard({ Id }) {
    const {
      components,
      layout,
      developerName: _,
      runningUser,
      ...rest
    } = org.ui('GET', `/analytics/dashboards/${Id}/describe`);
    const placeOf = (i) => layout.components?.[i] ?? layout.columns.map((column) => column.components.indexOf(i));
    const widgets = components.map((item, i) => [JSON.stringify(placeOf(i)), item]).sort();
    return [
      rest.description,
      plain({ ...rest, widgets, runningUser: rest.dashboardType === 'LoggedInUser' ? null : runningUser.id }),
    ];
  }
  return {
    folders: sorted(
      folders.map(({ Id, Name, DeveloperName, Type, ParentId }) => ({
        Name,
        DeveloperName,
        Type,
        parent: names.get(ParentId),
        shares: ParentId
          ? []
          : org
              .ui('GET', `/folders/${Id}/shares`)
              .shares.filter(({ shareType }) => shareType !== 'user')
              .map(({ sharedWithLabel, accessType }) => [sharedWithLabel, accessType]),
      })),
    ),
    reports: Object.fromEntries(
      reports.map(({ Id, DeveloperName }) => [
        DeveloperName,
        plain(org.ui('GET', `/analytics/reports/${Id}/describe`).reportMetadata),
      ]),
    ),
    dashboards: Object.fromEntries(org.query('SELECT Id FROM Dashboard').map(dashboard)),
  };
}
