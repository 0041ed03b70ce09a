-- Large counts, little memory and many rescans.
\i test/pgtap/lib/index.sql
SELECT no_plan();
SET jit = off;

-- A query and a row that share more hashes than 16 bits can count
CREATE TABLE cols (id int, sig minhash) WITH (autovacuum_enabled = off);
CREATE INDEX ON cols USING lshensemble (sig) WITH (pending_limit = 4096);
INSERT INTO cols SELECT i, pg_temp.ints(1, i, 70000) FROM unnest('{70000,69999,65536,4464}'::int[]) i;
CREATE TEMP VIEW long_rows AS
SELECT pg_temp.by_scan('Index Scan', 'SELECT id FROM cols ORDER BY sig <->> $1', q)
       || ARRAY(SELECT pg_temp.agreed('SELECT id FROM cols WHERE sig @> minhash_query($1, $2)', q, t)::text
                FROM unnest('{1,0.99998,0.9}'::float8[]) t) AS found
FROM pg_temp.ints(1, 70000, 70000) q;
SELECT is(found, '{70000,69999,65536,4464,1,2,3}', '70,000 shared hashes, in pending rows') FROM long_rows;
VACUUM cols;
SELECT is(found, '{70000,69999,65536,4464,1,2,3}', 'and in a segment') FROM long_rows;

-- 70,000 identical rows among others.  At this depth their leaves need two
-- levels of fences, and in this memory the build merges runs from files.
DROP INDEX cols_sig_idx;
TRUNCATE cols;
INSERT INTO cols SELECT i, sig FROM pg_temp.ints(1, 10) sig, generate_series(1, 70000) i;
INSERT INTO cols SELECT -i, pg_temp.ints(i % 20, i % 20 + i % 17) FROM generate_series(1, 3400) i;
SET maintenance_work_mem = '1MB';
CREATE INDEX ON cols USING lshensemble (sig) WITH (depth = 8);
SELECT cmp_ok(pg_relation_size('cols_sig_idx') / 8192, '>', 600::bigint, 'the segment is large');
SELECT lives_ok($$SELECT lshensemble_verify('cols_sig_idx')$$, 'verify reads it in several passes');
RESET maintenance_work_mem;

CREATE TEMP TABLE searches AS
SELECT condition, q, t, pg_temp.by_scan('Seq Scan', query, q, t) AS wanted, query
FROM (VALUES ('id > 0 AND sig @>', 1, 10, 1::float8), ('sig @>', 8, 14, 0.5), ('sig <@', 3, 30, 0.8),
             ('sig %', 1, 11, 0.85), ('sig @>', 30, 33, 0)) v (condition, first, last, t),
     pg_temp.ints(first, last) q,
     format('SELECT (count(*), sum(id)) FROM cols WHERE %s minhash_query($1, $2)', condition) query;
CREATE TEMP VIEW wrong AS
SELECT condition, t, kind FROM searches, unnest('{Index Scan, Bitmap Index Scan}'::text[]) kind
WHERE pg_temp.by_scan(kind, query, q, t) <> wanted;

SELECT is(wanted, '{"(70000,2450035000)"}', 'a scan finds the identical rows') FROM searches WHERE t = 1;
SELECT is_empty('TABLE wrong', 'so does the index');

-- This is room to count some 5,000 rows at a time.
SET work_mem = '64kB';
SELECT is_empty('TABLE wrong', 'also in several ranges of rows');
SELECT is(pg_temp.by_scan('Index Scan', query, q), pg_temp.by_scan('Seq Scan', query, q), 'and in order')
FROM pg_temp.ints(9, 25) q, (VALUES ('SELECT sig <->> $1 FROM cols ORDER BY 1 LIMIT 3000')) v (query);
SET lshensemble.tuning = balanced;
SELECT is_empty('SELECT * FROM searches WHERE t = 1 AND pg_temp.by_scan(''Index Scan'', query, q, t) <> wanted',
                'and under balanced tuning');
RESET lshensemble.tuning;

CREATE FUNCTION pg_temp.memory(contexts text DEFAULT '%') RETURNS bigint LANGUAGE sql
    AS 'SELECT sum(total_bytes)::bigint FROM pg_backend_memory_contexts WHERE name LIKE contexts';
SELECT cmp_ok(bytes::bigint, '<', 128 * 1024::bigint, 'the counters stay near work_mem')
FROM unnest(pg_temp.by_scan('Index Scan', $$SELECT pg_temp.memory('lshensemble scan') FROM cols
                                            WHERE sig @> minhash_query($1, 1) LIMIT 1$$,
                            pg_temp.ints(1, 10))) bytes;
RESET work_mem;

-- Ties of the first distance are sorted within work_mem.
SELECT cmp_ok(bytes::bigint - pg_temp.memory(), '<', 6000000::bigint, 'a second ORDER BY key keeps no copy of the table')
FROM unnest(pg_temp.by_scan('Index Scan', $$SELECT pg_temp.memory() FROM (
                                                SELECT * FROM cols ORDER BY sig <->> $1, sig <->> pg_temp.ints(3, 4)
                                                LIMIT 1) best$$,
                            pg_temp.ints(-9, -1))) bytes;

-- Rows that tie do not come in the table's order, in which these would be last.
CREATE SEQUENCE tried;
SELECT pg_temp.by_scan('Index Scan', $$SELECT id FROM cols WHERE nextval('tried') * 0 + id > 63000
                                       ORDER BY sig <->> $1 LIMIT 10$$, pg_temp.ints(-9, -1)) \gset
SELECT cmp_ok(currval('tried'), '<', 2000::bigint, 'a filter that keeps the table''s last tenth is soon content');

CREATE INDEX by_id ON cols (id);
ANALYZE cols;
SELECT matches(pg_temp.plan_of('SELECT id FROM cols WHERE id BETWEEN 50000 AND 50700
                                ORDER BY sig <->> pg_temp.ints(-9, -1) LIMIT 10'),
               'by_id', 'one that keeps a hundredth is left to its btree');

-- A query of 384 kB, and 40 partitions
DROP TABLE cols CASCADE;
CREATE TABLE cols (id int, sig minhash) PARTITION BY HASH (id);
SELECT format('CREATE TABLE cols_%s PARTITION OF cols FOR VALUES WITH (MODULUS 40, REMAINDER %1$s)', i)
FROM generate_series(0, 39) i \gexec
INSERT INTO cols SELECT i, pg_temp.ints(i, i + 20) FROM generate_series(1, 800) i;
CREATE INDEX ON cols USING lshensemble (sig);
CREATE TABLE queries AS SELECT i, pg_temp.ints(1, i, 65536) AS sig FROM unnest('{900,65536}'::int[]) i;
SELECT cmp_ok(max(bytes::bigint) - min(bytes::bigint), '<', 4 * 400000::bigint,
              format('the partitions share the query: %s, %s', kind, search))
FROM (VALUES ('Index Scan', 'ORDER BY sig <->> %s LIMIT 5'), ('Seq Scan', 'ORDER BY sig <->> %s LIMIT 5'),
             ('Index Scan', 'WHERE sig <@ minhash_query(%s, 1) ORDER BY id + 0 LIMIT 5')) v (kind, search),
     queries,
     unnest(pg_temp.by_scan(kind, format('SELECT pg_temp.memory() FROM (SELECT * FROM cols %s) found LIMIT 1',
                                         format(search, format('(SELECT sig FROM queries WHERE i = %s)', i))))) bytes
GROUP BY kind, search;

-- 100,000 rescans, of a segment and a pending list
DROP TABLE cols;
CREATE TABLE cols AS SELECT i AS id, pg_temp.ints(3 * i, 3 * i + 3) AS sig FROM generate_series(1, 50) i;
CREATE INDEX ON cols USING lshensemble (sig);
INSERT INTO cols VALUES (0, pg_temp.ints(0, 3));

SELECT ok(cardinality(bytes) = 2 AND bytes[2]::bigint - bytes[1]::bigint < 100000,
          format('memory is flat over 100,000 rescans: %s, %s', kind, search))
FROM (VALUES ('Index Scan', 'WHERE sig @> minhash_query(q, 1) AND sig % minhash_query(q, 0.1)'),
             ('Bitmap Index Scan', 'WHERE sig <@ minhash_query(q, 1)'),
             ('Index Scan', 'ORDER BY sig <->> q')) v (kind, search),
     pg_temp.by_scan(kind, format($$
         SELECT pg_temp.memory()
         FROM (SELECT i, minhash_of(ARRAY[i %% 50 * 3, i %% 50 * 3 + 1, i %% 50 * 3 + 2, i %% 50 * 3 + 3]) AS q
               FROM (SELECT generate_series(1, 100000)) series (i) OFFSET 0) queries,
              LATERAL (SELECT id FROM cols %s LIMIT 1) found
         WHERE i + 0 * id IN (1000, 100000)$$, search)) bytes;

SELECT * FROM finish();
