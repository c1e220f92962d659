version: 1
project: revenue
manifests:
  - analytics
environments:
  uat: {}
  prod: {}
