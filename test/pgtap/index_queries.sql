-- Searches of every shape give what a sequential scan gives.
\i test/pgtap/lib/index.sql
SELECT no_plan();
SET jit = off;

-- Row i has 100 values from i on.  Some rows are in segments, some are pending.
CREATE TEMP TABLE cols (id int, sig minhash);
INSERT INTO cols SELECT i, pg_temp.ints(i, i + 99) FROM generate_series(1, 600) i;
INSERT INTO cols VALUES (-1, NULL), (-2, minhash_of('{}'));
CREATE INDEX ON cols USING lshensemble (sig);
INSERT INTO cols SELECT i, pg_temp.ints(i, i + 99) FROM generate_series(601, 1000) i;
INSERT INTO cols VALUES (-3, NULL), (-4, minhash_of('{}'));

SELECT is(pg_temp.agreed('SELECT id FROM cols WHERE ' || condition, q, t), rows, what)
FROM pg_temp.ints(1, 100) first, pg_temp.ints(1000, 1099) last, minhash_of('{}') none, LATERAL (VALUES
    ('sig @> minhash_query($1, $2)', first, 1, 1, 'a column is found in itself at threshold 1'),
    ('sig @> minhash_query($1, $2)', first, 0.55, 46, '55 of 100 are found at 0.55'),
    ('sig @> minhash_query($1, $2)', last, 0.55, 46, 'also among pending rows'),
    ('sig <@ minhash_query($1, $2)', first, 0.55, 46, 'and by <@'),
    ('sig @> minhash_query($1, $2)', first, 0, 1002, 'threshold 0 finds all but NULLs'),
    ('sig % minhash_query($1, $2)', none, 0, 1002, 'also for an empty query'),
    ('sig @> minhash_query($1, $2)', none, 0.01, 0, 'an empty query is in nothing'),
    ('sig <@ minhash_query($1, $2)', none, 0.01, 0, 'and has nothing in it'),
    ('sig @> minhash_query((SELECT $1), $2)', NULL, 0, 0, 'a NULL query finds nothing'),
    ('sig @> minhash_query($1, (SELECT $2))', first, NULL, 0, 'nor does a NULL threshold'),
    ('sig @> minhash_query($1, $2) AND sig <@ minhash_query(pg_temp.ints(41, 140), 0.9)',
     first, 0.55, 16, 'two conditions'),
    ('sig @> minhash_query($1, $2) AND sig % (SELECT NULL::minhash_query)',
     first, 0.55, 0, 'two conditions, one of them NULL'),
    ('sig @> minhash_query($1, $2) AND sig % minhash_query(pg_temp.ints(1, 100), 1)',
     first, 0, 1, 'two conditions, one of them always true')
) cases (condition, q, t, rows, what);

SELECT is(cardinality(pg_temp.by_scan('Bitmap Index Scan', 'SELECT id FROM cols WHERE ' || condition,
                                      pg_temp.ints(1, 100), 0.55)), 47, what)
FROM (VALUES ('sig @> minhash_query($1, $2) OR sig % minhash_query(pg_temp.ints(900, 999), 1)', 'OR'),
             ('sig @> ANY (ARRAY[minhash_query($1, $2), minhash_query($1, 1), NULL,
                                 minhash_query(pg_temp.ints(900, 999), 1)])', 'ANY')) v (condition, what);

SELECT is(pg_temp.agreed('SELECT (a.id, b.id) FROM (SELECT * FROM generate_series(100, 900, 100) id) a
                          JOIN cols b ON b.sig @> minhash_query(pg_temp.ints(a.id, a.id + 99), 0.98)
                          WHERE b.id % 100 = 2'),
          9, 'a join, which rescans');

-- Ordered scans.  Ties may come in any order, so the distances are compared.
CREATE FUNCTION pg_temp.best(k int, q minhash, filter text DEFAULT 'true') RETURNS text
LANGUAGE sql AS $$
    SELECT CASE WHEN pg_temp.by_scan('Index Scan', format(query, 'sig <->> (SELECT $1)', filter, k), q)
                     = pg_temp.by_scan('Seq Scan', format(query, 'sig <->> (SELECT $1)', filter, k), q)
                THEN format('%s rows, %s distinct', count(*), count(DISTINCT id))
                ELSE 'other distances' END
    FROM (VALUES ('SELECT %s FROM cols WHERE %s ORDER BY sig <->> (SELECT $1) LIMIT %s')) v (query),
         unnest(pg_temp.by_scan('Index Scan', format(query, 'id', filter, k), q)) id
    GROUP BY query
$$;

CREATE TEMP VIEW orderings AS
SELECT is(pg_temp.best(k, q, filter), format('%1$s rows, %1$s distinct', rows), what)
FROM pg_temp.ints(551, 650) middle, LATERAL (VALUES
    (10, middle, 'true', 10, 'the best 10'),
    (10, middle, 'id % 37 = 1', 10, 'under a filter'),
    (30, middle, 'sig <@ minhash_query(pg_temp.ints(600, 799), 1)', 30, 'under a search condition'),
    (30, middle, 'sig @> minhash_query(pg_temp.ints(1, 100), 0.1)', 30, 'whose rows share nothing'),
    (500, middle, 'true', 500, 'more than the rows that share a hash'),
    (9999, middle, 'true', (SELECT count(*) FROM cols), 'more than there are, NULLs last'),
    (200, minhash_of('{}'), 'true', 200, 'for an empty query'),
    (9999, NULL, 'true', (SELECT count(*) FROM cols), 'for a NULL query')
) cases (k, q, filter, rows, what);

TABLE orderings;
DELETE FROM cols WHERE id BETWEEN 500 AND 620;
SELECT diag('past deleted rows');
TABLE orderings;
SELECT lshensemble_compact('cols_sig_idx') \gset
VACUUM cols;
SELECT cmp_ok(sum(dead_rows), '>', 0::numeric, 'and past rows marked dead')
FROM lshensemble_info('cols_sig_idx');
TABLE orderings;

-- The second key has no ties among these rows, so the order is the same.
SELECT is(pg_temp.by_scan('Index Scan', query, q), pg_temp.by_scan('Seq Scan', query, q), what)
FROM (VALUES (pg_temp.ints(1, 100), 101, '', 'two orderings, and the TIDs of their rows'),
             (pg_temp.ints(1, 100), 101, 'FOR UPDATE', 'which can be locked'),
             (NULL, 1, '', 'the second alone, if the first is NULL')) v (q, k, locking, what),
     format('SELECT (id, ctid) FROM cols WHERE id > 0
             ORDER BY sig <->> (SELECT $1), sig <->> pg_temp.ints(200, 299) LIMIT %s %s', k, locking) query;
SELECT ok(pg_index_column_has_property('cols_sig_idx', 1, 'distance_orderable'), 'the catalog says that it orders');

SET enable_seqscan = off;
SELECT is(count(*), 883::bigint, 'no search at all, with sequential scans off') FROM cols;
BEGIN;
DECLARE found SCROLL CURSOR FOR SELECT id FROM cols ORDER BY sig <->> pg_temp.ints(1, 100);
MOVE 4 IN found;
FETCH PRIOR FROM found \gset
COMMIT;
SELECT is(:id, 3, 'a cursor can go back');
RESET enable_seqscan;

-- Other kinds of index
DROP INDEX cols_sig_idx;
CREATE INDEX partial ON cols USING lshensemble (sig) WHERE id % 2 = 0;
CREATE INDEX expression ON cols USING lshensemble (pg_temp.ints(id, id + 9));
INSERT INTO cols VALUES (0, pg_temp.ints(1, 100)), (-5, pg_temp.ints(1, 100));
SELECT is(pg_temp.agreed('SELECT id FROM cols WHERE id % 2 = 0 AND sig @> minhash_query($1, $2)',
                         pg_temp.ints(1, 100), 0.55), 24, 'a partial index');

CREATE FUNCTION pg_temp.plan_without_seqscan(query text) RETURNS json
LANGUAGE plpgsql SET enable_seqscan = off AS $$
DECLARE
    plan json;
BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, FORMAT json) ' || query INTO plan;
    RETURN plan #> '{0,Plan}';
END $$;
SELECT ok((plan ->> 'Total Cost')::float8 < 'Infinity'
          AND (plan ->> 'Actual Rows')::numeric = (SELECT count(*) FROM cols WHERE id % 2 = 0),
          'its predicate alone gives a plan with finite costs')
FROM pg_temp.plan_without_seqscan('SELECT FROM cols a JOIN cols b USING (id) WHERE a.id % 2 = 0') plan;

SELECT is(pg_temp.agreed('SELECT id FROM cols WHERE pg_temp.ints(id, id + 9) <@ minhash_query($1, $2)',
                         pg_temp.ints(0, 20), 1), 12, 'an index on an expression');
SELECT lives_ok(format('SELECT lshensemble_verify(%L)', index), index || ' is sound')
FROM unnest('{partial,expression}'::text[]) index;

DROP VIEW orderings;
DROP TABLE cols;
CREATE TABLE cols (id int, sig minhash) PARTITION BY HASH (id);
CREATE TABLE cols_0 PARTITION OF cols FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE INDEX ON cols USING lshensemble (sig);
CREATE TABLE cols_1 PARTITION OF cols FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO cols SELECT i, pg_temp.ints(i, i + 99) FROM generate_series(1, 600) i;
SELECT is(pg_temp.agreed('SELECT id FROM cols WHERE sig @> minhash_query($1, $2)',
                         pg_temp.ints(1, 100), 0.55), 46, 'a partitioned table');
SELECT is(pg_temp.best(150, pg_temp.ints(1, 100)), '150 rows, 150 distinct', 'in order too');

SELECT * FROM finish();
