# Inserts, searches and VACUUM while a flush, a merge or a bulk delete is stopped.
#
# "check" counts the rows that match, through the index and without it.

setup
{
	CREATE TABLE t (id int, sig minhash) WITH (autovacuum_enabled = off);
	CREATE FUNCTION put(count int, first int, length int DEFAULT 100) RETURNS void LANGUAGE sql AS $$
		INSERT INTO t SELECT id, minhash_of(ARRAY(SELECT generate_series(first, first + length - 1)), 4096)
		FROM generate_series(1, count) id $$;
	CREATE PROCEDURE put_dead(count int) LANGUAGE plpgsql AS $$ BEGIN
		PERFORM put(count, 1);
		RAISE 'undo';
	EXCEPTION WHEN raise_exception THEN
	END $$;
	SELECT put(100, 1);
	CREATE INDEX t_sig ON t USING lshensemble (sig) WITH (pending_limit = 32);
	CALL put_dead(10);
}

teardown
{
	SELECT lshensemble_verify('t_sig');
	DROP ROUTINE put, put_dead;
	DROP TABLE t;
}

session first
setup				{ SET application_name = 'index_write first'; }
step at_append		{ SET lshensemble.pause_at = 'append-page'; }
step at_flush		{ SET lshensemble.pause_at = 'flush-page'; }
step at_merge		{ SET lshensemble.pause_at = 'merge-page'; }
step at_delete		{ SET lshensemble.pause_at = 'delete-page'; }
step at_reclaim		{ SET lshensemble.pause_at = 'reclaim'; }
step put_long		{ SELECT put(1, 1, 3000); }
step fill			{ SELECT put(60, 1); }
step compact		{ SELECT lshensemble_compact('t_sig'); }
step first_vacuum	{ VACUUM (INDEX_CLEANUP on, TRUNCATE off) t; }
step savepoint		{ BEGIN; SAVEPOINT s; }
step undo			{ ROLLBACK TO s; }
step commit			{ SELECT put(1, 1); COMMIT; }

session second
setup				{ SET enable_seqscan = off; }
step put_one		{ SELECT put(1, 1); }
step put_many		{ SELECT put(100, 1); }
step put_unlike		{ SELECT put(100, 5001); }
step vacuum			{ VACUUM (INDEX_CLEANUP on, TRUNCATE off) t; }
step pending		{ SELECT coalesce(sum(rows), 0) AS rows FROM lshensemble_info('t_sig') WHERE segment IS NULL; }
step queue			{ SELECT pg_advisory_lock(hashtext('delete-page')); }
step release		{ SELECT pg_advisory_unlock(hashtext('delete-page')); }

session gate
setup
{
	SET enable_seqscan = off;
	SELECT count(pg_advisory_lock(hashtext(step)))
	FROM unnest(ARRAY['append-page', 'flush-page', 'merge-page', 'delete-page', 'reclaim']) step;
}
step check
{
	SELECT (SELECT count(*) FROM t WHERE sig @> minhash_query(q, 1)) AS index,
		   (SELECT count(*) FROM t WHERE minhash_containment(q, sig) = 1) AS table
	FROM minhash_of(ARRAY[1, 2, 3]) q;
}
step go				{ SELECT pg_advisory_unlock_all(); }
step cancel			{ SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE application_name = 'index_write first'; }
teardown			{ SELECT pg_advisory_unlock_all(); }

# A search passes over half a row.  An insert waits for the other half.
permutation at_append put_long check put_one(put_long) go check

# Half a row stays in the list, and the lock goes with the subtransaction.
permutation at_append savepoint put_long(cancel) cancel undo put_one check commit vacuum check

# Neither inserts nor searches wait for a flush.
permutation at_flush fill put_many check go check

# VACUUM does, and finds the dead rows where the flush has put them.
permutation at_flush fill vacuum(fill) go put_unlike check

# It also takes over a flush that was cancelled in an open transaction.
permutation at_flush savepoint fill(cancel) cancel undo vacuum pending put_unlike commit check

# The same for a merge, which has read the dead bits already.
permutation at_merge compact put_many check go check
permutation at_merge compact vacuum(compact) go put_unlike check

# A bulk delete flushes the list that fills behind it, before its next page.
permutation at_delete first_vacuum put_many pending queue go pending check release put_unlike check

# Inserts go on between the freeing of pages and their offer.
permutation at_reclaim compact put_many go put_unlike check
