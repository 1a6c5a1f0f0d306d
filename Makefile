PYTHON ?= python3
BIN := .venv/bin
OUT ?= paper-results

.PHONY: demo test lint check-wheel bench paper

demo: .venv/has-app
	$(BIN)/coretui --demo

test: .venv/has-dev
	$(BIN)/pytest -n auto

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --package paper

# The wheel with no extras, in two environments: the newest versions, and the lowest allowed.
# BRIEF=1 leaves out the newest, which the tests use anyway, and the commands that compile for long.
check-wheel: | $(BIN)/python
	rm -rf dist
	$(BIN)/python -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir dist .
	$(MAKE) -j2 $(if $(BRIEF),,dist/newest) dist/lowest

dist/lowest: PINS = $(shell $(PYTHON) scripts/lowest_versions.py)
dist/newest dist/lowest:
	$(PYTHON) -m venv --without-pip $@
	$(BIN)/python -m pip --python $@ install --quiet --disable-pip-version-check dist/*.whl $(PINS)
	test -f $@/lib/*/site-packages/coretui/py.typed
	$(PYTHON) scripts/check_install.py $@/bin/coretui $(if $(BRIEF),--brief)

bench: .venv/has-bench
	$(BIN)/python -m benchmarks $(ONLY)

paper: .venv/has-figures
	$(if $(GRAPHS),,$(error name a folder of graphs: make paper GRAPHS=folder))
	$(BIN)/python -m paper "$(GRAPHS)" "$(OUT)" $(if $(ONLY),--only $(ONLY))

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-app: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
