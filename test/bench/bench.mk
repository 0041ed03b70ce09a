# docs/benchmarks.md explains these targets and their variables.

# Warm buffers, no background work inside a measurement, and the same memory
# for every contender.
BENCH_SETTINGS = -c shared_buffers=2GB -c work_mem=64MB -c maintenance_work_mem=1GB \
	-c max_wal_size=8GB -c checkpoint_timeout=1h -c autovacuum=off

# Tens of gigabytes pass through: the tables are unlogged, and the kernel's
# cache gets the memory.
BENCH_SCALE_SETTINGS = -c shared_buffers=2GB -c work_mem=64MB -c maintenance_work_mem=256MB \
	-c autovacuum=off

.PHONY: bench bench-paper bench-scale

bench: needs-bench ## measure speed, size and accuracy beside the peers (ONLY= CORPUS= SKIP= DATASKETCH=)
	@SERVER_OPTIONS="$(BENCH_SETTINGS) $$SERVER_OPTIONS" test/server $(PYTHON) test/bench/bench.py

bench-paper: needs-bench ## repeat the LSH Ensemble paper's experiments (ONLY= CORPUS= DATASKETCH=)
	@SERVER_OPTIONS="$(BENCH_SETTINGS) $$SERVER_OPTIONS" test/server $(PYTHON) test/bench/paper.py

bench-scale: needs-bench ## index and search generated columns (SIZES='100000 1000000 10000000' SKIP=)
	@SERVER_OPTIONS="$(BENCH_SCALE_SETTINGS) $$SERVER_OPTIONS" test/server $(PYTHON) test/bench/scale.py
