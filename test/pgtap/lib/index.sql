-- What the tests of the index share.  They search a table "cols (id, sig)".

-- Runs a query that returns one column, in one kind of scan, and fails unless
-- the plan is of that kind.  A "Custom Scan" answers from the index.
CREATE FUNCTION pg_temp.by_scan(kind text, query text, q minhash DEFAULT NULL, t float8 DEFAULT 0)
RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
    plan text;
    result text[];
BEGIN
    PERFORM set_config('enable_seqscan', (kind = 'Seq Scan')::text, true),
            set_config('enable_indexscan', (kind IN ('Index Scan', 'Custom Scan'))::text, true),
            set_config('enable_indexonlyscan', (kind = 'Custom Scan')::text, true),
            set_config('enable_bitmapscan', (kind = 'Bitmap Index Scan')::text, true),
            set_config('enable_sort', (kind NOT IN ('Index Scan', 'Custom Scan'))::text, true),
            set_config('jit', 'off', true);
    EXECUTE 'EXPLAIN (FORMAT json) ' || query INTO plan USING q, t;
    IF strpos(plan, format('"%s"', kind)) = 0 THEN
        RAISE 'no % in the plan of %', kind, query;
    END IF;
    EXECUTE format('SELECT ARRAY(SELECT x::text FROM (%s) AS found (x))', query)
        INTO result USING q, t;
    RETURN result;
END $$;

CREATE FUNCTION pg_temp.plan_of(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    plan text;
BEGIN
    EXECUTE 'EXPLAIN (VERBOSE, FORMAT json) ' || query INTO plan;
    RETURN plan;
END $$;

CREATE FUNCTION pg_temp.sorted(text[]) RETURNS text[] LANGUAGE sql
    AS 'SELECT ARRAY(SELECT unnest($1) ORDER BY 1)';

-- The number of rows that a query finds, or -1 if the three scans differ.
CREATE FUNCTION pg_temp.agreed(query text, q minhash DEFAULT NULL, t float8 DEFAULT 0)
RETURNS int LANGUAGE sql AS $$
    SELECT CASE WHEN count(DISTINCT found) = 1 THEN max(cardinality(found)) ELSE -1 END
    FROM unnest('{Seq Scan, Index Scan, Bitmap Index Scan}'::text[]) AS kind,
         pg_temp.sorted(pg_temp.by_scan(kind, query, q, t)) AS found
$$;

-- The same for an answer from the index, beside a sequential scan.
CREATE FUNCTION pg_temp.answer_agreed(query text, q minhash DEFAULT NULL, t float8 DEFAULT 0)
RETURNS int LANGUAGE sql AS $$
    SELECT CASE WHEN count(DISTINCT found) = 1 THEN max(cardinality(found)) ELSE -1 END
    FROM unnest('{Seq Scan, Custom Scan}'::text[]) AS kind,
         pg_temp.sorted(pg_temp.by_scan(kind, query, q, t)) AS found
$$;

-- The number of rows that lshensemble_matches gives, or -1 if a scan gives other
-- rows, containments or bounds.
CREATE FUNCTION pg_temp.matches_agreed(q minhash, t float8, index text DEFAULT 'cols_sig_idx')
RETURNS int LANGUAGE sql AS $$
    SELECT CASE WHEN found = wanted THEN cardinality(found) ELSE -1 END
    FROM pg_temp.sorted(ARRAY(SELECT m::text FROM lshensemble_matches(index, minhash_query(q, t)) m)) found,
         pg_temp.sorted(pg_temp.by_scan('Seq Scan', $q$
             SELECT (ctid, minhash_containment($1, sig), lower, upper)
             FROM cols, minhash_containment_bounds($1, sig) WHERE sig @> minhash_query($1, $2)$q$, q, t)) wanted
$$;

CREATE FUNCTION pg_temp.ints(first int, last int, size int DEFAULT 1024) RETURNS minhash
LANGUAGE sql IMMUTABLE
    AS 'SELECT public.minhash_of(ARRAY(SELECT generate_series(first, last)), size)';
