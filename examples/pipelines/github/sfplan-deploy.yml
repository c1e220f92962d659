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
        description: Without one, the plan is only shown
        type: string
        default: ""
      approved:
        description: Whether this run may apply without a required reviewer
        type: boolean
        default: false
      target:
        type: string
        default: ""
      overwrite:
        type: string
        default: ""
      rollback:
        type: string
        default: ""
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
  # Fails on a plan that is stale, or that would be refused, before anyone is asked to approve it.
  plan:
    runs-on: ubuntu-latest
    environment: ${{ inputs.org }}-plan
    outputs:
      is-ready: ${{ inputs.digest != '' && steps.plan.outputs.has-changes == 'true' }}
      digest: ${{ steps.plan.outputs.digest }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
          # The history tells sfplan which applies this commit has seen.
          fetch-depth: 0
      - id: plan
        uses: your-org/sfplan@main
        with:
          environment: ${{ inputs.org }}
          expect-digest: ${{ inputs.digest }}
          target: ${{ inputs.target }}
          overwrite: ${{ inputs.overwrite }}
          run: ${{ inputs.rollback }}
          overwrite-drift: ${{ inputs.overwrite-drift }}
          allow-mass-delete: ${{ inputs.allow-mass-delete }}
        env:
          SFPLAN_UAT_AUTH_URL: ${{ secrets.SFPLAN_UAT_AUTH_URL }}
          SFPLAN_PROD_AUTH_URL: ${{ secrets.SFPLAN_PROD_AUTH_URL }}
      - if: ${{ !cancelled() && steps.plan.outputs.digest }}
        uses: actions/upload-artifact@v7
        with:
          name: plan-${{ inputs.org }}
          path: |
            ${{ steps.plan.outputs.plan-file }}
            ${{ steps.plan.outputs.html-file }}
          overwrite: true
      - name: Stop if the apply would refuse
        if: inputs.digest != '' && steps.plan.outputs.can-apply != 'true'
        run: exit 1
      # Held to the empty plan's digest, this can write only the ledger. Edits that were pulled then stop being drift.
      - name: Record that the org matches
        if: inputs.digest != '' && inputs.rollback == '' && steps.plan.outputs.has-changes == 'false'
        uses: your-org/sfplan@main
        with:
          command: apply
          environment: ${{ inputs.org }}
          plan-file: ${{ steps.plan.outputs.plan-file }}
          expect-digest: ${{ steps.plan.outputs.digest }}
        env:
          SFPLAN_UAT_AUTH_URL: ${{ secrets.SFPLAN_UAT_AUTH_URL }}
          SFPLAN_PROD_AUTH_URL: ${{ secrets.SFPLAN_PROD_AUTH_URL }}

  unapproved:
    needs: plan
    if: needs.plan.outputs.is-ready == 'true' && !(inputs.approved || vars.SFPLAN_HAS_REVIEWERS == 'true')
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
    if: needs.plan.outputs.is-ready == 'true' && (inputs.approved || vars.SFPLAN_HAS_REVIEWERS == 'true')
    runs-on: ubuntu-latest
    environment: ${{ inputs.org }}
    concurrency:
      group: sfplan-apply-${{ inputs.org }}
      cancel-in-progress: false
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v8
        with:
          name: plan-${{ inputs.org }}
          path: ${{ runner.temp }}/approved
      # It refuses if a newer merge has changed the project.
      - if: inputs.rollback == ''
        uses: your-org/sfplan@main
        with:
          command: apply
          environment: ${{ inputs.org }}
          plan-file: ${{ runner.temp }}/approved/plan.json
          expect-digest: ${{ needs.plan.outputs.digest }}
          overwrite: ${{ inputs.overwrite }}
          overwrite-drift: ${{ inputs.overwrite-drift }}
          allow-mass-delete: ${{ inputs.allow-mass-delete }}
        env:
          SFPLAN_UAT_AUTH_URL: ${{ secrets.SFPLAN_UAT_AUTH_URL }}
          SFPLAN_PROD_AUTH_URL: ${{ secrets.SFPLAN_PROD_AUTH_URL }}
      - if: inputs.rollback != ''
        uses: your-org/sfplan@main
        with:
          command: rollback
          environment: ${{ inputs.org }}
          run: ${{ inputs.rollback }}
          expect-digest: ${{ needs.plan.outputs.digest }}
          target: ${{ inputs.target }}
          overwrite: ${{ inputs.overwrite }}
          overwrite-drift: ${{ inputs.overwrite-drift }}
          allow-mass-delete: ${{ inputs.allow-mass-delete }}
        env:
          SFPLAN_UAT_AUTH_URL: ${{ secrets.SFPLAN_UAT_AUTH_URL }}
          SFPLAN_PROD_AUTH_URL: ${{ secrets.SFPLAN_PROD_AUTH_URL }}
