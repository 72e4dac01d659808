PYTHON ?= python3
PYTEST = .venv/bin/python -m pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile

.PHONY: run test test-slow fuzz test-install wheel lint screenshots bench drills

# `make run DEMO=no` starts your own center, in a data folder apart from the demo's.
run: .venv/requirements.installed
ifeq ($(DEMO),no)
	@ALARMROOM_DATA_DIR="$${ALARMROOM_DATA_DIR:-var-center}" exec .venv/bin/python manage.py up $(ARGS)
else
	@exec .venv/bin/python manage.py up --demo $(ARGS)
endif

test: .venv/requirements-dev.installed
	$(PYTEST) -m "not slow" $(ARGS)

test-slow: .venv/requirements-dev.installed
	$(PYTEST) -m slow $(ARGS)

test-install: .venv/requirements-dev.installed
	.venv/bin/python -m pytest tests/deploy/installing.py $(ARGS)

wheel: | .venv/bin/pip
	.venv/bin/python -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir dist .

fuzz: .venv/requirements-dev.installed
	FUZZ_EFFORT=$${FUZZ_EFFORT:-20} FUZZ_SEED=$${FUZZ_SEED:-$$(date +%s)} \
		.venv/bin/python -m pytest --capture=no tests/fuzz tests/rules/test_notation.py $(ARGS)

lint: .venv/requirements-dev.installed
	.venv/bin/ruff check
	.venv/bin/ruff format --check
	.venv/bin/mypy
	.venv/bin/lint-imports
	.venv/bin/python manage.py check
	.venv/bin/python manage.py makemigrations --check --dry-run

screenshots: .venv/requirements-dev.installed
	.venv/bin/python -m screenshots

bench: .venv/requirements-dev.installed
	.venv/bin/python -m benchmarks $(ARGS)

drills: .venv/requirements-dev.installed
	.venv/bin/python -m drills $(ARGS)

.venv/%.installed: %.txt requirements.txt | .venv/bin/pip
	.venv/bin/python -m pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@

.venv/bin/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Alarmroom needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
