-- The keys of the tables behind a postgres_fdw server: see src/catalog/source/table/remote.c.

-- Dumps name these two, in the CHECK constraints of foreign tables.
CREATE FUNCTION lshensemble_remote_table(kind "char", persistence "char", has_children bool,
                                         server_version int, retyped_columns text[], types text[])
    RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN true;
COMMENT ON FUNCTION lshensemble_remote_table IS 'internal: states what a foreign table stands for';

-- A plain unique key is not deferrable.  A plain foreign key is enforced, and MATCH SIMPLE.
CREATE FUNCTION lshensemble_remote_key(kind text, columns text[], is_plain bool,
                                       target_schema text, target_table text, target_columns text[])
    RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN true;
COMMENT ON FUNCTION lshensemble_remote_key IS
    'internal: states a primary, unique or foreign key of what a foreign table stands for';

CREATE FUNCTION lshensemble_option(options text[], wanted text, otherwise text) RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
RETURN coalesce((SELECT option_value FROM pg_options_to_table(options) WHERE option_name = wanted), otherwise);
COMMENT ON FUNCTION lshensemble_option IS 'internal: an option of a foreign table or its column';

-- The copy is a temporary table, which the planner can join better than a foreign one.
CREATE FUNCTION lshensemble_copy_remote(server text, catalog text, columns text, condition text)
    RETURNS regclass
    LANGUAGE plpgsql STRICT
AS $$
BEGIN
    EXECUTE format($copy$
        CREATE FOREIGN TABLE pg_temp.lshensemble_remote (%3$s) SERVER %1$I
            OPTIONS (schema_name 'pg_catalog', table_name %2$L, fetch_size '10000');
        CREATE TEMP TABLE %5$I AS SELECT * FROM pg_temp.lshensemble_remote WHERE %4$s;
        ANALYZE pg_temp.%5$I;
        DROP FOREIGN TABLE pg_temp.lshensemble_remote$copy$,
        server, catalog, columns, condition, 'lshensemble_' || catalog);
    RETURN format('pg_temp.%I', 'lshensemble_' || catalog)::regclass;
END
$$;
COMMENT ON FUNCTION lshensemble_copy_remote IS 'internal: copies a system catalog from a foreign server';

-- A key is left out unless its columns, and its target, have foreign tables here.
CREATE FUNCTION lshensemble_remote_facts(server oid, version int) RETURNS SETOF record
    LANGUAGE plpgsql STRICT
AS $$
BEGIN
    RETURN QUERY EXECUTE $query$
        WITH RECURSIVE bases AS (
            SELECT t.oid, n.nspname, t.typname
            FROM lshensemble_pg_type t JOIN lshensemble_pg_namespace n ON n.oid = t.typnamespace
            WHERE t.typbasetype = 0
            UNION ALL
            SELECT t.oid, b.nspname, b.typname FROM lshensemble_pg_type t JOIN bases b ON b.oid = t.typbasetype),
        tables AS (
            SELECT c.oid AS here, n.nspname, c.relname, r.oid AS there,
                   r.relkind, r.relpersistence, r.relhassubclass AND r.relkind <> 'p' AS has_children
            FROM pg_foreign_table f
            JOIN pg_class c ON c.oid = f.ftrelid
            JOIN pg_namespace n ON n.oid = c.relnamespace
            JOIN (lshensemble_pg_class r JOIN lshensemble_pg_namespace s ON s.oid = r.relnamespace)
              ON s.nspname = @extschema@.lshensemble_option(f.ftoptions, 'schema_name', n.nspname)
             AND r.relname = @extschema@.lshensemble_option(f.ftoptions, 'table_name', c.relname)
            WHERE f.ftserver = $query$ || server || $query$),
        columns AS (
            SELECT t.here, r.attnum, a.attname::text,
                   CASE WHEN b.typname <> l.typname THEN format('%I.%I', b.nspname, b.typname) END AS other_type
            FROM tables t
            JOIN pg_attribute a ON a.attrelid = t.here AND a.attnum > 0 AND NOT a.attisdropped
            JOIN pg_type l ON l.oid = @extschema@.lshensemble_base_type(a.atttypid)
            JOIN lshensemble_pg_attribute r ON r.attrelid = t.there
             AND r.attname = @extschema@.lshensemble_option(a.attfdwoptions, 'column_name', a.attname)
            JOIN bases b ON b.oid = r.atttypid),
        names AS (
            SELECT here, jsonb_object_agg(attnum, attname) AS by_number,
                   array_agg(attname ORDER BY attnum) FILTER (WHERE other_type IS NOT NULL) AS retyped,
                   array_agg(other_type ORDER BY attnum) FILTER (WHERE other_type IS NOT NULL) AS types
            FROM columns GROUP BY here),
        keys AS (
            SELECT t.here, 'lshensemble_key_' || row_number() OVER (PARTITION BY t.here ORDER BY k.numbers) AS name,
                   CASE WHEN bool_or(i.indisprimary) THEN 'primary' ELSE 'unique' END AS kind,
                   k.numbers, bool_or(i.indimmediate) AS is_plain, true AS is_valid,
                   NULL::oid AS target, '' AS target_schema, '' AS target_table, '{}'::int2[] AS target_numbers
            FROM tables t JOIN lshensemble_pg_index i ON i.indrelid = t.there,
                 LATERAL (SELECT (i.indkey::int2[])[0:i.indnkeyatts - 1]) k (numbers)
            GROUP BY t.here, k.numbers
            UNION ALL
            (SELECT DISTINCT ON (t.here, k.conname) t.here, k.conname, 'foreign', k.conkey,
                    (k.confmatchtype = 's' OR cardinality(k.conkey) = 1) AND to_jsonb(k)->>'conenforced' IS DISTINCT FROM 'false',
                    k.convalidated, u.here, u.nspname, u.relname, k.confkey
             FROM tables t JOIN lshensemble_pg_constraint k ON k.conrelid = t.there JOIN tables u ON u.there = k.confrelid
             ORDER BY t.here, k.conname, u.nspname, u.relname))
        SELECT here::regclass, 'lshensemble_table',
               format('lshensemble_remote_table(%L, %L, %L, %s, %L, %L)', relkind, relpersistence, has_children, $1,
                      coalesce(retyped, '{}'), coalesce(types, '{}')), true
        FROM tables JOIN names USING (here)
        UNION ALL
        SELECT k.here, k.name::text COLLATE "default",
               format('lshensemble_remote_key(%L, %L, %L, %L, %L, %L)', k.kind, own, k.is_plain,
                      k.target_schema, k.target_table, other) COLLATE "default", k.is_valid
        FROM keys k JOIN names a ON a.here = k.here LEFT JOIN names b ON b.here = k.target,
             LATERAL (SELECT ARRAY(SELECT a.by_number->>n::text FROM unnest(k.numbers) n),
                             ARRAY(SELECT b.by_number->>n::text FROM unnest(k.target_numbers) n)) l (own, other)
        WHERE array_position(own || other, NULL) IS NULL$query$
    USING version;
END
$$;
COMMENT ON FUNCTION lshensemble_remote_facts IS
    'internal: the constraints that foreign tables should have, from copies of the remote catalogs';

CREATE PROCEDURE lshensemble_import_keys(server text)
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    server_id oid := (SELECT s.oid FROM pg_foreign_server s JOIN pg_foreign_data_wrapper w ON w.oid = s.srvfdw
                      JOIN pg_proc p ON p.oid = w.fdwhandler
                      WHERE s.srvname = server AND p.proname = 'postgres_fdw_handler');
    version   int;
    statement text;
BEGIN
    IF server_id IS NULL THEN
        RAISE undefined_object USING
            MESSAGE = format('there is no postgres_fdw server "%s"', server),
            HINT = 'Give its name as pg_foreign_server has it, without quotes.';
    END IF;
    EXECUTE 'SELECT setting::int FROM ' || @extschema@.lshensemble_copy_remote(
        server, 'pg_settings', 'name text, setting text', 'name = ''server_version_num''') INTO version;
    PERFORM @extschema@.lshensemble_copy_remote(server, c.catalog, c.columns, c.condition)
    FROM (VALUES
        ('pg_namespace', 'oid oid, nspname text', 'true'),
        ('pg_type', 'oid oid, typname text, typnamespace oid, typbasetype oid', 'true'),
        ('pg_class', 'oid oid, relname text, relnamespace oid, relkind "char", relpersistence "char", '
                     'relhassubclass bool', 'true'),
        ('pg_attribute', 'attrelid oid, attnum int2, attname text, atttypid oid', 'attnum > 0'),
        ('pg_index', 'indrelid oid, indkey int2vector, indnkeyatts int2, indisprimary bool, indimmediate bool, '
                     'indisunique bool, indisvalid bool, indpred text', 'indisunique AND indisvalid AND indpred IS NULL'),
        ('pg_constraint', 'conname text, conrelid oid, conkey int2[], confrelid oid, confkey int2[], '
                          'confmatchtype "char", convalidated bool, conparentid oid' ||
                          CASE WHEN version >= 180000 THEN ', conenforced bool' ELSE '' END,
                          'confrelid <> 0 AND conparentid = 0')) c (catalog, columns, condition);

    FOR statement IN
        SELECT format('ALTER FOREIGN TABLE %s DROP CONSTRAINT %I', k.conrelid::regclass, k.conname)
        FROM pg_constraint k JOIN pg_foreign_table f ON f.ftrelid = k.conrelid
        WHERE f.ftserver = server_id AND k.conislocal AND EXISTS (
            SELECT FROM pg_depend d JOIN pg_proc p ON (p.tableoid, p.oid) = (d.refclassid, d.refobjid)
            WHERE (d.classid, d.objid) = (k.tableoid, k.oid)
              AND p.proname IN ('lshensemble_remote_table', 'lshensemble_remote_key'))
        UNION ALL
        SELECT format('ALTER FOREIGN TABLE %s ADD CONSTRAINT %I CHECK (%s.%s) NO INHERIT%s', relation, constraint_name,
                      e.extnamespace::regnamespace, fact, CASE WHEN NOT is_valid THEN ' NOT VALID' END)
        FROM @extschema@.lshensemble_remote_facts(server_id, version)
                 AS f (relation regclass, constraint_name text, fact text, is_valid bool),
             pg_extension e
        WHERE e.extname = 'lshensemble'
    LOOP
        EXECUTE statement;
    END LOOP;
    EXECUTE 'DROP TABLE lshensemble_pg_settings, lshensemble_pg_namespace, lshensemble_pg_type, lshensemble_pg_class, '
            'lshensemble_pg_attribute, lshensemble_pg_index, lshensemble_pg_constraint';
END
$$;
COMMENT ON PROCEDURE lshensemble_import_keys IS
    'internal: records on a postgres_fdw server''s foreign tables the keys of the tables that they stand for';
