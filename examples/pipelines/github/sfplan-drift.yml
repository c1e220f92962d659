# Each night, turns the edits that people made in an org into a pull request: one for each org, kept up to date.
name: sfplan drift

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  drift:
    strategy:
      fail-fast: false
      matrix:
        org: [uat, prod]
    runs-on: ubuntu-latest
    environment: ${{ matrix.org }}-plan
    permissions:
      contents: write
      pull-requests: write
    env:
      RELEASE_BRANCH: main
    steps:
      - uses: actions/checkout@v7
        with:
          ref: ${{ env.RELEASE_BRANCH }}
          fetch-depth: 0
      - uses: your-org/sfplan@main
        with:
          command: install
      - name: Keep a pull request for any drift
        env:
          SFPLAN_ENV: ${{ matrix.org }}
          SFPLAN_UAT_AUTH_URL: ${{ secrets.SFPLAN_UAT_AUTH_URL }}
          SFPLAN_PROD_AUTH_URL: ${{ secrets.SFPLAN_PROD_AUTH_URL }}
          # A pull request opened with the workflow's own token starts no plan. One opened with another token does.
          GH_TOKEN: ${{ secrets.SFPLAN_PULL_REQUEST_TOKEN || github.token }}
        run: |
          report="$RUNNER_TEMP/drift.txt"
          found=0
          sfplan drift > "$report" || found=$?
          cat "$report"
          [ "$found" = 0 ] || [ "$found" = 2 ] || exit "$found"
          # With conflicts, pull merges the rest and exits 1: open the request, then fail.
          pulled=0
          [ "$found" = 0 ] || sfplan pull || pulled=$?
          git add --all -- . ':(exclude,glob)**/.sfplan/**'

          branch="sfplan/drift-$SFPLAN_ENV"
          title="Keep the edits made in $SFPLAN_ENV"
          pushed=$(git ls-remote --heads origin "refs/heads/$branch" | cut -f1)
          open=$(gh pr list --head "$branch" --json isCrossRepository --jq 'map(select(.isCrossRepository | not)) | length')
          if [ "$open" != 0 ]; then
            git fetch --quiet origin "refs/heads/$branch"
            if git log --format=%an "HEAD..$pushed" | grep -qvx sfplan; then
              echo "::warning::Somebody has committed to $branch, so its request is left as it is. Merge or close it."
              exit "$pulled"
            fi
          fi

          # Merge bases alone are nothing to review.
          if git diff --cached --quiet -- . ':(exclude,glob)**/sfplan.base/**'; then
            echo 'No manifest has anything to take from the org.'
            # The edits were undone or merged. Deleting the branch closes their request.
            [ "$open" = 0 ] || [ "$pulled" != 0 ] || git push --force-with-lease="$branch:$pushed" origin ":$branch"
            exit "$pulled"
          fi

          git -c user.name=sfplan -c user.email=sfplan@example.com commit --quiet --message "$title"
          if [ "$open" = 0 ] || ! git diff --quiet HEAD "$pushed"; then
            git push --force-with-lease="$branch:$pushed" origin "HEAD:refs/heads/$branch"
          fi
          {
            [ "$pulled" = 0 ] || echo 'Some edits conflict with the manifests and are not here. The log of the run lists them.'
            echo
            # Indented, the org's text is never read as Markdown or as a mention.
            sed 's/^/    /' "$report" | head -c 60000
          } > "$RUNNER_TEMP/body.md"
          if [ "$open" = 0 ]; then
            gh pr create --base "$RELEASE_BRANCH" --head "$branch" --title "$title" --body-file "$RUNNER_TEMP/body.md"
          else
            gh pr edit "$branch" --body-file "$RUNNER_TEMP/body.md"
          fi
          exit "$pulled"
