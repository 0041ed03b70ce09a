# docs/joins.md has the results.

.PHONY: bench-catalog

bench-catalog: needs-bench ## measure how well and how fast joins are found (TABLES=1000 VERBOSE= CLOCK=)
	@SERVER_OPTIONS="$(BENCH_SETTINGS) $$SERVER_OPTIONS" test/server $(PYTHON) test/bench/bench_catalog.py
