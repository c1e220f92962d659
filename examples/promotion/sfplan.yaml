# A sample project with two environments. Both are simulators; for real orgs, replace
# `simulator: true` with `org: ALIAS`, or set SFPLAN_SANDBOX_* and SFPLAN_PRODUCTION_* variables.
version: 1
project: renewals
manifests: [analytics]
vars:
  smallest_renewal: 1000
environments:
  sandbox:
    simulator: true
    usernameSuffix: .uat
    prune: false
  production:
    simulator: true
    users: { lead@example.com: head.of.sales@example.com }
    vars:
      smallest_renewal: 25000
