PYTHON ?= python3
TASKS := book lab pdf reproduce bench notebooks
# For pytest, as in: make quick ARGS="-k ring"
ARGS :=

.PHONY: $(TASKS) test quick

$(TASKS):
	@$(PYTHON) run.py $@

test quick:
	@$(PYTHON) run.py $@ $(ARGS)
