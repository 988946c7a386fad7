# Every target installs what it needs into .venv. `make PYTHON=/path/to/python` picks the interpreter.

VENV := .venv
BIN := $(VENV)/bin
BENCH ?= peers
ROUNDS ?= 0-99
PYTHON ?= python3 python python3.14 python3.13 python3.12 python3.11
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
# As pip does for other packages. Where Python may not write bytecode, each command would compile anew.
COMPILE := $(BIN)/python -m compileall -q vorsorge

# Events cannot be deleted, so nothing here may reach a real fund that the caller has selected.
TRIAL := VORSORGE_HOME=.demo VORSORGE_DATABASE_URL= VORSORGE_BROKER_URL=

.PHONY: help demo test faults lint messages bench pins
.NOTPARALLEL:

help:
	@echo "make demo      build a sample fund in .demo, print its report and serve it"
	@echo "make test      run the tests; on PostgreSQL and Redis if their variables are set"
	@echo "make faults    hit 100 year-ends with crashes, or the rounds in ROUNDS=17 or ROUNDS=0-9"
	@echo "make lint      check style, types, imports and migrations"
	@echo "make messages  add new texts to the translations, and compile them"
	@echo "make bench     time it beside its peers, or run another module of benchmarks/ in BENCH="
	@echo "make pins      rewrite constraints.txt with the newest versions allowed"
	@echo 'ARGS="..."     passes options to the demo, the tests or the benchmark'

demo: $(VENV)/.runtime
	$(TRIAL) $(BIN)/vorsorge demo $(ARGS)

test: $(VENV)/.dev
	$(BIN)/python -m pytest --numprocesses=auto --maxprocesses=8 --dist=worksteal $(ARGS)

faults: $(VENV)/.dev
	$(TRIAL) VORSORGE_TEST_FAULTS=$(ROUNDS) $(BIN)/python -m pytest tests/faults $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(TRIAL) $(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	home=$$(mktemp -d) && trap 'rm -rf "$$home"' EXIT && \
	$(TRIAL) VORSORGE_HOME="$$home" $(BIN)/python manage.py makemigrations --check --dry-run

messages: $(VENV)/.dev
	$(BIN)/python -m tests.catalogs $(ARGS)

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks.$(BENCH) $(ARGS)

# In a new environment, so that nothing installed by hand ends up in the pins.
pins: $(BIN)/pip
	new=$$(mktemp -d) && trap 'rm -rf "$$new"' EXIT && \
	$(BIN)/python -m venv "$$new" && \
	"$$new/bin/python" -m pip install --quiet --editable '.[dev,bench]' && \
	echo '# Written by `make pins`.' > "$$new/pins" && \
	"$$new/bin/python" -m pip list --format=freeze --exclude-editable \
		--exclude pip --exclude setuptools >> "$$new/pins" && \
	cp "$$new/pins" constraints.txt

$(VENV)/.runtime: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	$(COMPILE)
	@touch $@

$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[dev]'
	$(COMPILE)
	@touch $@ $(VENV)/.runtime

$(VENV)/.bench: $(VENV)/.runtime
	$(INSTALL) --editable '.[bench]'
	@touch $@

$(BIN)/pip:
	@for python in $(PYTHON); do \
		if "$$python" -c 'import ensurepip, sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; \
		then echo "$$python -m venv $(VENV)"; exec "$$python" -m venv --clear $(VENV); fi; \
	done; \
	echo "Vorsorge needs Python 3.11 or later with its venv module (on Debian: python3-venv)." >&2; \
	echo "Tried: $(PYTHON). Name another with PYTHON=/path/to/python." >&2; \
	exit 1
