# A sample project. Its people and groups are the simulator's.
version: 1
project: revenue
manifests: [analytics]
vars:
  large_deal: 100000
environments:
  local:
    simulator: true
    state: file
