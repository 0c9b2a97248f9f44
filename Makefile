PYTHON ?= python3
PAPERS ?=
ifeq ($(OS),Windows_NT)
BIN := .venv/Scripts
else
BIN := .venv/bin
endif
READY := .venv/ready

.PHONY: reproduce test lab lint test-browser refresh benchmark

# Run every notebook at the quick profile, into results/.
reproduce: $(READY)
	$(BIN)/cdlib-local reproduce $(PAPERS)

test: $(READY)
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal

lab: $(READY)
	$(BIN)/jupyter lab notebooks

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check --exclude '*.md' .
	$(BIN)/mypy

# Drive the view and the explorer in a browser. Debian's Chromium is used where there is one to install.
test-browser: $(READY)
	$(BIN)/python -m pip install --quiet --editable '.[browser]'
	command -v chromium || (apt-get update && apt-get install -y chromium) \
		|| $(BIN)/playwright install chromium
	$(BIN)/python -m pytest -m browser

# Renew the committed notebooks, figures/ and docs/results.md from a paper-profile run.
refresh: $(READY)
	$(BIN)/python -m cdlib_local.experiments.refresh $(if $(PAPERS),$(PAPERS) scoreboard)

# Renew figures/benchmarks/. Use an otherwise idle machine.
benchmark: $(READY)
	for script in benchmarks/*.py; do $(BIN)/python $$script || exit 1; done

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
		"Python 3.11 or later is needed; name one, as in: make PYTHON=python3.11")'
	test -d $(BIN) || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev,cluster]'
	touch $@
