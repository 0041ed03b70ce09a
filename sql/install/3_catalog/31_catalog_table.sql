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

