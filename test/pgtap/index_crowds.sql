-- The index and a sequential scan agree where a few values are in most rows.
-- Trees then span several leaves, and a search defers them and probes them.
\i test/pgtap/lib/index.sql
SELECT plan(7);
SELECT setseed(0.5) \gset

-- Value v is drawn about 1 / v as often as 1.  Some signatures are samples.
CREATE FUNCTION pg_temp.random_set(draws float8) RETURNS minhash LANGUAGE sql AS $$
    SELECT minhash_of(ARRAY(SELECT floor(300 ^ random())::int FROM generate_series(1, draws::int)),
                      CASE WHEN random() < 0.3 THEN 16 ELSE 1024 END)
$$;

CREATE TABLE cols WITH (autovacuum_enabled = off) AS
SELECT id, pg_temp.random_set(2 * 40 ^ random()) AS sig FROM generate_series(1, 12000) id;
INSERT INTO cols VALUES (12001, minhash_of(ARRAY[1, 2, 3, 1000]));
CREATE INDEX ON cols USING lshensemble (sig) WITH (depth = 8);
INSERT INTO cols SELECT -id, pg_temp.random_set(2 * 40 ^ random()) FROM generate_series(1, 1500) id;
DELETE FROM cols WHERE id % 17 = 0;

CREATE TABLE searches AS
SELECT search, query, q, t, pg_temp.by_scan('Seq Scan', query, q, t) AS wanted
FROM (SELECT pg_temp.random_set(3 * 60 ^ random()), round(20 * (1 - 0.7 * random())) / 20
      FROM generate_series(1, 24)) queries (q, t),
     (SELECT op, format('SELECT (count(*), sum(id)) FROM cols WHERE sig %s minhash_query($1, $2 ^ %s)',
                        op, CASE op WHEN '%' THEN 2.5 ELSE 1 END)
      FROM unnest('{@>,<@,%}'::text[]) op
      UNION ALL VALUES
      ('the best', 'SELECT sig <->> $1 FROM cols ORDER BY 1 LIMIT 3000 ^ $2'),
      ('the best of %', 'SELECT sig <->> $1 FROM cols WHERE sig % minhash_query($1, $2 / 2) ORDER BY 1 LIMIT 50')
     ) kinds (search, query);

-- The lesser work_mem has a segment counted in three ranges of rows.
CREATE FUNCTION pg_temp.in_every_way(query text, q minhash, t float8) RETURNS SETOF text[]
LANGUAGE plpgsql SET work_mem = '4MB' SET lshensemble.settle = auto AS $$
DECLARE
    way record;
BEGIN
    FOR way IN SELECT * FROM unnest('{auto,count,compare}'::text[]) settle, unnest('{64kB,4MB}'::text[]) memory
    LOOP
        PERFORM set_config('lshensemble.settle', way.settle, true), set_config('work_mem', way.memory, true);
        RETURN NEXT pg_temp.by_scan('Index Scan', query, q, t);
    END LOOP;
END $$;

SELECT ok(bool_and(found = wanted) AND count(DISTINCT wanted) > 8,
          format('%s: index and scan agree in %s searches, with %s answers', search, count(*), count(DISTINCT wanted)))
FROM searches, pg_temp.in_every_way(query, q, t) found GROUP BY search ORDER BY search;

SET work_mem = '64kB';
SELECT ok(min(rows) >= 0 AND max(rows) > 1000, 'so do lshensemble_matches and a scan')
FROM searches, pg_temp.matches_agreed(q, t) rows WHERE search = '@>';
RESET work_mem;

-- A sample can match on one hash, and would have every tree read for its sake.
CREATE INDEX exact ON cols USING lshensemble (sig) WITH (depth = 8) WHERE minhash_is_exact(sig);
SELECT cmp_ok((SELECT sum(entries_read) FROM lshensemble_explain('exact', minhash_query(q, 1))), '<',
              (SELECT sum(entries_read) / 100 FROM lshensemble_explain('exact', minhash_query(q, 0.01))),
              'a search for common values and a rare one reads little of the common ones'' trees')
FROM minhash_of(ARRAY[1, 2, 3, 1000]) q;

SELECT * FROM finish();
