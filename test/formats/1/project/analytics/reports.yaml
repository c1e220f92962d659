kind: Report
name: Open_Pipeline
label: Open Pipeline
description: What could still close this fiscal year.
folder: Forecast
type: Opportunity
columns: [OPPORTUNITY_NAME, ACCOUNT_NAME, AMOUNT]
groupBy: [STAGE_NAME]
measures: [sum(AMOUNT), count]
filters:
  - { column: CLOSED, operator: equals, value: false }
dateFilter: { column: CLOSE_DATE, range: THIS_FISCAL_YEAR }
checks:
  - { measure: count, min: 1 }
---
kind: Report
name: Large_Deals
label: Large Deals
folder: Revenue
type: Opportunity
columns: [OPPORTUNITY_NAME, AMOUNT]
groupBy: [FULL_NAME]
measures: [max(AMOUNT), count]
filters:
  - { column: AMOUNT, operator: greaterOrEqual, value: "${large_deal}" }
sortBy: { column: AMOUNT, order: desc }
