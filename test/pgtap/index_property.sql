-- The index and a sequential scan agree, on random sets under random changes.
\i test/pgtap/lib/index.sql
SELECT plan(15);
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

CREATE TABLE cols (id serial, sig minhash, lake int, note text) WITH (autovacuum_enabled = off);
CREATE TABLE searches (search text, by_scan int, balanced int, strays int);

CREATE PROCEDURE pg_temp.add_rows(n int) LANGUAGE sql AS $$
    INSERT INTO cols (sig, lake, note)
    SELECT CASE WHEN random() > 0.02 THEN pg_temp.random_set() END,
           nullif(floor(8 * random()), 0), repeat('x', nullif(floor(5000 ^ random()), 1)::int)
    FROM generate_series(1, n)
$$;

CREATE PROCEDURE pg_temp.change_rows() LANGUAGE sql AS $$
    DELETE FROM cols WHERE random() < 0.2;
    UPDATE cols SET sig = pg_temp.random_set() WHERE random() < 0.05;
    UPDATE cols SET lake = floor(8 * random()) WHERE random() < 0.05;
    CALL pg_temp.add_rows(120);
$$;

-- Answers from the index, with its counts and under filters of each kind.
CREATE PROCEDURE pg_temp.answer(q minhash, t float8) LANGUAGE plpgsql AS $$
DECLARE
    filter text := (ARRAY['true', 'lake = 3', 'lake IS NULL', 'lake < 6 AND id % 2 = 0'])[1 + floor(4 * random())];
    key text := format('sig %s minhash_query($1, $2)', ('{@>, <@, %}'::text[])[1 + floor(3 * random())]);
    other text := format('sig @> minhash_query(%L, 0.3)', pg_temp.random_set());
    query text;
    whole text[];
    found text[];
BEGIN
    PERFORM set_config('work_mem', CASE WHEN random() < 0.3 THEN '64kB' ELSE '4MB' END, true);
    INSERT INTO searches
    SELECT 'answer', pg_temp.answer_agreed(format('SELECT (id, lake, md5(note), %s) FROM cols WHERE %s AND %s',
                                                  estimates, condition, filter), q, t)
    FROM (VALUES ('minhash_containment($1, sig)', key),
                 ('minhash_containment_bounds($1, sig), sig <->> $1', other || ' AND ' || key),
                 ('minhash_containment(sig, $1), minhash_jaccard($1, sig), $1 <->> sig', key))
         AS each (estimates, condition);

    FOREACH key IN ARRAY ARRAY['true', key, other] LOOP
        query := format('SELECT (sig <->> $1, id, minhash_containment($1, sig)) FROM cols WHERE %s AND %s
                         ORDER BY sig <->> $1', key, filter);
        whole := pg_temp.by_scan('Seq Scan', query, q, t);
        found := pg_temp.by_scan('Custom Scan', query, q, t);
        INSERT INTO searches
        SELECT 'ordered answer', CASE WHEN pg_temp.sorted(whole) = pg_temp.sorted(found)
                                       AND bool_and(split_part(w, ',', 1) = split_part(f, ',', 1)) IS NOT false
                                      THEN count(*) ELSE -1 END
        FROM unnest(whole, found) AS pair (w, f);
    END LOOP;

    INSERT INTO searches VALUES ('best few', pg_temp.answer_agreed(format(
        'SELECT sig <->> $1 FROM cols WHERE %s ORDER BY 1 LIMIT %s', filter, ceil(300 ^ random())), q));

    -- Balanced tuning may miss rows, but its estimates are right.
    SET lshensemble.tuning = balanced;
    query := format('SELECT (id, minhash_containment($1, sig)) FROM cols
                     WHERE sig @> minhash_query($1, 0.5) AND %s', filter);
    found := pg_temp.by_scan('Custom Scan', query, q);
    INSERT INTO searches VALUES ('answer when balanced',
        CASE WHEN found <@ pg_temp.by_scan('Seq Scan', query, q) THEN cardinality(found) ELSE -1 END);
    RESET lshensemble.tuning;
    RESET work_mem;
END $$;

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
        CALL pg_temp.answer(q, t);
    END LOOP;
END $$;

CALL pg_temp.add_rows(400);
SELECT command FROM unnest(ARRAY[
        'INCLUDE (id, lake, note) WITH (partitions = 32, pending_limit = 16)',
        'WITH (partitions = 1, depth = 2, pending_limit = 64)',
        'WITH (partitions = 5, depth = 8, partitioning = equal_bounds, pending_limit = 8)',
        'INCLUDE (note, lake, id) WITH (partitions = 128, depth = 4)']) WITH ORDINALITY AS round (options, i),
    unnest(ARRAY[
        format('SET maintenance_work_mem = %L', CASE i % 2 WHEN 0 THEN '1MB' ELSE '64MB' END),
        format('CREATE INDEX cols_sig_idx ON cols USING lshensemble (sig) %s', options),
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
