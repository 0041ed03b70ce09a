# Packages, and the checks that precede a release.

.PHONY: deb dist test-packages test-versions test-asserts test-fresh cross-arm64 sanitize

VERSIONS = 14 15 16 17 18

# PGXN wants three numbers.
RELEASE = $(EXTENSION)-$(EXTVERSION).0

deb: needs-deb ## build a Debian package in build/
	@test/release/deb $(EXTVERSION).0

dist: needs-dist ## build a PGXN archive of the last commit in build/
	@mkdir -p build
	git archive --prefix=$(RELEASE)/ --output=build/$(RELEASE).zip HEAD

test-packages: needs-test deb dist ## install the package, the archive and a clone, and run the manual and the command on each
	@test/release/packages build/$(RELEASE).zip

test-versions: needs-test ## build with -Werror and test on PostgreSQL 14 to 18 (VERSIONS= picks some)
	@ONLY='$(ONLY)' test/release/versions $(VERSIONS)

test-asserts: needs-asserts ## run the tests on a PostgreSQL built with assertions
	@PG_CONFIG=$$(test/release/assert-server) && COPT=-Werror test/server test/harness/run $(ONLY)

test-fresh: needs-fresh ## as root: make a Debian root, where a user with sudo runs the demo, the tests and the package
	@test/release/fresh

cross-arm64: needs-arm64 ## compile and link for arm64, against Debian's packages for it
	@test/release/arm64 $(filter-out libc6-dev,$(filter lib%-dev zlib%-dev,$(PACKAGES_server)))

sanitize: needs-test ## run the tests under AddressSanitizer and UndefinedBehaviorSanitizer
	@COPT='-fsanitize=address,undefined -fno-sanitize-recover=all -U_FORTIFY_SOURCE -include ../../test/release/guard_palloc.h' \
		test/server test/release/sanitize $(ONLY)
