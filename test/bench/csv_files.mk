.PHONY: bench-csv

bench-csv: needs-bench ## measure CSV reading against COPY and on real files (ONLY='dialects trafford speed scale')
	@SERVER_OPTIONS="$(BENCH_SETTINGS) $$SERVER_OPTIONS" test/server $(PYTHON) test/bench/csv_files.py
