# Every target sets up what it needs in .venv. Only Python 3.11+ and make must be installed.
PYTHON ?= $(shell for name in python3 python3.13 python3.12 python3.11 python; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo check test lint format test-bounds test-install test-platforms test-newest-neo4j constraints clean

demo: .venv/product
	$(BIN)/mac-neo demo

# All that is quick and needs no server. tests/conftest.py sets the marks.
check: lint
	$(BIN)/pytest --quiet --numprocesses auto --dist loadfile -m "not server and not slow"

test: lint
	$(BIN)/pytest --numprocesses auto --dist loadfile --no-loadscope-reorder --durations 20

# Runs the kernels that need no server with every index checked. They are compiled anew, and cached apart.
test-bounds: .venv/tools
	NUMBA_BOUNDSCHECK=1 NUMBA_DISABLE_JIT=0 $(BIN)/pytest --quiet --numprocesses auto --dist loadfile -m "not server" \
		tests/test_bounds.py tests/engine tests/roads tests/baselines

lint: .venv/tools
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

format: .venv/tools
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format

# Runs the demo outside the checkout, from a wheel and from `pip install git+file://...` of the last commit.
# Then runs the Dockerfile's own commands in a scratch folder, and the service that they install.
test-install: .venv/tools
	$(BIN)/pytest tests/cli/installed.py

# Downloads the wheels for Linux, macOS and Windows, and for each Python: some gigabytes, of which none is kept.
test-platforms: .venv/created
	$(INSTALL) uv
	$(BIN)/python tests/platforms.py

# Runs the database tests against the newest Neo4j, with Cypher 25 as its default language. Needs Maven.
test-newest-neo4j: .venv/tools
	$(BIN)/python -m tests.newest_neo4j tests/store tests/test_database.py tests/test_options.py tests/cli tests/service

# Pins the newest versions that pyproject.toml allows, for every platform and Python.
constraints: .venv/product
	$(INSTALL) uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra dev --upgrade \
		--no-header --no-annotate --output-file constraints.txt pyproject.toml

clean:
	rm -rf .venv .mypy_cache .ruff_cache .pytest_cache .import_linter_cache dist

.venv/created:
	@test -n "$(PYTHON)" || { echo "mac-neo needs Python 3.11 or later. Name one: make PYTHON=/path/to/python"; exit 1; }
	$(PYTHON) -m venv .venv
	@touch $@

.venv/product: .venv/created pyproject.toml constraints.txt
	@echo "Installing mac-neo in .venv. This takes a minute."
	$(INSTALL) --editable .
	@touch $@

.venv/tools: .venv/product
	$(INSTALL) --editable '.[dev]'
	@touch $@
