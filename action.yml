name: sfplan
description: Plan Salesforce reports and dashboards on a pull request, and apply the reviewed plan on merge.

inputs:
  command:
    description: plan, apply, rollback, validate, impact, or install to do no more than put sfplan on PATH.
    default: plan
  environment:
    description: The environment in sfplan.yaml. Needed to plan, apply and roll back.
    default: ""
  directory:
    description: The project's folder in the repository.
    default: .
  since:
    description: For impact, the branch or commit to compare with. By default, the branch that the pull request targets.
    default: ""
  expect-digest:
    description: >-
      Fail unless the plan has this digest. `reviewed` means the digest in the comment on the pull request that was
      merged as this commit, and is what apply expects when this is empty. Without a digest, rollback shows its plan
      and fails.
    default: ""
  plan-file:
    description: For apply, a plan that an earlier job saved. Without it, apply makes and saves one first.
    default: ""
  target:
    description: Only these resources and what they need. Addresses, labels or patterns, one a line or with commas.
    default: ""
  run:
    description: >-
      For rollback, the run to go back to before: a number from `sfplan history`, or `last`, which is the default.
      Given a run, plan shows that rollback.
    default: ""
  comment:
    description: Whether plan keeps a comment on the pull request.
    default: "true"
  overwrite:
    description: The addresses whose drift may be discarded, one a line or with commas. Give plan and apply the same.
    default: ""
  overwrite-drift:
    description: Whether all drift may be discarded.
    default: "false"
  allow-mass-delete:
    description: Whether apply may delete more than 5 resources and more than 30% of those managed.
    default: "false"
  token:
    description: The GitHub token that reads and writes the comment, and asks whether the branch has moved on.
    default: ${{ github.token }}

outputs:
  has-changes:
    description: true when the plan changes or adopts anything.
    value: ${{ steps.sfplan.outputs.has-changes }}
  can-apply:
    description: true unless the plan has errors, or drift or a mass delete that the inputs do not allow.
    value: ${{ steps.sfplan.outputs.can-apply }}
  digest:
    description: The plan's digest. Empty when the plan has errors.
    value: ${{ steps.sfplan.outputs.digest }}
  create-count:
    description: How many resources and shares the plan creates.
    value: ${{ steps.sfplan.outputs.create-count }}
  update-count:
    description: How many it updates.
    value: ${{ steps.sfplan.outputs.update-count }}
  delete-count:
    description: How many it deletes.
    value: ${{ steps.sfplan.outputs.delete-count }}
  adopt-count:
    description: How many it adopts.
    value: ${{ steps.sfplan.outputs.adopt-count }}
  drift-count:
    description: How many of those that it touches were changed in the org.
    value: ${{ steps.sfplan.outputs.drift-count }}
  plan-file:
    description: The path of the saved plan. Empty when the plan has errors, and for a rollback.
    value: ${{ steps.sfplan.outputs.plan-file }}
  html-file:
    description: The path of the plan as an HTML page.
    value: ${{ steps.sfplan.outputs.html-file }}

runs:
  using: composite
  steps:
    - name: Build sfplan
      shell: bash
      run: |
        node "$GITHUB_ACTION_PATH/scripts/ready.mjs"
        mkdir -p "$RUNNER_TEMP/sfplan-bin"
        ln -sf "$GITHUB_ACTION_PATH/dist/sfplan.cjs" "$RUNNER_TEMP/sfplan-bin/sfplan"
        echo "$RUNNER_TEMP/sfplan-bin" >> "$GITHUB_PATH"

    # Inputs travel as variables. An expression inside `run` would let their text be read as shell.
    - name: Run sfplan
      id: sfplan
      if: inputs.command != 'install'
      shell: bash
      env:
        INPUT_COMMAND: ${{ inputs.command }}
        INPUT_ENVIRONMENT: ${{ inputs.environment }}
        INPUT_DIRECTORY: ${{ inputs.directory }}
        INPUT_SINCE: ${{ inputs.since }}
        INPUT_EXPECT_DIGEST: ${{ inputs.expect-digest }}
        INPUT_PLAN_FILE: ${{ inputs.plan-file }}
        INPUT_TARGET: ${{ inputs.target }}
        INPUT_RUN: ${{ inputs.run }}
        INPUT_COMMENT: ${{ inputs.comment }}
        INPUT_OVERWRITE: ${{ inputs.overwrite }}
        INPUT_OVERWRITE_DRIFT: ${{ inputs.overwrite-drift }}
        INPUT_ALLOW_MASS_DELETE: ${{ inputs.allow-mass-delete }}
        INPUT_TOKEN: ${{ inputs.token }}
      # With exec, a cancelled job's signal reaches sfplan, which then frees its lock.
      run: exec node "$GITHUB_ACTION_PATH/dist/action.js"
