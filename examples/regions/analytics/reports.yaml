kind: Report
forEach: ${regions}
name: Pipeline_${each.key}
label: Pipeline, ${each.label}
description: Open deals above the floor for ${each.label}.
folder: Sales_${each.key}
type: Opportunity
columns: [OPPORTUNITY_NAME, ACCOUNT_NAME, AMOUNT]
groupBy: [STAGE_NAME]
measures: [sum(AMOUNT), count]
filters:
  - { column: CLOSED, operator: equals, value: false }
  - { column: AMOUNT, operator: greaterThan, value: "${each.floor}" }
---
kind: Report
forEach: ${regions}
name: Won_${each.key}
label: Won, ${each.label}
description: Deals won above the floor for ${each.label}.
folder: Sales_${each.key}
type: Opportunity
columns: [OPPORTUNITY_NAME, AMOUNT]
groupBy: [FULL_NAME]
measures: [sum(AMOUNT), count]
filters:
  - { column: STAGE_NAME, operator: equals, value: Closed Won }
  - { column: AMOUNT, operator: greaterThan, value: "${each.floor}" }
---
kind: Report
forEach: ${regions}
name: Small_Deals_${each.key}
label: Small Deals, ${each.label}
description: Deals up to the floor for ${each.label}.
folder: Sales_${each.key}
type: Opportunity
columns: [OPPORTUNITY_NAME, AMOUNT]
groupBy: [TYPE]
filters:
  - { column: AMOUNT, operator: lessOrEqual, value: "${each.floor}" }
