-- A person's work: decisions and options, which cannot be made again by running something.

-- One side of a decision, by its references or, once those are gone, by its last names.
CREATE FUNCTION lshensemble_present_side(refs lshensemble_ref[], last_schema text, last_table text, last_columns text[])
    RETURNS TABLE (attributes lshensemble_ref[], schema_name text, table_name text, columns text[])
    LANGUAGE sql STABLE ROWS 1
BEGIN ATOMIC
    SELECT found, coalesce(nspname::text COLLATE "default", last_schema), coalesce(relname::text COLLATE "default", last_table),
           coalesce(lshensemble_column_names(found), last_columns)
    FROM (SELECT (SELECT way FROM (VALUES (1, refs), (2, CASE WHEN last_schema IS NOT NULL THEN ARRAY(
                      SELECT format('%I.%I.%I', last_schema, last_table, c)::lshensemble_ref FROM unnest(last_columns) c) END)) w (place, way)
                  WHERE cardinality(way) > 0 AND lshensemble_column_names(way) IS NOT NULL ORDER BY place LIMIT 1)) side (found)
    LEFT JOIN pg_class c ON c.oid = lshensemble_ref_table(found[1])
    LEFT JOIN pg_namespace n ON n.oid = relnamespace;
END;
COMMENT ON FUNCTION lshensemble_present_side IS 'internal: the columns that one side of a decision means now';

CREATE FUNCTION lshensemble_follow_decisions(catalog regclass) RETURNS void
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    decisions regclass := @extschema@.lshensemble_companion(catalog, 'decisions', false);
    side      text;
    old_name  text;
    new_name  text;
BEGIN
    FOR side IN SELECT unnest('{from, to}'::text[]) WHERE decisions IS NOT NULL LOOP
        -- A migration that puts a new table or column in the place of an old one looks like any other rename.
        FOR old_name, new_name IN EXECUTE format($moved$
            SELECT DISTINCT concat_ws('.', %3$s_schema, %3$s_table, %2$s.lshensemble_key_name(%3$s_columns)),
                            concat_ws('.', now.schema_name, now.table_name, %2$s.lshensemble_key_name(now.columns))
            FROM %1$s, %2$s.lshensemble_present_side(%3$s_attributes, %3$s_schema, %3$s_table, %3$s_columns) now,
                 %2$s.lshensemble_present_side(NULL, %3$s_schema, %3$s_table, %3$s_columns) namesake
            WHERE namesake.attributes::text <> now.attributes::text ORDER BY 1$moved$, decisions, '@extschema@', side)
        LOOP
            RAISE WARNING 'the decisions on % have followed it to %, and do not hold for what has its name now', old_name, new_name;
        END LOOP;
        EXECUTE format($follow$
            UPDATE %1$s d SET (%3$s_attributes, %3$s_schema, %3$s_table, %3$s_columns) = (attributes, schema_name, table_name, columns)
            FROM %1$s old, %2$s.lshensemble_present_side(old.%3$s_attributes, old.%3$s_schema, old.%3$s_table, old.%3$s_columns) now
            WHERE d.decision_id = old.decision_id AND attributes IS NOT NULL
              AND (attributes::text, schema_name, table_name, columns) IS DISTINCT FROM
                  (d.%3$s_attributes::text, d.%3$s_schema, d.%3$s_table, d.%3$s_columns)$follow$, decisions, '@extschema@', side);
    END LOOP;
END
$$;
COMMENT ON FUNCTION lshensemble_follow_decisions IS 'internal: records the present names and columns of each decision';

CREATE TYPE join_decision AS (
    decision_id bigint, status text, from_schema text, from_table text, from_columns text[],
    to_schema text, to_table text, to_columns text[], is_pattern bool, applies bool, decided_by text, decided_at timestamptz);
COMMENT ON TYPE join_decision IS 'a row of join_decisions';

CREATE FUNCTION lshensemble_list_decisions(catalog regclass) RETURNS SETOF join_decision
    LANGUAGE plpgsql STABLE STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    decisions regclass := @extschema@.lshensemble_companion(catalog, 'decisions', false);
BEGIN
    IF decisions IS NULL THEN
        RETURN;
    END IF;
    RETURN QUERY EXECUTE format($list$
        SELECT decision_id, status, a.schema_name, a.table_name, a.columns, b.schema_name, b.table_name, b.columns, is_pattern,
               (SELECT bool_and(side.attributes IS NOT NULL OR (side.schema_name IS NULL AND side.columns <@ ARRAY(
                           SELECT column_name FROM %3$s c WHERE relation IS NULL AND c.table_name = side.table_name)))
                FROM (SELECT a.* WHERE NOT is_pattern UNION ALL SELECT b.*) side), decided_by, decided_at
        FROM %1$s, coalesce(cardinality(from_attributes) = 0, false) is_pattern,
              %2$s.lshensemble_present_side(from_attributes, from_schema, from_table, from_columns) a,
             %2$s.lshensemble_present_side(to_attributes, to_schema, to_table, to_columns) b
        ORDER BY decision_id$list$, decisions, '@extschema@', catalog);
END
$$;
COMMENT ON FUNCTION lshensemble_list_decisions IS 'internal: join_decisions, for a catalog that has been looked up';

CREATE FUNCTION join_decisions(catalog text = 'column_catalog') RETURNS SETOF join_decision
    LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM lshensemble_list_decisions(lshensemble_catalog(catalog, false));
END;
COMMENT ON FUNCTION join_decisions IS 'the decisions under their present names, and whether both sides are there';

-- A table of a database that was added is named as it is there, with that database's address.
CREATE FUNCTION lshensemble_export_side(schema_name text, table_name text, columns text[]) RETURNS jsonb
    LANGUAGE sql STABLE
RETURN jsonb_strip_nulls(jsonb_build_object('schema', schema_name, 'table', table_name, 'columns', columns)) ||
       coalesce((SELECT jsonb_build_object('database', record->'address', 'schema', key)
                 FROM lshensemble_databases(), jsonb_each_text(record->'schemas') WHERE value = schema_name LIMIT 1), '{}');
COMMENT ON FUNCTION lshensemble_export_side IS 'internal: one side of a decision, in terms that hold in any catalog';

CREATE FUNCTION lshensemble_export_work(catalog regclass) RETURNS jsonb
    LANGUAGE plpgsql STABLE STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    added regclass := @extschema@.lshensemble_companion(catalog, 'paths', false);
    paths jsonb := '[]'::jsonb;
BEGIN
    IF added IS NOT NULL THEN
        EXECUTE format('SELECT to_jsonb(ARRAY(SELECT p FROM %s p ORDER BY name))', added) INTO paths;
    END IF;
    RETURN jsonb_build_object(
        'format', 1,
        'paths', paths,
        'databases', ARRAY(SELECT jsonb_build_object('name', name, 'connection', connection) ||
                                  (record - '{options, schemas}'::text[]) || (record->'options')
                           FROM @extschema@.lshensemble_databases() ORDER BY server),
        'decisions', ARRAY(SELECT jsonb_build_object(
                                      'status', status, 'decided_by', decided_by, 'decided_at', decided_at, 'is_pattern', is_pattern,

                                      'from', @extschema@.lshensemble_export_side(from_schema, from_table, from_columns),
                                      'to', @extschema@.lshensemble_export_side(to_schema, to_table, to_columns))
                           FROM @extschema@.lshensemble_list_decisions(catalog)));
END
$$;
COMMENT ON FUNCTION lshensemble_export_work IS 'internal: export_work, for a catalog that has been looked up';

CREATE FUNCTION export_work(catalog text = 'column_catalog') RETURNS jsonb
    LANGUAGE sql STABLE
RETURN lshensemble_export_work(lshensemble_catalog(catalog, false));
COMMENT ON FUNCTION export_work IS 'what was added, with its options, and all decisions; without any password';

-- It connects to nothing.  What the catalog has of its own comes first.
CREATE FUNCTION lshensemble_import_work(catalog regclass, work jsonb) RETURNS int
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    decisions regclass := @extschema@.lshensemble_companion(catalog, 'decisions', true);
    databases jsonb := '{}'::jsonb;
    item      jsonb;
    chosen    text;
    taken     int;
BEGIN
    IF coalesce(work->'format', '1') <> '1' OR NOT work ?& '{paths, databases, decisions}' THEN
        RAISE invalid_parameter_value USING
            MESSAGE = 'that is not what export_work gives, or it is from a later release';
    END IF;
    EXECUTE format($paths$
        INSERT INTO %s AS p SELECT name, %s.lshensemble_file_options(options) FROM jsonb_to_recordset($1) r (name text, options jsonb)
        ON CONFLICT (name) DO UPDATE SET options = excluded.options || p.options$paths$,
        @extschema@.lshensemble_companion(catalog, 'paths', true), '@extschema@')
    USING work->'paths';

    FOR item IN SELECT jsonb_strip_nulls(jsonb_array_elements(work->'databases')) LOOP
        chosen := @extschema@.lshensemble_known_database(item);
        IF chosen IS NULL THEN
            chosen := @extschema@.lshensemble_record_database(
                item - '{name, number, schemas, exclude, sample_rows}'::text[],
                jsonb_build_object('schemas', item->'schemas', 'exclude', item->'exclude', 'sample_rows', item->'sample_rows'));
        END IF;
        databases := databases || jsonb_build_object(item->>'address', chosen);
    END LOOP;

    PERFORM @extschema@.lshensemble_follow_decisions(catalog);
    EXECUTE format($decisions$
        INSERT INTO %1$s (status, decided_by, decided_at, from_attributes,
                          from_schema, from_table, from_columns, to_schema, to_table, to_columns)
        SELECT status, coalesce(decided_by, current_user), coalesce(decided_at, now()),
               CASE WHEN is_pattern THEN '{}'::%2$s.lshensemble_ref[] END, a.*, b.*
        FROM jsonb_to_recordset($1) d (status text, decided_by text, decided_at timestamptz, is_pattern bool, "from" jsonb, "to" jsonb),
             %2$s.lshensemble_import_side("from", $2) a, %2$s.lshensemble_import_side("to", $2) b
        WHERE NOT EXISTS (SELECT FROM %1$s
                          WHERE (from_table, from_columns, to_table, to_columns) = (a.table_name, a.columns, b.table_name, b.columns)
                            AND (from_schema, to_schema) IS NOT DISTINCT FROM (a.schema_name, b.schema_name))$decisions$,
        decisions, '@extschema@')
    USING work->'decisions', databases;
    GET DIAGNOSTICS taken = ROW_COUNT;
    PERFORM @extschema@.lshensemble_follow_decisions(catalog);
    RETURN taken;
END
$$;
COMMENT ON FUNCTION lshensemble_import_work IS 'internal: import_work, on a catalog that is locked';

CREATE FUNCTION lshensemble_import_side(side jsonb, databases jsonb, OUT schema_name text, OUT table_name text, OUT columns text[])
    LANGUAGE sql
BEGIN ATOMIC
    SELECT coalesce(lshensemble_schema_for(databases->>(side->>'database'), side->>'schema'), side->>'schema'),
           side->>'table', ARRAY(SELECT jsonb_array_elements_text(side->'columns'));
END;
COMMENT ON FUNCTION lshensemble_import_side IS 'internal: the names here of what lshensemble_export_side gave';

CREATE FUNCTION import_work(work jsonb, catalog text = 'column_catalog') RETURNS int
    LANGUAGE sql
RETURN lshensemble_import_work(lshensemble_catalog(catalog, true), work);
COMMENT ON FUNCTION import_work IS 'takes over what export_work gave, and returns the number of decisions that were new';
