name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/test.yml
    with:
      ref: ${{ github.ref_name }}

  images:
    needs: test
    uses: ./.github/workflows/images.yml
    with:
      tag: ${{ github.ref_name }}
    secrets: inherit
