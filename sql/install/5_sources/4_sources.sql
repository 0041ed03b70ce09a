-- Sources of every kind: listing and forgetting them.  src/catalog/source/name.c says what a name means.

CREATE TYPE lshensemble_selection AS (
    catalog regclass, is_all bool, database text, schemas text[], shown_schemas text[], relation oid, path text);
COMMENT ON TYPE lshensemble_selection IS 'internal: the sources that a name stands for';

CREATE FUNCTION lshensemble_select(name text, catalog text) RETURNS lshensemble_selection
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION lshensemble_select IS 'internal: what a name stands for; for NULL, the scope';

CREATE FUNCTION lshensemble_is_selected(selection lshensemble_selection, schema_name text, table_name text, relation oid)
    RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ((selection).is_all OR schema_name = ANY ((selection).schemas) OR relation = (selection).relation OR
        (schema_name IS NULL AND lshensemble_is_below(table_name, (selection).path))) IS TRUE;
COMMENT ON FUNCTION lshensemble_is_selected IS 'internal: whether a source is among those';

CREATE TYPE sketched_source AS (
    name text, schema_name text, table_name text, source_kind text, column_count int, row_count bigint,
    skipped text, cause text, sketched_at timestamptz);
COMMENT ON TYPE sketched_source IS 'a row of sketched_sources';

CREATE FUNCTION lshensemble_list_sources(selection lshensemble_selection) RETURNS SETOF sketched_source
    LANGUAGE plpgsql STABLE
    SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    RETURN QUERY EXECUTE format($list$
        SELECT concat(shown || '.', table_name), shown, table_name, min(source_kind), count(column_number)::int, max(row_count),
               min(skipped) FILTER (WHERE column_name IS NULL),
               min(coalesce(details->>'cause', 'it could not be read')) FILTER (WHERE column_name IS NULL), max(sketched_at)
        FROM %1$s, coalesce(($1).shown_schemas[array_position(($1).schemas, schema_name)], schema_name) shown
        WHERE %2$s.lshensemble_is_selected($1, schema_name, table_name, %2$s.lshensemble_ref_table(relation))
        GROUP BY 2, 3 ORDER BY 1$list$, selection.catalog, '@extschema@')
    USING selection;
END
$$;
COMMENT ON FUNCTION lshensemble_list_sources IS 'internal: sketched_sources, for a name that has been looked up';

CREATE FUNCTION sketched_sources(name text = NULL, catalog text = 'column_catalog') RETURNS SETOF sketched_source
    LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM lshensemble_list_sources(lshensemble_select(name, catalog));
END;
COMMENT ON FUNCTION sketched_sources IS 'a row for each table or file of a database, a schema, a folder or the catalog';

CREATE TYPE added_source AS (
    name text, kind text, connection text, needs_password bool, options jsonb,
    tables int, columns bigint, rows numeric, skipped int, sketched_at timestamptz);
COMMENT ON TYPE added_source IS 'a row of added_sources';

-- What belongs to nothing that was added is counted under its schema, or its folder.
CREATE FUNCTION lshensemble_list_added(catalog regclass) RETURNS SETOF added_source
    LANGUAGE plpgsql STABLE
    SET search_path = pg_catalog, pg_temp
    SET enable_nestloop = off
AS $$
BEGIN
    RETURN QUERY EXECUTE format($list$
        WITH paths AS (%2$s),
        databases AS (SELECT * FROM %1$s.lshensemble_databases() WHERE NOT record ? 'forgotten'),
        sources AS (SELECT * FROM %1$s.lshensemble_list_sources(ROW($1, true, NULL, NULL, NULL, NULL, NULL))),
        folders AS (SELECT s.name AS source, p.name
                    FROM (SELECT name, %1$s.lshensemble_enclosing(name) AS folder FROM sources WHERE schema_name IS NULL) s
                    JOIN paths p ON p.name = s.folder),
        members AS (
            SELECT coalesce(d.name, schema_name, f.name, substring(s.name, '^(.+)/'), '.') AS added,
                   CASE WHEN d.name IS NOT NULL THEN 'database' WHEN schema_name IS NOT NULL THEN 'schema' ELSE 'files' END AS kind,
                   column_count, row_count, skipped, sketched_at
            FROM sources s
            LEFT JOIN (SELECT name, value FROM databases, jsonb_each_text(record->'schemas')) d ON d.value = schema_name
            LEFT JOIN folders f ON f.source = s.name)
        SELECT added, kind, connection, needs_password, options, count(*) FILTER (WHERE column_count > 0)::int,
               coalesce(sum(column_count), 0), coalesce(sum(row_count), 0), count(skipped)::int, max(sketched_at)
        FROM members
        FULL JOIN (SELECT name, 'files', NULL, NULL, options FROM paths UNION ALL
                   SELECT name, 'database', connection, (record->'needs_password')::bool, record->'options' FROM databases)
                  a (added, kind, connection, needs_password, options) USING (added, kind)
        GROUP BY 1, 2, 3, 4, 5 ORDER BY 2, 1$list$, '@extschema@',
        coalesce('SELECT name, options FROM ' || @extschema@.lshensemble_companion(catalog, 'paths', false),
                 'SELECT NULL::text AS name, NULL::jsonb AS options WHERE false'))
    USING catalog;
END
$$;
COMMENT ON FUNCTION lshensemble_list_added IS 'internal: added_sources, for a catalog that has been looked up';

CREATE FUNCTION added_sources(catalog text = 'column_catalog') RETURNS SETOF added_source
    LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM lshensemble_list_added(lshensemble_catalog(catalog, false));
END;
COMMENT ON FUNCTION added_sources IS 'a row for each database, file and folder that was added, with its options';

CREATE FUNCTION lshensemble_forget(catalog regclass, selection lshensemble_selection,
                                   OUT kind text, OUT sources int, OUT decisions_kept int)
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    paths  regclass := @extschema@.lshensemble_companion(catalog, 'paths', false);
    counts regclass := @extschema@.lshensemble_companion(catalog, 'counts', false);
BEGIN
    kind := CASE WHEN selection.path IS NULL THEN 'table' ELSE 'file' END;
    sources := (SELECT count(*) FROM @extschema@.lshensemble_list_sources(selection));
    PERFORM @extschema@.lshensemble_follow_decisions(catalog);
    SELECT count(*) INTO decisions_kept FROM @extschema@.lshensemble_list_decisions(catalog) d
    WHERE EXISTS (SELECT FROM (VALUES (d.from_schema, d.from_table), (d.to_schema, d.to_table)) side (schema_name, table_name)
                  WHERE @extschema@.lshensemble_is_selected(selection, schema_name, table_name,
                            to_regclass(quote_ident(schema_name) || '.' || quote_ident(table_name))));

    EXECUTE format('DELETE FROM %1$s WHERE %2$s.lshensemble_is_selected($1, schema_name, table_name, %2$s.lshensemble_ref_table(relation))',
                   catalog, '@extschema@') USING selection;
    IF paths IS NOT NULL THEN
        EXECUTE format('DELETE FROM %s WHERE %s.lshensemble_is_below(name, $1)', paths, '@extschema@') USING selection.path;
    END IF;
    IF counts IS NOT NULL THEN
        EXECUTE 'DELETE FROM ' || counts;
    END IF;
    PERFORM @extschema@.lshensemble_forget_database(selection.database, decisions_kept > 0);
END
$$;
COMMENT ON FUNCTION lshensemble_forget IS 'internal: forget_source, for a name that has been looked up';

CREATE FUNCTION forget_source(name text, catalog text = 'column_catalog', OUT kind text, OUT sources int, OUT decisions_kept int)
    LANGUAGE sql STRICT
BEGIN ATOMIC
    SELECT * FROM lshensemble_forget(lshensemble_catalog(catalog, true), lshensemble_select(name, catalog));
END;
COMMENT ON FUNCTION forget_source IS 'removes the sketches and options of a table, a file, a folder or a database, but no decision';

CREATE FUNCTION keep_counts(catalog text = 'column_catalog') RETURNS regclass
    LANGUAGE sql
RETURN lshensemble_companion(lshensemble_catalog(catalog, true), 'counts', true);
COMMENT ON FUNCTION keep_counts IS 'has verified edges kept while their sources do not change, and gives the table for that';

-- The foreign keys of each kind of source: a table's, a foreign table's facts, and a file's details.
CREATE TYPE lshensemble_declared_join AS (
    from_relation oid, from_path text, from_columns text[], to_relation oid, to_path text, to_columns text[],
    name text, is_enforced bool, may_validate bool);
COMMENT ON TYPE lshensemble_declared_join IS 'internal: a row of lshensemble_declared_joins';

CREATE FUNCTION lshensemble_declared_joins(catalog regclass) RETURNS SETOF lshensemble_declared_join
LANGUAGE plpgsql STABLE STRICT
    SET enable_nestloop = off
AS $$
BEGIN
    -- A constraint does not cover the rows that its table inherits, and MATCH FULL refuses more than is counted.
    RETURN QUERY EXECUTE format($joins$
        WITH sketched AS (SELECT DISTINCT %2$s.lshensemble_ref_table(relation) AS relation FROM %1$s),
        remote AS (SELECT * FROM %2$s.lshensemble_foreign_tables())
        (SELECT conrelid, NULL, ARRAY(SELECT (SELECT attname::text COLLATE "default" FROM pg_attribute WHERE attrelid = conrelid AND attnum = n) FROM unnest(conkey) n),
                confrelid, NULL, ARRAY(SELECT (SELECT attname::text COLLATE "default" FROM pg_attribute WHERE attrelid = confrelid AND attnum = n) FROM unnest(confkey) n),
                conname::text COLLATE "default", convalidated AND (SELECT relkind = 'p' OR NOT relhassubclass FROM pg_class WHERE oid = conrelid),
                CASE WHEN NOT convalidated AND (confmatchtype = 's' OR cardinality(conkey) = 1)
                     THEN to_jsonb(k)->>'conenforced' IS DISTINCT FROM 'false' ELSE false END
         FROM pg_constraint k JOIN sketched ON relation = conrelid WHERE contype = 'f' AND conparentid = 0 ORDER BY conrelid, conname)
        UNION ALL
        (SELECT a.relation, NULL, %2$s.lshensemble_names_here(a.relation, k->'columns'),
                b.relation, NULL, %2$s.lshensemble_names_here(b.relation, k->'target_columns'), coalesce(k->>'name', ''),
                (k->'is_valid' = 'true' AND a.facts->'has_children' = 'false') IS TRUE, k @> '{"is_valid": false, "is_plain": true}'
         FROM (SELECT *, jsonb_path_query(facts, '$.references[*]') AS k FROM remote JOIN sketched USING (relation)) a
         JOIN remote b ON (b.server, b.home_schema, b.home_name) = (a.server, k->>'schema', k->>'table') ORDER BY 1, 7)
        UNION ALL
        SELECT NULL, table_name, ARRAY(SELECT jsonb_path_query(k, '$.columns[*]') #>> '{}'),
               NULL, k->>'target', ARRAY(SELECT jsonb_path_query(k, '$.target_columns[*]') #>> '{}'), NULL, false, false
        FROM (SELECT table_name, jsonb_path_query(details, '$.file.references[*]') AS k FROM %1$s
              WHERE relation IS NULL AND column_number = 1) files
        WHERE k->>'target' IS NOT NULL$joins$, catalog, '@extschema@');
END
$$;
COMMENT ON FUNCTION lshensemble_declared_joins IS 'internal: the foreign keys that the sources of a catalog declare';
