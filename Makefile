PYTHON ?= python3
WORKERS ?= 2
BIN := .venv/bin

.PHONY: run test quick lint docs bench wheel-check

run: .venv/installed
	$(BIN)/mrvcore app

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses $(WORKERS) --dist loadfile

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
	MRVCORE_COMMAND="$$dir/env/bin/mrvcore" $(BIN)/pytest tests/browser/test_serving.py \
		tests/browser/test_every_page.py tests/cli/test_installed.py

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --prefer-binary --editable .
	touch $@

.venv/installed-dev: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --prefer-binary --editable '.[dev]'
	touch $@ .venv/installed
