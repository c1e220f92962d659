# Each night, turns the edits that people made in an org into a pull request.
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
    steps:
      - uses: actions/checkout@v4
      - uses: your-org/sfplan@main
        with:
          command: install
      - name: Open a pull request for any drift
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
          title="Keep the edits made in $SFPLAN_ENV"
          if [ -z "$(git ls-remote --heads origin "$branch")" ]; then
            git -c user.name=sfplan -c user.email=sfplan@example.com commit --quiet --message "$title"
            git push origin "HEAD:refs/heads/$branch"
          fi
          if [ "$(gh pr list --head "$branch" --json number --jq length)" = 0 ]; then
            {
              [ "$pulled" = 0 ] || echo 'Some edits conflict with the manifests and are not here. The log of the run lists them.'
              echo
              # Indented, the org's text is never read as Markdown or as a mention.
              sed 's/^/    /' "$report" | head -c 60000
            } > "$RUNNER_TEMP/body.md"
            gh pr create --head "$branch" --title "$title" --body-file "$RUNNER_TEMP/body.md"
          fi
          exit "$pulled"
