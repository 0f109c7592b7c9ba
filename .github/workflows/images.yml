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
    runs-on: ubuntu-latest
    outputs:
      distributions: ${{ steps.list.outputs.distributions }}
    steps:
      - uses: actions/checkout@v4
        with:
          ref: ${{ inputs.tag }}
          persist-credentials: false
      - uses: actions/setup-node@v4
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
    runs-on: ubuntu-latest
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        distribution: ${{ fromJSON(needs.plan.outputs.distributions) }}
    defaults:
      run:
        shell: bash
    env:
      DISTRIBUTION: ${{ matrix.distribution }}
      REPOSITORY: ${{ vars.IMAGE_REPOSITORY }}
      OPTIONS: --gui --headless --platform amd64,arm64 --source ${{ github.server_url }}/${{ github.repository }}
    steps:
      - uses: actions/checkout@v4
        with:
          ref: ${{ inputs.tag }}
          persist-credentials: false
      - uses: actions/setup-node@v4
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
      - name: Build
        run: |
          npx baseimage-gui build "$DISTRIBUTION" $OPTIONS --repository "$REPOSITORY" \
            --revision "$(git rev-parse HEAD)" --pull --json >built.json
      - name: Test each flavour on each architecture
        run: jq -r '.images[].names[0]' built.json | xargs -n 1 npx baseimage-gui test --timeout 600
      - name: Test an application on it
        run: |
          npx baseimage-gui new xterm --distribution "$DISTRIBUTION" --folder "$RUNNER_TEMP/xterm"
          npx baseimage-gui test "$RUNNER_TEMP/xterm" --build-arg "BASE=$(jq -r '.images[0].names[0]' built.json)"
      # The inputs are the same, so this builds nothing: what is published is what was tested.
      - name: Publish
        run: |
          npx baseimage-gui build "$DISTRIBUTION" $OPTIONS --repository "$REPOSITORY" \
            --revision "$(git rev-parse HEAD)" --pull --push
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: screenshots-${{ matrix.distribution }}
          path: test-results
          if-no-files-found: ignore
