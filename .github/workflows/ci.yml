name: Build, test and package

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  host:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, windows-2025]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install Rust and maturin
        run: |
          rustup toolchain install 1.95 --profile minimal --component clippy
          rustup default 1.95
          python -m pip install maturin
      - name: Install make
        if: runner.os == 'Windows'
        run: command -v make || choco install make --yes --no-progress
      - name: Let gram grade have its namespaces
        if: runner.os == 'Linux'
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - name: Build with no warning
        run: cargo clippy --locked --all-targets -- -D warnings
      - name: Test
        run: make test
      - name: Package
        run: make dist PYTHON=python
      - name: Use the wheel
        run: |
          python -m pip install dist/*.whl
          cp -r examples "$RUNNER_TEMP" && cd "$RUNNER_TEMP/examples"
          nanoc hanoi.nc --run
          gram with -- make -C calculator CC=gcc
          test "$(echo '6 * 7' | calculator/calc | tr -d '\r')" = 42
      - uses: actions/upload-artifact@v4
        with:
          name: gramkit-${{ matrix.runner }}
          path: dist/
