name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      # The static checks give the same answer everywhere, so they run once.
      - id: everything
        if: runner.os == 'Linux' && matrix.python == '3.11'
        run: bash .ci/run
      - if: steps.everything.outcome == 'skipped'
        run: |
          python start.py test
          .venv/${{ runner.os == 'Windows' && 'Scripts' || 'bin' }}/python .ci/check_wheel.py
