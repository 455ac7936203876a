PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint format bench

run: .venv/run.stamp
	exec $(BIN)/wallflux serve $(ARGS)

test: .venv/test.stamp
	@$(BIN)/python -m compileall -q service  # once, for the many processes that the tests start
	$(BIN)/pytest -q -n auto --dist worksteal $(ARGS)

lint: .venv/lint.stamp node_modules/.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

bench: .venv/test.stamp
	$(BIN)/python -m benchmarks.throughput
	$(BIN)/python -m benchmarks.start
	$(BIN)/python -m benchmarks.waiting
	$(BIN)/python -m benchmarks.chain
	$(BIN)/python -m benchmarks.numerical
	$(BIN)/python -m benchmarks.sharing
	$(BIN)/python -m benchmarks.buildings

format: .venv/lint.stamp node_modules/.stamp
	$(BIN)/ruff check --fix --quiet --exit-zero .
	$(BIN)/ruff format .
	npm run --silent format

EXTRAS_run := postgres,ifc
EXTRAS_test := test
EXTRAS_peers := test,peers
EXTRAS_lint := test,lint

.venv/%.stamp: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$(EXTRAS_$*)]'
	touch $@

node_modules/.stamp: package.json
	@command -v npm >/dev/null || { echo 'Checking the scripts needs Node 18 or later, with npm.'; exit 1; }
	npm install --no-package-lock --ignore-scripts --no-audit --no-fund
	touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Wallflux needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
