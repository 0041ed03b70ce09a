.PHONY: bench-nodes
bench-nodes: needs-test ## measure five nodes against one table (ROWS= sets the size)
	@VERBOSE=1 test/server test/harness/run test/nodes/bench.pl
