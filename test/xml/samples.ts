// Made-up definitions that between them hold every element of Salesforce's schema for these types.
import { document } from '../support/xml.js';

/** XML from nested data: a list repeats its element, and null is nil. */
export function elements(data) {
  const one = (name, value) => {
    if (value === null) return `<${name} xsi:nil="true"/>`;
    const text = String(value).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('\r', '&#13;');
    return `<${name}>${typeof value === 'object' ? elements(value) : text.replaceAll('>', '&gt;')}</${name}>`;
  };
  return Object.entries(data)
    .flatMap(([name, value]) => (value === undefined ? [] : [value].flat().map((item) => one(name, item))))
    .join('');
}

export const xmlOf = (type, data) => document(type, elements(data));

const criterion = (column, value, more = {}) => ({
  column,
  columnToColumn: false,
  isUnlocked: true,
  operator: 'equals',
  value,
  ...more,
});
const grouping = (field, more = {}) => ({ dateGranularity: 'Day', field, sortOrder: 'Asc', ...more });
const formula = (developerName, more = {}) => ({
  calculatedFormula: 'AMOUNT:SUM\n  / RowCount',
  datatype: 'number',
  developerName,
  isActive: true,
  isCrossBlock: false,
  masterLabel: 'Mean',
  scale: 2,
  ...more,
});
const REPORT = {
  format: 'Tabular',
  name: 'Sample',
  params: { name: 'co', value: 1 },
  reportType: 'Opportunity',
  showDetails: true,
  showGrandTotal: true,
  showSubTotals: true,
};

const matrix = {
  ...REPORT,
  aggregates: [
    formula('FORMULA2', { description: 'Sample.', downGroupingContext: 'GRAND_SUMMARY' }),
    formula('FORMULA1', { acrossGroupingContext: 'CLOSE_DATE', isActive: false, datatype: 'percent' }),
  ],
  buckets: [
    {
      bucketType: 'number',
      developerName: 'BucketField_9',
      masterLabel: 'Size',
      nullTreatment: 'z',
      sourceColumnName: 'AMOUNT',
      useOther: false,
      values: [
        { sourceValues: { to: 10 }, value: 'Small' },
        { sourceValues: { from: 10, to: 20.5 }, value: 'Middle' },
        { sourceValues: { from: 20.5 }, value: 'Large' },
      ],
    },
    {
      bucketType: 'text',
      developerName: 'BucketField_1',
      masterLabel: 'Code',
      nullTreatment: 'n',
      otherBucketLabel: 'Rest',
      sourceColumnName: 'TYPE',
      useOther: true,
      values: { sourceValues: [{ sourceValue: '007' }, { sourceValue: '' }], value: 'Agents' },
    },
  ],
  chart: {
    backgroundColor1: '#EEEEEE',
    backgroundColor2: '#FFFFFF',
    backgroundFadeDir: 'TopToBottom',
    chartSummaries: [
      { aggregate: 'Median', axisBinding: 'y', column: 'AMOUNT' },
      { axisBinding: 'y2', column: 'RowCount' },
    ],
    chartType: 'VerticalColumnStackedLine',
    enableHoverLabels: true,
    expandOthers: true,
    groupingColumn: 'CLOSE_DATE',
    legendPosition: 'OnChart',
    location: 'CHART_TOP',
    secondaryGroupingColumn: 'STAGE_NAME',
    showAxisLabels: true,
    showPercentage: false,
    showTotal: false,
    showValues: false,
    size: 'Huge',
    summaryAxisManualRangeEnd: '2.5E7',
    summaryAxisManualRangeStart: '0.0',
    summaryAxisRange: 'Manual',
    textColor: '#000000',
    textSize: 12,
    title: ' Deals ',
    titleColor: '#000000',
    titleSize: 18,
  },
  colorRanges: {
    aggregate: 'Sum',
    columnName: 'AMOUNT',
    highBreakpoint: '100.0',
    highColor: '#00FF00',
    lowBreakpoint: '0.5',
    lowColor: '#FF0000',
    midColor: '#FFFF00',
  },
  columns: [
    { field: 'OPPORTUNITY_NAME', isExtendedColumn: true },
    { aggregateTypes: ['Sum', 'Median', 'Unique'], field: 'AMOUNT' },
  ],
  crossFilters: {
    criteriaItems: criterion('Status', 'Open', { isUnlocked: false }),
    operation: 'without',
    primaryTableColumn: 'ACCOUNT_ID',
    relatedTable: 'Case',
    relatedTableJoinColumn: 'Account',
  },
  currency: 'EUR',
  customDetailFormulas: {
    calculatedFormula: 'IF(AMOUNT < 1.10,\r\n "${A}", "%%%NAMESPACE%%%")',
    dataType: 'Text',
    description: 'Sample.',
    developerName: 'CDF1',
    label: 'Band',
    scale: 0,
  },
  description: 'Sample report.',
  division: 'North',
  filter: {
    booleanFilter: '1 AND (2 OR 3) AND 4',
    criteriaItems: [
      criterion('TYPE', 'A,"B, C", 007'),
      criterion('AMOUNT', 'EXP_AMOUNT', { columnToColumn: true }),
      criterion('AMOUNT', '1.10', { operator: 'within' }),
      criterion('NEXT_STEP', ''),
    ],
    language: 'de',
  },
  format: 'Matrix',
  formattingRules: {
    aggregate: 'Average',
    columnName: 'AMOUNT',
    values: [{ backgroundColor: '#C23934', rangeUpperBound: '5.0' }, { rangeUpperBound: '9.0' }, {}],
  },
  groupingsAcross: grouping('CLOSE_DATE', { dateGranularity: 'FiscalWeek', sortOrder: 'Desc' }),
  groupingsDown: [
    grouping('STAGE_NAME', { aggregateType: 'RowCount', sortByName: 'RowCount', sortType: 'Aggregate' }),
    grouping('TYPE', { dateGranularity: 'None', sortByName: 'FORMULA2', sortType: 'CustomSummaryFormula' }),
  ],
  params: [
    { name: 'probability', value: '>0' },
    { name: 'co', value: 0 },
    { name: 'open', value: 'all' },
  ],
  roleHierarchyFilter: 'Sales_Lead',
  scope: 'team',
  territoryHierarchyFilter: 'West',
  timeFrameFilter: {
    dateColumn: 'CLOSE_DATE',
    endDate: '2026-12-31',
    interval: 'INTERVAL_CUSTOM',
    startDate: '2026-01-01',
  },
  userFilter: 'lead@example.com',
};

const historical = {
  ...REPORT,
  columns: [{ field: 'Opportunity__hd$Amount__hst', reverseColors: true, showChanges: false }],
  filter: { criteriaItems: criterion('Opportunity__hd$Amount__hst', 0, { snapshot: 'N_DAYS_AGO:1' }) },
  historicalSelector: { snapshot: ['N_DAYS_AGO:1', '2026-01-31'] },
  rowLimit: 10,
  showCurrentDate: true,
  sortColumn: 'Opportunity__hd$Amount__hst',
  sortOrder: 'Desc',
  timeFrameFilter: { dateColumn: 'CLOSE_DATE', interval: 'LASTTHIS_FISCALPERIOD' },
};

const block = (blockId, more = {}) => ({
  ...REPORT,
  blockInfo: { blockId, joinTable: 'o', ...more },
  columns: { aggregateTypes: 'Sum', field: 'AMOUNT' },
  format: 'Summary',
  showDetails: undefined,
});
const joined = {
  ...REPORT,
  aggregates: formula('FORMULA1', { isCrossBlock: true, reportType: 'Opportunity' }),
  block: [block('B1', { aggregateReferences: { aggregate: 'FORMULA1' } }), block('B0')],
  blockInfo: { blockId: null, joinTable: 'a' },
  format: 'MultiBlock',
  groupingsDown: grouping('ACCOUNT_NAME'),
};

const unnamed = {
  ...REPORT,
  fullName: 'Sales/Sample',
  module: 'sample',
  aggregateFilters: { aggregate: 'RowCount', operator: 'greaterThan', value: '007' },
  dataCategoryFilters: { dataCategory: 'All', dataCategoryGroup: 'Topics', operator: 'below' },
  folderName: 'Sales',
  isSmartTotalDisabled: true,
  numSubscriptions: 3,
  reportTypeApiName: 'Opportunity',
};

const DASHBOARD = {
  backgroundEndColor: '#FFFFFF',
  backgroundFadeDirection: 'Diagonal',
  backgroundStartColor: '#FFFFFF',
  dashboardType: 'SpecifiedUser',
  runningUser: 'lead@example.com',
  textColor: '#000000',
  title: 'Sample',
  titleColor: '#000000',
  titleSize: 12,
};
const COLOURS = { indicatorHighColor: '#00716B', indicatorLowColor: '#C23934', indicatorMiddleColor: '#112233' };
const filtered = { dashboardFilterColumns: [{ column: 'AMOUNT' }, { column: 'TYPE' }], report: 'Sales/Deals' };
const COMPONENTS = [
  {
    ...filtered,
    autoselectColumnsFromReport: false,
    chartAxisRange: 'Manual',
    chartAxisRangeMax: '100.0',
    chartAxisRangeMin: '-1.5',
    chartSummary: [
      { aggregate: 'Sum', axisBinding: 'y', column: 'AMOUNT' },
      { axisBinding: 'y', column: 'FORMULA1' },
    ],
    componentChartTheme: 'dark',
    componentType: 'ColumnLineStacked100',
    decimalPrecision: 2,
    displayUnits: 'Integer',
    drillDownUrl: '/00O000000000001AAA?pv0=1',
    drillEnabled: true,
    drillToDetailEnabled: false,
    enableHover: true,
    expandOthers: true,
    footer: 'Foot',
    groupingColumn: ['STAGE_NAME', 'TYPE'],
    groupingSortProperties: {
      groupingSorts: [
        { groupingLevel: 'g1', sortColumn: 's!AMOUNT', sortOrder: 'd' },
        { groupingLevel: 'g2', inheritedReportGroupingSort: 'r' },
      ],
    },
    header: 'Head',
    legendPosition: 'OnChart',
    maxValuesDisplayed: 6,
    showPercentage: true,
    showValues: true,
    sortBy: 'RowValueDescending',
    sortLegendValues: true,
    title: 'A title of rather more than forty characters in all',
    useReportChart: false,
  },
  {
    ...filtered,
    autoselectColumnsFromReport: false,
    componentType: 'FlexTable',
    flexComponentProperties: {
      decimalPrecision: 0,
      flexTableColumn: [
        { reportColumn: 'STAGE_NAME', showSubTotal: true, showTotal: false, type: 'grouping' },
        {
          breakPoint1: '1.0',
          breakPoint2: '2.0',
          breakPointOrder: 0,
          highRangeColor: 29035,
          lowRangeColor: 0,
          midRangeColor: 16758621,
          reportColumn: 's!AMOUNT',
          showSubTotal: false,
          showTotal: true,
          type: 'aggregate',
        },
      ],
      flexTableSortInfo: { sortColumn: 'STAGE_NAME', sortOrder: 2 },
      hideChatterPhotos: false,
      useReportTableSetting: true,
    },
    groupingSortProperties: { groupingSorts: { groupingLevel: 'g1', sortOrder: 'a' } },
    report: 'Top/Other/Absent',
  },
  {
    componentType: 'Image',
    dashboardComponentContents: {
      additionalInfo: '{"fileAssetName":"Logo","inlineWidgetStyle":{},"namespacePrefix":""}',
      altText: 'Our logo',
      fileName: 'logo.png',
      fit: 'tile',
      horizontalAlignment: 'right',
      tooltip: 'Hello',
      verticalAlignment: 'top',
    },
  },
  {
    componentType: 'RichText',
    dashboardComponentContents: {
      richTextContent: String.raw`[{\&quot;attributes\&quot;:{\&quot;size\&quot;:\&quot;16px\&quot;,\&quot;bold\&quot;:true},\&quot;insert\&quot;:\&quot;Caf\u00E9 1\/2\\n\&quot;}]`,
    },
  },
];
const gridOf = (components) => ({
  ...DASHBOARD,
  chartTheme: 'dark',
  colorPalette: 'earth',
  dashboardChartTheme: 'dark',
  dashboardColorPalette: 'earth',
  dashboardGridLayout: {
    dashboardGridComponents: components.map((dashboardComponent, i) => ({
      colSpan: 3,
      columnIndex: 6,
      dashboardComponent,
      rowIndex: 40 - 4 * i,
      rowSpan: 4,
    })),
    numberOfColumns: 9,
    rowHeight: 80,
  },
  isGridLayout: true,
});
const grid = {
  ...gridOf(COMPONENTS),
  dashboardFilters: [
    { dashboardFilterOptions: { operator: 'between', values: [1, '2.50'] }, name: 'Size' },
    {
      dashboardFilterOptions: [
        { operator: 'equals', values: 'A,B' },
        { operator: 'notEqual', values: '' },
      ],
      name: 'Size',
    },
  ],
  dashboardType: 'MyTeamUser',
  description: 'Sample dashboard.',
};

const classic = {
  ...DASHBOARD,
  backgroundFadeDirection: 'LeftToRight',
  dashboardType: 'LoggedInUser',
  isGridLayout: false,
  leftSection: {
    columnSize: 'Narrow',
    components: [
      {
        ...COLOURS,
        componentType: 'Table',
        dashboardTableColumn: [
          { column: 'STAGE_NAME', sortBy: 'RowLabelDescending' },
          {
            aggregateType: 'Sum',
            calculatePercent: true,
            column: 'AMOUNT',
            decimalPlaces: 1,
            showSubTotal: false,
            showTotal: true,
          },
        ],
        report: 'Deals',
        showPicturesOnTables: true,
      },
      { componentType: 'VisualforcePage', page: 'Sample_Page', pageHeightInPixels: 200 },
    ],
  },
  middleSection: { columnSize: 'Medium' },
  rightSection: {
    columnSize: 'Wide',
    components: [
      {
        ...COLOURS,
        componentType: 'Gauge',
        gaugeMax: '9.0',
        gaugeMin: '0.0',
        indicatorBreakpoint1: '3.0',
        indicatorBreakpoint2: '6.0',
        report: 'Sales/Deals',
        showRange: true,
        showTotal: true,
      },
      { ...COLOURS, componentType: 'Metric', metricLabel: 'Won', report: 'Sales/Deals' },
      { componentType: 'Bar', report: 'Sales/Deals', showPicturesOnCharts: true },
    ],
  },
};

const unnamedWidgets = {
  ...gridOf([
    { componentType: 'Scontrol', scontrol: 'Old', scontrolHeightInPixels: 90 },
    { componentType: 'LightningWebComponent', dashboardComponentContents: { componentParameters: '{"a":1}' } },
    {
      ...COLOURS,
      componentType: 'Gauge',
      dashboardDynamicValues: { additionalInfo: '{}', fieldName: 'User.Quota__c', isDynamicUser: true },
      report: 'Sales/Deals',
    },
  ]),
  dashboardResultRefreshedDate: '2026-01-01',
  dashboardResultRunningUser: 'Sample User',
  folderName: 'Sales',
  numSubscriptions: 1,
  owner: 'lead@example.com',
};

const column = (field, table, more = {}) => ({ checkedByDefault: false, field, table, ...more });
const reportType = {
  autogenerated: false,
  baseObject: 'Account',
  category: 'accounts',
  deployed: false,
  description: 'Sample type.',
  join: {
    join: { join: { outerJoin: true, relationship: 'Notes' }, outerJoin: true, relationship: 'Cases' },
    outerJoin: false,
    relationship: 'Contacts',
  },
  label: 'Accounts with contacts, with or without their cases and notes',
  sections: [
    {
      columns: [
        column('Email', 'Account.Contacts'),
        column('Name', 'Account', { checkedByDefault: true }),
        column('Owner.Email', 'Account', { displayNameOverride: 'Owner email' }),
      ],
      masterLabel: 'Accounts',
    },
    { masterLabel: 'Empty' },
  ],
};

const share = (sharedToType, sharedTo, accessLevel = 'View') => ({ accessLevel, sharedTo, sharedToType });
const sharedFolder = {
  folderShares: [
    share('Role', 'Sales_Lead', 'Manage'),
    share('PortalRoleAndSubordinates', 'Partner', 'EditAllContents'),
    share('AllPrmUsers', 'AllPartnerUsers'),
    share('Organization', 'AllInternalUsers'),
  ],
  name: 'Sample',
};
const OLD_RECIPIENTS = `allCustomerPortalUsers allInternalUsers allPartnerUsers channelProgramGroup channelProgramGroups
  group groups guestUser managerSubordinates managers portalRole portalRoleAndSubordinates queue role roleAndSubordinates
  roleAndSubordinatesInternal roles rolesAndSubordinates territories territoriesAndSubordinates territory
  territoryAndSubordinates`.split(/\s+/);
const oldFolder = {
  accessType: 'Shared',
  folderShares: [share('Territory', 'West'), share('User', 'lead@example.com')],
  name: 'Sample',
  publicFolderAccess: 'ReadWrite',
  sharedTo: Object.fromEntries(OLD_RECIPIENTS.map((name) => [name, name.startsWith('all') ? '' : 'Sample'])),
};

/** For each: its type, its elements, and whether it holds one that no key names. */
export const SAMPLES = {
  matrix: ['Report', matrix, false],
  historical: ['Report', historical, false],
  joined: ['Report', joined, false],
  unnamed: ['Report', unnamed, true],
  grid: ['Dashboard', grid, false],
  classic: ['Dashboard', classic, false],
  unnamedWidgets: ['Dashboard', unnamedWidgets, true],
  reportType: ['ReportType', reportType, false],
  sharedFolder: ['ReportFolder', sharedFolder, false],
  oldFolder: ['DashboardFolder', oldFolder, true],
};

export const CONTEXT = { reportFolder: (name) => (name === 'Deals' ? 'Sales' : undefined) };
