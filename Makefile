PYTHON ?= python3
PAPERS ?=
ifeq ($(OS),Windows_NT)
SCRIPTS := Scripts
else
SCRIPTS := bin
endif
BIN := .venv/$(SCRIPTS)
INSTALL := $(BIN)/python -m pip install --quiet --prefer-binary --editable
PYTEST := -m pytest -n auto --maxprocesses 4 --dist worksteal
LOWEST := build/lowest
INSTALL_LOWEST := $(BIN)/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct \
	--only-binary :all: --editable

.PHONY: reproduce lab test docs lint test-browser chromium test-lowest check-wheels refresh benchmark

# Run every notebook at the quick profile, into results/.
reproduce: .venv/ready
	$(BIN)/cdlib-local reproduce $(PAPERS)

lab: .venv/ready
	$(BIN)/jupyter lab notebooks

test: .venv/ready-dev
	$(BIN)/python $(PYTEST)

# Build the manual into build/manual/. A warning or a broken link fails it.
docs: .venv/ready-docs
	$(BIN)/python docs/site/build.py

lint: .venv/ready-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check --exclude '*.md' .
	$(BIN)/mypy

# Drive the view and the explorer in a browser.
test-browser: .venv/ready-dev chromium
	$(BIN)/python -m pytest -m browser

# Debian's Chromium is used where there is one to install.
chromium: .venv/ready-browser
	command -v chromium || (apt-get update && apt-get install -y chromium) \
		|| $(BIN)/playwright install chromium

# The quick suite with no optional package, then the tests, at the lowest versions allowed.
test-lowest: .venv/ready-dev
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(INSTALL_LOWEST) .
	$(LOWEST)/$(SCRIPTS)/cdlib-local reproduce --out $(LOWEST)/results
	$(INSTALL_LOWEST) '.[dev]'
	$(LOWEST)/$(SCRIPTS)/python $(PYTEST)

# Ask the resolver whether wheels alone make an install, on each system and Python that we name.
check-wheels: .venv/ready-dev
	for python in 3.11 3.12 3.13; do \
	for system in x86_64-manylinux_2_28 aarch64-manylinux_2_28 x86_64-pc-windows-msvc \
		x86_64-apple-darwin aarch64-apple-darwin; do \
		$(BIN)/uv pip compile --quiet pyproject.toml --extra cluster --only-binary :all: \
			--python-version $$python --python-platform $$system >/dev/null || exit 1; \
		echo "Python $$python on $$system: wheels for everything"; \
	done; done

# Renew the committed notebooks, figures/ and docs/results.md from a paper-profile run.
refresh: .venv/ready
	$(BIN)/python -m cdlib_local.experiments.refresh $(if $(PAPERS),$(PAPERS) scoreboard)

# Renew figures/benchmarks/. Use an otherwise idle machine.
benchmark: .venv/ready-dev
	for script in benchmarks/*.py; do $(BIN)/python $$script || exit 1; done

.venv/ready: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
		"Python 3.11 or later is needed; name one, as in: make PYTHON=python3.11")'
	test -d $(BIN) || $(PYTHON) -m venv .venv
	$(INSTALL) .
	touch $@

.venv/ready-%: .venv/ready
	$(INSTALL) '.[$*]'
	touch $@
