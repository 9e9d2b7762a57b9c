PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)

.PHONY: demo test lint benchmark install

demo: install
	"$(BIN)/snakemake" --cores all

test: install
	"$(BIN)/pytest" -n auto --maxprocesses 4

lint: install
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/snakefmt" --check Snakefile workflow
	"$(BIN)/snakemake" --lint

benchmark: install
	"$(BIN)/pip" install -c constraints.txt -e '.[peers]'
	"$(BIN)/python" -m benchmarks.peers $(ARGS)

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	.venv/bin/pip install -c constraints.txt -e '.[dev]'
	touch $@
