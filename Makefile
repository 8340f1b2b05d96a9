PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
NEWEST_PYTHON ?= python3.14
NEWEST := build/newest

.PHONY: demo test newest slow peers lint reference

demo: $(READY)
	$(BIN)/ttcn run examples/first_call

test: $(READY)
	$(BIN)/pytest -q -n auto --dist worksteal

# What rests on Python's reference counts and on its compiler, on the newest Python too.
newest: $(NEWEST)/.installed
	$(NEWEST)/bin/pytest -q -n auto --dist worksteal -m 'not peer and not shared' \
		tests/language tests/interpreter/values tests/interpreter/predefined \
		tests/interpreter/debugger tests/interpreter/compiler/test_generated_programs.py \
		tests/interpreter/compiler/test_control_flow.py \
		tests/interpreter/compiler/test_specialised_code.py

slow: $(READY)
	$(BIN)/pytest -q -n auto --dist worksteal -m slow

# They mostly wait, each in a network namespace of its own.
peers: $(READY)
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[locust]'
	$(BIN)/pytest -q -n 3 --dist worksteal -m peer

# mypy and import-linter do not follow setuptools' package-dir mapping, so they read a folder of links.
lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/ttcn format --check stdlib examples benchmarks interpreter/frontends/cli/starter
	rm -rf build/typed
	mkdir -p build/typed/pyttcn
	for part in dsl interpreter stdlib; do ln -sfn ../../../$$part build/typed/pyttcn/$$part; done
	ln -sfn ../../../editor-support/lsp build/typed/pyttcn/lsp
	cd build/typed/pyttcn && ln -sf ../../../interpreter/frontends/api/*.py .
	$(BIN)/mypy
	PYTHONPATH=build/typed $(BIN)/lint-imports --no-cache

# The generated pages under docs/reference.
reference: $(READY)
	$(BIN)/python tools/reference

$(READY): pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	$(BIN)/python -m compileall -q dsl interpreter stdlib
	touch $@

$(NEWEST)/.installed: pyproject.toml
	$(NEWEST_PYTHON) -m venv --clear $(NEWEST)
	$(NEWEST)/bin/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@

# SUITE is the folder of one of ETSI's conformance suites. For those of XML and JSON, CONFIGURATION
# is a .cfg file whose plug-in has the external functions that they call.
.PHONY: conformance bench fuzz
conformance: $(READY)
	$(BIN)/python tests/support/conformance.py $(SUITE) --known docs/internals/conformance.md \
		$(if $(CONFIGURATION),-c $(CONFIGURATION))

bench: $(READY)
	$(BIN)/python benchmarks/workloads.py
	$(BIN)/python benchmarks/calls.py
	$(BIN)/python benchmarks/audio.py
	$(BIN)/python benchmarks/scaling.py
	$(BIN)/python benchmarks/parsing.py
	$(BIN)/python benchmarks/editing.py
	$(BIN)/python benchmarks/searching.py

fuzz: $(READY)
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[fuzz]'
	$(BIN)/python tests/fuzz/run.py --seconds 600

# In a copy, so that no npm package lands among the sources.
VSIX_BUILD ?= build/vscode
.PHONY: vsix
vsix:
	mkdir -p "$(VSIX_BUILD)"
	cp -R editor-support/vscode/. LICENSE "$(VSIX_BUILD)"
	cd "$(VSIX_BUILD)" && npm install --ignore-scripts --no-audit --no-fund
	cd "$(VSIX_BUILD)" && node_modules/.bin/vsce package --allow-missing-repository --out pyttcn.vsix
