PYTHON ?= python3
WORKERS ?= 2
BIN := .venv/bin

.PHONY: run test quick lint docs bench wheel-check

run: .venv/installed
	$(BIN)/mrvcore app

# What needs a browser or a process of its own runs against the wheel, in wheel-check.
END_TO_END := tests/browser tests/cli/test_installed.py
PARALLEL := --numprocesses $(WORKERS) --dist loadfile

test: .venv/installed-dev
	$(BIN)/pytest $(PARALLEL) $(addprefix --ignore=,$(END_TO_END))

# The examples and each room's core, without pages, a browser or long simulations.
QUICK := estimation sampling standards simulation/test_engine.py simulation/test_designs.py \
	economics/test_advice.py economics/test_cash.py economics/test_scenario_file.py \
	inputs/test_ordinary_files.py inputs/test_lab_sheets.py inputs/test_boundaries.py \
	analysis/test_designs.py analysis/test_maps.py fieldwork/test_strata.py cli/test_commands.py
quick: .venv/installed-dev
	$(BIN)/pytest mrvcore docs $(addprefix tests/,$(QUICK))

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

docs: .venv/installed-dev
	$(BIN)/python docs/write_api.py

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(ONLY)

# Install the built wheel in a new environment outside the checkout, open its pages and
# run its commands.
wheel-check: .venv/installed-dev
	set -e; dir=$$(mktemp -d); trap 'rm -rf "$$dir"' EXIT; \
	$(BIN)/python -m build --outdir "$$dir" >/dev/null; \
	$(PYTHON) -m venv "$$dir/env"; \
	"$$dir/env/bin/pip" install --quiet "$$dir"/*.whl; \
	MRVCORE_COMMAND="$$dir/env/bin/mrvcore" $(BIN)/pytest $(PARALLEL) $(END_TO_END)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --prefer-binary --editable .
	touch $@

.venv/installed-dev: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --prefer-binary --editable '.[dev]'
	touch $@ .venv/installed
