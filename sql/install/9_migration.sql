-- The one migration of what earlier releases stored.  A run that writes calls it.

CREATE FUNCTION lshensemble_role(name text, value_kind text, key_kind text, in_file bool, is_unique bool,
                                 distinct_values float8, min_value float8, max_value float8)
    RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_role IS 'internal: the role of a column that release 1.0 sketched';

-- A table has to be read again if it has text, which gains a loose signature;
-- if a number may have been taken for a whole one; or if a key gains a larger
-- signature.  The rest are as this release would have left them.
--
-- Files are all read again, because their states match no run's.
CREATE FUNCTION lshensemble_migrate_catalog(catalog regclass) RETURNS void
    LANGUAGE plpgsql STRICT
AS $$
BEGIN
    EXECUTE format('ALTER TABLE %s ADD role text, ADD column_words text, ADD table_words text, '
                   'ADD named_as_key bool, ADD is_sample bool, ADD loose_signature %s.minhash',
                   catalog, '@extschema@');

    PERFORM @extschema@.lshensemble_index_lookups(catalog);

    -- That release let two runs under REPEATABLE READ both store a source.
    EXECUTE format($delete$
        DELETE FROM %1$s WHERE entry_id IN (
            SELECT entry_id
            FROM (SELECT entry_id, row_number() OVER (
                             PARTITION BY %2$s.lshensemble_ref_table(relation),
                                          CASE WHEN relation IS NULL THEN table_name COLLATE "C" END,
                                          column_name COLLATE "C", cardinality(attributes)
                             ORDER BY entry_id DESC) AS age
                  FROM %1$s) entries
            WHERE age > 1)$delete$, catalog, '@extschema@');

    EXECUTE format($update$
        WITH lacking AS MATERIALIZED (
            SELECT DISTINCT %2$s.lshensemble_ref_table(relation) AS oid FROM %1$s
            WHERE signature IS NOT NULL
              AND (value_kind = 'text'
                   OR (value_kind = 'integer' AND type_name !~ '^(smallint|integer|bigint|oid)$')
                   OR (is_unique AND details->'size' = '1024' AND NOT %2$s.minhash_is_exact(signature))))
        UPDATE %1$s
        SET column_words = %2$s.lshensemble_stem(column_name),
            table_words = CASE WHEN relation IS NULL THEN %2$s.lshensemble_path_stem(table_name)
                               ELSE %2$s.lshensemble_path_stem(translate(table_name, './', '  ')) END,
            named_as_key = %2$s.lshensemble_marks_key(column_name),
            is_sample = false,
            role = %2$s.lshensemble_role(
                column_name, value_kind, coalesce(key_kind, ''), relation IS NULL, is_unique, distinct_values,
                CASE WHEN abs(min_value) < 1e100 THEN round(min_value) ELSE 'NaN' END,
                CASE WHEN abs(max_value) < 1e100 THEN round(max_value) ELSE 'NaN' END),
            details = CASE WHEN relation IS NULL THEN details
                           WHEN %2$s.lshensemble_ref_table(relation) IN (TABLE lacking)
                               THEN details || '{"columns": null}'
                           WHEN details->'size' = '1024' THEN details || '{"size": 0}'
                           ELSE details END
        WHERE column_name IS NOT NULL$update$, catalog, '@extschema@');
EXCEPTION WHEN duplicate_column THEN
    RAISE duplicate_column USING
        MESSAGE = format('column catalog %s cannot be upgraded: %s', catalog, SQLERRM),
        HINT = 'This release adds a column of that name. Rename yours.';
END
$$;
COMMENT ON FUNCTION lshensemble_migrate_catalog IS 'internal: brings a catalog of release 1.0 to the present layout';

-- Release 1.1 kept the facts of a foreign table as CHECK constraints that call these two, so its dumps name them.
CREATE FUNCTION lshensemble_remote_table(kind "char", persistence "char", has_children bool,
                                         server_version int, retyped_columns text[], types text[])
    RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN true;
COMMENT ON FUNCTION lshensemble_remote_table IS 'internal: states what a foreign table stands for';

CREATE FUNCTION lshensemble_remote_key(kind text, columns text[], is_plain bool,
                                       target_schema text, target_table text, target_columns text[])
    RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN true;
COMMENT ON FUNCTION lshensemble_remote_key IS
    'internal: states a primary, unique or foreign key of what a foreign table stands for';

-- Turns those constraints into facts, on the tables that the caller owns.  It evaluates only a call on constants.
CREATE FUNCTION lshensemble_migrate_foreign_tables() RETURNS void
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    k         record;
    said      jsonb;
    facts     jsonb;
    names     jsonb;
    target    jsonb;
    relations regclass[] := '{}'::regclass[];
    all_facts jsonb[] := '{}'::jsonb[];
BEGIN
    FOR k IN
        SELECT conrelid::regclass AS relation, conname, convalidated, proname, pg_get_expr(conbin, conrelid) AS call
        FROM pg_proc p
        JOIN pg_depend d ON (d.refclassid, d.refobjid, d.classid) = (p.tableoid, p.oid, 'pg_constraint'::regclass)
        JOIN pg_constraint c ON c.oid = d.objid
        JOIN pg_class t ON t.oid = conrelid AND relkind = 'f' AND pg_has_role(relowner, 'USAGE')
        WHERE proname IN ('lshensemble_remote_table', 'lshensemble_remote_key')
          AND pronamespace = (SELECT extnamespace FROM pg_extension WHERE extname = 'lshensemble')
          AND conbin::text ~ '^[{]FUNCEXPR [^{]*([{]CONST [^{]*){6}$'
        ORDER BY conrelid, conname
    LOOP
        EXECUTE 'SELECT jsonb_build_array' || substr(k.call, strpos(k.call, k.proname || '(') + length(k.proname)) INTO said;
        IF relations[cardinality(relations)] IS DISTINCT FROM k.relation THEN
            relations := relations || k.relation;
            facts := '{"keys": [], "references": []}';
        END IF;
        names := (SELECT jsonb_object_agg(attname, @extschema@.lshensemble_option(attfdwoptions, 'column_name', attname))
                  FROM pg_attribute WHERE attrelid = k.relation);

        IF k.proname = 'lshensemble_remote_table' THEN
            facts := facts || jsonb_build_object(
                'kind', said->0, 'persistence', said->1, 'has_children', said->2, 'version', said->3,
                'columns', ARRAY(SELECT jsonb_strip_nulls(jsonb_build_object(
                                            'name', names->attname, 'is_not_null', attnotnull, 'type', type, 'base', type,
                                            'labels', CASE WHEN format_type(atttypid, NULL) LIKE '%label' THEN '' END))
                                 FROM pg_attribute
                                 LEFT JOIN ROWS FROM (jsonb_array_elements_text(said->4), jsonb_array_elements_text(said->5))
                                           r (name, type) ON name = attname
                                 WHERE attrelid = k.relation AND attnum > 0 AND NOT attisdropped ORDER BY attnum));
        ELSIF said->>0 <> 'foreign' THEN
            facts := jsonb_insert(facts, '{keys, -1}', jsonb_build_object(
                'is_primary', said->>0 = 'primary', 'is_immediate', said->2,
                'columns', ARRAY(SELECT names->jsonb_array_elements_text(said->1))), true);
        ELSE
            SELECT jsonb_build_object('schema', home_schema, 'table', home_name, 'target_columns', ARRAY(
                       SELECT (SELECT @extschema@.lshensemble_option(attfdwoptions, 'column_name', attname)
                               FROM pg_attribute WHERE attrelid = f.relation AND attname = c)
                       FROM jsonb_array_elements_text(said->5) c))
            INTO target FROM @extschema@.lshensemble_foreign_tables() f
            WHERE f.relation = to_regclass(format('%I.%I', said->>3, said->>4));
            facts := jsonb_insert(facts, '{references, -1}', coalesce(target, '{}') || jsonb_build_object(
                'name', k.conname, 'is_valid', k.convalidated, 'is_plain', said->2,
                'columns', ARRAY(SELECT names->jsonb_array_elements_text(said->1))), true);
        END IF;
        all_facts[cardinality(relations)] := facts;
        EXECUTE format('ALTER FOREIGN TABLE %s DROP CONSTRAINT %I', k.relation, k.conname);
    END LOOP;
    IF relations <> '{}' THEN
        PERFORM @extschema@.lshensemble_record_facts(relations, all_facts);
    END IF;
END
$$;
COMMENT ON FUNCTION lshensemble_migrate_foreign_tables IS 'internal: turns the constraints of release 1.1 into facts';
