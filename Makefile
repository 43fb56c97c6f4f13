PYTHON ?= python3
VENV ?= .venv
export PATH := $(abspath $(VENV))/bin:$(PATH)

.PHONY: demo test test-slow mutate lab export lint fresh check-install docs bench

demo: $(VENV)/.has-core  ## Certify case118
	$(VENV)/bin/cyclecert check case118

test: $(VENV)/.has-dev  ## Run every notebook
	$(VENV)/bin/python tools/run_tests.py

test-slow: $(VENV)/.has-dev $(VENV)/.has-slow  ## The same, with the cells marked slow
	$(VENV)/bin/python tools/run_tests.py --flags slow

mutate: $(VENV)/.has-dev  ## Plant each fault in tools/mutations, and fail if the tests miss one; ONLY=box picks some
	$(VENV)/bin/python tools/mutate.py $(ONLY)

lab: $(VENV)/.has-dev  ## Open the notebooks
	$(VENV)/bin/jupyter lab nbs

export: $(VENV)/.has-dev  ## After editing a notebook: format, clean, and regenerate the package and README
	$(VENV)/bin/ruff format --quiet
	$(VENV)/bin/python tools/generate.py

lint: $(VENV)/.has-dev  ## ruff, mypy and the import rules
	$(VENV)/bin/ruff check
	$(VENV)/bin/ruff format --check
	$(VENV)/bin/ruff check --select F $$(find cyclecert -name '*.py')
	$(VENV)/bin/mypy
	$(VENV)/bin/python tools/check_imports.py
	$(VENV)/bin/python tools/mutate.py --check

fresh: $(VENV)/.has-dev  ## Fail on a stale export or README, or an unclean notebook
	$(VENV)/bin/python tools/generate.py --check

check-install: $(VENV)/.has-dev  ## Install from a wheel and from a git URL, away from the checkout
	bash tools/check_install.sh

docs: $(VENV)/.has-docs  ## Build the site in _docs/html
	$(VENV)/bin/python tools/docs/build.py

bench: $(VENV)/.has-bench  ## Time cyclecert beside other solvers; ONLY=limits runs one table
	$(VENV)/bin/python tools/bench/run.py $(ONLY)

EXTRAS_core :=
EXTRAS_dev := [dev,dask,pypsa,powsybl]
EXTRAS_docs := [docs]
EXTRAS_bench := [bench]
EXTRAS_slow := [slow]

$(VENV)/bin/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: settings.ini setup.py | $(VENV)/bin/python
	$(VENV)/bin/python -m pip install --quiet --editable ".$(EXTRAS_$*)"
	touch $@
