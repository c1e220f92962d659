// A generated project: one file a resource, as import writes them.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const REPORT_FOLDERS = 16;
const DASHBOARD_FOLDERS = 4;
const WIDGETS = ['bar', 'donut', 'column', 'line', 'funnel', 'pie'];
const GROUPINGS = ['STAGE_NAME', 'TYPE', 'FULL_NAME'];

export const FOLDERS = REPORT_FOLDERS + DASHBOARD_FOLDERS;
export const SHARES = FOLDERS * 2;

const folder = (kind, n) => `kind: ${kind}
name: Team_${n}
label: Team ${n}
shares:
  - { group: Sales_Ops, access: edit }
  - { role: VP_Sales, access: view }
`;

/** What differs between the reports. */
export const fieldsOf = (n) => ({ n, team: n % REPORT_FOLDERS, by: GROUPINGS[n % GROUPINGS.length] });

export const reportText = ({ n, team, by }) => `kind: Report
name: Report_${n}
label: Sample Report ${n}
description: Open deals above ${n}, generated for the benchmark.
folder: Team_${team}
type: Opportunity
columns: [OPPORTUNITY_NAME, ACCOUNT_NAME, AMOUNT, CLOSE_DATE, NEXT_STEP]
groupBy: [${by}]
measures: [sum(AMOUNT), count]
filters:
  - { column: CLOSED, operator: equals, value: false }
  - { column: AMOUNT, operator: greaterThan, value: ${n} }
dateFilter: { column: CLOSE_DATE, range: THIS_FISCAL_YEAR }
`;

const widget = (type, n) => `  - report: Report_${n}
    type: ${type}
    header: Deals above ${n}
    measures: [sum(AMOUNT)]
    groupBy: [${GROUPINGS[n % GROUPINGS.length]}]
`;

const dashboard = (n) => `kind: Dashboard
name: Dashboard_${n}
label: Sample Dashboard ${n}
folder: Team_${n % DASHBOARD_FOLDERS}
runAs: lead@example.com
widgets:
${WIDGETS.map((type, i) => widget(type, n * WIDGETS.length + i)).join('')}`;

export const reportFile = (n) => `analytics/reports/team-${n % REPORT_FOLDERS}/report-${n}.yaml`;

/** With no size, a project that has no manifests yet. */
export function generate(dir, { reports = 0, dashboards = 0, name = 'bench', via } = {}) {
  function write(file, text) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    writeFileSync(join(dir, file), via && /^kind: (Report|Dashboard)\n/.test(text) ? `${text}via: ${via}\n` : text);
  }
  write('sfplan.yaml', `version: 1\nproject: ${name}\nenvironments:\n  local: { simulator: true }\n`);
  if (reports === 0) return dir;
  for (let n = 0; n < REPORT_FOLDERS; n++) write(`analytics/reports/team-${n}/_folder.yaml`, folder('ReportFolder', n));
  for (let n = 0; n < DASHBOARD_FOLDERS; n++)
    write(`analytics/dashboards/team-${n}/_folder.yaml`, folder('DashboardFolder', n));
  for (let n = 0; n < reports; n++) write(reportFile(n), reportText(fieldsOf(n)));
  for (let n = 0; n < dashboards; n++)
    write(`analytics/dashboards/team-${n % DASHBOARD_FOLDERS}/dashboard-${n}.yaml`, dashboard(n));
  return dir;
}
