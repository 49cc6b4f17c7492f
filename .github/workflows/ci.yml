name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          # The oldest that is supported.
          node-version: 20
          cache: npm
      # The lock file is npm 11's, and Node 20 comes with npm 10.
      - run: npm install --global npm@11
      - run: bash .ci/run
