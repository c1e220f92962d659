kind: ReportFolder
name: Renewals
label: Renewals
shares:
  - { group: Finance, access: view }
---
kind: Report
name: Renewals_Due
label: Renewals Due
folder: Renewals
type: Opportunity
columns: [OPPORTUNITY_NAME, ACCOUNT_NAME, AMOUNT]
groupBy:
  - { column: CLOSE_DATE, by: Month }
measures: [sum(AMOUNT), count]
filters:
  - { column: TYPE, operator: equals, value: Renewal }
  - { column: AMOUNT, operator: greaterOrEqual, value: "${smallest_renewal}" }
---
kind: DashboardFolder
name: Renewals
label: Renewals
shares:
  - { group: Finance, access: view }
---
kind: Dashboard
name: Renewals
label: Renewals
folder: Renewals
runAs: lead@example.com
widgets:
  - { report: Renewals_Due, type: column, header: Due by month }
overrides:
  sandbox: { label: Renewals (sandbox) }
