-- The index follows its table through inserts, deletes, VACUUM and rewrites.
\i test/pgtap/lib/index.sql
SELECT no_plan();
SET jit = off;

-- The number of rows that have all of the values, in an index that is sound.
CREATE FUNCTION pg_temp.having(first int, last int) RETURNS int LANGUAGE sql AS $$
    SELECT lshensemble_verify('cols_sig_idx'::text);
    SELECT pg_temp.agreed('SELECT id FROM cols WHERE sig @> minhash_query($1, 1)',
                          pg_temp.ints(first, last));
$$;

-- No other session's snapshot can keep a temporary table's dead rows.
CREATE TEMP TABLE cols (id int, sig minhash);
CREATE INDEX ON cols USING lshensemble (sig);
SELECT is(pg_temp.having(1, 5), 0, 'an empty index finds nothing');
INSERT INTO cols SELECT i, pg_temp.ints(1, 20 + i % 10) FROM generate_series(1, 2000) i;
SELECT is(pg_temp.having(1, 25), 1000, 'rows inserted into it are found');
INSERT INTO cols SELECT -i, pg_temp.ints(1, 20000 + i) FROM generate_series(1, 12) i;
SELECT is(pg_temp.having(1, 1000), 12, 'so are rows a thousand times larger');
SELECT is(pg_temp.having(1, 20), 2012, 'and both together');

-- Too few rows go for a merge, so the old ones are still there, marked dead.
DELETE FROM cols WHERE id < 0;
SELECT lshensemble_compact('cols_sig_idx') \gset
VACUUM cols;
CREATE TEMP TABLE slots AS SELECT ctid AS slot FROM cols WHERE id % 10 = 0;
DELETE FROM cols WHERE id % 10 = 0;
VACUUM cols;
SELECT is(sum(dead_rows), 200::numeric, 'VACUUM marks dead rows') FROM lshensemble_info('cols_sig_idx');
INSERT INTO cols SELECT -i, pg_temp.ints(101, 110) FROM generate_series(1, 200) i;
SELECT cmp_ok(count(*), '>', 100::bigint, 'unlike rows take their slots')
FROM cols JOIN slots ON slot = cols.ctid;
SELECT is(pg_temp.having(1, 20), 1800, 'the old rows leave no ghost');
SELECT is(pg_temp.having(101, 110), 200, 'and no new one is lost');

UPDATE cols SET id = id + 10000 WHERE id < 0;
SELECT is(pg_temp.having(101, 110), 200, 'rows are found after an update of another column');
BEGIN;
INSERT INTO cols SELECT i, pg_temp.ints(101, 200) FROM generate_series(1, 500) i;
ROLLBACK;
SELECT is(pg_temp.having(101, 110), 200, 'rows that were flushed and rolled back are not');

DELETE FROM cols;
VACUUM cols;
SELECT is_empty($$SELECT * FROM lshensemble_info('cols_sig_idx')$$, 'with every row goes every segment');

-- Every row is replaced, twenty times over.
TRUNCATE cols;
INSERT INTO cols SELECT i, pg_temp.ints(50 * i, 50 * i + i % 100) FROM generate_series(1, 1500) i;
REINDEX INDEX cols_sig_idx;
CREATE TEMP TABLE sizes (round int, bytes bigint);
SELECT format(command, round) FROM generate_series(1, 20) round, unnest(ARRAY[
    'UPDATE cols SET sig = pg_temp.ints(50 * id + %1$s, 50 * id + %1$s + id %% 100)',
    'VACUUM cols',
    $$INSERT INTO sizes VALUES (%s, pg_relation_size('cols_sig_idx'))$$]) WITH ORDINALITY step (command, i)
ORDER BY round, i \gexec
SELECT is(pg_temp.having(4970, 5069), 1, 'rows replaced 20 times are found');
REINDEX INDEX cols_sig_idx;
SELECT cmp_ok(last.bytes, '<=', 4 * fresh, format('the index is %s times its fresh size',
                                                  round(last.bytes::numeric / fresh, 2))),
       cmp_ok(last.bytes, '<=', half.bytes * 102 / 100, 'and has stopped growing')
FROM sizes last, sizes half, pg_relation_size('cols_sig_idx') fresh
WHERE last.round = 20 AND half.round = 10 \g (fieldsep='\n')

-- Inserts without end, and no VACUUM
DROP TABLE cols;
CREATE TABLE cols (id int, sig minhash) WITH (autovacuum_enabled = off);
CREATE INDEX ON cols USING lshensemble (sig) WITH (pending_limit = 16);
CREATE FUNCTION pg_temp.grow(rounds int) RETURNS TABLE (pending numeric, segments bigint)
LANGUAGE plpgsql AS $$
BEGIN
    FOR round IN 1..rounds LOOP
        INSERT INTO cols SELECT i, pg_temp.ints(i, i + 49) FROM generate_series(1, 37) i;
        RETURN QUERY SELECT sum(bytes) FILTER (WHERE segment IS NULL), count(DISTINCT segment)
                     FROM lshensemble_info('cols_sig_idx');
    END LOOP;
END $$;
CREATE TEMP TABLE growth AS SELECT * FROM pg_temp.grow(200);
SELECT is(max(pending), 16384::numeric, 'the pending list stays within its limit') FROM growth;
SELECT cmp_ok(max(segments), '<=', 12::bigint, 'and the segments stay few') FROM growth;
SELECT is(pg_temp.having(37, 86), 200, 'with every row in them');

-- Commands that give the index a new file, on each kind of table
CREATE FUNCTION pg_temp.refill() RETURNS int LANGUAGE sql AS $$
    INSERT INTO cols SELECT -i, pg_temp.ints(i, i + 49) FROM generate_series(1, 60) i;
    SELECT pg_temp.having(50, 59);
$$;
SELECT unnest(CASE WHEN command = 'CREATE' THEN ARRAY[
           'DROP TABLE cols', format('CREATE %s TABLE cols (id int, sig minhash)', kind),
           'CREATE INDEX by_id ON cols (id)',
           'CREATE INDEX ON cols USING lshensemble (sig) WITH (pending_limit = 8)']
       ELSE ARRAY[command] END
       || format('SELECT is(pg_temp.refill(), %s, %L)', rows, format('%s: %s', kind, command)))
FROM unnest('{"",UNLOGGED,TEMP}'::text[]) kind, (VALUES
    (1, 'CREATE', 41), (2, 'CLUSTER cols USING by_id', 82), (3, 'VACUUM FULL cols', 123),
    (4, 'REINDEX INDEX CONCURRENTLY cols_sig_idx', 164), (5, 'TRUNCATE cols', 41),
    (6, 'BEGIN; TRUNCATE cols; ROLLBACK', 82)) step (i, command, rows)
ORDER BY kind, i \gexec

CREATE TEMP TABLE emptied (sig minhash) ON COMMIT DELETE ROWS;
CREATE INDEX ON emptied USING lshensemble (sig);
INSERT INTO emptied SELECT pg_temp.ints(1, 1000) FROM generate_series(1, 50);
SELECT is_empty($$SELECT * FROM lshensemble_info('emptied_sig_idx')$$, 'ON COMMIT DELETE ROWS');

SELECT * FROM finish();
