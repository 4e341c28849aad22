PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test pytest lint bench

run: .venv/installed
	$(BIN)/raise place --config urban.yaml

# Side by side, since one test worker often waits while the other compiles a kernel.
test: .venv/installed-dev
	sh scripts/system-packages.sh browser
	PYTHONDONTWRITEBYTECODE= $(MAKE) --no-print-directory -j 2 lint pytest

pytest: .venv/installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist worksteal

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/installed $(if $(SIONNA),.venv/sionna)
	$(if $(SIONNA),SIONNA_PYTHON=.venv/sionna/bin/python) $(BIN)/python -m benchmarks $(ONLY) $(if $(filter-out 0,$(LONG)),--long)

# Compiling every file of every package takes longer than installing them. The tests compile the few that they import.
.venv/installed: PACKAGE := -e .
.venv/installed-dev: PACKAGE := --no-compile -e '.[dev]'
.venv/installed .venv/installed-dev: pyproject.toml
	sh scripts/system-packages.sh python $(PYTHON)
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q $(PACKAGE)
	sh scripts/system-packages.sh sumo $(BIN)/python
	touch .venv/installed $@

.venv/sionna:
	$(PYTHON) -m venv $@
	$@/bin/pip install -q sionna-rt || { rm -r $@; exit 1; }
