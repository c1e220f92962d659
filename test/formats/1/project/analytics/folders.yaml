kind: ReportFolder
name: Revenue
label: Revenue
shares:
  - { group: Sales_Ops, access: edit }
  - { roleAndSubordinatesInternal: VP_Sales, access: view }
---
kind: ReportFolder
name: Forecast
label: Forecast
parent: Revenue
---
kind: DashboardFolder
name: Leadership
label: Leadership
shares:
  - { role: CEO, access: view }
