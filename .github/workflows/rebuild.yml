# Builds the latest release again on fresh runners, so that its images get the distributions' security updates.
# GitHub switches this off when a public repository has been idle for 60 days; docs/builder.md says how to notice.
name: Weekly rebuild

on:
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  latest:
    runs-on: ubuntu-24.04
    outputs:
      tag: ${{ steps.find.outputs.tag }}
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
          persist-credentials: false
      - id: find
        run: echo "tag=$(git tag --sort=-version:refname | grep -m 1 -E '^v[0-9]+\.[0-9]+\.[0-9]+$')" >>"$GITHUB_OUTPUT"

  images:
    needs: latest
    if: needs.latest.outputs.tag != ''
    uses: ./.github/workflows/images.yml
    with:
      tag: ${{ needs.latest.outputs.tag }}
    secrets: inherit
