# Every target makes the virtual environment first, if it is missing or out of date.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
PYTEST := $(BIN)/python -m pytest -n 2
NBVAL := --nbval --nbval-current-env --nbval-sanitize-with notebooks/nbval.cfg --dist loadscope

# The tests and the studies bring their own workers; idle BLAS threads would only slow them.
export OMP_NUM_THREADS := 1

.PHONY: book test lint nbval notebooks lab data fit bench lock

book: $(READY)
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going

test: lint
	$(PYTEST) --doctest-modules tests pwc_tda/pulses/find.py
	$(PYTEST) $(NBVAL) notebooks

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

nbval: $(READY)
	$(PYTEST) $(NBVAL) notebooks

notebooks: $(READY)
	$(BIN)/python -m pwc_tda.lab.refresh notebooks/*.ipynb
	$(BIN)/python -m pwc_tda.lab.cover book/cover.png

lab: $(READY)
	$(BIN)/jupyter-lab --ServerApp.root_dir=. --LabApp.default_url=/lab/tree/notebooks

data: $(READY)
	$(BIN)/python -m pwc_tda.lab.datasets

fit: $(READY)
	$(BIN)/python -m pwc_tda.lab.fit pwc_tda/counter/weights.toml

bench: $(READY)
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[bench]"
	# ZeDA needs none of teaspoon's dependencies, which would hold back the book's own.
	$(BIN)/python -m pip install --quiet --no-deps teaspoon==1.6.3
	$(BIN)/python -m benchmarks book/performance_results.md

lock: $(READY)
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o constraints.txt

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[test]"
	touch $@
