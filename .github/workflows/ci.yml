name: CI

on:
  push:
    branches: [main]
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
      # Each release of Clippy adds lints, so the version is fixed.
      - run: rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt && rustup default 1.95
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cache/rails-sandbox
            ~/.cargo/registry
            target
          key: build-${{ hashFiles('Cargo.lock', 'scripts/tools/Cargo.lock', 'tests/requirements.txt', '.github/workflows/ci.yml') }}
      - run: .ci/run
