kind: ReportFolder
forEach: ${regions}
name: Sales_${each.key}
label: Sales, ${each.label}
shares:
  - { group: "${each.group}", access: view }
---
kind: DashboardFolder
name: Regions
label: Regions
shares:
  - { organization: true, access: view }
excuse:
  not-for-everyone: Regional totals are shown to the whole company.
