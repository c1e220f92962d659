kind: ReportFolder
name: Sales
label: Sales
shares:
  - group: Sales_Ops
    access: view
---
kind: ReportFolder
name: Deep
label: Deep
parent: Sales
---
kind: DashboardFolder
name: Boards
label: Boards
---
kind: ReportType
name: With_Cases
label: Accounts with cases
description: Sample type.
category: accounts
object: Account
joins:
  - relationship: Cases
    optional: true
sections:
  - label: Accounts
    table: Account
    columns:
      - Name
  - label: Cases
    table: Account.Cases
    columns:
      - Subject
      - Status
---
kind: Report
name: Cases
via: metadata
label: Cases
folder: Sales
type: With_Cases__c
columns:
  - Account.Cases$Subject
  - Account.Cases$Status
groupBy:
  - Account$Name
---
kind: Report
name: Deals
label: Deals
folder: Deep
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
      - upTo: 50000
        color: "#C23934"
      - color: "#00716B"
filters:
  - column: WON
    operator: equals
    value: true
dateFilter:
  column: CLOSE_DATE
  range: THIS_YEAR
---
kind: Dashboard
name: Wall
label: Wall
folder: Boards
runAs: lead@example.com
widgets:
  - type: text
    text: Figures are "net" & in €
  - report: Deals
    type: bar
    measures:
      - sum(AMOUNT)
    groupBy:
      - STAGE_NAME
via: metadata
filters:
  - name: Type
    column: TYPE
    options:
      - New Business
---
kind: Report
name: Plain
label: Plain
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
