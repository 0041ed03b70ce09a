# An index has no entry for a version of a row that its build found replaced.
# The planner keeps older snapshots from it, and the functions have to as well.

setup
{
	CREATE TABLE t (sig minhash) WITH (autovacuum_enabled = off);
	INSERT INTO t VALUES (minhash_of(ARRAY[1]));
}

teardown { DROP TABLE t; }

session reader
step snapshot	{ BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS taken; }
step matches	{ SELECT count(*) FROM lshensemble_matches('t_sig', minhash_query(minhash_of(ARRAY[1, 2]), 0.5)); }
step verify		{ SELECT lshensemble_verify('t_sig'); }
step end		{ ROLLBACK; }

session writer
step replace	{ UPDATE t SET sig = minhash_of(ARRAY[2]); }
step build		{ CREATE INDEX t_sig ON t USING lshensemble (sig); }

permutation snapshot replace build matches end matches
permutation snapshot replace build verify end verify
