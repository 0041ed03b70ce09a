-- A signature depends on its set alone, however it is put together.
\ir include/signature.sql
SELECT no_plan();
SET jit = off;

SELECT is(minhash_agg(i), NULL, 'no rows give NULL') FROM generate_series(1, 0) i;
SELECT is(minhash_agg(NULL::int), NULL, 'only NULLs give NULL');
SELECT is(minhash_of('{}')::bytea, packed('{}', 1024, 65536),
          'an empty array gives the empty signature');
SELECT is(minhash_of('{NULL}'), minhash_of('{}'), 'so does one of NULLs');
SELECT is(minhash_cardinality(minhash_agg('')), 1::bigint, 'the empty string is a value');
SELECT is(minhash_of('{{1,NULL},{3,2}}'::int[]), range_sig(1, 3),
          'an array may have two dimensions');
SELECT is(minhash_agg(i, 16 + i % 7, 100 - i % 5), range_sig(1, 1000, 16, 96),
          'parameters that vary by row count as their least')
FROM generate_series(1, 1000) i;

SELECT is(sig || NULL, sig, 'a union skips NULL'),
       is(NULL || sig, sig, 'on either side'),
       is(minhash_union(NULL, NULL), NULL, 'and of two is NULL'),
       is(minhash_resize(sig, 5000), sig, 'parameters never grow')
FROM range_sig(1, 3000) sig;
SELECT is(minhash_union_agg(NULL), NULL, 'the union of only NULLs is NULL');

-- Random sets that overlap, with repeats and with mixed parameters.
SELECT FROM setseed(0.2);
CREATE TABLE parts AS
SELECT trial, size, max_size, items, minhash_of(items, size, max_size) AS sig
FROM (SELECT trial, size, size * (1 + (random() ^ 3 * 63)::int) AS max_size,
             ARRAY(SELECT (random() * spread)::int
                   FROM generate_series(1, length)) AS items
      FROM (SELECT i / 3 AS trial, (16 * 128 ^ random())::int AS size,
                   CASE WHEN i % 100 = 0 THEN 100000
                        ELSE (10000 ^ random())::int - 1 END AS length,
                   1000000 ^ random() AS spread
            FROM generate_series(0, 299) i) shapes) drawn;
CREATE TABLE wholes AS
SELECT trial, size, max_size,
       (SELECT minhash_agg(item::text, least.size, least.max_size)
        FROM parts, unnest(items) item WHERE parts.trial = least.trial) AS sig
FROM (SELECT trial, min(size) AS size, min(max_size) AS max_size
      FROM parts GROUP BY trial) least;

SELECT ok(count(*) FILTER (WHERE minhash_is_exact(sig)) BETWEEN 20 AND 80,
          'the trials have exact and inexact unions')
FROM wholes;
SELECT set_eq('SELECT trial, minhash_union_agg(sig) FROM parts GROUP BY trial',
              'SELECT trial, sig FROM wholes',
              'the union is the signature of the united sets');
SELECT set_eq('SELECT trial, s[3] || (s[1] || s[2])
               FROM (SELECT trial, array_agg(sig) s FROM parts GROUP BY trial) three',
              'SELECT trial, sig FROM wholes', 'also two at a time');
SELECT is_empty('SELECT trial FROM parts JOIN wholes w USING (trial)
                 WHERE minhash_resize(parts.sig, w.size, w.max_size)
                       <> minhash_of(items, w.size, w.max_size)',
                'resizing is sketching at the smaller size');
SELECT is_empty('SELECT trial FROM wholes WHERE sig::text::minhash <> sig
                                             OR sig::bytea::minhash <> sig',
                'every signature passes the input checks');

-- Ways to run an aggregate
CREATE TABLE facts (part int, value int) PARTITION BY LIST (part);
CREATE TABLE facts_0 PARTITION OF facts FOR VALUES IN (0);
CREATE TABLE facts_1 PARTITION OF facts FOR VALUES IN (1);
CREATE TABLE facts_2 PARTITION OF facts FOR VALUES IN (2);
INSERT INTO facts SELECT i % 2, i % 40001 FROM generate_series(1, 100000) i;
INSERT INTO facts VALUES (2, NULL);
ANALYZE facts;
CREATE VIEW sketched AS
SELECT minhash_agg(value) AS plain, minhash_agg(value::text, 16, 20) AS small,
       minhash_union_agg(CASE WHEN value < 2000 THEN minhash_of(ARRAY[value]) END)
           FILTER (WHERE value IS NOT NULL) AS united
FROM facts;
CREATE TABLE wanted AS
SELECT range_sig(0, 40000) AS plain, range_sig(0, 40000, 16, 20) AS small,
       range_sig(0, 1999) AS united;

SET max_parallel_workers_per_gather = 0;
SELECT is(s::text, w::text, 'serial') FROM sketched s, wanted w;

SET enable_partitionwise_aggregate = on;
SET cpu_tuple_cost = 1;
SELECT alike(plan_of('TABLE sketched'), '%"Partial"%', 'the plan is partitionwise');
SELECT is(s::text, w::text, 'partitionwise') FROM sketched s, wanted w;
RESET enable_partitionwise_aggregate;

SET max_parallel_workers_per_gather = 2;
SET parallel_setup_cost = 0;
SET min_parallel_table_scan_size = 0;
SET parallel_leader_participation = off;
SELECT matches(plan_of('TABLE sketched'), '"Gather".*"Partial"', 'the plan is parallel');
CREATE TABLE in_parallel AS TABLE sketched;
RESET ALL;
SET jit = off;
SELECT is(s::text, w::text, 'parallel') FROM in_parallel s, wanted w;

SELECT is_empty($$
    SELECT i FROM (SELECT i, minhash_agg(i, 16, 64) OVER (ORDER BY i) AS running,
                          minhash_agg(i, 16, 64) OVER (ORDER BY i ROWS 70 PRECEDING) AS moving
                   FROM generate_series(1, 400) i) framed
    WHERE running <> range_sig(1, i, 16, 64)
       OR moving <> range_sig(greatest(i - 70, 1), i, 16, 64)$$,
    'as a window function');

-- Many small groups
CREATE TABLE triples AS SELECT i / 3 AS key, i FROM generate_series(0, 599999) i;
ANALYZE triples;
CREATE VIEW grouped AS SELECT key, minhash_agg(i) AS sig FROM triples GROUP BY key;
SET max_parallel_workers_per_gather = 0;
SET enable_sort = off;

SET work_mem = '1GB';
SELECT CASE WHEN current_setting('sanitize.pads_allocations', true) = 'on'
            THEN skip('each allocation is padded to 8 kB')
            ELSE cmp_ok((plan_of('TABLE grouped', 'ANALYZE, TIMING OFF')::json
                         #>> '{0,Plan,Peak Memory Usage}')::bigint * 1024 / 200000,
                        '<', 500::bigint, '200,000 groups of three take a few hundred bytes each') END;
SET work_mem = '4MB';
SELECT ok((node ->> 'HashAgg Batches')::int > 1
          AND (node ->> 'Peak Memory Usage')::int < 16384, 'and can spill')
FROM (SELECT plan_of('TABLE grouped', 'ANALYZE, TIMING OFF')::json #> '{0,Plan}') top (node);
SELECT is(count(*), 200000::bigint, 'with the right result')
FROM grouped WHERE sig = minhash_of(ARRAY[3 * key, 3 * key + 1, 3 * key + 2]);
RESET ALL;

-- Equality, on values both inline and toasted
CREATE TABLE twice AS
SELECT range_sig(1, n) AS sig FROM unnest('{0,1,2,5000,6000,0,1,2,5000,6000}'::int[]) n;
CREATE VIEW distinct_counts AS
SELECT ARRAY[(SELECT count(*) FROM (SELECT FROM twice GROUP BY sig) s),
             (SELECT count(*) FROM (SELECT DISTINCT sig FROM twice) s),
             (SELECT count(*) FROM (TABLE twice UNION SELECT range_sig(1, 5000)) s),
             (SELECT count(*) / 4 FROM twice a JOIN twice b USING (sig))] AS counts;
SET jit = off;
SET enable_nestloop = off;
SET enable_sort = off;
SELECT unalike(plan_of('TABLE distinct_counts'), '%"Sort"%', 'the plan hashes');
SELECT is(counts, '{5,5,5,5}', 'GROUP BY, DISTINCT, UNION and a join, by hashing')
FROM distinct_counts;
SET enable_sort = on;
SET enable_hashagg = off;
SET enable_hashjoin = off;
SELECT unalike(plan_of('TABLE distinct_counts'), '%"Hash%', 'the plan sorts');
SELECT is(counts, '{5,5,5,5}', 'and by sorting') FROM distinct_counts;

INSERT INTO twice SELECT range_sig(1, 200000, 200000, 200000);
ANALYZE twice;
SELECT cmp_ok(pg_column_size(most_common_vals) + coalesce(pg_column_size(histogram_bounds), 0),
              '<', 1000, 'ANALYZE keeps no large signature')
FROM pg_stats WHERE tablename = 'twice';

SELECT finish();
