# docs/benchmarks.md explains these targets, and has the results.

.PHONY: bench-catalog bench-keys fit-keys

bench-catalog: needs-bench ## measure how well and how fast joins are found (ONLY= TABLES=1000 FILES=10000 VERBOSE= CLOCK=)
	@CLOCK=$(or $(CLOCK),cpu) SERVER_OPTIONS="$(BENCH_SETTINGS) $$SERVER_OPTIONS" \
		test/server $(PYTHON) test/bench/bench_catalog.py

bench-keys: needs-bench ## measure how well foreign keys are found in real databases (ONLY= VERBOSE= ROWS= CLOCK=)
	@CLOCK=$(or $(CLOCK),cpu) SERVER_OPTIONS="$(BENCH_SETTINGS) $$SERVER_OPTIONS" \
		test/server $(PYTHON) test/bench/bench_keys.py

fit-keys: needs-bench ## fit the weights of foreign keys' features, leaving each database out in turn (VERBOSE=)
	@SERVER_OPTIONS="$(BENCH_SETTINGS) $$SERVER_OPTIONS" test/server $(PYTHON) test/bench/fit_keys.py
