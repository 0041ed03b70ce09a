.PHONY: bench-csv

bench-csv: needs-bench ## measure the reading of files (ONLY='dialects trafford loading speed reading gzip workbook scale refusal')
	@SERVER_OPTIONS="$(BENCH_SETTINGS) $$SERVER_OPTIONS" test/server $(PYTHON) test/bench/csv_files.py
