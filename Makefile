# Every target makes the virtual environment first, if it is missing or out of date.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
JOBS ?= 2
PYTEST := $(BIN)/python -m pytest -n $(JOBS)
NBVAL := --nbval --nbval-current-env --nbval-sanitize-with notebooks/nbval.cfg --dist loadscope
RENDER := $(BIN)/jupyter-book build --all --warningiserror --keep-going

# The slow chapters come first, so that the quick ones fill the time beside them.
SLOW_NOTEBOOKS := $(wildcard notebooks/0[347]_*.ipynb)
NOTEBOOKS := $(SLOW_NOTEBOOKS) $(filter-out $(SLOW_NOTEBOOKS),$(wildcard notebooks/*.ipynb))

# The book is rendered from a copy of its sources, in which each notebook has been run afresh.
SOURCE := _build/source
RUNS := $(addprefix $(SOURCE)/,$(NOTEBOOKS))
PACKAGE := $(shell find pwc_tda -name '*.py' -o -name '*.toml' -o -name '*.mplstyle')

# The tests and the studies bring their own workers; idle BLAS threads would only slow them.
export OMP_NUM_THREADS := 1

.PHONY: book runs preview test test-all lint nbval notebooks lab data fit bench lock FORCE
.DELETE_ON_ERROR:

book: $(READY)
	$(MAKE) --jobs $(JOBS) runs
	rm -rf $(SOURCE)/book
	cp -R _config.yml _toc.yml book $(SOURCE)
	$(RENDER) $(SOURCE) --path-output .

runs: $(RUNS)

$(SOURCE)/notebooks/%.ipynb: notebooks/%.ipynb $(PACKAGE) $(wildcard data/*.csv) $(READY)
	$(BIN)/python -m pwc_tda.lab.refresh $< --into $(@D)

# Chapters 5 and 8 run again when their recordings come or go. This file changes only then.
$(SOURCE)/notebooks/05_experiment.ipynb $(SOURCE)/notebooks/08_real_recordings.ipynb: _build/recordings.txt
_build/recordings.txt: $(READY) FORCE
	@mkdir -p $(@D)
	@$(BIN)/python -c 'from pwc_tda.lab import datasets as d; print(d.reason_to_skip(d.REAL_CHAPTER), d.reason_to_skip_lathe())' > $@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

preview: $(READY)
	$(RENDER) .

test: lint
	$(PYTEST) -m "not slow" --ignore tests/browser --doctest-modules tests pwc_tda
	$(PYTEST) $(NBVAL) $(NOTEBOOKS)

test-all: test book
	$(PYTEST) --dist loadgroup -m slow tests

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

nbval: $(READY)
	$(PYTEST) $(NBVAL) $(NOTEBOOKS)

notebooks: $(READY)
	printf '%s\n' $(NOTEBOOKS) | xargs -P $(JOBS) -n 1 $(BIN)/python -m pwc_tda.lab.refresh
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
	$(BIN)/python -m benchmarks book/performance.md

lock: $(READY)
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o constraints.txt

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[test]"
	touch $@
