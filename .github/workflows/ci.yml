name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  ci:
    # This image has the C compiler, browser, JDK and Python that the tests need.
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 20
          cache: npm
      - run: sudo apt-get update && sudo apt-get install --no-install-recommends -y zsh
      # Each release of Clippy adds lints, so the version is fixed.
      - run: rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt && rustup default 1.95
      - uses: actions/cache@v5
        with:
          path: |
            ~/.cache/rails-sandbox
            ~/.cargo/registry
            target
          key: build-${{ hashFiles('Cargo.lock', 'scripts/tools/*', 'scripts/lib/node.mjs', 'tests/requirements.txt', '.github/workflows/ci.yml') }}
      - run: .ci/run
      # The lines above have built it.
      - run: npm pack
      - uses: actions/upload-artifact@v6
        with:
          name: tarball
          path: rails-sandbox-*.tgz
          if-no-files-found: error

  platforms:
    needs: ci
    strategy:
      fail-fast: false
      matrix:
        os: [windows-2025, macos-15, ubuntu-24.04]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
          sparse-checkout: tests/platforms
      - uses: actions/setup-node@v5
        with:
          node-version: 20
          package-manager-cache: false
      - uses: actions/download-artifact@v7
        with:
          name: tarball
          path: ${{ runner.temp }}/project
      - run: npm init --yes && npm install ./rails-sandbox-*.tgz
        shell: bash
        working-directory: ${{ runner.temp }}/project
      # In the system's own shell, as a user would.
      - run: npx rails-sandbox demo
        working-directory: ${{ runner.temp }}/project
      - run: node tests/platforms/package.test.js "${{ runner.temp }}/project"

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: platforms
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: tarball
      # The file's name fails the job if the tag is not the package's version.
      - run: |
          tarball="rails-sandbox-${GITHUB_REF_NAME#v}.tgz"
          ls "$tarball"
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" "$tarball" --clobber
