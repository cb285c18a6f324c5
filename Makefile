PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv-lowest

.PHONY: demo quick test test-lowest lint

demo: .venv/has-product
	$(BIN)/study optimize examples/five_span_verified.toml

# The inputs, the physics and the searches, and one bridge under every verb. `make test` has the rest.
QUICK := base inputs design search structure/test_piles.py structure/test_sections.py store/test_keys.py \
	motions/test_readers.py motions/test_spectra.py dynamics/test_pushover.py studies/test_one_bridge.py

quick: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/lint-imports --no-logo
	$(BIN)/python -m pytest -q -n logical $(addprefix tests/,$(QUICK))

test: .venv/has-dev
	$(BIN)/python -m pytest -n logical

test-lowest: $(LOWEST)/has-test
	$(LOWEST)/bin/python -m pytest -n logical

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/has-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/has-product

# The lowest version of each package that pyproject.toml names, and the newest of what those need.
$(LOWEST)/has-test: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -m pip install --quiet uv
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST)/bin/python --resolution lowest-direct --editable ".[test]"
	touch $@
