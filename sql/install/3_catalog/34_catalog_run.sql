-- Bringing the column catalog up to date with a database.

CREATE FUNCTION lshensemble_may_commit() RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION lshensemble_may_commit IS
    'internal: whether the procedure that asks is allowed to commit';

CREATE FUNCTION lshensemble_schemas(names text[]) RETURNS oid[]
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    missing text;
BEGIN
    SELECT n INTO missing FROM unnest(names) n
    WHERE NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = n);
    IF FOUND THEN
        RAISE invalid_schema_name USING
            MESSAGE = format('schema "%s" does not exist', missing),
            HINT = 'Give each name as pg_namespace has it, without quotes.';
    END IF;
    RETURN ARRAY(SELECT oid FROM pg_namespace
                 WHERE coalesce(nspname = ANY (names),
                                nspname !~ '^pg_' AND nspname <> 'information_schema'));
END
$$;
COMMENT ON FUNCTION lshensemble_schemas IS
    'internal: the schemas of these names, or for NULL all but the system''s';

-- Partitions go too: one that was a table of its own now counts in its parent.
CREATE FUNCTION lshensemble_tidy_catalog(catalog regclass, schemas oid[]) RETURNS void
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
    SET jit = off
AS $$
BEGIN
    PERFORM @extschema@.lshensemble_lock_catalog(catalog);
    EXECUTE 'DELETE FROM ' || catalog || $delete$ e
        WHERE e.relation IS NOT NULL AND NOT EXISTS (
            SELECT FROM pg_class c
            WHERE c.oid = @extschema@.lshensemble_ref_table(e.relation)
              AND NOT (c.relispartition AND c.relnamespace = ANY ($1)))$delete$
    USING schemas;
    EXECUTE 'UPDATE ' || catalog || $update$ e
        SET schema_name = n.nspname, table_name = c.relname,
            column_name = coalesce(@extschema@.lshensemble_key_name(
                @extschema@.lshensemble_column_names(e.attributes)), e.column_name)
        FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
        WHERE c.oid = @extschema@.lshensemble_ref_table(e.relation)
          AND (e.schema_name <> n.nspname OR e.table_name <> c.relname OR
               @extschema@.lshensemble_column_names(e.attributes) <> ARRAY[e.column_name]
               AND e.column_name <> @extschema@.lshensemble_key_name(
                                        @extschema@.lshensemble_column_names(e.attributes)))$update$;
END
$$;
COMMENT ON FUNCTION lshensemble_tidy_catalog IS
    'internal: forgets dropped tables, and records new names';

-- Those that have waited longest come first, so that a run gets further after
-- an interruption even if its tables have no state to compare.
CREATE FUNCTION lshensemble_tables_due(catalog regclass, schemas oid[], include_views bool,
                                       force bool, size int)
    RETURNS oid[]
    LANGUAGE plpgsql STABLE
    SET search_path = pg_catalog, pg_temp
    SET jit = off
AS $$
DECLARE
    due oid[];
BEGIN
    EXECUTE $query$
        SELECT coalesce(array_agg(c.oid ORDER BY e.sketched_at NULLS FIRST, c.relnamespace, c.relname), '{}')
        FROM pg_class c
        LEFT JOIN (SELECT DISTINCT ON (1) @extschema@.lshensemble_ref_table(relation) AS oid,
                          source_state, details, sketched_at
                   FROM $query$ || catalog || $query$
                   ORDER BY 1, sketched_at DESC) e USING (oid)
        WHERE c.relnamespace = ANY ($1) AND NOT c.relispartition
          AND (c.relkind IN ('r', 'p', 'm', 'f') OR (c.relkind = 'v' AND $2))
          AND NOT EXISTS (SELECT FROM pg_constraint k
                          WHERE k.conrelid = c.oid AND k.conname ~ '^lshensemble_catalog_format_')
          AND CASE WHEN $3 OR e.details IS DISTINCT FROM @extschema@.lshensemble_sketch_details(c.oid, $4)
                   THEN true ELSE @extschema@.lshensemble_may_be_stale(c.oid, e.source_state) END$query$
    INTO due USING schemas, include_views, force, size;
    RETURN due;
END
$$;
COMMENT ON FUNCTION lshensemble_tables_due IS
    'internal: the tables of these schemas that are new to a catalog or may have changed';

-- Older signatures stay, as they answer with a warning of staleness, unless
-- the caller has lost the right to them.
CREATE FUNCTION lshensemble_record_skip(catalog regclass, source oid, reason text) RETURNS void
    LANGUAGE plpgsql STRICT
AS $$
BEGIN
    EXECUTE format('DELETE FROM %s WHERE %s(relation) = $1 AND (column_name IS NULL OR $2)',
                   catalog, '@extschema@.lshensemble_ref_table')
    USING source, @extschema@.lshensemble_readable_columns(source) = '{}';
    EXECUTE 'INSERT INTO ' || catalog || $insert$
            (source_kind, schema_name, table_name, relation, skipped)
        SELECT @extschema@.lshensemble_source_kind(c.relkind), n.nspname, c.relname,
               @extschema@.lshensemble_make_ref(c.oid, 0::int2), $2
        FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
        WHERE c.oid = $1$insert$
    USING source, reason;
END
$$;
COMMENT ON FUNCTION lshensemble_record_skip IS 'internal: notes why a table was not sketched';

CREATE FUNCTION lshensemble_try_table(catalog regclass, source regclass, size int,
                                      lock_wait interval, place int, total int)
    RETURNS void
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    callers_timeout text := current_setting('lock_timeout');
    heading         text := format('%s of %s, %s', place, total, source);
    sketched        int;
    reason          text;
BEGIN
    PERFORM @extschema@.lshensemble_lock_catalog(catalog);
    BEGIN
        PERFORM set_config('lock_timeout',
            least(greatest(ceil(1000 * extract(epoch FROM lock_wait)), 1), 2147483647)::text, true);
        sketched := @extschema@.lshensemble_sketch_table(catalog, source, size);
        RAISE NOTICE '%: % signature%', heading, sketched, CASE sketched WHEN 1 THEN '' ELSE 's' END;
        PERFORM set_config('lock_timeout', callers_timeout, true);
    EXCEPTION WHEN OTHERS THEN
        reason := CASE SQLSTATE WHEN '55P03' THEN 'another session holds a lock on it' ELSE SQLERRM END;
        RAISE NOTICE '%: skipped: %', heading, reason;
        PERFORM @extschema@.lshensemble_record_skip(catalog, source, reason);
    END;
END
$$;
COMMENT ON FUNCTION lshensemble_try_table IS
    'internal: sketches a table or records why not, and reports progress';

CREATE PROCEDURE sketch_tables(schemas text[] DEFAULT NULL, catalog text DEFAULT 'column_catalog',
                               include_views bool DEFAULT false, force bool DEFAULT false,
                               size int DEFAULT 1024, lock_wait interval DEFAULT '2 seconds',
                               commit_each bool DEFAULT true)
    LANGUAGE plpgsql
AS $$
DECLARE
    commits    pg_catalog.bool := commit_each AND @extschema@.lshensemble_may_commit();
    schema_ids pg_catalog.oid[] := @extschema@.lshensemble_schemas(schemas);
    catalog_id pg_catalog.regclass;
    due        pg_catalog.oid[];
BEGIN
    IF catalog IS NULL OR lock_wait IS NULL THEN
        RAISE null_value_not_allowed USING
            MESSAGE = 'catalog and lock_wait must not be null',
            HINT = 'Leave them out for their defaults.';
    END IF;
    PERFORM @extschema@.lshensemble_check_size(size);
    catalog_id := @extschema@.lshensemble_open_catalog(catalog);
    PERFORM @extschema@.lshensemble_tidy_catalog(catalog_id, schema_ids);
    due := @extschema@.lshensemble_tables_due(catalog_id, schema_ids, include_views, force, size);

    FOR place IN 1 .. pg_catalog.cardinality(due) LOOP
        PERFORM @extschema@.lshensemble_try_table(catalog_id, due[place]::pg_catalog.regclass, size,
                                                  lock_wait, place, pg_catalog.cardinality(due));
        IF commits THEN
            COMMIT;
        END IF;
    END LOOP;
    PERFORM @extschema@.lshensemble_index_catalog(catalog_id);
END
$$;
COMMENT ON PROCEDURE sketch_tables IS
    'sketches new and changed tables into the column catalog, and forgets dropped ones';
