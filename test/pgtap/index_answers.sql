-- INCLUDE columns, and the scan that answers from the index.
\i test/pgtap/lib/index.sql
SELECT no_plan();

-- The first scan from the index in a plan that has run, or NULL.
CREATE FUNCTION pg_temp.answer_in(query text, q minhash DEFAULT pg_temp.ints(500, 520), t float8 DEFAULT 0.5)
RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
    plan jsonb;
BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, FORMAT json) ' || query INTO plan USING q, t;
    RETURN jsonb_path_query_first(plan, 'strict $.** ? (@."Custom Plan Provider" == "lshensemble")', silent => true);
END $$;

-- Temporary, so that no other session's snapshot keeps its pages from being all-visible.
CREATE TEMP TABLE cols AS
SELECT id, id % 10 AS lake, 'column ' || id AS name,
       CASE WHEN id % 97 > 0 THEN pg_temp.ints(id, id + id % 60, 16 + id % 2 * 100) END AS sig
FROM generate_series(1, 3000) id;
CREATE INDEX cols_sig_idx ON cols USING lshensemble (sig) INCLUDE (id, lake);
CREATE TEMP TABLE mine AS SELECT id, sig FROM cols WHERE id % 200 = 41 OR id = 97;
VACUUM ANALYZE cols, mine;
\set search 'sig @> minhash_query($1, $2)'

-- The planner chooses these by itself.
SELECT ok(pg_temp.answer_in(query) @> '{"Heap Fetches": 0}' AND pg_temp.answer_agreed(query, pg_temp.ints(500, 520), 0.5) > 0,
          'the index alone answers ' || query)
FROM unnest(ARRAY[
    'SELECT id FROM cols WHERE ' || :'search',
    'SELECT id FROM cols WHERE sig <@ minhash_query($1, $2)',
    'SELECT id FROM cols WHERE sig % minhash_query($1, 0.3)',
    'SELECT (id, minhash_containment($1, sig)) FROM cols WHERE lake = 7 AND ' || :'search',
    'SELECT avg(minhash_containment($1, sig))::numeric(9, 6) FROM cols WHERE ' || :'search' || ' GROUP BY lake',
    'SELECT lake FROM cols WHERE ' || :'search' || ' GROUP BY lake HAVING max(minhash_containment($1, sig)) = 1',
    'SELECT (id, minhash_jaccard(sig, $1)) FROM cols WHERE sig % minhash_query($1, 0.3) ORDER BY id LIMIT 3',
    'SELECT id FROM cols WHERE ' || :'search' || ' ORDER BY minhash_containment($1, sig) DESC, id LIMIT 5',
    'SELECT id FROM cols WHERE minhash_containment($1, sig) < 0.9 AND ' || :'search',
    'SELECT (id, rank() OVER (ORDER BY sig <->> $1)) FROM cols WHERE ' || :'search',
    'SELECT minhash_containment((SELECT $1), sig) FROM cols WHERE sig @> minhash_query((SELECT $1), $2)',
    'SELECT sig <->> $1 FROM cols ORDER BY 1 LIMIT 10',
    'SELECT sig <->> $1 FROM cols WHERE lake = 7 ORDER BY 1 LIMIT 10',
    'SELECT (m.id, c.id, minhash_containment(m.sig, c.sig)) FROM mine m JOIN cols c ON c.sig @> minhash_query(m.sig, $2)',
    'SELECT (m.id, c.id) FROM mine m LEFT JOIN cols c ON c.sig @> minhash_query(m.sig, $2) AND c.lake = m.id % 7',
    'SELECT (m.id, d) FROM mine m, LATERAL (SELECT sig <->> m.sig AS d FROM cols WHERE m.sig IS NOT NULL ORDER BY 1 LIMIT 3) c'
]) AS query;

SET enable_seqscan = off;
SELECT is(pg_temp.answer_in('SELECT id FROM cols WHERE lake = 7 AND id % 2 = 1 ORDER BY sig <->> $1 LIMIT 3') ->> field, shown,
          'only a leakproof condition goes into the search: ' || field)
FROM (VALUES ('Index Filter', '(lake = 7)'), ('Filter', '((id % 2) = 1)')) AS fields (field, shown);
SELECT ok(answer @> '{"Estimates From": "index"}' AND answer -> 'Heap Fetches' = answer -> 'Actual Rows',
          'a column that is not included is fetched, and the containment still counted')
FROM pg_temp.answer_in('SELECT name, ctid, xmin, minhash_containment($1, sig) FROM cols WHERE ' || :'search') answer;

SELECT cmp_ok(pg_temp.answer_agreed(query, pg_temp.ints(500, 520), 0.5), '>', 0, 'two sub-selects may differ: ' || query)
FROM unnest(ARRAY[
    'SELECT (id, sig <->> (SELECT pg_temp.ints(505, 530))) FROM cols WHERE sig @> minhash_query((SELECT $1), $2)',
    'SELECT (id, minhash_containment((SELECT $1), sig)) FROM cols ORDER BY sig <->> (SELECT NULL::minhash)',
    'SELECT (id, (SELECT max(sig <->> a) FROM cols WHERE sig @> minhash_query(b, $2)))
     FROM (SELECT id, sig, CASE WHEN id % 400 = 41 THEN sig ELSE $1 END FROM mine OFFSET 0) m (id, a, b)']) AS query;

-- No stand-in for the signature gets to anything that needs the signature.
SELECT ok(pg_temp.answer_in(query) ->> 'Estimates From' IS NULL AND
          pg_temp.answer_agreed(query, pg_temp.ints(500, 520), 0.5) > 0, 'signatures are read for ' || query)
FROM unnest(ARRAY[
    'SELECT (sig, minhash_containment($1, sig)) FROM cols c',
    'SELECT minhash_containment(pg_temp.ints(500, 521), sig) FROM cols c',
    'SELECT minhash_containment(sig, sig) FROM cols c',
    'SELECT minhash_containment_bounds(sig, $1) FROM cols c',
    'SELECT (SELECT minhash_containment($1, c.sig)) FROM cols c',
    'SELECT x FROM cols c, minhash_containment($1, c.sig) x',
    'SELECT m.id FROM cols c JOIN mine m ON m.id / 41 = minhash_containment($1, c.sig)',
    'SELECT m.id FROM cols c JOIN mine m ON m.id / 500.0 < minhash_containment($1, c.sig)',
    'SELECT m.id FROM cols c LEFT JOIN mine m ON m.sig = c.sig'
]) AS start, format('%s WHERE c.lake = 7 AND c.%s', start, :'search') AS query;
SELECT is(pg_temp.answer_in(query), NULL, 'the table answers ' || query)
FROM unnest(ARRAY[
    'SELECT c FROM cols c WHERE lake = 7 AND ' || :'search',
    'SELECT id FROM cols WHERE ' || :'search' || ' FOR UPDATE',
    'DELETE FROM cols WHERE lake = 11 AND ' || :'search']) AS query;

-- Cursors
BEGIN;
DECLARE best SCROLL CURSOR FOR SELECT id, sig <->> pg_temp.ints(3000, 3000) AS distance FROM cols WHERE lake = 9 ORDER BY 2;
MOVE ALL IN best;
FETCH ABSOLUTE 4 FROM best \gset fourth_
FETCH PRIOR FROM best \gset third_
COMMIT;
SELECT is(ARRAY[:third_distance, :fourth_distance]::float8[],
          pg_temp.by_scan('Seq Scan', 'SELECT sig <->> $1 FROM cols WHERE lake = 9 ORDER BY 1 LIMIT 2 OFFSET 2',
                          pg_temp.ints(3000, 3000))::float8[], 'a cursor scrolls');

CREATE TEMP TABLE updated WITH (fillfactor = 40) AS SELECT id, 0 AS times, pg_temp.ints(id, id) AS sig FROM generate_series(1, 99) id;
CREATE INDEX ON updated USING lshensemble (sig) INCLUDE (id);
UPDATE updated SET times = 1;
VACUUM updated;
BEGIN;
DECLARE one CURSOR FOR SELECT id FROM updated WHERE sig @> minhash_query(pg_temp.ints(7, 7), 1);
MOVE one;
UPDATE updated SET times = 2 WHERE CURRENT OF one;
COMMIT;
SELECT results_eq('SELECT id FROM updated WHERE times = 2', ARRAY[7], 'WHERE CURRENT OF finds a row that had a heap-only update');

-- Changes that VACUUM has not seen
DELETE FROM cols WHERE id = 499;
UPDATE cols SET lake = 7 WHERE id = 476;
SELECT ok((pg_temp.answer_in(query) ->> 'Heap Fetches')::int > 0 AND pg_temp.answer_agreed(query, pg_temp.ints(500, 520), 0.5) > 0,
          'changed pages are visited')
FROM format('SELECT (id, lake) FROM cols WHERE %s', :'search') AS query;
SELECT cmp_ok(pg_temp.answer_agreed('SELECT id FROM cols WHERE 1000 / (id - 499) <> 0 AND ' || :'search', pg_temp.ints(500, 520), 0.5),
              '>', 0, 'a condition that can fail meets no dead row');

-- Rights
CREATE ROLE answers_reader;
GRANT SELECT (id, sig) ON cols TO answers_reader;
SELECT pg_temp.ints(500, 520) AS q \gset
SET ROLE answers_reader;
SELECT throws_ok(format('SELECT lake FROM cols WHERE sig @> minhash_query(%L, 0.5)', :'q'), '42501', NULL,
                 'an included column needs its privilege');
RESET ROLE;
ALTER TABLE cols ENABLE ROW LEVEL SECURITY;
CREATE POLICY some_rows ON cols USING (lake < 5 AND name LIKE '%1%');
SELECT ARRAY(SELECT id FROM cols WHERE lake < 5 AND name LIKE '%1%' ORDER BY id) AS allowed \gset
CREATE FUNCTION pg_temp.peek(id int, allowed int[]) RETURNS bool LANGUAGE plpgsql COST 0.0001 AS $$
BEGIN
    ASSERT id = ANY (allowed);
    RETURN true;
END $$;
SET ROLE answers_reader;
SELECT set_eq(format($$SELECT unnest(pg_temp.by_scan('Custom Scan', %L, %L))::int$$,
                     format('SELECT id FROM cols WHERE pg_temp.peek(id, %L) ORDER BY sig <->> $1', :'allowed'), :'q'),
              :'allowed'::int[], 'row security hides rows, from the user''s functions too');
RESET ROLE;
DROP OWNED BY answers_reader;
DROP ROLE answers_reader;

-- Partitions with their columns in other orders and other indexes, an expression, and a partial index.
CREATE TEMP TABLE parts (id int, lake int, sig minhash) PARTITION BY LIST (lake);
CREATE TEMP TABLE part_1 (sig minhash, lake int, id int);
CREATE TEMP TABLE part_2 PARTITION OF parts FOR VALUES IN (2);
CREATE TEMP TABLE part_3 PARTITION OF parts FOR VALUES IN (3);
ALTER TABLE parts ATTACH PARTITION part_1 FOR VALUES IN (1);
INSERT INTO parts SELECT id, id % 3 + 1, sig FROM cols;
CREATE INDEX ON part_1 USING lshensemble (sig) INCLUDE (id);
CREATE INDEX ON part_2 USING lshensemble (sig);
CREATE TEMP TABLE lists AS SELECT id, ARRAY(SELECT generate_series(id, id + id % 60)) AS items FROM generate_series(1, 900) id;
CREATE INDEX ON lists USING lshensemble (minhash_of(items, 16)) INCLUDE (id) WHERE id > 480;
VACUUM ANALYZE parts, lists;
SELECT cmp_ok(pg_temp.answer_agreed(query, :'q', 0.3), '>', 0, query)
FROM unnest(ARRAY[
    'SELECT (id, minhash_containment($1, sig)) FROM parts WHERE ' || :'search',
    'SELECT sig <->> $1 FROM parts ORDER BY 1 LIMIT 40',
    'SELECT (m.id, p.id, p.sig <->> m.sig) FROM mine m JOIN parts p ON p.sig @> minhash_query(m.sig, $2) WHERE p.lake < 3',
    'SELECT (id, s <->> $1) FROM (SELECT id, sig FROM part_1 UNION ALL SELECT id, sig FROM part_2) u (id, s) WHERE s @> minhash_query($1, $2)',
    'SELECT (id, minhash_containment($1, minhash_of(items, 16))) FROM lists WHERE id > 480 AND minhash_of(items, 16) @> minhash_query($1, $2)',
    'SELECT max(minhash_jaccard($1, minhash_of(items, 16))) FROM lists WHERE id > 490 AND minhash_of(items, 16) % minhash_query($1, $2)',
    'SELECT minhash_of(items, 16) <->> (SELECT pg_temp.ints(505, 530)) FROM lists
     WHERE id > 480 AND minhash_of(items, 16) @> minhash_query((SELECT $1), $2)',
    'SELECT id FROM lists WHERE id > 490 AND minhash_of(items, 16) <@ minhash_query($1, $2)'
]) AS query;
SELECT is(pg_temp.answer_in('SELECT id, minhash_of(items, 16) <->> $1 FROM lists WHERE id > 480 ORDER BY 2 LIMIT 5') -> 'Heap Fetches', '0',
          'an index on an expression answers alone too');

-- Values of every kind of storage, through a build, the pending list, a flush and a merge.
CREATE TYPE pair AS (a int, b text);
CREATE TEMP TABLE kinds (sig minhash, a bool, b int2, c int8, d uuid, e name, f text, g numeric, h int[], i jsonb, j pair,
                         k tid, l int2vector, m interval, n bytea);
ALTER TABLE kinds ALTER n SET STORAGE external;
CREATE PROCEDURE pg_temp.add_kinds(first int) LANGUAGE sql AS $$
    INSERT INTO kinds
    SELECT pg_temp.ints(1, CASE WHEN x % 20 = 0 THEN 3000 ELSE x % 50 + 1 END, 4096),
           nullif(x % 3, 0) = 1, nullif(x % 5, 0), x * 1e12, md5(x::text)::uuid, 'n' || nullif(x % 7, 0),
           repeat('long ', x % 11 * x % 11 * 900), x / 7.0, ARRAY[x, NULL], jsonb_build_object('x', x), (x, 'b')::pair,
           format('(%s,1)', x)::tid, '1 2'::int2vector, x * interval '1 day', decode(repeat('ab', nullif(x % 4, 0) * 300), 'hex')
    FROM generate_series(first, first + 59) x;
    INSERT INTO kinds (sig) VALUES (pg_temp.ints(1, 2))
$$;
CREATE FUNCTION pg_temp.kinds_are_kept() RETURNS bool LANGUAGE sql AS $$
    SELECT lshensemble_verify('kinds_sig'::text);
    SELECT pg_temp.answer_agreed(query, pg_temp.ints(1, 1), 1) = (SELECT count(*) FROM kinds) AND
           pg_temp.answer_in(query, pg_temp.ints(1, 1), 1) @> '{"Heap Fetches": 0}'
    FROM format('SELECT (a, b, c, d, e, f, g, h, i, j, k, l, m, n) FROM kinds WHERE sig @> minhash_query($1, $2)') query
$$;
CALL pg_temp.add_kinds(1);
CREATE INDEX kinds_sig ON kinds USING lshensemble (sig) INCLUDE (a, b, c, d, e, f, g, h, i, j, k, l, m, n) WITH (pending_limit = 1024);
VACUUM kinds;
SELECT ok(pg_temp.kinds_are_kept(), 'values of any type, after a build');
CALL pg_temp.add_kinds(101);
VACUUM (INDEX_CLEANUP off) kinds;
SELECT ok(pg_temp.kinds_are_kept() AND EXISTS (SELECT FROM lshensemble_info('kinds_sig') WHERE segment IS NULL), 'in the pending list');
DELETE FROM kinds WHERE b = 2;
VACUUM kinds;
SELECT ok(pg_temp.kinds_are_kept(), 'after VACUUM has flushed and merged');

-- The widest text is 2,717 bytes less the bit for NULL, a header and a checksum.
CREATE TEMP TABLE wide (sig minhash, note text);
ALTER TABLE wide ALTER note SET STORAGE external;
INSERT INTO wide VALUES (pg_temp.ints(1, 3000, 4096), repeat('x', 2708));
CREATE INDEX wide_sig ON wide USING lshensemble (sig) INCLUDE (note);
SELECT lives_ok($$INSERT INTO wide SELECT w.* FROM wide w, generate_series(1, 9); SELECT lshensemble_verify('wide_sig')$$, 'the widest value fits');
SELECT throws_ok($$INSERT INTO wide VALUES (NULL, repeat('x', 2709))$$, '54000',
                 'included values are too wide for index "wide_sig"', 'a byte more does not');
DROP INDEX wide_sig;
INSERT INTO wide VALUES (NULL, repeat('x', 100000));
SELECT throws_ok('CREATE INDEX wide_sig ON wide USING lshensemble (sig) INCLUDE (note)', '54000',
                 'included values are too wide for index "wide_sig"', 'nor in a build');

SELECT * FROM finish();
