PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench

run: .venv/installed
	$(BIN)/raise place --config urban.yaml

test: lint
	sh scripts/system-packages.sh browser
	$(BIN)/pytest -q -n 2

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/installed $(if $(SIONNA),.venv/sionna)
	$(if $(SIONNA),SIONNA_PYTHON=.venv/sionna/bin/python) $(BIN)/python -m benchmarks $(ONLY) $(if $(filter-out 0,$(LONG)),--long)

.venv/installed: pyproject.toml
	sh scripts/system-packages.sh python $(PYTHON)
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e .
	sh scripts/system-packages.sh sumo $(BIN)/python
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/pip install -q -e '.[dev]'
	touch $@

.venv/sionna:
	$(PYTHON) -m venv $@
	$@/bin/pip install -q sionna-rt || { rm -r $@; exit 1; }
