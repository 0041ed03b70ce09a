-- Comparing the foreign keys with those that a person has seen: see src/catalog/export/seen.c.

-- A scope shows a schema under another name than it has here.
CREATE FUNCTION lshensemble_seen_keys(scope lshensemble_selection, keys jsonb)
    RETURNS TABLE (edge bytea, from_schema text, from_table text, from_columns text[], to_schema text, to_table text,
                   to_columns text[], status text, orphan_rows bigint)
    LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT sha256(convert_to(jsonb_build_array(
               coalesce((scope).schemas[array_position((scope).shown_schemas, k.from_schema)], k.from_schema), k.from_table, k.from_columns,
               coalesce((scope).schemas[array_position((scope).shown_schemas, k.to_schema)], k.to_schema), k.to_table, k.to_columns)::text,
               getdatabaseencoding())), k.*
    FROM jsonb_to_recordset(keys) k (from_schema text, from_table text, from_columns text[], to_schema text, to_table text,
                                     to_columns text[], status text, orphan_rows bigint);
END;
COMMENT ON FUNCTION lshensemble_seen_keys IS 'internal: edges, each with the hash by which it is recorded';

-- To be shown again raises no count but a suggestion's.
CREATE FUNCTION lshensemble_mark_seen(scope lshensemble_selection, keys jsonb, accepts bool) RETURNS void
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    EXECUTE format($mark$
        INSERT INTO %1$s AS s
        SELECT edge, CASE WHEN $3 OR k.status = 'suggested' THEN coalesce(k.orphan_rows, old.orphan_rows)
                          ELSE least(k.orphan_rows, old.orphan_rows) END
        FROM %2$s.lshensemble_seen_keys($1, $2) k LEFT JOIN %1$s old USING (edge) ORDER BY 1
        ON CONFLICT (edge) DO UPDATE SET orphan_rows = excluded.orphan_rows
        WHERE s.orphan_rows IS DISTINCT FROM excluded.orphan_rows$mark$,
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
    seen   regclass := @extschema@.lshensemble_companion(scope.catalog, 'seen', true);
    counts regclass := @extschema@.lshensemble_companion(scope.catalog, 'counts', false);
    marks  text := current_setting('lshensemble.mark_seen');
    keys   jsonb;
BEGIN
    -- A kept count trusts the statistics, which may be seconds behind.
    IF counts IS NOT NULL THEN
        EXECUTE 'DELETE FROM ' || counts;
    END IF;
    PERFORM set_config('lshensemble.mark_seen', 'off', true);
    SELECT coalesce(jsonb_agg(k), '[]') INTO keys
    FROM @extschema@.suggest_foreign_keys(current_setting('lshensemble.min_score')::float8, true, scope.catalog::text) k;
    PERFORM set_config('lshensemble.mark_seen', marks, true);
    IF accepts THEN
        PERFORM @extschema@.lshensemble_mark_seen(scope, keys, true);
    END IF;

    RETURN QUERY EXECUTE format($check$
        SELECT * FROM (
            SELECT CASE WHEN status = 'suggested' THEN CASE WHEN s.edge IS NULL THEN 'new' END
                        WHEN k.orphan_rows > coalesce(s.orphan_rows, 0) THEN 'more orphans'
                        WHEN k.orphan_rows IS NULL THEN 'not counted' END AS problem,
                   from_schema, from_table, from_columns, to_schema, to_table, to_columns, k.orphan_rows, s.orphan_rows
            FROM %2$s.lshensemble_seen_keys($1, $2) k LEFT JOIN %1$s s USING (edge)
            UNION ALL
            SELECT 'gone', from_schema, from_table, from_columns, to_schema, to_table, to_columns, NULL, NULL
            FROM %2$s.lshensemble_list_decisions(($1).catalog)
            WHERE status = 'confirmed' AND NOT applies AND (%2$s.lshensemble_is_selected($1, from_schema, from_table, NULL) OR
                                                            %2$s.lshensemble_is_selected($1, to_schema, to_table, NULL))) problems
        WHERE problem IS NOT NULL ORDER BY 1, 2, 3, 4$check$, seen, '@extschema@')
    USING scope, keys;
END
$$;
COMMENT ON FUNCTION lshensemble_check_keys IS 'internal: check_keys, for a scope that has been looked up';

CREATE FUNCTION check_keys(accept bool = false, catalog text = 'column_catalog') RETURNS SETOF key_problem
    LANGUAGE sql
BEGIN ATOMIC
    SELECT * FROM lshensemble_check_keys(lshensemble_select(NULL, catalog), accept);
END;
COMMENT ON FUNCTION check_keys IS 'the confirmed keys that are gone or have more orphans than were seen, and the suggestions that are new';
