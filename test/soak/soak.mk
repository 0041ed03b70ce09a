# The long tests that kill the server again and again.

.PHONY: soak soak-catalog

soak: needs-test ## write, vacuum, search and crash for some minutes (SEED=1 KILLS=200 ROWS=3000)
	@test/server test/harness/run test/soak/kill_index.pl

soak-catalog: needs-test ## crash while sketching and while upgrading a catalog (SEED=1 KILLS=100)
	@test/server test/harness/run test/soak/kill_catalog.pl
