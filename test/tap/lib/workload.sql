-- What Workload.pm installs: tables (id, sig) with an index NAME_sig, ways to
-- change them, and the comparison of that index with a sequential scan.

-- Overlapping runs of integers.  Some are NULL, empty or inexact, and each
-- fiftieth is toasted and takes several pages of a pending list.
CREATE TABLE pool (n int PRIMARY KEY, sig minhash);
INSERT INTO pool
SELECT n, CASE WHEN n % 41 <> 40 THEN minhash_of(
    ARRAY(SELECT generate_series(n % 37 * 9 + 1, n % 37 * 9 + length)),
    CASE WHEN n % 7 = 3 AND length < 200 THEN 16 ELSE 4096 END) END
FROM generate_series(0, 499) AS n,
     LATERAL (SELECT CASE WHEN n % 50 = 0 THEN 3000 + n ELSE n * 31 % 127 END) AS l (length);

CREATE FUNCTION signature(int) RETURNS minhash LANGUAGE sql STABLE
    AS 'SELECT sig FROM pool WHERE n = $1 % 500';

CREATE FUNCTION put_rows(tab regclass, first int, count int, salt int DEFAULT 0)
RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('INSERT INTO %s SELECT id, signature(id + $3) FROM generate_series($1, $2) AS id
                    ON CONFLICT (id) DO UPDATE SET sig = excluded.sig', tab)
        USING first, first + count - 1, salt;
END $$;

-- VACUUM can remove these, whatever snapshots there are.
CREATE FUNCTION put_aborted_rows(tab regclass, first int, count int, salt int DEFAULT 0)
RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    PERFORM put_rows(tab, first, count, salt);
    RAISE 'undo';
EXCEPTION WHEN raise_exception THEN
    NULL;
END $$;

-- With the least pending list, a flush comes every few dozen rows.  Releases 1.0
-- and 1.1 have no INCLUDE.
CREATE FUNCTION make_index(name text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE INDEX %I ON %I USING lshensemble (sig) %s WITH (pending_limit = 8)', name || '_sig', name,
                   (SELECT 'INCLUDE (id)' FROM pg_am
                    WHERE amname = 'lshensemble' AND pg_indexam_has_property(oid, 'can_include')));
END $$;

CREATE FUNCTION make_table(name text, count int, persistence text DEFAULT '')
RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE %s TABLE %I (id int PRIMARY KEY, sig minhash)', persistence, name);
    PERFORM put_rows(name::regclass, 1, count);
    PERFORM make_index(name);
END $$;

CREATE FUNCTION scans(tab regclass) RETURNS numeric LANGUAGE sql
    AS $$SELECT sum(pg_stat_get_xact_numscans(indexrelid)) FROM pg_index
         WHERE indrelid = tab AND NOT indisprimary$$;

CREATE FUNCTION found_by(kind text, tab regclass, query text, q minhash, t float8)
RETURNS text[] LANGUAGE plpgsql STABLE
SET enable_seqscan = on SET enable_indexscan = on SET enable_indexonlyscan = on SET enable_bitmapscan = on
SET jit = off AS $$
DECLARE
    before numeric := scans(tab);
    result text[];
BEGIN
    PERFORM set_config('enable_seqscan', (kind = 'sequential')::text, true),
            set_config('enable_indexscan', (kind IN ('index', 'answer'))::text, true),
            set_config('enable_indexonlyscan', (kind = 'answer')::text, true),
            set_config('enable_bitmapscan', (kind = 'bitmap')::text, true);
    EXECUTE format('SELECT ARRAY(SELECT x::text FROM (%s) AS found (x) ORDER BY x)', query)
        INTO result USING q, t;
    IF (scans(tab) > before) = (kind = 'sequential') THEN
        RAISE 'no % scan in %', kind, query;
    END IF;
    RETURN result;
END $$;

-- Runs search number n with and without the index, raises an error if they
-- differ, and returns how many rows it found.  Being STABLE, it has one
-- snapshot.  The best k are compared by distance, since rows may tie.
CREATE FUNCTION compare(tab regclass, n int) RETURNS int LANGUAGE plpgsql STABLE AS $$
DECLARE
    q minhash := coalesce(signature(n), signature(1));
    t float8 := ('{0.6, 0.9, 0.2, 1, 0}'::float8[])[n % 5 + 1];
    operator text := ('{@>, <@, %, <->>}'::text[])[n % 4 + 1];
    query text := CASE operator
        WHEN '<->>' THEN format('SELECT sig <->> $1 FROM %s ORDER BY 1 LIMIT 10 + $2 * 1000', tab)
        ELSE format('SELECT (id, minhash_containment($1, sig)) FROM %s WHERE sig %s minhash_query($1, $2)',
                    tab, operator) END;
    kind text := CASE WHEN n % 3 > 0 THEN 'answer' WHEN operator = '<->>' OR n / 12 % 2 = 0 THEN 'index' ELSE 'bitmap' END;
    expected text[] := found_by('sequential', tab, query, q, t);
    found text[];
BEGIN
    PERFORM set_config('lshensemble.settle', ('{auto, count, compare}'::text[])[n / 7 % 3 + 1], true);
    found := found_by(kind, tab, query, q, t);
    IF found <> expected THEN
        RAISE 'wrong answer to search % of %: % rows for %', n, tab, cardinality(found), cardinality(expected);
    END IF;
    RAISE LOG 'both found % rows', cardinality(found);
    RETURN cardinality(found);
END $$;

-- The same for an ordered scan that runs to its end, through many searches: each
-- row comes once, and none is nearer than the one before.  In a plain scan it has
-- its own ctid, which an answer from the index alone would not read.
CREATE FUNCTION compare_order(tab regclass, n int) RETURNS int LANGUAGE plpgsql STABLE AS $$
DECLARE
    q minhash := coalesce(signature(n), signature(1));
    kind text := CASE WHEN n % 3 = 0 THEN 'index' ELSE 'answer' END;
    query text := format($query$
        SELECT (tid, id, distance, coalesce(distance, 2) >= lag(coalesce(distance, 2), 1, 0::float8) OVER ())
        FROM (SELECT %s AS tid, id, sig <->> $1 AS distance FROM %s %s ORDER BY distance OFFSET 0) AS ordered$query$,
        CASE kind WHEN 'index' THEN 'ctid' ELSE 'NULL' END, tab,
        ('{"", "WHERE sig @> minhash_query($1, $2)", "WHERE id % 3 = 0", "WHERE id > 70"}'::text[])[n % 4 + 1]);
    expected text[] := found_by('sequential', tab, query, q, 0.2);
    found text[];
BEGIN
    PERFORM set_config('enable_sort', 'off', true);
    found := found_by(kind, tab, query, q, 0.2);
    PERFORM set_config('enable_sort', 'on', true);
    IF found <> expected THEN
        RAISE 'wrong answer to ordered scan % of %: % rows for %', n, tab, cardinality(found), cardinality(expected);
    END IF;
    RAISE LOG 'both ordered % rows', cardinality(found);
    RETURN cardinality(found);
END $$;

-- Replay may outrun a search.
CREATE FUNCTION compare_on_standby(tab regclass, n int) RETURNS int LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN CASE WHEN n % 11 = 0 THEN compare_order(tab, n) ELSE compare(tab, n) END;
EXCEPTION WHEN serialization_failure THEN
    RAISE LOG 'outrun by replay';
    RETURN NULL;
END $$;

-- The first twenty searches are each operator at each threshold.
CREATE FUNCTION is_sound(tab regclass) RETURNS bool LANGUAGE sql AS $$
    SELECT lshensemble_verify(indexrelid) FROM pg_index WHERE indrelid = tab AND indisvalid AND NOT indisprimary;
    SELECT sum(compare(tab, n)) > 0 FROM generate_series(1, 20) AS n;
$$;
