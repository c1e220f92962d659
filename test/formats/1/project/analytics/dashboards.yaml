kind: Dashboard
name: Revenue_Overview
label: Revenue Overview
folder: Leadership
runAs: lead@example.com
widgets:
  - report: Open_Pipeline
    type: funnel
    header: Pipeline by stage
    measures: [sum(AMOUNT)]
    groupBy: [STAGE_NAME]
    at: { row: 0, column: 0, width: 6, height: 8 }
  - report: Large_Deals
    type: metric
    header: Large deals
    measures: [count]
    at: { row: 0, column: 6, width: 3, height: 4 }
