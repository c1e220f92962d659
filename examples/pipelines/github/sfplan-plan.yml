# Plans every org on a pull request, with one comment for each. The check fails if the apply after the merge would refuse.
name: sfplan plan

on:
  pull_request:
    branches: [main]
    paths: [sfplan.yaml, "analytics/**", "sfplan.base/**"]

permissions:
  contents: read

concurrency:
  group: sfplan-plan-${{ github.event.pull_request.number }}
  cancel-in-progress: true

jobs:
  # Needs no credentials, so a fork gets this much.
  validate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: your-org/sfplan@main
        with:
          command: validate

  plan:
    if: github.event.pull_request.head.repo.full_name == github.repository
    strategy:
      fail-fast: false
      matrix:
        org: [uat, prod]
    runs-on: ubuntu-latest
    environment: ${{ matrix.org }}-plan
    permissions:
      contents: read
      pull-requests: write
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
          # The history tells sfplan which applies this commit has seen.
          fetch-depth: 0
      - id: plan
        uses: your-org/sfplan@main
        with:
          environment: ${{ matrix.org }}
        # Each GitHub environment holds only its own org's secret. The others are empty here.
        env:
          SFPLAN_UAT_AUTH_URL: ${{ secrets.SFPLAN_UAT_AUTH_URL }}
          SFPLAN_PROD_AUTH_URL: ${{ secrets.SFPLAN_PROD_AUTH_URL }}
      - if: ${{ !cancelled() && steps.plan.outputs.html-file }}
        uses: actions/upload-artifact@v7
        with:
          name: plan-${{ matrix.org }}
          path: ${{ steps.plan.outputs.html-file }}
          overwrite: true
