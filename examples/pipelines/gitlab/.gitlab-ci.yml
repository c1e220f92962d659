# Plans every org on a merge request, applies that plan after the merge, and pulls drift on a schedule.
# It needs sfplan-review.mjs in .gitlab/.
stages: [plan, apply]

variables:
  SFPLAN_REPOSITORY: https://github.com/your-org/sfplan.git
  SFPLAN_REF: main
  # Setting these for a run needs pipeline variables, which GitLab.com turns off for new projects.
  APPLY_TO:
    value: ""
    description: To apply by hand, the org.
  APPLY_DIGEST:
    value: ""
    description: To apply by hand, the digest of the plan that you reviewed.
  OVERWRITE_DRIFT:
    value: "false"
    options: ["false", "true"]
    description: Discard edits made in the org.
  ALLOW_MASS_DELETE:
    value: "false"
    options: ["false", "true"]
    description: Allow a mass delete.

.sfplan:
  image: node:22
  before_script:
    - git clone --quiet --depth 1 --branch "$SFPLAN_REF" "$SFPLAN_REPOSITORY" /tmp/sfplan
    - node /tmp/sfplan/scripts/ready.mjs
    - ln -s /tmp/sfplan/dist/sfplan.cjs /usr/local/bin/sfplan

.each-org:
  extends: .sfplan
  parallel:
    matrix:
      - SFPLAN_ENV: [uat, prod]

.planning:
  extends: .each-org
  stage: plan
  environment:
    name: plan/$SFPLAN_ENV
    action: prepare
  artifacts:
    when: always
    paths: [plans/]
    expire_in: 30 days

# Has no environment and so no credentials: a fork gets this much.
validate:
  extends: .sfplan
  stage: plan
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script:
    - sfplan validate

plan:
  extends: .planning
  interruptible: true
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event" && $CI_MERGE_REQUEST_SOURCE_PROJECT_ID == $CI_MERGE_REQUEST_PROJECT_ID
      changes: &manifests [sfplan.yaml, "analytics/**/*"]
  script:
    - |
      mkdir -p plans
      planned=0
      sfplan plan --out "plans/$SFPLAN_ENV.json" --format markdown > "plans/$SFPLAN_ENV.md" || planned=$?
      node .gitlab/sfplan-review.mjs note "plans/$SFPLAN_ENV.json" "plans/$SFPLAN_ENV.md"
      [ "$planned" = 0 ] || exit "$planned"
      sfplan show "plans/$SFPLAN_ENV.json" --format html > "plans/$SFPLAN_ENV.html"

# Fails on a stale plan before anyone is asked to approve it. Review the new plan in its log or its HTML page, then
# run a pipeline by hand with APPLY_TO and APPLY_DIGEST.
check:
  extends: .planning
  rules:
    - if: $CI_COMMIT_BRANCH != $CI_DEFAULT_BRANCH
      when: never
    - if: $CI_PIPELINE_SOURCE == "push"
      changes: *manifests
    - if: $CI_PIPELINE_SOURCE == "web" && $SFPLAN_ENV == $APPLY_TO
  script:
    - |
      mkdir -p plans
      sfplan plan --out "plans/$SFPLAN_ENV.json"
      sfplan show "plans/$SFPLAN_ENV.json" --format html > "plans/$SFPLAN_ENV.html"
      node .gitlab/sfplan-review.mjs check "plans/$SFPLAN_ENV.json" > "plans/$SFPLAN_ENV.digest"
      # An empty plan writes only the ledger. Edits that were pulled then stop being drift.
      if node .gitlab/sfplan-review.mjs is-empty "plans/$SFPLAN_ENV.json"; then
        sfplan apply "plans/$SFPLAN_ENV.json"
      fi

apply:
  extends: .each-org
  stage: apply
  environment:
    name: $SFPLAN_ENV
  resource_group: sfplan-$SFPLAN_ENV
  rules:
    - if: $CI_COMMIT_BRANCH != $CI_DEFAULT_BRANCH
      when: never
    - if: $CI_PIPELINE_SOURCE == "push" && $SFPLAN_ENV == "uat"
      changes: *manifests
    # The approval: every other org waits for someone who may merge, or whom its protected environment allows.
    - if: $CI_PIPELINE_SOURCE == "push"
      changes: *manifests
      when: manual
    - if: $CI_PIPELINE_SOURCE == "web" && $SFPLAN_ENV == $APPLY_TO
      when: manual
  script:
    - |
      set -- --expect-digest "$(cat "plans/$SFPLAN_ENV.digest")"
      [ "$OVERWRITE_DRIFT" != true ] || set -- "$@" --overwrite-drift
      [ "$ALLOW_MASS_DELETE" != true ] || set -- "$@" --allow-mass-delete
      sfplan apply "plans/$SFPLAN_ENV.json" "$@"

# Add a nightly pipeline schedule for the default branch.
drift:
  extends: .each-org
  stage: plan
  environment:
    name: plan/$SFPLAN_ENV
    action: prepare
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  script:
    - |
      found=0
      sfplan drift || found=$?
      [ "$found" = 2 ] || exit "$found"

      # With conflicts, pull merges the rest and exits 1: open the request, then fail.
      pulled=0
      sfplan pull || pulled=$?
      git add --all -- . ':(exclude,glob)**/.sfplan/**'
      if git diff --cached --quiet; then
        echo 'There is drift, and none of it could be pulled.'
        exit 1
      fi

      # The same edits give the same name, so a second night opens no second request and overwrites nobody's work.
      branch="sfplan/drift-$SFPLAN_ENV-$(git diff --cached | git patch-id --stable | cut -c1-12)"
      remote="$CI_SERVER_PROTOCOL://sfplan:$SFPLAN_GITLAB_TOKEN@$CI_SERVER_FQDN/$CI_PROJECT_PATH.git"
      if [ -z "$(git ls-remote --heads "$remote" "$branch")" ]; then
        git -c user.name=sfplan -c user.email=sfplan@example.com commit --quiet --message "Keep the edits made in $SFPLAN_ENV"
        git push "$remote" "HEAD:refs/heads/$branch" -o merge_request.create -o merge_request.remove_source_branch \
          -o "merge_request.description=Who changed what, and any conflicts that were left out: $CI_JOB_URL"
      fi
      exit "$pulled"
