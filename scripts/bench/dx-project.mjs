// A generated Salesforce DX project, of sample data. Its mix and sizes follow public repositories: of 50 files, 29 are
// reports of about 2 KB, 10 report types of about 16 KB, 8 folders, and 3 dashboards of about 10 KB.
// The simulator takes it with `openSchema`.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const STAGES = ['Prospecting', 'Qualification', 'Closed Won', 'Closed Lost'];
const COLUMNS = ['OPPORTUNITY_NAME', 'ACCOUNT_NAME', 'CLOSE_DATE', 'NEXT_STEP', 'FULL_NAME', 'PROBABILITY'];
const CHARTS = ['Bar', 'Donut', 'Column', 'Line', 'Funnel'];
const FIELD_COUNTS = [14, 22, 30, 38, 46, 60, 75, 100, 170, 400];

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const escaped = (text) =>
  String(text).replace(/[&<>"]/g, (c) => `&${{ '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot' }[c]};`);

/** A list repeats its element. Elements go in the schema's order, which is by name. */
function elements(content, indent) {
  return Object.keys(content)
    .sort()
    .flatMap((name) => [content[name] ?? []].flat().map((value) => [name, value]))
    .map(([name, value]) => {
      const inside = typeof value === 'object' ? `\n${elements(value, `${indent}    `)}${indent}` : escaped(value);
      return `${indent}<${name}>${inside}</${name}>\n`;
    })
    .join('');
}

const xml = (type, content) =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<${type} xmlns="http://soap.sforce.com/2006/04/metadata">\n${elements(content, '    ')}</${type}>\n`;

const folder = (n, isRoot) => ({
  name: `Sample Team ${n}`,
  folderShares: isRoot
    ? [
        { accessLevel: 'EditAllContents', sharedTo: 'Sales_Ops', sharedToType: 'Group' },
        { accessLevel: 'View', sharedTo: 'VP_Sales', sharedToType: 'Role' },
      ].slice(0, 1 + (n % 2))
    : undefined,
});

function reportType(n) {
  const section = (masterLabel, table, count) => ({
    masterLabel,
    columns: times(count, (i) => ({
      checkedByDefault: i === 0,
      displayNameOverride: i % 40 === 39 ? `Sample measure ${i}` : undefined,
      field: i === 0 ? 'Name' : `Sample_Field_${i}__c`,
      table,
    })),
  });
  const count = FIELD_COUNTS[n % FIELD_COUNTS.length];
  return {
    label: `Sample Type ${n}`,
    description: `Accounts with their deals, variant ${n}.`,
    category: 'accounts',
    baseObject: 'Account',
    deployed: true,
    join: { outerJoin: n % 3 === 0, relationship: 'Opportunities' },
    sections: [
      section('Accounts', 'Account', Math.ceil(count / 2)),
      section('Deals', 'Account.Opportunities', Math.floor(count / 2)),
    ],
  };
}

const criterion = (column, operator, value) => ({ column, columnToColumn: false, isUnlocked: true, operator, value });
const grouping = (field) => ({ dateGranularity: 'Day', field, sortOrder: 'Asc' });
const SHOWN = { scope: 'organization', showDetails: true, showGrandTotal: true, showSubTotals: true };

const customReport = (n, type) => ({
  ...SHOWN,
  name: `Sample Report ${n}`,
  reportType: `Sample_Type_${type}__c`,
  format: 'Summary',
  columns: times(6, (i) => ({ field: `Account.Opportunities$Sample_Field_${i + 1}__c` })),
  groupingsDown: grouping('Account$Name'),
  filter: { criteriaItems: criterion('Account$Sample_Field_1__c', 'contains', `R&D ${n}`) },
  params: { name: 'co', value: 1 },
});

const standardReport = (n) => ({
  ...SHOWN,
  name: `Sample Report ${n}`,
  description: n % 2 ? `Open deals above ${n}, generated for the benchmark.` : undefined,
  reportType: 'Opportunity',
  format: n % 7 === 0 ? 'Matrix' : 'Summary',
  columns: [...COLUMNS.slice(0, 3 + (n % 4)).map((field) => ({ field })), { aggregateTypes: 'Sum', field: 'AMOUNT' }],
  groupingsDown: grouping('STAGE_NAME'),
  groupingsAcross: n % 7 === 0 ? grouping('TYPE') : undefined,
  filter: {
    criteriaItems: [
      criterion('AMOUNT', 'greaterThan', n),
      criterion('STAGE_NAME', 'notEqual', STAGES.slice(n % 3).join(',')),
    ].slice(0, 1 + (n % 2)),
  },
  aggregates:
    n % 10 === 3
      ? {
          calculatedFormula: 'IF(RowCount > 0,\n  AMOUNT:SUM / RowCount,\n  0)',
          datatype: 'currency',
          developerName: 'FORMULA1',
          isActive: true,
          isCrossBlock: false,
          masterLabel: 'Average deal',
          scale: 2,
        }
      : undefined,
  chart:
    n % 3 === 1
      ? {
          backgroundColor1: '#FFFFFF',
          backgroundColor2: '#FFFFFF',
          backgroundFadeDir: 'Diagonal',
          chartSummaries: { aggregate: 'Sum', axisBinding: 'y', column: 'AMOUNT' },
          chartType: 'HorizontalBar',
          enableHoverLabels: false,
          expandOthers: true,
          groupingColumn: 'STAGE_NAME',
          location: 'CHART_BOTTOM',
          showAxisLabels: true,
          showPercentage: false,
          showTotal: false,
          showValues: n % 2 === 0,
          size: 'Medium',
          summaryAxisRange: 'Auto',
          textColor: '#000000',
          textSize: 12,
          titleColor: '#000000',
          titleSize: 18,
        }
      : undefined,
  params: [
    { name: 'terr', value: 'all' },
    { name: 'open', value: 'all' },
    { name: 'probability', value: '>0' },
    { name: 'co', value: 1 },
  ],
  timeFrameFilter: { dateColumn: 'CLOSE_DATE', interval: n % 2 ? 'INTERVAL_CURFY' : 'INTERVAL_CUSTOM' },
});

const widget = (report, i) => ({
  colSpan: 4,
  columnIndex: (i % 3) * 4,
  rowIndex: Math.floor(i / 3) * 8,
  rowSpan: 8,
  dashboardComponent: {
    autoselectColumnsFromReport: false,
    chartAxisRange: 'Auto',
    chartSummary: { aggregate: 'Sum', axisBinding: 'y', column: 'AMOUNT' },
    componentType: CHARTS[i % CHARTS.length],
    decimalPrecision: -1,
    displayUnits: 'Auto',
    drillEnabled: false,
    drillToDetailEnabled: false,
    enableHover: i % 2 === 0,
    expandOthers: false,
    groupingColumn: 'STAGE_NAME',
    groupingSortProperties: { groupingSorts: { groupingLevel: 'g1', sortOrder: 'a' } },
    header: `Deals by stage, part ${i + 1}`,
    report,
    showPercentage: false,
    showValues: true,
    sortBy: 'RowLabelAscending',
    useReportChart: false,
  },
});

const dashboard = (n, reports) => ({
  title: `Sample Dashboard ${n}`,
  backgroundEndColor: '#FFFFFF',
  backgroundFadeDirection: 'Diagonal',
  backgroundStartColor: '#FFFFFF',
  chartTheme: 'light',
  colorPalette: 'unity',
  dashboardChartTheme: 'light',
  dashboardColorPalette: 'unity',
  dashboardGridLayout: { dashboardGridComponents: reports.map(widget), numberOfColumns: 12, rowHeight: 36 },
  dashboardType: 'SpecifiedUser',
  isGridLayout: true,
  runningUser: 'lead@example.com',
  textColor: '#000000',
  titleColor: '#000000',
  titleSize: 12,
});

/** How many of each kind a project of so many files has. It needs at least 20. Three folders in four hold reports. */
export function dxCounts(files, folders = (files * 8) / 50) {
  const share = (inFifty) => Math.max(1, Math.round((files * inFifty) / 50));
  const quarters = (count) => Math.max(1, Math.round((folders * count) / 4));
  const others = {
    reportTypes: share(10),
    reportFolders: quarters(3),
    dashboardFolders: quarters(1),
    dashboards: share(3),
  };
  return { ...others, reports: files - Object.values(others).reduce((sum, n) => sum + n) };
}

/** The text of each file, by its path in a package directory. The same counts always give the same files. */
export function dxFiles(files, folders) {
  const counts = dxCounts(files, folders);
  // Every third report folder is inside the one before it.
  const reportFolder = (n) => (n % 3 === 2 ? `Team_${n - 1}/Team_${n}` : `Team_${n}`);
  const reportPath = (n) => `${reportFolder(n % counts.reportFolders)}/Report_${n}`;
  const isCustom = (n) => n % 5 === 4;
  const shown = (n) => times(7, (i) => (n * 7 + i) % counts.reports).map((r) => reportPath(isCustom(r) ? r - 1 : r));
  return Object.fromEntries([
    ...times(counts.reportTypes, (n) => [
      `reportTypes/Sample_Type_${n}.reportType-meta.xml`,
      xml('ReportType', reportType(n)),
    ]),
    ...times(counts.reportFolders, (n) => [
      `reports/${reportFolder(n)}.reportFolder-meta.xml`,
      xml('ReportFolder', folder(n, n % 3 !== 2)),
    ]),
    ...times(counts.dashboardFolders, (n) => [
      `dashboards/Boards_${n}.dashboardFolder-meta.xml`,
      xml('DashboardFolder', folder(n, true)),
    ]),
    ...times(counts.reports, (n) => [
      `reports/${reportPath(n)}.report-meta.xml`,
      xml('Report', isCustom(n) ? customReport(n, Math.floor(n / 5) % counts.reportTypes) : standardReport(n)),
    ]),
    ...times(counts.dashboards, (n) => [
      `dashboards/Boards_${n % counts.dashboardFolders}/Dashboard_${n}.dashboard-meta.xml`,
      xml('Dashboard', dashboard(n, shown(n))),
    ]),
  ]);
}

/** Writes that many files below `dir`, as below force-app. */
export function generateDx(dir, files, folders) {
  for (const [file, text] of Object.entries(dxFiles(files, folders))) {
    const path = join(dir, 'main/default', file);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  return dir;
}
