# `make demo` and `make test` set up everything they need, in .venv.
PYTHON ?= python3
VENV := .venv
export PATH := $(abspath $(VENV))/bin:$(PATH)

NATIVE := CMakeLists.txt $(wildcard renyistats/core/native/*)
PIP := $(VENV)/bin/python -m pip install --quiet
INSTALL := $(PIP) -Ccmake.define.RS_STRICT=ON --editable

.PHONY: demo test lint bench clean

demo: $(VENV)/.package
	python -m renyistats.demo

test: lint
	pytest --numprocesses 2 --dist loadfile

lint: $(VENV)/.test
	ruff check .
	ruff format --check .
	mypy

bench: $(VENV)/.bench
	python benchmarks/speed.py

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

$(VENV)/.test $(VENV)/.bench: $(VENV)/.%: $(VENV)/.created pyproject.toml $(NATIVE)
	$(INSTALL) '.[$*]'
	touch $@ $(VENV)/.package
