PYTHON ?= python3
BIN := .venv/bin
OUT ?= paper-results

.PHONY: demo test lint check-wheel bench paper

demo: .venv/has-app
	$(BIN)/coretui --demo

# -rfEs lists the tests that were skipped, and why, beside those that failed.
test: .venv/has-dev
	$(BIN)/pytest -n auto -rfEs

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --package paper

# Installs the wheel with no extras in two environments, one with the newest libraries and one with
# the lowest allowed, and runs every command in each. numpy 2.0 has no wheels from Python 3.13 on.
CAN_RUN_LOWEST = $(filter True,$(shell $(PYTHON) -c 'import sys; print(sys.version_info < (3, 13))'))
check-wheel: | $(BIN)/python
	rm -rf dist
	$(BIN)/python -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir dist .
	$(MAKE) -j2 dist/newest $(if $(CAN_RUN_LOWEST),dist/lowest)
	$(if $(CAN_RUN_LOWEST),,@echo "Skipped the lowest versions: they need Python 3.11 or 3.12.")

dist/lowest: PINS = $(shell $(PYTHON) scripts/lowest_versions.py)
dist/newest dist/lowest:
	$(PYTHON) -m venv --without-pip $@
	$(BIN)/python -m pip --python $@ install --quiet --disable-pip-version-check dist/*.whl $(PINS)
	test -f $@/lib/*/site-packages/coretui/py.typed
	$(PYTHON) scripts/check_install.py $@/bin/coretui

bench: .venv/has-bench
	$(BIN)/python -m benchmarks $(ONLY)

paper: .venv/has-figures
	$(if $(GRAPHS),,$(error name a folder of graphs: make paper GRAPHS=folder))
	$(BIN)/python -m paper "$(GRAPHS)" "$(OUT)" $(if $(ONLY),--only $(ONLY))

$(BIN)/python:
	$(PYTHON) -m venv .venv

# Each .venv/has-NAME is an empty file that says that the package is installed with that extra.
.venv/has-app: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
