.PHONY: bench-csv

bench-csv: needs-bench ## measure the reading of files (ONLY='dialects encodings trafford loading cells unchanged duckdb speed reading gzip workbook scale sparse refusal')
	@SERVER_OPTIONS="$(BENCH_SETTINGS) $$SERVER_OPTIONS" test/server $(PYTHON) test/bench/csv_files.py
