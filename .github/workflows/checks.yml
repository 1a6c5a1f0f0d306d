name: Checks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    name: Python ${{ matrix.python }}
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        # The oldest that pyproject.toml allows, and the newest that numba supports.
        python: ["3.11", "3.15"]
    # These images are Debian and run as root, so .ci/run can install Chromium.
    container:
      image: python:${{ matrix.python }}
      # Some tests check that a child process has ended, which needs an init to reap it.
      options: --init
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: .ci/run
