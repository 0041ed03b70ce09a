.PHONY: bench-cli

bench-cli: needs-bench ## measure what the command adds to its SQL, and compare its maps (ONLY= FILES=300)
	@test/server $(PYTHON) test/bench/bench_cli.py
