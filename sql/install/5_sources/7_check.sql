-- Comparing the foreign keys with those that a person has seen: see src/catalog/export/seen.c.

CREATE FUNCTION lshensemble_count_keys(catalog regclass) RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_count_keys IS 'internal: the edges with their orphans, also those of validated constraints';

CREATE TYPE lshensemble_seen_key AS (
    edge bytea, identity bigint, from_schema text, from_table text, from_columns text[], to_schema text, to_table text,
    to_columns text[], status text, is_believed bool, orphan_rows bigint, seen_edge bytea, seen_status text, seen_orphan_rows bigint);
COMMENT ON TYPE lshensemble_seen_key IS 'internal: a row of lshensemble_seen_keys';

CREATE FUNCTION lshensemble_seen_keys(scope lshensemble_selection, keys jsonb) RETURNS SETOF lshensemble_seen_key
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
    SET enable_nestloop = off
AS $$
BEGIN
    -- A renamed edge is found by its identity, and one of a table that was made anew by its names.  A scope shows a
    -- schema under another name than it has here.
    RETURN QUERY EXECUTE format($keys$
        SELECT DISTINCT ON (1) hash, k.identity, from_schema, from_table, from_columns, to_schema, to_table, to_columns,
               k.status, is_believed, k.orphan_rows, s.edge, s.status, s.orphan_rows
        FROM jsonb_populate_recordset(NULL::%2$s.lshensemble_seen_key, $2->'keys') k
        CROSS JOIN sha256(convert_to(jsonb_build_array(
            coalesce(($1).schemas[array_position(($1).shown_schemas, from_schema)], from_schema), from_table, from_columns,
            coalesce(($1).schemas[array_position(($1).shown_schemas, to_schema)], to_schema), to_table, to_columns)::text,
            getdatabaseencoding())) hash
        LEFT JOIN %1$s same ON same.identity = k.identity
        LEFT JOIN %1$s s ON s.edge = coalesce(same.edge, hash) ORDER BY 1$keys$,
        @extschema@.lshensemble_companion(scope.catalog, 'seen', true), '@extschema@')
    USING scope, keys;
END
$$;
COMMENT ON FUNCTION lshensemble_seen_keys IS 'internal: edges, each with the hash of its names and what was seen of it';

-- To be shown again raises no count but a suggestion's, and a constraint that was not read changes none.
CREATE FUNCTION lshensemble_mark_seen(scope lshensemble_selection, keys jsonb, accepts bool) RETURNS void
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    EXECUTE format($mark$
        WITH k AS (SELECT * FROM %2$s.lshensemble_seen_keys($1, $2)),
        renamed AS (DELETE FROM %1$s WHERE edge IN (SELECT seen_edge FROM k EXCEPT SELECT edge FROM k))
        INSERT INTO %1$s AS s
        SELECT edge, identity, status, CASE WHEN is_believed THEN coalesce(seen_orphan_rows, 0)
                                            WHEN $3 OR status = 'suggested' THEN coalesce(orphan_rows, seen_orphan_rows)
                                            ELSE least(orphan_rows, seen_orphan_rows) END
        FROM k ORDER BY 1
        ON CONFLICT (edge) DO UPDATE SET identity = excluded.identity, status = excluded.status, orphan_rows = excluded.orphan_rows
        WHERE s IS DISTINCT FROM excluded$mark$,
        @extschema@.lshensemble_companion(scope.catalog, 'seen', true), '@extschema@')
    USING scope, keys, accepts;
END
$$;
COMMENT ON FUNCTION lshensemble_mark_seen IS 'internal: records edges and their orphans';

CREATE TYPE key_problem AS (
    problem text, from_schema text, from_table text, from_columns text[], to_schema text, to_table text, to_columns text[],
    orphan_rows bigint, seen_orphan_rows bigint);
COMMENT ON TYPE key_problem IS 'a row of check_keys';

CREATE FUNCTION lshensemble_check_keys(scope lshensemble_selection, accepts bool) RETURNS SETOF key_problem
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    counts regclass := @extschema@.lshensemble_companion(scope.catalog, 'counts', false);
    keys   jsonb;
BEGIN
    -- A kept count trusts the statistics, which may be seconds behind.
    IF counts IS NOT NULL THEN
        EXECUTE 'DELETE FROM ' || counts;
    END IF;
    keys := @extschema@.lshensemble_count_keys(scope.catalog);
    IF accepts THEN
        PERFORM @extschema@.lshensemble_mark_seen(scope, keys, true);
    END IF;

    -- A key whose constraint has been dropped is new as a suggestion.
    RETURN QUERY
    SELECT * FROM (
        SELECT CASE WHEN status = 'suggested' THEN CASE WHEN seen_status IS DISTINCT FROM status THEN 'new' END
                    WHEN orphan_rows > coalesce(seen_orphan_rows, 0) THEN 'more orphans'
                    WHEN orphan_rows IS NULL THEN 'not counted' END AS problem,
               from_schema, from_table, from_columns, to_schema, to_table, to_columns, orphan_rows, seen_orphan_rows
        FROM @extschema@.lshensemble_seen_keys(scope, keys)
        UNION ALL
        SELECT 'gone', from_schema, from_table, from_columns, to_schema, to_table, to_columns, NULL, NULL
        FROM @extschema@.lshensemble_list_decisions(scope.catalog)
        WHERE status = 'confirmed' AND NOT applies AND (@extschema@.lshensemble_is_selected(scope, from_schema, from_table, NULL) OR
                                                        @extschema@.lshensemble_is_selected(scope, to_schema, to_table, NULL))) problems
    WHERE problem IS NOT NULL ORDER BY 1, 2, 3, 4;
END
$$;
COMMENT ON FUNCTION lshensemble_check_keys IS 'internal: check_keys, for a scope that has been looked up';

CREATE FUNCTION check_keys(accept bool = false, catalog text = 'column_catalog') RETURNS SETOF key_problem
    LANGUAGE sql
BEGIN ATOMIC
    SELECT * FROM lshensemble_check_keys(lshensemble_select(NULL, catalog), accept);
END;
COMMENT ON FUNCTION check_keys IS 'the confirmed keys that are gone or have more orphans than were seen, and the suggestions that are new';
