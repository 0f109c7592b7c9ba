# A release waits for these, so none of them may depend on an older distribution than Debian 13.
name: Test

on:
  pull_request:
  push:
    branches: [main]
  workflow_call:
    inputs:
      ref:
        description: The commit or tag to test
        type: string
        required: true

permissions:
  contents: read

jobs:
  test:
    name: ${{ matrix.command }}
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        command:
          - npm test
          - npm run test:builds
          - npm run test:examples
          - npm run test:gateway
          - npm run test:local
          - npm run test:pictures
          - npm run test:wide
    steps:
      - uses: actions/checkout@v6
        with:
          ref: ${{ inputs.ref }}
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 20
          cache: npm
      - run: ${{ matrix.command }}
      - uses: actions/upload-artifact@v6
        if: failure()
        with:
          name: test-results-${{ strategy.job-index }}
          path: test-results
          if-no-files-found: ignore
