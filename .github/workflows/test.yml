name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  make:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        target: [test, test-bounds, test-install, test-platforms]
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0  # one test installs from this clone's git URL
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      # The runner has Chromium, which the browser tests need.
      - run: make ${{ matrix.target }}

  image:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - name: Build the image, and run the demo beside Neo4j
        run: |
          NEO4J_PASSWORD=$(openssl rand -hex 16)
          MAC_NEO_TOKEN=$(openssl rand -hex 24)
          export NEO4J_PASSWORD MAC_NEO_TOKEN
          docker compose up --build --detach --wait
          docker compose exec -T service mac-neo demo
