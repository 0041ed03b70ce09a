-- Each kind of scan is counted in pg_stat_user_indexes.
\i test/pgtap/lib/index.sql

CREATE TABLE counted AS SELECT pg_temp.ints(1, i) AS sig FROM generate_series(1, 10) i;
CREATE INDEX ON counted USING lshensemble (sig);
SELECT pg_temp.by_scan(kind, 'SELECT 1 FROM counted ' || search, pg_temp.ints(1, 7))
FROM (VALUES ('Index Scan', 'WHERE sig @> minhash_query($1, 1)'),
             ('Bitmap Index Scan', 'WHERE sig @> minhash_query($1, 1)'),
             ('Index Scan', 'ORDER BY sig <->> $1')) v (kind, search) \g /dev/null

-- A session hands its counts over when it ends, and they arrive a little later.
\connect
CREATE FUNCTION counts() RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    FOR try IN 1..3000 LOOP
        EXIT WHEN pg_stat_get_numscans('counted_sig_idx'::regclass) >= 3;
        PERFORM pg_sleep(0.02), pg_stat_clear_snapshot();
    END LOOP;
    RETURN (SELECT ROW(idx_scan, idx_tup_read) FROM pg_stat_user_indexes WHERE relname = 'counted');
END $$;

SELECT plan(1);
SELECT is(counts(), '(3,18)', 'three scans, which read 4, 4 and 10 rows');
SELECT * FROM finish();
