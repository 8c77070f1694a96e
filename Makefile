# `make demo` and `make test` set up everything they need, in .venv.
PYTHON ?= python3
VENV := .venv
export PATH := $(abspath $(VENV))/bin:$(PATH)

NATIVE := CMakeLists.txt $(wildcard renyistats/core/native/* renyistats/core/native/loops/*)
PIP := $(VENV)/bin/python -m pip install --quiet
INSTALL := $(PIP) -Ccmake.define.RS_STRICT=ON --editable
# Runs every script of one folder of benchmarks, and goes on after a failure.
run_each = status=0; for script in $(basename $(notdir $(wildcard benchmarks/$(1)/[a-z]*.py))); \
	do $(VENV)/bin/python -m benchmarks.$(1).$$script || status=1; done

.PHONY: demo check test lint fuzz validate r-install r-docs windows docs figures reproduce bench simulations clean

demo: $(VENV)/.package
	$(VENV)/bin/renyistats demo

check: lint
	$(VENV)/bin/pytest --numprocesses 2 --dist loadfile -m 'not slow'

test: lint docs
	$(VENV)/bin/pytest --numprocesses 2 --dist loadfile

lint: $(VENV)/.test $(VENV)/.r
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy --no-incremental
	$(VENV)/bin/lint-imports --no-cache
	Rscript -e 'found <- lintr::lint_dir("r-bridge"); print(found); quit(status = length(found) > 0)'

fuzz: $(VENV)/.test
	$(VENV)/bin/python tests/fuzz_reader.py

validate: $(VENV)/.package $(VENV)/.r
	$(VENV)/bin/python r-bridge/validation/validate.py

r-install:
	scripts/system-packages.sh build
	scripts/system-packages.sh r-user
	Rscript scripts/r-install.R

windows:
	scripts/system-packages.sh windows
	scripts/check-windows.sh

r-docs: $(VENV)/.r
	Rscript -e 'roxygen2::roxygenise("r-bridge/renyistats", load_code = "source")'

bench: $(VENV)/.bench $(VENV)/.r
	$(call run_each,timings); exit $$status

simulations: $(VENV)/.bench $(VENV)/.r
	$(call run_each,simulations); \
	$(VENV)/bin/python -m renyistats.rbridge benchmarks/simulations/fitted.R || status=1; exit $$status

reproduce: $(VENV)/.plot
	$(VENV)/bin/python -m reproduce

docs: $(VENV)/.test
	$(VENV)/bin/python -m sphinx -W -E -q docs build/docs

figures: $(VENV)/.plot $(VENV)/.r
	$(VENV)/bin/python docs/examples.py

clean:
	rm -rf $(VENV) build dist

$(VENV)/.created:
	scripts/system-packages.sh build
	$(PYTHON) -m venv $(VENV)
	$(PIP) --upgrade pip
	touch $@

$(VENV)/.package: $(VENV)/.created pyproject.toml $(NATIVE)
	$(PIP) --editable .
	touch $@

$(VENV)/.test $(VENV)/.bench $(VENV)/.plot: $(VENV)/.%: $(VENV)/.created pyproject.toml $(NATIVE)
	$(INSTALL) '.[$*]'
	touch $@ $(VENV)/.package

$(VENV)/.r: scripts/system-packages.sh | $(VENV)/.package
	scripts/system-packages.sh r
	$(PIP) "$$($(VENV)/bin/python -c 'from renyistats.rbridge.embedded import fitting_rpy2; print(fitting_rpy2())')"
	touch $@
