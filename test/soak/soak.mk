.PHONY: soak
soak: needs-test ## write, vacuum, search and crash for some minutes (SEED=1 KILLS=200)
	@test/server test/harness/run test/soak/soak.pl
