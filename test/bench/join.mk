.PHONY: bench-join

bench-join: needs-bench ## measure the join's accuracy, and its speed beside pg_trgm and DuckDB (ONLY= ROWS=10000000)
	@SERVER_OPTIONS="-c shared_buffers=512MB -c work_mem=64MB $$SERVER_OPTIONS" test/server $(PYTHON) test/bench/bench_join.py
