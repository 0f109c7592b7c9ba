# Builds, tests and publishes every image of one release. It logs in with the variables IMAGE_REPOSITORY (such as
# REGISTRY/you/baseimage-gui) and REGISTRY_USERNAME, and the secret REGISTRY_PASSWORD.
name: Images

on:
  workflow_call:
    inputs:
      tag:
        description: The release's tag, such as v1.2.3
        type: string
        required: true
    secrets:
      REGISTRY_PASSWORD:
        required: true

permissions:
  contents: read

# An older build must not finish last and take back the short tags.
concurrency: images

jobs:
  plan:
    runs-on: ubuntu-24.04
    outputs:
      distributions: ${{ steps.list.outputs.distributions }}
    steps:
      - uses: actions/checkout@v6
        with:
          ref: ${{ inputs.tag }}
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 20
          cache: npm
      - run: npm ci
      - name: Check the tag and the repository
        env:
          TAG: ${{ inputs.tag }}
          REPOSITORY: ${{ vars.IMAGE_REPOSITORY }}
        run: |
          version=$(npx baseimage-gui --version)
          [ "$TAG" = "v$version" ] || { echo "::error::The tag is $TAG, but package.json says $version."; exit 1; }
          [[ $REPOSITORY == */*/* ]] || { echo "::error::Set the variable IMAGE_REPOSITORY to REGISTRY/OWNER/NAME."; exit 1; }
      - id: list
        run: echo "distributions=$(npx baseimage-gui distributions --json | jq -c '[.distributions[].name]')" >>"$GITHUB_OUTPUT"

  image:
    name: ${{ matrix.distribution }}
    needs: plan
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    strategy:
      # A distribution whose archive has moved or broken fails alone.
      fail-fast: false
      matrix:
        distribution: ${{ fromJSON(needs.plan.outputs.distributions) }}
    defaults:
      run:
        shell: bash
    env:
      DISTRIBUTION: ${{ matrix.distribution }}
      REPOSITORY: ${{ vars.IMAGE_REPOSITORY }}
    steps:
      - uses: actions/checkout@v6
        with:
          ref: ${{ inputs.tag }}
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 20
          cache: npm
      - uses: docker/setup-qemu-action@v3
        with:
          platforms: arm64
      - run: npm ci
      # Before the build, since registries limit anonymous pulls.
      - name: Log in
        env:
          USERNAME: ${{ vars.REGISTRY_USERNAME }}
          PASSWORD: ${{ secrets.REGISTRY_PASSWORD }}
        run: printenv PASSWORD | docker login "${REPOSITORY%%/*}" --username "$USERNAME" --password-stdin
      - name: Build, test and publish
        run: |
          node scripts/release.mjs "$DISTRIBUTION" --repository "$REPOSITORY" \
            --source "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" --revision "$(git rev-parse HEAD)"
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: release-${{ matrix.distribution }}
          path: test-results
          if-no-files-found: ignore
