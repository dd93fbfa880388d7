PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
TESTS ?= -n auto --dist worksteal

.PHONY: demo test lint types bytecode benchmark notebooks site lessons student-lessons figures playground floors

demo: $(VENV)/has-product
	$(BIN)/catalytic run edit-distance kitten sitting

test: lint bytecode
	$(BIN)/pytest -q $(TESTS)

lint: types
	$(BIN)/lint-imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

types: $(VENV)/has-test
	$(BIN)/mypy --strict -p catalytic -p manual

# As an installed wheel has it. Where Python may not write it, each process would compile anew.
bytecode: | $(BIN)/python
	$(BIN)/python -m compileall -q catalytic machine programs analysis

benchmark: $(VENV)/has-benchmark bytecode
	$(BIN)/python -m benchmarks

notebooks: $(VENV)/has-notebooks
	$(BIN)/jupyter lab notebooks

site: $(VENV)/has-site playground/node_modules bytecode
	$(BIN)/python -m manual site site

# These two refresh what is stored: the outputs in notebooks/, and the figures of docs/.
lessons figures: $(VENV)/has-site bytecode
	$(BIN)/python -m manual $@

# With the manual that it links to, but without executing the lessons.
playground: $(VENV)/has-site playground/node_modules bytecode
	$(BIN)/python -m manual site build/site --stored
	@echo "The playground is at http://127.0.0.1:8000/playground/"
	$(BIN)/python -m http.server --bind 127.0.0.1 --directory build/site

student-lessons: $(VENV)/has-site
	$(BIN)/python -m manual student-lessons student-lessons

playground/node_modules: playground/package-lock.json
	cd playground && npm ci --ignore-scripts --no-audit --no-fund
	touch $@

# The tests on the oldest release of each dependency that pyproject.toml allows.
floors:
	$(PYTHON) -m venv --clear build/floors
	sed -n '/^dependencies/,/^cluster/s/.*"\([a-z0-9_-]*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml \
		> build/floors/pins.txt
	build/floors/bin/pip install -q -c build/floors/pins.txt -e '.[test]'
	build/floors/bin/pytest -q $(TESTS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "catalytic needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-product: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e .
	touch $@

# The tests' packages include the site's.
$(VENV)/has-test: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e '.[test]'
	touch $@ $(VENV)/has-site

$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e '.[$*]'
	touch $@
