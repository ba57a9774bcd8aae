# Builds the abi3 wheels and the sdist, and tries each wheel on the system that it is for.
name: wheels

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: x64, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-24.04-arm, python: arm64, target: aarch64-unknown-linux-gnu }
          - { os: macos-15-intel, python: x64, target: x86_64-apple-darwin }
          - { os: macos-latest, python: arm64, target: aarch64-apple-darwin }
          - { os: windows-latest, python: x64, target: x86_64-pc-windows-msvc }
          - { os: windows-11-arm, python: arm64, target: aarch64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          architecture: ${{ matrix.python }}
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          args: --release --locked --out dist
          manylinux: auto
      - name: Install the wheel, with nothing left to compile
        shell: bash
        run: "python -m pip install --only-binary :all: dist/*.whl"
      - name: Run the demo outside the checkout
        shell: bash
        working-directory: ${{ runner.temp }}
        run: |
          actiweek demo --out demo
          actiweek export demo --to r
      - name: Test what depends on the system or the processor
        shell: bash
        run: |
          python -m pip install pytest
          python -m pytest tests/run/windows tests/signal tests/cohort/test_format_version_1.py
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.target }}
          path: dist

  sdist:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: sdist
          path: dist
