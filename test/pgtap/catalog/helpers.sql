-- Shared by the column catalog's tests.

SET client_min_messages = warning;

-- The graph as text: 'a.x -> b.y'.
CREATE FUNCTION edges(verify bool DEFAULT true) RETURNS SETOF text LANGUAGE sql AS $$
    SELECT format('%s.%s -> %s.%s', from_table, from_column, to_table, to_column)
    FROM join_graph(verify => verify)
$$;

-- The tables that a run sketches.
CREATE FUNCTION resketched(statement text DEFAULT 'CALL sketch_tables()') RETURNS text[]
    LANGUAGE plpgsql AS $$
DECLARE
    start timestamptz := clock_timestamp();
BEGIN
    EXECUTE statement;
    RETURN ARRAY(SELECT DISTINCT table_name FROM column_catalog
                 WHERE sketched_at >= start AND column_name IS NOT NULL ORDER BY 1);
END
$$;

-- 'SQLSTATE: hint' of the error that a statement raises.
CREATE FUNCTION advice(statement text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    hint text;
BEGIN
    EXECUTE statement;
    RETURN 'no error';
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RETURN SQLSTATE || ': ' || hint;
END
$$;

CREATE FUNCTION rows_of(query text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    count bigint;
BEGIN
    EXECUTE format('SELECT count(*) FROM (%s) q', query) INTO count;
    RETURN count;
END
$$;
