name: Checks

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  # Plain commands, since Windows has no make.
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - name: Install
        run: python -m pip install --prefer-binary --editable '.[dev]'
      - name: Lint
        run: |
          ruff check .
          ruff format --check --exclude '*.md' .
          mypy
      - name: Tests
        run: python -m pytest -n auto --dist worksteal
      - name: Quick suite
        run: cdlib-local reproduce

  make:
    strategy:
      fail-fast: false
      matrix:
        target: [docs, test-lowest, check-wheels]
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
      - run: make ${{ matrix.target }}
