.PHONY: bench-search fit-search

bench-search: needs-bench ## measure how well and how fast tables to join and to stack are found (ONLY= FILES=10000 VERBOSE=)
	@CLOCK=$(or $(CLOCK),cpu) SERVER_OPTIONS="$(BENCH_SETTINGS) $$SERVER_OPTIONS" \
		test/server $(PYTHON) test/bench/bench_search.py

fit-search: needs-bench ## fit the weights of the signs that two columns mean the same
	@SERVER_OPTIONS="$(BENCH_SETTINGS) $$SERVER_OPTIONS" test/server $(PYTHON) test/bench/fit_search.py
