# Scans that answer from the index, beside VACUUM and serializable writers.
#
# Row n holds the numbers from n to n + 99, so the query finds rows 1 to 51.
# Row -1 would match too, but is dead.

setup
{
	CREATE FUNCTION run(n int) RETURNS minhash LANGUAGE sql IMMUTABLE
		AS 'SELECT minhash_of(ARRAY(SELECT generate_series(n, n + 99)))';
	CREATE TABLE t WITH (autovacuum_enabled = off) AS SELECT id, run(id) AS sig FROM generate_series(1, 60) id;
	CREATE INDEX t_sig ON t USING lshensemble (sig) INCLUDE (id);
	CREATE PROCEDURE leave_dead_row(id int) LANGUAGE plpgsql AS $$ BEGIN
		INSERT INTO t VALUES (id, run(1));
		RAISE 'undo';
	EXCEPTION WHEN raise_exception THEN
	END $$;
	CREATE VIEW found AS SELECT id FROM t WHERE sig @> minhash_query(run(1), 0.5);
	CREATE TABLE other (id int);
}

setup { VACUUM t; }

teardown
{
	SELECT lshensemble_verify('t_sig');
	DROP FUNCTION run CASCADE;
	DROP PROCEDURE leave_dead_row;
	DROP TABLE t, other;
}

session reader
setup			{ SET enable_seqscan = off; SET enable_bitmapscan = off; SET lshensemble.settle = count; }
step at_view	{ SET lshensemble.pause_at = 'search'; }
step at_rows	{ SET lshensemble.pause_at = 'search-found'; }
step search		{ SELECT count(*), min(id), max(id) FROM found; }
step best		{ SELECT count(*), min(id), max(id) FROM (SELECT id FROM t ORDER BY sig <->> run(1) LIMIT 5) best; }
step open		{ BEGIN; DECLARE rows CURSOR FOR SELECT id FROM found WHERE id + 0 < 3; MOVE 1 IN rows; }
step rest		{ FETCH ALL rows; COMMIT; }
step begin		{ BEGIN ISOLATION LEVEL SERIALIZABLE; }
step write		{ INSERT INTO other VALUES (1); COMMIT; }
step end		{ ROLLBACK; }

session gate
step stop		{ SELECT count(pg_advisory_lock(hashtext(step))) FROM unnest(ARRAY['search', 'search-found']) step; }
step go			{ SELECT pg_advisory_unlock_all(); }

session writer
step dead		{ CALL leave_dead_row(-1); }
step compact	{ SELECT lshensemble_compact('t_sig'); }
step vacuum		{ VACUUM (INDEX_CLEANUP on, TRUNCATE off) t; }
step visible	{ SELECT relallvisible = relpages AS all_visible FROM pg_class WHERE relname = 't'; }
step delete		{ BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT FROM other; DELETE FROM t WHERE id = 7; COMMIT; }

# VACUUM clears a row that the scan has found, and calls its page all-visible.
# The row is pending; or in a segment that stays; or in one that is merged away
# before the scan reads it, and so never gets the row's dead bit.
permutation dead at_rows stop search vacuum visible go
permutation dead compact at_rows stop search vacuum visible go
permutation dead compact at_view stop search compact vacuum visible go
permutation dead compact at_rows stop best vacuum visible go

# The same while a cursor holds the row, having read one from another page.  It
# does not hold VACUUM up.
permutation dead compact open vacuum visible rest

# A row that was read from the index alone is read all the same.
permutation visible begin search delete write end
