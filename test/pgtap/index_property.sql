-- The index and a sequential scan agree, on random sets under random changes.
\i test/pgtap/lib/index.sql
SELECT plan(11);
SELECT setseed(0.25) \gset

-- Sets of 0 to 100,000 values, most of them small, with mixed parameters.  They
-- are stretches of a few sequences, so that every degree of overlap occurs.
CREATE FUNCTION pg_temp.random_set() RETURNS minhash LANGUAGE plpgsql AS $$
DECLARE
    n int := CASE WHEN random() < 0.01 THEN 100000 * random()
                  ELSE floor(3000 ^ random()) - 1 END;
    first int := n * random() ^ 2;
    step int := 1 + floor(2 * random() ^ 2);
    size int := (ARRAY[16, 64, 256, 1024])[1 + floor(4 * random())];
BEGIN
    RETURN minhash_of(ARRAY(SELECT generate_series(first, first + (n - 1) * step, step)),
                      size, size * (ARRAY[1, 4, 64])[1 + floor(3 * random())]);
END $$;

CREATE TABLE cols (id serial, sig minhash) WITH (autovacuum_enabled = off);
CREATE TABLE searches (search text, by_scan int, balanced int, strays int);

CREATE PROCEDURE pg_temp.add_rows(n int) LANGUAGE sql AS $$
    INSERT INTO cols (sig)
    SELECT CASE WHEN random() > 0.02 THEN pg_temp.random_set() END FROM generate_series(1, n)
$$;

CREATE PROCEDURE pg_temp.change_rows() LANGUAGE sql AS $$
    DELETE FROM cols WHERE random() < 0.2;
    UPDATE cols SET sig = pg_temp.random_set() WHERE random() < 0.05;
    CALL pg_temp.add_rows(120);
$$;

-- Records how many rows each search finds, or -1 where the scans differ.
CREATE PROCEDURE pg_temp.search(queries int) LANGUAGE plpgsql AS $$
DECLARE
    q minhash;
    t float8;
    op text;
    query text;
    whole text[];
    found text[];
BEGIN
    PERFORM lshensemble_verify('cols_sig_idx');
    FOR i IN 1..queries LOOP
        q := pg_temp.random_set();
        PERFORM set_config('lshensemble.settle', ('{auto, count, compare}'::text[])[1 + i % 3], true);
        FOREACH op IN ARRAY ARRAY['@>', '<@', '%'] LOOP
            query := format('SELECT id FROM cols WHERE sig %s minhash_query($1, $2)', op);
            t := (ARRAY[0, 1, 0.5, 0.55, random(), random(), random() ^ 4])[1 + floor(7 * random())];
            INSERT INTO searches VALUES (op, pg_temp.agreed(query, q, t));

            SET lshensemble.tuning = balanced;
            whole := pg_temp.by_scan('Seq Scan', query, q, 0.5);
            found := pg_temp.by_scan('Index Scan', query, q, 0.5);
            INSERT INTO searches VALUES (
                'balanced ' || op, cardinality(whole), cardinality(found),
                (SELECT count(*) FROM (SELECT unnest(found) EXCEPT ALL SELECT unnest(whole)) x));
            RESET lshensemble.tuning;
        END LOOP;

        -- The distances come in the same order, and the rows are the same.
        FOREACH query IN ARRAY ARRAY[
            'SELECT (sig <->> $1, id) FROM cols ORDER BY sig <->> $1',
            'SELECT (sig <->> $1, id) FROM cols WHERE sig <@ minhash_query($1, $2)
             ORDER BY sig <->> $1']
        LOOP
            whole := pg_temp.by_scan('Seq Scan', query, q, t);
            found := pg_temp.by_scan('Index Scan', query, q, t);
            INSERT INTO searches
            SELECT '<->>', CASE WHEN pg_temp.sorted(whole) = pg_temp.sorted(found)
                                 AND bool_and(split_part(w, ',', 1) = split_part(f, ',', 1))
                                     IS NOT false
                                THEN count(*) ELSE -1 END
            FROM unnest(whole, found) AS pair (w, f);
        END LOOP;

        -- The same for two keys, of which either may be NULL, with TIDs and locks.
        query := format($q$SELECT (sig <->> %1$s, sig <->> %2$s)::text || ctid FROM cols
                           ORDER BY sig <->> %1$s, sig <->> %2$s %3$s$q$,
                        CASE WHEN random() < 0.3 THEN '(SELECT NULL::minhash)' ELSE '$1' END,
                        format('(SELECT %L::minhash)', CASE WHEN random() > 0.2 THEN pg_temp.random_set() END),
                        CASE WHEN random() < 0.5 THEN 'FOR UPDATE' END);
        whole := pg_temp.by_scan('Seq Scan', query, q);
        found := pg_temp.by_scan('Index Scan', query, q);
        INSERT INTO searches
        SELECT 'two keys', CASE WHEN pg_temp.sorted(whole) = pg_temp.sorted(found)
                                 AND bool_and(split_part(w, ')', 1) = split_part(f, ')', 1))
                                THEN count(*) ELSE -1 END
        FROM unnest(whole, found) AS pair (w, f);

        INSERT INTO searches VALUES ('matches', pg_temp.matches_agreed(q, t));
    END LOOP;
END $$;

CALL pg_temp.add_rows(400);
SELECT command FROM unnest(ARRAY[
        'partitions = 32, pending_limit = 16',
        'partitions = 1, depth = 2, pending_limit = 64',
        'partitions = 5, depth = 8, partitioning = equal_bounds, pending_limit = 8',
        'partitions = 128, depth = 4']) WITH ORDINALITY AS round (options, i),
    unnest(ARRAY[
        format('SET maintenance_work_mem = %L', CASE i % 2 WHEN 0 THEN '1MB' ELSE '64MB' END),
        format('CREATE INDEX ON cols USING lshensemble (sig) WITH (%s)', options),
        'CALL pg_temp.search(6)',
        'CALL pg_temp.change_rows()', 'CALL pg_temp.search(6)',
        'VACUUM cols', 'CALL pg_temp.search(6)',
        'CALL pg_temp.change_rows()', 'VACUUM cols',
        'CALL pg_temp.add_rows(60)', 'CALL pg_temp.search(6)',
        'DROP INDEX cols_sig_idx']) WITH ORDINALITY AS step (command, j)
ORDER BY i, j \gexec

SELECT ok(min(by_scan) >= 0 AND count(*) FILTER (WHERE by_scan > 0) > count(*) / 2,
          format('%s: index and scan agree in %s searches', search, count(*)))
FROM searches WHERE balanced IS NULL GROUP BY search ORDER BY search;

SELECT is(sum(strays), 0::bigint, 'balanced returns no row that a scan does not') FROM searches;
SELECT cmp_ok(round(sum(balanced)::numeric / sum(by_scan), 3), '>=', 0.85,
              format('%s finds %s of %s rows', search, sum(balanced), sum(by_scan)))
FROM searches WHERE balanced IS NOT NULL GROUP BY search ORDER BY search;
SELECT ok(sum(balanced) < sum(by_scan), 'balanced is not just exact')
FROM searches WHERE search = 'balanced @>';

SELECT * FROM finish();
