name: Wheels

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    name: manylinux ${{ matrix.processor }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - { processor: x86_64, runner: ubuntu-latest }
          - { processor: aarch64, runner: ubuntu-24.04-arm }
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      # One wheel serves every version of Python. It asks for no version of the C library either,
      # so it needs no old container to be built in; auditwheel checks that, and sets the tag.
      - name: Build
        run: |
          python -m pip install auditwheel patchelf
          python -m pip wheel --no-deps --wheel-dir dist .
          auditwheel repair --plat manylinux_2_17_${{ matrix.processor }} --wheel-dir wheelhouse dist/*.whl
      - name: Run every command
        run: |
          python -m venv installed
          installed/bin/pip install wheelhouse/*.whl
          python scripts/check_install.py installed/bin/coretui
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.processor }}
          path: wheelhouse/*.whl
