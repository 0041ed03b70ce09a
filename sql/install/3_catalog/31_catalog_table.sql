-- The column catalog's stored format, and finding or creating a catalog.
--
-- Names that a caller passes are resolved on the caller's search_path, so the
-- routines that take them have no SET clause and qualify every function,
-- operator and type.  They hand OIDs to routines that pin the search_path;
-- the internal routines that those call inherit it.

CREATE FUNCTION lshensemble_create_catalog(schema_name text, table_name text)
    RETURNS regclass
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    catalog text := format('%I.%I', schema_name, table_name);
    grantee text;
BEGIN
    -- This is also where a schema that does not exist is reported.
    IF schema_name <> 'pg_temp' AND NOT has_schema_privilege(schema_name, 'CREATE') THEN
        RAISE insufficient_privilege USING
            MESSAGE = format('permission denied to create column catalog %s', catalog),
            HINT = 'Name a schema of yours in the argument "catalog", '
                   'or pass ''pg_temp.column_catalog'' for one that lasts for this session.';
    END IF;

    -- A row is a column or a key of several columns.  A source that gave no
    -- columns has one row, without a column_name, that says why.  The name of
    -- the constraint is the version of the format.
    EXECUTE 'CREATE TABLE ' || catalog || $table$ (
        entry_id        bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        source_kind     text NOT NULL,
        schema_name     text,
        table_name      text NOT NULL,
        column_name     text,
        column_number   int,
        type_name       text,
        value_kind      text,
        row_count       bigint,
        value_count     bigint,
        distinct_values bigint,
        min_value       numeric,
        max_value       numeric,
        is_unique       bool NOT NULL DEFAULT false,
        key_kind        text,
        skipped         text,
        details         jsonb,
        sketched_at     timestamptz NOT NULL DEFAULT clock_timestamp(),
        source_state    text,
        sketched_for    text,
        relation        @extschema@.lshensemble_ref,
        attributes      @extschema@.lshensemble_ref[],
        signature       @extschema@.minhash,
        CONSTRAINT lshensemble_catalog_format_1
            CHECK ((source_kind = 'file') = (relation IS NULL)))$table$;
    EXECUTE format('CREATE INDEX ON %s (%s(relation))',
                   catalog, '@extschema@.lshensemble_ref_table');
    EXECUTE format('CREATE INDEX ON %s (table_name) WHERE relation IS NULL',
                   catalog);
    EXECUTE format('COMMENT ON TABLE %s IS %L', catalog,
                   'column signatures: as secret as the columns themselves');

    -- Default privileges were not written with signatures in mind.
    FOR grantee IN
        SELECT DISTINCT CASE a.grantee WHEN 0 THEN 'PUBLIC'
                                       ELSE a.grantee::regrole::text END
        FROM pg_class c, aclexplode(c.relacl) a
        WHERE c.oid = catalog::regclass AND a.grantee <> c.relowner
    LOOP
        EXECUTE format('REVOKE ALL ON %s FROM %s', catalog, grantee);
    END LOOP;
    RETURN catalog::regclass;
END
$$;
COMMENT ON FUNCTION lshensemble_create_catalog IS
    'internal: creates an empty column catalog';

CREATE FUNCTION lshensemble_check_catalog(catalog regclass, for_writing bool)
    RETURNS regclass
    LANGUAGE plpgsql STABLE STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    version text;
    owner   pg_roles;
BEGIN
    SELECT substring(conname FROM '^lshensemble_catalog_format_([0-9]+)$')
    INTO version
    FROM pg_constraint
    WHERE conrelid = catalog AND conname ~ '^lshensemble_catalog_format_[0-9]+$';
    IF version IS NULL THEN
        RAISE wrong_object_type USING
            MESSAGE = format('%s is not a column catalog', catalog),
            HINT = 'Pass another name as the argument "catalog".';
    ELSIF version <> '1' THEN
        RAISE feature_not_supported USING
            MESSAGE = format('column catalog %s has format %s', catalog, version),
            DETAIL = 'This version of lshensemble knows format 1.',
            HINT = 'Update the extension, or drop the catalog and sketch again.';
    END IF;

    -- Its owner reads whatever is written to a catalog, and could run code as
    -- the writer through a trigger.  A superuser passes for a member of every
    -- role, which is no reason to trust them.
    IF for_writing THEN
        SELECT r.* INTO owner
        FROM pg_class c JOIN pg_roles r ON r.oid = c.relowner
        WHERE c.oid = catalog;
        IF NOT pg_has_role(owner.oid, 'USAGE') OR
           (NOT owner.rolsuper AND current_setting('is_superuser')::bool)
        THEN
            RAISE insufficient_privilege USING
                MESSAGE = format('column catalog %s belongs to role %I',
                                 catalog, owner.rolname),
                DETAIL = 'Signatures reveal values to the owner of the catalog.',
                HINT = 'Use SET ROLE, or pass another name as the argument "catalog".';
        END IF;
    END IF;
    RETURN catalog;
END
$$;
COMMENT ON FUNCTION lshensemble_check_catalog IS
    'internal: raises unless a table is a column catalog that may be used';

CREATE FUNCTION lshensemble_find_catalog(catalog text) RETURNS regclass
    LANGUAGE plpgsql STABLE
AS $$
BEGIN
    IF pg_catalog.to_regclass(catalog) IS NULL THEN
        RAISE undefined_table USING
            MESSAGE = pg_catalog.format('column catalog "%s" does not exist', catalog),
            HINT = 'Build it with CALL sketch_tables(), or name yours in the argument "catalog".';
    END IF;
    RETURN @extschema@.lshensemble_check_catalog(pg_catalog.to_regclass(catalog), false);
END
$$;
COMMENT ON FUNCTION lshensemble_find_catalog IS
    'internal: the column catalog of this name, for reading';

CREATE FUNCTION lshensemble_open_catalog(catalog text) RETURNS regclass
    LANGUAGE plpgsql
AS $$
DECLARE
    parts pg_catalog.text[];
BEGIN
    IF pg_catalog.to_regclass(catalog) IS NOT NULL THEN
        RETURN @extschema@.lshensemble_check_catalog(pg_catalog.to_regclass(catalog), true);
    END IF;

    parts := pg_catalog.parse_ident(catalog);
    IF pg_catalog.cardinality(parts) OPERATOR(pg_catalog.=) 1 THEN
        parts := ARRAY[pg_catalog.current_schema()::pg_catalog.text, parts[1]];
    END IF;
    IF parts[1] IS NULL OR parts[3] IS NOT NULL THEN
        RAISE invalid_name USING
            MESSAGE = pg_catalog.format('cannot tell where to create column catalog "%s"', catalog),
            HINT = 'Pass schema.table as the argument "catalog".';
    END IF;
    RETURN @extschema@.lshensemble_create_catalog(parts[1], parts[2]);
END
$$;
COMMENT ON FUNCTION lshensemble_open_catalog IS
    'internal: the column catalog of this name, for writing; created if missing';

CREATE FUNCTION lshensemble_lock_catalog(catalog regclass) RETURNS void
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    EXECUTE format('LOCK TABLE %s IN SHARE ROW EXCLUSIVE MODE', catalog);
END
$$;
COMMENT ON FUNCTION lshensemble_lock_catalog IS
    'internal: keeps other writers, but not readers, out of a catalog';

-- Building the index after the first load is much cheaper than growing it.
CREATE FUNCTION lshensemble_index_catalog(catalog regclass) RETURNS void
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    PERFORM @extschema@.lshensemble_lock_catalog(catalog);
    IF NOT EXISTS (SELECT FROM pg_index i
                   JOIN pg_class c ON c.oid = i.indexrelid
                   JOIN pg_am am ON am.oid = c.relam
                   WHERE i.indrelid = catalog AND am.amname = 'lshensemble')
    THEN
        EXECUTE format('CREATE INDEX ON %s USING lshensemble (signature)', catalog);
        EXECUTE format('ANALYZE %s', catalog);
    END IF;
END
$$;
COMMENT ON FUNCTION lshensemble_index_catalog IS
    'internal: ends a run of sketching by indexing the catalog, if it has no index';
