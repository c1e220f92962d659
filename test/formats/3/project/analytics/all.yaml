kind: ReportFolder
name: Sales
label: Sales
---
kind: DashboardFolder
name: Boards
label: Boards
---
kind: Report
name: Deals
label: Deals
folder: Sales
type: Opportunity
columns:
  - OPPORTUNITY_NAME
  - AMOUNT
groupBy:
  - STAGE_NAME
measures:
  - sum(AMOUNT)
  - count
---
kind: Report
name: Bright
label: Bright
folder: Sales
type: Opportunity
columns:
  - OPPORTUNITY_NAME
  - AMOUNT
groupBy:
  - STAGE_NAME
measures:
  - sum(AMOUNT)
  - count
via: metadata
highlights:
  - measure: sum(AMOUNT)
    ranges:
      - color: "#C23934"
---
kind: Report
name: Undone
label: Undone
folder: Sales
type: Opportunity
columns:
  - OPPORTUNITY_NAME
  - AMOUNT
groupBy:
  - STAGE_NAME
measures:
  - sum(AMOUNT)
  - count
---
kind: Dashboard
name: Wall
label: Wall
folder: Boards
runAs: lead@example.com
widgets:
  - report: Deals
    type: gauge
    measures:
      - sum(AMOUNT)
    bands:
      - upTo: 50
        color: red
      - upTo: 80
        color: "#FFB75D"
      - upTo: 100
        color: green
