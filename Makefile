# Short names for the tasks of make.py, which needs no `make`; `python make.py --help` lists them.
# Choose a Python with `make SYSTEM_PYTHON=python3.12`, and pass options with `make ARGS=--quick`.
SYSTEM_PYTHON ?= python3
SITE = site
TASKS = install test quick-test lint lab students seeds benchmarks pin

.PHONY: all site $(TASKS)

all:
	$(SYSTEM_PYTHON) make.py run $(ARGS)

site:
	$(SYSTEM_PYTHON) make.py site $(SITE)

$(TASKS):
	$(SYSTEM_PYTHON) make.py $@ $(ARGS)
