PYTHON ?= python3
BIN := .venv/bin

.PHONY: lab test test-library bench coverage lint book release install

lab: .venv/course-installed  ## Open the course in JupyterLab
	$(BIN)/fishlab start

test: install  ## Run the library tests, every notebook, and the browser tests
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadscope --nbval-lax --nbval-current-env \
		tests fishlab book exercises solutions

test-library: install  ## Run only the tests of the library, which is quicker
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal tests fishlab \
		--ignore tests/course --ignore tests/browser

bench: install  ## Time the library, the site, grading and the tests, each beside its baseline
	$(BIN)/python -m benchmarks $(ONLY)

coverage: install  ## Measure how often each 95% interval holds the truth
	$(BIN)/python -m benchmarks.coverage

lint: install  ## Check style and types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

book: install  ## Build the site in _site
	$(BIN)/fishlab book

release: install  ## Write exercises/ from solutions/
	$(BIN)/fishlab release

install: .venv/all-installed

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/course-installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable .
	touch $@

.venv/all-installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable ".[book,dev]"
	@# Only a test uses nbgrader. Installed as usual, it would add its menus to JupyterLab.
	$(BIN)/python -m pip install --no-deps --upgrade --target .venv/nbgrader "nbgrader>=0.9,<0.10"
	touch $@ .venv/course-installed
