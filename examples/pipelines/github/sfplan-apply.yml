# After a merge, applies to each org the plan that its pull request showed.
# When that plan is stale the run fails and shows the new one. Review it, then run this by hand with its digest.
# Every org but uat needs an approval, which one of two repository variables sets up:
#   SFPLAN_HAS_REVIEWERS  true, once the org's GitHub environment has required reviewers
#   SFPLAN_APPROVERS      the logins that may run this by hand, as a JSON list
name: sfplan apply

on:
  push:
    branches: [main]
    paths: [sfplan.yaml, "analytics/**"]
  workflow_dispatch:
    inputs:
      org:
        description: The org to apply to
        type: choice
        options: [uat, prod]
      digest:
        description: The digest of the plan that you reviewed
        type: string
        required: true
      overwrite-drift:
        description: Discard edits made in the org
        type: boolean
      allow-mass-delete:
        description: Allow a mass delete
        type: boolean

permissions:
  contents: read
  pull-requests: read

jobs:
  merged:
    if: github.event_name == 'push'
    strategy:
      fail-fast: false
      matrix:
        org: [uat, prod]
    uses: ./.github/workflows/sfplan-deploy.yml
    with:
      org: ${{ matrix.org }}
      digest: reviewed
      approved: ${{ matrix.org == 'uat' }}
    secrets: inherit

  by-hand:
    if: github.event_name == 'workflow_dispatch' && github.ref == 'refs/heads/main'
    uses: ./.github/workflows/sfplan-deploy.yml
    with:
      org: ${{ inputs.org }}
      digest: ${{ inputs.digest }}
      approved: ${{ inputs.org == 'uat' || contains(fromJSON(vars.SFPLAN_APPROVERS || '[]'), github.triggering_actor) }}
      overwrite-drift: ${{ inputs.overwrite-drift }}
      allow-mass-delete: ${{ inputs.allow-mass-delete }}
    secrets: inherit
