# Each target does its own set-up, in .venv. Pass pytest options as `make test ARGS="-k find"`.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
ARGS ?= -n auto
PIP = $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: demo test lint bench voice

demo: $(VENV)/.has-demo voice
	$(BIN)/corpusdb demo
	@echo "To go on: source $(BIN)/activate, then corpusdb --help"

test: $(VENV)/.has-test
	$(BIN)/pytest $(ARGS)

lint: $(VENV)/.has-test $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.has-bench voice
	$(BIN)/python -m benchmarks $(ONLY)

voice: $(BIN)/python
	@sh .ci/fetch-voice "$(VENV)" || echo "gcin-voice could not be fetched; the demo will use eSpeak NG."

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "corpusdb needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(PIP) --editable ".[$*]"
	@touch $@
