# A search that has its view of the index, while rows move and pages are reused.
#
# Row n holds the numbers from n to n + 99, so the query finds rows 1 to 51.

setup
{
	CREATE FUNCTION run(n int) RETURNS minhash LANGUAGE sql IMMUTABLE
		AS 'SELECT minhash_of(ARRAY(SELECT generate_series(n, n + 99)))';
	CREATE TABLE t WITH (autovacuum_enabled = off) AS SELECT id, run(id) AS sig FROM generate_series(1, 20) id;
	CREATE INDEX t_sig ON t USING lshensemble (sig) WITH (pending_limit = 8);
	INSERT INTO t SELECT id, run(id) FROM generate_series(21, 60) id;
	DO $$ BEGIN
		INSERT INTO t SELECT -1, run(1) FROM generate_series(1, 5);
		RAISE 'leave five dead rows that match';
	EXCEPTION WHEN raise_exception THEN
	END $$;
	CREATE VIEW found AS SELECT id FROM t WHERE sig @> minhash_query(run(1), 0.5);
}

teardown
{
	SELECT lshensemble_verify('t_sig');
	DROP FUNCTION run CASCADE;
	DROP TABLE t;
}

session reader
setup			{ SET enable_seqscan = off; SET enable_bitmapscan = off; SET lshensemble.pause_at = 'search'; }
step search		{ SELECT count(*), min(id), max(id) FROM found; }
step open		{ BEGIN; DECLARE plain CURSOR FOR SELECT id FROM found; MOVE 50 IN plain; }
step rest		{ FETCH ALL plain; COMMIT; }
step open_best	{ BEGIN; DECLARE best CURSOR FOR SELECT id FROM t ORDER BY sig <->> run(1); MOVE 49 IN best; }
step rest_best	{ FETCH 4 best; MOVE 6 IN best; FETCH ALL best; COMMIT; }

session gate
step stop		{ SELECT pg_advisory_lock(hashtext('search')); }
step go			{ SELECT pg_advisory_unlock(hashtext('search')); }

session writer
step queue		{ SELECT pg_advisory_lock(hashtext('search')); }
step release	{ SELECT pg_advisory_unlock(hashtext('search')); }
step delete		{ DELETE FROM t WHERE id <= 30; }
step vacuum		{ VACUUM (INDEX_CLEANUP on, TRUNCATE off) t; }
step compact	{ SELECT lshensemble_compact('t_sig'); }
step refill		{ INSERT INTO t SELECT id, run(id) FROM generate_series(1001, 1200) id; }

# Its pins keep the pages, so it ends without starting again, behind the writer.
permutation stop search compact refill compact queue go release

# Rows that its snapshot sees outlive VACUUM.
permutation stop search delete vacuum refill go search

# A cursor holds TIDs whose slots VACUUM gives to other rows.
permutation open vacuum refill rest

# An ordered scan searches again, in an index that has changed.
permutation open_best vacuum refill compact rest_best
