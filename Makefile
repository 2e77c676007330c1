# make run        install what is needed and start rtm; for example: make run PORT=8080 ARGS=--no-demo
# make test       run the tests; for example: make test ARGS=tests/solver
# make coverage   report which lines of solver/ its tests reach, the kernels' included
# make lint       check style, types and the direction of imports

# Every path is relative and every tool runs as a module, so the checkout's path may hold spaces.
# The pinned OR-Tools has no build for Python 3.15.
PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$python -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15))' 2>/dev/null && echo $$python && break; done)
VENV_PYTHON = .venv/bin/python
PIP_INSTALL = $(VENV_PYTHON) -m pip install --quiet --disable-pip-version-check --constraint constraints.txt $(PIP_OPTIONS)
# Open CASCADE has no build for some machines, and all else works without it.
INSTALL_CAD = $(PIP_INSTALL) --editable '.[cad]' || echo "rtm[cad] could not be installed. rtm runs, but reads no STEP models."
# Shells and hosting platforms set HOST and PORT for their own ends, so only make's command line counts.
HOST = 127.0.0.1
PORT = 8000
ARGS =
PIP_OPTIONS =
KERNEL_TESTS = $(addprefix tests/solver/search/,test_each_limit.py test_close_cases.py test_thresholds.py \
	balancing/test_search.py::test_pauses_and_restarts_with_more_memory_lose_nothing)

.PHONY: run test coverage lint install warm-up constraints

run: .venv/installed
	@exec $(VENV_PYTHON) -m rtmweb up --host $(HOST) --port $(PORT) $(ARGS)

# The tests start many Python processes, each of which would compile rtm anew if bytecode were not kept.
test: warm-up
	PYTHONDONTWRITEBYTECODE= $(VENV_PYTHON) -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder $(ARGS)

# Coverage cannot see into machine code, so the tests that aim at the kernels run again with them as plain Python.
coverage: warm-up
	$(VENV_PYTHON) -m coverage run -m pytest tests/solver $(ARGS)
	$(VENV_PYTHON) -m coverage run --append -m pytest -p tests.solver.plain_kernels $(KERNEL_TESTS)
	$(VENV_PYTHON) -m coverage report

lint: install
	$(VENV_PYTHON) -m ruff check
	$(VENV_PYTHON) -m ruff format --check
	$(VENV_PYTHON) .venv/bin/lint-imports
	$(VENV_PYTHON) -m mypy

install: .venv/installed-dev

warm-up: install
	$(VENV_PYTHON) -c 'import solver; solver.warm_up()'

# Pins the newest versions that pyproject.toml allows. Run it with Python 3.11, the oldest that they must suit.
constraints:
	"$(PYTHON)" -m venv --clear build/newest
	build/newest/bin/python -m pip install --quiet --editable '.[dev,cad]'
	build/newest/bin/python -m pip freeze --exclude-editable > constraints.txt

.venv/created:
	@test -n "$(PYTHON)" || { echo "rtm needs Python 3.11 to 3.14. Install it, or name it: make PYTHON=/path/to/python"; exit 2; }
	"$(PYTHON)" -m venv .venv
	@touch $@

.venv/installed: .venv/created pyproject.toml constraints.txt
	@echo "Installing rtm into .venv. The first time, this takes a minute or two."
	$(PIP_INSTALL) --editable .
	@$(INSTALL_CAD)
	@touch $@

.venv/installed-dev: .venv/created pyproject.toml constraints.txt
	@echo "Installing rtm and its development tools into .venv. The first time, this takes a minute or two."
	$(PIP_INSTALL) --editable '.[dev,cad]' || $(PIP_INSTALL) --editable '.[dev]'
	@touch .venv/installed $@
