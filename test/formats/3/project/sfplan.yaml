version: 1
project: revenue
manifests:
  - analytics
environments:
  prod: {}
forget: [report/Old]
