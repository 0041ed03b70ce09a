.PHONY: bench-nodes
bench-nodes: needs-test ## build and search generated columns on five nodes (ROWS=200000)
	@VERBOSE=1 test/server test/harness/run test/nodes/bench.pl
