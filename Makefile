PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: book test lab reproduce bench notebooks

book: $(READY)
	$(BIN)/python book/build.py

test: $(READY)
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/python -m pytest

lab: $(READY)
	$(BIN)/python -m jupyterlab

reproduce: $(READY)
	$(BIN)/python -m brmlib reproduce

bench: $(READY)
	$(BIN)/python benchmarks/bench.py

# Stores the outputs that nbval compares against.
notebooks: $(READY)
	$(BIN)/python book/refresh_notebooks.py

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: try make PYTHON=python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@
