kind: Dashboard
forEach: ${regions}
name: Overview_${each.key}
label: Overview, ${each.label}
description: Pipeline and wins for ${each.label}.
folder: Regions
runAs: lead@example.com
widgets:
  - report: Pipeline_${each.key}
    type: funnel
    header: Pipeline by stage
  - report: Won_${each.key}
    type: bar
    header: Won by owner
  - report: Small_Deals_${each.key}
    type: donut
    header: Small deals by type
