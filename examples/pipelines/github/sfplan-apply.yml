# After a merge, applies to each org the plan that its pull request showed.
# When that plan is stale the run fails and shows the new one. Review it, then run this by hand with its digest.
# A run by hand with no digest only shows the plan, as of a target, an overwrite or a rollback.
# Every org but uat needs an approval, which one of two repository variables sets up:
#   SFPLAN_HAS_REVIEWERS  true, once the org's GitHub environment has required reviewers
#   SFPLAN_APPROVERS      the logins that may run this by hand, as a JSON list
name: sfplan apply

on:
  push:
    branches: [main]
    paths: [sfplan.yaml, "analytics/**", "sfplan.base/**"]
  workflow_dispatch:
    inputs:
      org:
        description: The org to apply to
        type: choice
        options: [uat, prod]
      digest:
        description: The digest of the plan that you reviewed. Leave it empty to see the plan
        type: string
      target:
        description: Only these addresses, with commas
        type: string
      overwrite:
        description: Discard the drift on these addresses, with commas
        type: string
      rollback:
        description: Go back to before this run, by its number or as "last"
        type: string
      overwrite-drift:
        description: Discard all drift
        type: boolean
      allow-mass-delete:
        description: Allow a mass delete
        type: boolean

permissions:
  contents: read
  pull-requests: read

jobs:
  # This merge's plan holds whatever an older run was waiting to apply.
  supersede:
    if: github.event_name == 'push'
    runs-on: ubuntu-latest
    permissions:
      actions: write
    steps:
      - name: Cancel the older runs that wait for approval
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          waiting=$(gh run list --workflow "$GITHUB_WORKFLOW" --branch "$GITHUB_REF_NAME" --event push --status waiting \
            --json databaseId --jq '.[].databaseId')
          for run in $waiting; do
            [ "$run" -ge "$GITHUB_RUN_ID" ] || gh run cancel "$run"
          done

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
      target: ${{ inputs.target }}
      overwrite: ${{ inputs.overwrite }}
      rollback: ${{ inputs.rollback }}
      overwrite-drift: ${{ inputs.overwrite-drift }}
      allow-mass-delete: ${{ inputs.allow-mass-delete }}
    secrets: inherit
