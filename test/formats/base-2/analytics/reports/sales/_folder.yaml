kind: ReportFolder
name: Sales
label: Sales
shares: []
