PYTHON ?= python3
BIN := .venv/bin
OUT ?= paper-results
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check
PYTEST_FLAGS := -n auto -rfEs
# The kernels are compiled from these, so a change to one may call for a new build.
SOURCES := pyproject.toml $(shell find coretui kernel_build -name '*.py' -o -name signatures.json)
BUILDING := Installing coretui and compiling its kernels. The first time takes about a minute.

.PHONY: demo test lint kernels check-wheel bench paper

demo: .venv/has-app
	$(BIN)/coretui --demo

# The suite runs on the wheel, without numba, as users have it. PYTHONSAFEPATH keeps its child
# processes from importing the checkout instead. The few tests that need numba run in .venv.
# -rfEs lists the tests that were skipped, and why, beside those that failed.
test: dist/tested .venv/has-dev
	$(BIN)/pytest $(PYTEST_FLAGS) tests/with_numba
	PYTHONSAFEPATH=1 dist/tested/bin/pytest $(PYTEST_FLAGS) --ignore tests/with_numba

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --package paper --package kernel_build

# Records the kernels' signatures, and compiles the kernels that have changed.
kernels: .venv/has-dev
	$(BIN)/python -m kernel_build.record
	$(BIN)/python -m kernel_build

dist/has-wheel: $(SOURCES) $(wildcard coretui/*/*.tcss coretui/*/*/*.css) | $(BIN)/python
	@echo "Building the wheel. The first time takes about a minute."
	rm -f dist/*.whl
	$(PIP) wheel --no-deps --wheel-dir dist .
	touch $@

dist/tested: dist/has-wheel
	test -d $@ || $(PYTHON) -m venv --without-pip $@
	$(PIP) --quiet --python $@ uninstall --yes coretui
	$(PIP) --python $@ install "$$(echo dist/*.whl)[test]"
	touch $@

# Installs the wheel with no extras in two environments, one with the newest libraries and one with
# the lowest allowed, and runs every command in each. numpy 2.0 has no wheels from Python 3.13 on.
CAN_RUN_LOWEST = $(filter True,$(shell $(PYTHON) -c 'import sys; print(sys.version_info < (3, 13))'))
check-wheel: dist/has-wheel
	rm -rf dist/newest dist/lowest
	$(MAKE) -j2 dist/newest $(if $(CAN_RUN_LOWEST),dist/lowest)
	$(if $(CAN_RUN_LOWEST),,@echo "Skipped the lowest versions: they need Python 3.11 or 3.12.")

dist/lowest: PINS = $(shell $(PYTHON) scripts/lowest_versions.py)
dist/newest dist/lowest:
	$(PYTHON) -m venv --without-pip $@
	$(PIP) --python $@ install dist/*.whl $(PINS)
	test -f $@/lib/*/site-packages/coretui/py.typed
	$(PYTHON) scripts/check_install.py $@/bin/coretui

bench: .venv/has-bench .venv/networkit
	NETWORKIT_PYTHON=.venv/networkit/bin/python $(BIN)/python -m benchmarks $(ONLY)

.venv/networkit: | $(BIN)/python
	$(PYTHON) -m venv --without-pip $@
	$(PIP) --python $@ install networkit || (rm -rf $@ && false)

paper: .venv/has-figures
	$(if $(GRAPHS),,$(error name a folder of graphs: make paper GRAPHS=folder))
	$(BIN)/python -m paper "$(GRAPHS)" "$(OUT)" $(if $(ONLY),--only $(ONLY))

$(BIN)/python:
	$(PYTHON) -m venv .venv

# Each .venv/has-NAME is an empty file that says that the package is installed with that extra.
.venv/has-app: $(SOURCES) | $(BIN)/python
	@echo "$(BUILDING)"
	$(PIP) install --editable .
	touch $@

# Here numba stands in for kernels that have changed, so an edit needs no new installation.
.venv/has-dev: pyproject.toml | $(BIN)/python
	@echo "$(BUILDING)"
	$(PIP) install --editable ".[dev]"
	touch $@

.venv/has-%: $(SOURCES) | $(BIN)/python
	@echo "$(BUILDING)"
	$(PIP) install --editable ".[$*]"
	touch $@
