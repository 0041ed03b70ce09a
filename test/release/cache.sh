# shellcheck shell=bash
# Sourced by the scripts that keep other builds of PostgreSQL in POSTGRES_CACHE.

# Not below HOME: when root runs the tests, the server's user has to read it.
cache=$(realpath -m "${POSTGRES_CACHE:-/var/tmp/lshensemble-postgres-$EUID}")

# Its programs will be run, so it has to be the caller's own.
make_cache() {
	mkdir -p "$cache" || return
	if [[ ! -O $cache ]]; then
		echo "$cache belongs to another user. Set POSTGRES_CACHE." >&2
		return 1
	fi
}
