# Plans every org on a merge request, applies that plan after the merge, and pulls drift on a schedule.
# It needs sfplan-review.mjs in .gitlab/.
stages: [plan, apply]

variables:
  SFPLAN_REPOSITORY: https://github.com/your-org/sfplan.git
  SFPLAN_REF: main
  # The history tells sfplan which applies a commit has seen.
  GIT_DEPTH: "0"
  # Setting these for a run needs pipeline variables, which GitLab.com turns off for new projects.
  APPLY_TO:
    value: ""
    description: To apply by hand, the org.
  APPLY_DIGEST:
    value: ""
    description: To apply by hand, the digest of the plan that you reviewed. Leave it empty to see the plan.
  APPLY_TARGET:
    value: ""
    description: Only these addresses, with commas.
  OVERWRITE:
    value: ""
    description: Discard the drift on these addresses, with commas.
  ROLLBACK:
    value: ""
    description: Go back to before this run, by its number or as "last".
  OVERWRITE_DRIFT:
    value: "false"
    options: ["false", "true"]
    description: Discard all drift.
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
      - { SFPLAN_ENV: uat, RELEASE_BRANCH: main }
      - { SFPLAN_ENV: prod, RELEASE_BRANCH: main }

.flags: &flags |
  # The lists of a run by hand, as flags. A * in one is for sfplan, not for the shell.
  set -f
  each() { for address in $(echo "$2" | tr , ' '); do printf ' %s=%s' "$1" "$address"; done; }
  targets=$(each --target "$APPLY_TARGET")
  overwrite=$(each --overwrite "$OVERWRITE")
  [ "$OVERWRITE_DRIFT" != true ] || overwrite="$overwrite --overwrite-drift"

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

# Fails if the apply after the merge would refuse.
plan:
  extends: .planning
  interruptible: true
  rules:
    - if: $CI_MERGE_REQUEST_TARGET_BRANCH_NAME != $RELEASE_BRANCH
      when: never
    - if: $CI_PIPELINE_SOURCE == "merge_request_event" && $CI_MERGE_REQUEST_SOURCE_PROJECT_ID == $CI_MERGE_REQUEST_PROJECT_ID
      changes: &manifests [sfplan.yaml, "analytics/**/*", "sfplan.base/**/*"]
  script:
    - |
      mkdir -p plans
      planned=0
      sfplan plan --check --out "plans/$SFPLAN_ENV.json" --format markdown > "plans/$SFPLAN_ENV.md" || planned=$?
      node .gitlab/sfplan-review.mjs note "plans/$SFPLAN_ENV.json" "plans/$SFPLAN_ENV.md"
      [ ! -f "plans/$SFPLAN_ENV.json" ] || sfplan show "plans/$SFPLAN_ENV.json" --format html > "plans/$SFPLAN_ENV.html"
      exit "$planned"

# Fails on a stale plan before anyone is asked to approve it. Review the new plan in its log or its HTML page, then
# run a pipeline by hand with APPLY_TO and APPLY_DIGEST.
check:
  extends: .planning
  rules:
    - if: $CI_COMMIT_BRANCH != $RELEASE_BRANCH
      when: never
    - if: $CI_PIPELINE_SOURCE == "push"
      changes: *manifests
    - if: $CI_PIPELINE_SOURCE == "web" && $SFPLAN_ENV == $APPLY_TO
  script:
    - *flags
    - |
      mkdir -p plans
      if [ -n "$ROLLBACK" ]; then
        sfplan rollback ${ROLLBACK#last} --dry-run $targets $overwrite --format json > "plans/$SFPLAN_ENV.json"
        sfplan show "plans/$SFPLAN_ENV.json"
      elif [ "$ALLOW_MASS_DELETE" = true ]; then
        sfplan plan --out "plans/$SFPLAN_ENV.json" $targets $overwrite
      else
        sfplan plan --out "plans/$SFPLAN_ENV.json" $targets $overwrite --check
      fi
      sfplan show "plans/$SFPLAN_ENV.json" --format html > "plans/$SFPLAN_ENV.html"
      node .gitlab/sfplan-review.mjs check "plans/$SFPLAN_ENV.json" > "plans/$SFPLAN_ENV.digest"
      # An empty plan writes only the ledger. Edits that were pulled then stop being drift.
      if [ -z "$ROLLBACK" ] && node .gitlab/sfplan-review.mjs is-empty "plans/$SFPLAN_ENV.json"; then
        sfplan apply "plans/$SFPLAN_ENV.json"
      fi

apply:
  extends: .each-org
  stage: apply
  environment:
    name: $SFPLAN_ENV
  resource_group: sfplan-$SFPLAN_ENV
  rules:
    - if: $CI_COMMIT_BRANCH != $RELEASE_BRANCH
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
    - *flags
    - |
      set -- --expect-digest "$(cat "plans/$SFPLAN_ENV.digest")" $overwrite
      [ "$ALLOW_MASS_DELETE" != true ] || set -- "$@" --allow-mass-delete
      if [ -n "$ROLLBACK" ]; then
        sfplan rollback ${ROLLBACK#last} --auto-approve $targets "$@"
      else
        # An approval can come late. A newer merge's plan holds whatever this one was to apply.
        git fetch --quiet origin "refs/heads/$RELEASE_BRANCH"
        if ! git diff --quiet HEAD FETCH_HEAD -- sfplan.yaml analytics; then
          echo "This pipeline is superseded: the project has changed on $RELEASE_BRANCH. Nothing was applied."
          exit 1
        fi
        sfplan apply "plans/$SFPLAN_ENV.json" "$@"
      fi

# Add a nightly pipeline schedule for each RELEASE_BRANCH. It keeps one merge request for each org.
drift:
  extends: .each-org
  stage: plan
  environment:
    name: plan/$SFPLAN_ENV
    action: prepare
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule" && $CI_COMMIT_BRANCH == $RELEASE_BRANCH
  script:
    - |
      remote="$CI_SERVER_PROTOCOL://sfplan:$SFPLAN_GITLAB_TOKEN@$CI_SERVER_FQDN/$CI_PROJECT_PATH.git"
      found=0
      sfplan drift || found=$?
      [ "$found" = 0 ] || [ "$found" = 2 ] || exit "$found"
      # With conflicts, pull merges the rest and exits 1: open the request, then fail.
      pulled=0
      [ "$found" = 0 ] || sfplan pull || pulled=$?
      git add --all -- . ':(exclude,glob)**/.sfplan/**'

      branch="sfplan/drift-$SFPLAN_ENV"
      title="Keep the edits made in $SFPLAN_ENV"
      pushed=$(git ls-remote --heads "$remote" "refs/heads/$branch" | cut -f1)
      open=$(node .gitlab/sfplan-review.mjs count-open "$branch")
      if [ "$open" != 0 ]; then
        git fetch --quiet "$remote" "refs/heads/$branch"
        if git log --format=%an "HEAD..$pushed" | grep -qvx sfplan; then
          echo "Somebody has committed to $branch, so its request is left as it is. Merge or close it."
          exit "$pulled"
        fi
      fi

      # Merge bases alone are nothing to review.
      if git diff --cached --quiet -- . ':(exclude,glob)**/sfplan.base/**'; then
        echo 'No manifest has anything to take from the org.'
        # The edits were undone or merged. Deleting the branch closes their request.
        [ "$open" = 0 ] || [ "$pulled" != 0 ] || git push --force-with-lease="$branch:$pushed" "$remote" ":$branch"
        exit "$pulled"
      fi

      git -c user.name=sfplan -c user.email=sfplan@example.com commit --quiet --message "$title"
      if [ "$open" = 0 ] || ! git diff --quiet HEAD "$pushed"; then
        # With a request open, the options update it.
        git push --force-with-lease="$branch:$pushed" "$remote" "HEAD:refs/heads/$branch" \
          -o merge_request.create -o "merge_request.target=$RELEASE_BRANCH" -o merge_request.remove_source_branch \
          -o "merge_request.description=Who changed what, and any conflicts that were left out: $CI_JOB_URL"
      fi
      exit "$pulled"
