kind: Report
name: Deals
label: Deals
description: Hotfix
folder: Sales
type: Opportunity
columns: [OPPORTUNITY_NAME, AMOUNT]
groupBy: [STAGE_NAME]
measures: [sum(AMOUNT), count]
filters:
  - { column: AMOUNT, operator: greaterThan, value: "100" }
dateFilter: { column: CLOSE_DATE, range: THIS_FISCAL_QUARTER }
