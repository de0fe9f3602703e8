# Needs only Python 3.11 or later: everything else goes into .venv.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed

.PHONY: help demo test check speed clean

help:
	@echo "make demo    load the sample, show a few lookups and serve them (PORT=8000)"
	@echo "make test    run the tests (ARGS goes to pytest)"
	@echo "make check   lint, and check formatting, imports and types"
	@echo "make speed   run the speed benchmark (ARGS goes to it)"
	@echo "make clean   remove .venv and the caches"

$(INSTALLED): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Sverka needs Python 3.11 or later; try make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	$(BIN)/python -m compileall -q analyzers indexer api
	touch $@

demo: $(INSTALLED)
	$(BIN)/sverka demo $(if $(PORT),--port $(PORT))

test: $(INSTALLED)
	$(BIN)/python -m pytest $(ARGS)

check: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy

speed: $(INSTALLED)
	$(BIN)/python -m bench.speed $(ARGS)

clean:
	rm -rf $(VENV) build dist .hypothesis .schemathesis .mypy_cache .pytest_cache .ruff_cache
