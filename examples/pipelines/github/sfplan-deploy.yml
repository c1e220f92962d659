# One org's part of sfplan-apply.yml. It is a workflow of its own because the jobs of a matrix cannot pass outputs
# to each other one to one.
name: sfplan deploy

on:
  workflow_call:
    inputs:
      org:
        type: string
        required: true
      digest:
        type: string
        required: true
      approved:
        description: Whether this run may apply without a required reviewer
        type: boolean
        default: false
      overwrite-drift:
        type: boolean
        default: false
      allow-mass-delete:
        type: boolean
        default: false

permissions:
  contents: read
  pull-requests: read

jobs:
  # Fails on a stale plan before anyone is asked to approve it.
  plan:
    runs-on: ubuntu-latest
    environment: ${{ inputs.org }}-plan
    outputs:
      has-changes: ${{ steps.plan.outputs.has-changes }}
      digest: ${{ steps.plan.outputs.digest }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - id: plan
        uses: your-org/sfplan@main
        with:
          environment: ${{ inputs.org }}
          expect-digest: ${{ inputs.digest }}
        env:
          SFPLAN_UAT_AUTH_URL: ${{ secrets.SFPLAN_UAT_AUTH_URL }}
          SFPLAN_PROD_AUTH_URL: ${{ secrets.SFPLAN_PROD_AUTH_URL }}
      - if: ${{ !cancelled() && steps.plan.outputs.plan-file }}
        uses: actions/upload-artifact@v4
        with:
          name: plan-${{ inputs.org }}
          path: |
            ${{ steps.plan.outputs.plan-file }}
            ${{ steps.plan.outputs.html-file }}
          overwrite: true
      # Held to the empty plan's digest, this can write only the ledger. Edits that were pulled then stop being drift.
      - name: Record that the org matches
        if: steps.plan.outputs.has-changes == 'false'
        uses: your-org/sfplan@main
        with:
          command: apply
          environment: ${{ inputs.org }}
          expect-digest: ${{ steps.plan.outputs.digest }}
        env:
          SFPLAN_UAT_AUTH_URL: ${{ secrets.SFPLAN_UAT_AUTH_URL }}
          SFPLAN_PROD_AUTH_URL: ${{ secrets.SFPLAN_PROD_AUTH_URL }}

  unapproved:
    needs: plan
    if: needs.plan.outputs.has-changes == 'true' && !(inputs.approved || vars.SFPLAN_HAS_REVIEWERS == 'true')
    runs-on: ubuntu-latest
    steps:
      - name: Say how to approve
        env:
          ORG: ${{ inputs.org }}
          DIGEST: ${{ needs.plan.outputs.digest }}
        run: |
          message="Nothing was applied to $ORG. Someone in SFPLAN_APPROVERS must run this workflow by hand with the digest $DIGEST."
          echo "$message" >> "$GITHUB_STEP_SUMMARY"
          echo "::warning::$message"
          # After a merge this is the usual course. A run by hand was meant to apply.
          [ "$GITHUB_EVENT_NAME" = push ]

  apply:
    needs: plan
    # An environment with no required reviewers waits for nobody, and a private repository has them only on GitHub Enterprise.
    if: needs.plan.outputs.has-changes == 'true' && (inputs.approved || vars.SFPLAN_HAS_REVIEWERS == 'true')
    runs-on: ubuntu-latest
    environment: ${{ inputs.org }}
    concurrency:
      group: sfplan-apply-${{ inputs.org }}
      cancel-in-progress: false
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v4
        with:
          name: plan-${{ inputs.org }}
          path: ${{ runner.temp }}/approved
      - uses: your-org/sfplan@main
        with:
          command: apply
          environment: ${{ inputs.org }}
          plan-file: ${{ runner.temp }}/approved/plan.json
          expect-digest: ${{ needs.plan.outputs.digest }}
          overwrite-drift: ${{ inputs.overwrite-drift }}
          allow-mass-delete: ${{ inputs.allow-mass-delete }}
        env:
          SFPLAN_UAT_AUTH_URL: ${{ secrets.SFPLAN_UAT_AUTH_URL }}
          SFPLAN_PROD_AUTH_URL: ${{ secrets.SFPLAN_PROD_AUTH_URL }}
