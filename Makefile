PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo app quick test pytest lint docs soak benchmarks

demo: $(VENV)/.core
	mkdir -p results
	$(BIN)/lclrp init results/example.xlsx --force
	$(BIN)/lclrp solve results/example.xlsx --out results/plan.json --report results/report.html

app: $(VENV)/.app
	$(BIN)/lclrp app $(APP)

quick: $(VENV)/.dev
	$(BIN)/pytest -n 2 --dist worksteal -m quick

# The tests start on one core, so the other checks run beside them.
test: $(VENV)/.dev
	$(MAKE) --jobs 2 pytest lint docs

# Compiled code checks no index unless asked to, so the tests ask. They start many processes,
# each of which would compile the source anew if it kept no bytecode.
pytest: $(VENV)/.dev
	PYTHONDONTWRITEBYTECODE= NUMBA_BOUNDSCHECK=1 $(BIN)/pytest -n 2 --dist worksteal

soak: $(VENV)/.dev
	NUMBA_BOUNDSCHECK=1 PYTHONPATH=tests $(BIN)/python -m soak $(SOAK)

# Rewrites the figures of docs/benchmarks.md and the README. It needs two idle cores.
benchmarks: $(VENV)/.benchmarks
	$(BIN)/python benchmarks/run.py $(if $(DATA),--data "$(DATA)") $(BENCHMARKS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Builds the manual into site/. A broken link or anchor is an error.
docs: $(VENV)/.dev
	$(BIN)/mkdocs build --strict

$(VENV)/.core: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.app: $(VENV)/.core
	$(BIN)/pip install --quiet --editable ".[app]"
	touch $@

$(VENV)/.benchmarks: $(VENV)/.core
	$(BIN)/pip install --quiet --editable ".[benchmarks]"
	touch $@

# OSRM's module needs Python 3.12, but the programs in its wheel do not, and the tests start its
# server. Where there is no such wheel, those tests skip.
$(VENV)/.dev: $(VENV)/.core
	$(BIN)/pip install --quiet --editable ".[dev]"
	-$(BIN)/pip install --quiet --upgrade --target $(VENV)/osrm --python-version 3.12 \
		--only-binary :all: --no-deps osrm-bindings
	touch $@
