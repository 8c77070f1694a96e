# `make demo` and `make test` set up everything they need, in .venv.
PYTHON ?= python3
VENV := .venv
export PATH := $(abspath $(VENV))/bin:$(PATH)

NATIVE := CMakeLists.txt $(wildcard renyistats/core/native/* renyistats/core/native/loops/*)
PIP := $(VENV)/bin/python -m pip install --quiet
INSTALL := $(PIP) -Ccmake.define.RS_STRICT=ON --editable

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
	status=0; for part in defaults real_speed size_map kernel speed scale reading; do $(VENV)/bin/python benchmarks/$$part.py || status=1; done; exit $$status

simulations: $(VENV)/.bench $(VENV)/.r
	status=0; for part in conformance size laws models ties recorded fitted columns large series power power_others conditional fits copulas quantiles real_tables accuracy estimators mixed_tables information; do $(VENV)/bin/python benchmarks/$$part.py || status=1; done; \
	$(VENV)/bin/python -m renyistats.rbridge benchmarks/fitted.R || status=1; exit $$status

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
