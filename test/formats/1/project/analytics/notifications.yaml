kind: Notification
name: Friday_Pipeline
report: Open_Pipeline
schedule: { frequency: weekly, days: [fri], hour: 16 }
recipients:
  - { user: lead@example.com }
