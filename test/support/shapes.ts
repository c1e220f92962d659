// One of every shape that a manifest can take, over the simulator's sample data.
import { dashboard, dashboardFolder, folder, notification, report, widget } from './world.js';

export const basics = () => [
  folder('Sales', {
    shares: [
      { group: 'Sales_Ops', access: 'edit' },
      { role: 'VP_Sales', access: 'view' },
    ],
  }),
  folder('Deep', { parent: 'Sales' }),
  dashboardFolder('Boards', { shares: [{ organization: true, access: 'view' }] }),
  report('Pipeline', {
    folder: 'Deep',
    description: 'Open deals',
    filters: [{ column: 'AMOUNT', operator: 'greaterThan', value: 5000 }],
  }),
  report('Won', { filters: [{ column: 'WON', operator: 'equals', value: true }] }),
  dashboard('Overview', [widget('Pipeline', { header: 'By stage' }), widget('Won', { type: 'donut' })]),
  notification('Daily', { report: 'Pipeline' }),
];

export const matrix = () =>
  report('Matrix', {
    description: 'Every report feature',
    scope: 'team',
    standardFilters: { open: 'open' },
    columns: ['OPPORTUNITY_NAME', 'AMOUNT', 'CDF1'],
    groupBy: [{ column: 'BucketField_1', sortBy: 'sum(AMOUNT)', order: 'desc' }],
    groupAcross: [{ column: 'CLOSE_DATE', by: 'FiscalQuarter' }],
    measures: ['sum(AMOUNT)', 'max(AMOUNT)', 'min(AMOUNT)', 'avg(AMOUNT)', 'FORMULA1', 'count'],
    filters: [
      { column: 'NEXT_STEP', operator: 'notEqual', value: ['', 'Write, then call'] },
      { column: 'AMOUNT', operator: 'lessThan', valueOf: 'EXP_AMOUNT', locked: true },
      { column: 'AMOUNT', operator: 'greaterThan', value: 100000 },
      { column: 'CREATED_DATE', operator: 'greaterThan', value: '2026-01-01' },
      { column: 'CLOSED', operator: 'equals', value: 0 },
      { column: 'RECORDTYPE', operator: 'equals', value: 'Small Business' },
    ],
    filterLogic: '(1 or 2) and 3 and 4 and 5 and 6',
    dateFilter: { column: 'CREATED_DATE', from: '2026-01-01' },
    crossFilters: [
      {
        without: 'Activity',
        column: 'OPPORTUNITY_ID',
        joinOn: 'What',
        filters: [{ column: 'Status', operator: 'equals', value: 'Open' }],
      },
    ],
    buckets: {
      BucketField_1: {
        label: 'Band',
        column: 'AMOUNT',
        ranges: [{ label: 'Low', upTo: 20000 }, { label: 'High' }],
        blankAsZero: true,
      },
      BucketField_2: {
        label: 'Step',
        column: 'STAGE_NAME',
        groups: [{ label: 'First', values: ['Prospecting'] }],
        other: 'Rest',
      },
    },
    formulas: {
      FORMULA1: { label: 'Mean', formula: 'AMOUNT:SUM / RowCount', type: 'currency', decimals: 0, down: 'grandTotal' },
    },
    rowFormulas: { CDF1: { label: 'Double', formula: 'AMOUNT * 2' } },
    chart: {
      type: 'Horizontal Bar',
      title: 'Bands',
      measures: ['FORMULA1'],
      groupBy: ['BucketField_1'],
      options: { showChartValues: true },
    },
    show: { details: false, grandTotal: false },
  });

export const topRows = () =>
  report('Top', {
    folder: 'unfiled$public',
    groupBy: undefined,
    measures: undefined,
    sortBy: { column: 'AMOUNT', order: 'desc' },
    limit: 10,
    hierarchyFilter: { role: 'VP_Sales' },
    dateFilter: { column: 'CLOSE_DATE', range: 'THIS_YEAR' },
  });

const BREAKS = [
  {
    aggregateName: 's!AMOUNT',
    breaks: [
      { color: '000000', lowerBound: 0, upperBound: 5 },
      { color: 'ffb75d', lowerBound: 5, upperBound: 8 },
      { color: '00716b', lowerBound: 8, upperBound: 10 },
    ],
  },
];

export const everyWidget = () =>
  dashboard(
    'Gallery',
    [
      ...['bar', 'column', 'donut', 'funnel', 'line', 'pie', 'scatter'].map((type) =>
        widget('Pipeline', { type, header: type }),
      ),
      widget('Pipeline', { type: 'gauge', groupBy: undefined, options: { breakPoints: BREAKS } }),
      widget('Won', {
        type: 'metric',
        groupBy: undefined,
        title: 'Won',
        footer: 'So far',
        options: { metricLabel: 'Total' },
      }),
      widget('Won', { type: 'table', maxRows: 5, drillUrl: 'https://example.com/deals' }),
      { report: 'Won', type: 'flexTable' },
      { report: 'Won', type: 'column' },
    ],
    { description: 'Every widget', theme: 'dark', palette: 'aurora', runAs: 'viewer' },
  );

export const classic = () =>
  dashboard(
    'Classic',
    [
      widget('Won', { at: { column: 1 } }),
      { type: 'visualforce', page: 'Sample_Page', height: 200, at: { column: 0 } },
      widget('Pipeline', { at: { column: 1 } }),
    ],
    {
      layout: 'classic',
      runAs: { user: 'lead@example.com', team: true },
    },
  );

export const filtered = () =>
  dashboard('Filtered', [widget('Pipeline'), widget('Won', { filterColumns: { Type: 'ACCOUNT_TYPE' } })], {
    filters: [
      {
        name: 'Type',
        column: 'TYPE',
        options: ['New Business', { label: 'Others', operator: 'notEqual', value: ['New Business', 'Renewal'] }],
      },
      { name: 'Size', column: 'AMOUNT', options: [{ operator: 'between', from: 0, to: 100000 }] },
    ],
  });

export const everySchedule = () => [
  notification('Weekly', {
    report: 'Won',
    schedule: { frequency: 'weekly', days: ['fri', 'mon'], hour: 0 },
    when: [{ measure: 'sum(AMOUNT)', operator: 'greaterOrEqual', value: 100000 }],
    attachment: 'excel',
    runAs: 'lead@example.com',
  }),
  notification('Monthly', {
    dashboard: 'Overview',
    schedule: { frequency: 'monthly', days: ['last', 15], hour: 23 },
    active: false,
  }),
  notification('Relative', {
    report: 'Matrix',
    schedule: { frequency: 'monthly', week: 'third', day: 'weekday', hour: 6 },
    recipients: undefined,
    deactivateOnTrigger: true,
  }),
  notification('Wave', {
    wave: {
      recordId: '0FK000000000001',
      query: 'q = load "sample";',
      datasets: [{ id: '0Fb000000000001AAA', name: 'sample' }],
    },
    when: 'onError',
  }),
];

export const everything = () => [...basics(), matrix(), topRows(), everyWidget(), classic(), ...everySchedule()];

/** The documents, with keys of the named one replaced. */
export const changing = (documents, name, keys) =>
  documents.map((document) => (document.name === name ? { ...document, ...keys } : document));
export const without = (documents, ...names) => documents.filter(({ name }) => !names.includes(name));
