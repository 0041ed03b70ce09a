-- Tables in other databases: see src/catalog/source/remote.

CREATE FUNCTION lshensemble_wrapper() RETURNS fdw_handler
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_wrapper IS 'internal: reads the tables of a database that was added';

CREATE FOREIGN DATA WRAPPER lshensemble HANDLER lshensemble_wrapper;
COMMENT ON FOREIGN DATA WRAPPER lshensemble IS 'reads other databases for add_database, and leaves nothing behind';

-- A dump writes a table that is gone as "-", so the index cannot be unique.
CREATE TABLE lshensemble_remote_tables (
    relation lshensemble_ref NOT NULL,
    facts    jsonb NOT NULL,
    CONSTRAINT lshensemble_facts_format_1 CHECK (jsonb_typeof(facts) = 'object'));
CREATE INDEX lshensemble_remote_tables_relation ON lshensemble_remote_tables (lshensemble_ref_table(relation));
ALTER TABLE lshensemble_remote_tables REPLICA IDENTITY FULL;
GRANT SELECT ON lshensemble_remote_tables TO PUBLIC;
SELECT pg_catalog.pg_extension_config_dump('lshensemble_remote_tables', '');
COMMENT ON TABLE lshensemble_remote_tables IS 'internal: the columns and keys of what foreign tables stand for';

CREATE FUNCTION lshensemble_describe(server oid) RETURNS TABLE (place int, facts jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_describe IS 'internal: the facts of each table behind a foreign server';

CREATE FUNCTION lshensemble_record_facts(relations regclass[], facts jsonb[]) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_record_facts IS 'internal: replaces the facts of foreign tables, for their owner';

CREATE FUNCTION lshensemble_option(options text[], wanted text, otherwise text) RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
RETURN coalesce((SELECT option_value FROM pg_options_to_table(options) WHERE option_name = wanted), otherwise);
COMMENT ON FUNCTION lshensemble_option IS 'internal: an option of a foreign table or its column';

CREATE FUNCTION lshensemble_foreign_tables()
    RETURNS TABLE (relation oid, server oid, home_schema text, home_name text, facts jsonb)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
BEGIN ATOMIC
    SELECT ftrelid, ftserver, lshensemble_option(ftoptions, 'schema_name', nspname) COLLATE "default",
           lshensemble_option(ftoptions, 'table_name', relname) COLLATE "default", facts
    FROM pg_foreign_table
    JOIN pg_class c ON c.oid = ftrelid
    JOIN pg_namespace n ON n.oid = relnamespace
    LEFT JOIN lshensemble_remote_tables ON lshensemble_ref_table(relation) = ftrelid;
END;
COMMENT ON FUNCTION lshensemble_foreign_tables IS 'internal: each foreign table, with what it stands for';

CREATE FUNCTION lshensemble_names_here(relation oid, home_names jsonb) RETURNS text[]
    LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN ARRAY(SELECT (SELECT min(attname::text) FROM pg_attribute
                     WHERE attrelid = relation AND attnum > 0 AND NOT attisdropped
                       AND lshensemble_option(attfdwoptions, 'column_name', attname) = item #>> '{}') COLLATE "default"
             FROM jsonb_path_query(home_names, '$[*]') item);
COMMENT ON FUNCTION lshensemble_names_here IS 'internal: the columns of a foreign table that stand for some others';

CREATE PROCEDURE lshensemble_import_keys(server text)
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
    SET enable_nestloop = off
AS $$
DECLARE
    server_id oid := (SELECT s.oid FROM pg_foreign_server s JOIN pg_foreign_data_wrapper w ON w.oid = s.srvfdw
                      JOIN pg_proc p ON p.oid = w.fdwhandler
                      WHERE s.srvname = server AND p.proname = 'postgres_fdw_handler');
BEGIN
    IF server_id IS NULL THEN
        RAISE undefined_object USING
            MESSAGE = format('there is no postgres_fdw server "%s"', server),
            HINT = 'Give its name as pg_foreign_server has it, without quotes.';
    END IF;
    PERFORM @extschema@.lshensemble_migrate_foreign_tables();
    PERFORM @extschema@.lshensemble_record_facts(array_agg(t.relation::regclass), array_agg(d.facts))
    FROM @extschema@.lshensemble_foreign_tables() t
    LEFT JOIN @extschema@.lshensemble_describe(server_id) d
           ON (d.facts->>'schema', d.facts->>'name') = (t.home_schema, t.home_name)
    WHERE t.server = server_id;
END
$$;
COMMENT ON PROCEDURE lshensemble_import_keys IS
    'records for a postgres_fdw server''s foreign tables the keys of the tables that they stand for';
