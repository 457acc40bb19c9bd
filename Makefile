PYTHON ?= python3
BIN := .venv/bin

.PHONY: lab test lint bench

lab: .venv/.lab
	$(BIN)/erpt lab $(ARGS)

test: lint
	ERPT_OFFLINE=1 $(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench
	ERPT_OFFLINE=1 $(BIN)/python -m benchmarks.speed

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Try: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv

# Even an editable install holds copies of the JupyterLab extension and of the lessons.
COPIED := $(shell find erpt_widgets/cli/jupyter/extension -type f) $(wildcard tutorials/[0-9][0-9]-*.ipynb)

.venv/.lab: pyproject.toml $(COPIED) | $(BIN)/pip
	$(BIN)/pip install -e ".[files]"
	@touch $@

.venv/.test .venv/.bench: .venv/.%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -e ".[$*]"
	@touch $@ .venv/.lab
