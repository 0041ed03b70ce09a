# SERIALIZABLE and FOR UPDATE behave through the index as in a sequential scan.

setup
{
	CREATE TABLE t (id int, sig minhash);
	CREATE INDEX ON t USING lshensemble (sig);
	INSERT INTO t VALUES (1, minhash_of(ARRAY[1, 2, 3])), (2, minhash_of(ARRAY[1, 2, 4]));
	CREATE TABLE flag (raised bool);
	CREATE VIEW found AS SELECT id FROM t WHERE sig @> minhash_query(minhash_of(ARRAY[1, 2]), 1);
}

teardown { DROP TABLE t, flag CASCADE; }

session reader
setup				{ SET enable_seqscan = off; SET enable_indexscan = off; SET enable_bitmapscan = off; }
step sequential		{ SET enable_seqscan = on; }
step index			{ SET enable_indexscan = on; }
step bitmap			{ SET enable_bitmapscan = on; }
step serializable	{ BEGIN ISOLATION LEVEL SERIALIZABLE; }
step repeatable		{ BEGIN ISOLATION LEVEL REPEATABLE READ; }
step search			{ SELECT count(*) FROM found; }
step matches		{ SELECT count(*) FROM lshensemble_matches('t_sig_idx', minhash_query(minhash_of(ARRAY[1, 2]), 1)); }
step raise			{ INSERT INTO flag VALUES (true); }
step end			{ COMMIT; }
step lock			{ SELECT id FROM found ORDER BY id FOR UPDATE; }
step stop			{ SELECT pg_advisory_lock(hashtext('append-page')); }
step go				{ SELECT pg_advisory_unlock(hashtext('append-page')); }

session writer
setup				{ SET lshensemble.pause_at = 'append-page'; }
step look			{ BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT count(*) FROM flag; }
step insert			{ INSERT INTO t SELECT 3, minhash_agg(n, 4096) FROM generate_series(1, 3000) n; }
step change			{ BEGIN; UPDATE t SET sig = minhash_of(ARRAY[1, id, 9]); }
step commit			{ COMMIT; }

# Write skew: each misses what the other writes, so one must fail.
permutation sequential serializable search look insert raise end commit
permutation index serializable search look insert raise end commit
permutation bitmap serializable look insert search raise end commit
permutation serializable matches look insert raise end commit

# The search comes after the server's own check for conflicts, and before the
# row is in the index.
permutation index stop look insert serializable search go raise end commit

# Row 1 no longer matches once its lock is had, and row 2 still does.
permutation sequential change lock commit
permutation index change lock commit
permutation bitmap change lock commit
permutation index repeatable change lock commit end
