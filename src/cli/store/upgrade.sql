-- From a store of release 1.1, which had its own record of sources and read databases through postgres_fdw.

SELECT import_work(jsonb_build_object('paths', ARRAY(SELECT p FROM lshensemble_store.paths p),
                                      'databases', '[]'::jsonb, 'decisions', '[]'::jsonb));

-- A server cannot change its wrapper, so the old wrapper becomes ours.  The foreign tables then stay as they are, with
-- the sketches, decisions and views that refer to them.
DO $$
DECLARE
    d record;
BEGIN
    IF NOT EXISTS (TABLE lshensemble_store.databases) THEN
        RETURN;
    END IF;
    ALTER EXTENSION lshensemble DROP FOREIGN DATA WRAPPER lshensemble;
    ALTER EXTENSION postgres_fdw DROP FOREIGN DATA WRAPPER postgres_fdw;
    DROP FOREIGN DATA WRAPPER lshensemble;
    ALTER FOREIGN DATA WRAPPER postgres_fdw HANDLER lshensemble_wrapper NO VALIDATOR;
    ALTER FOREIGN DATA WRAPPER postgres_fdw RENAME TO lshensemble;
    ALTER EXTENSION lshensemble ADD FOREIGN DATA WRAPPER lshensemble;
    DROP EXTENSION postgres_fdw;

    FOR d IN
        SELECT known.*,
               (SELECT string_agg(format('DROP %I, ', option_name), '') FROM pg_options_to_table(srvoptions)) AS old_options,
               (SELECT string_agg(format('%s=''%s''', option_name, regexp_replace(value, '[''\\]', '\\\&', 'g')), ' ')
                FROM pg_options_to_table(srvoptions || umoptions),
                     regexp_replace(option_value, ' ?-c default_transaction_read_only=on$', '') value
                WHERE option_name NOT IN ('updatable', 'truncatable', 'fetch_size') AND value <> '') AS settings
        FROM lshensemble_store.databases known
        LEFT JOIN pg_foreign_server s ON srvname = name
        LEFT JOIN pg_user_mapping ON umserver = s.oid
    LOOP
        EXECUTE format('CREATE SERVER IF NOT EXISTS %I FOREIGN DATA WRAPPER lshensemble', d.name);
        EXECUTE format('DROP USER MAPPING IF EXISTS FOR CURRENT_USER SERVER %I', d.name);
        EXECUTE format('ALTER SERVER %I OPTIONS (%sADD connection %L, ADD record %L)', d.name, d.old_options,
                       coalesce(d.settings, d.connection), jsonb_strip_nulls(jsonb_build_object(
            'address', d.address, 'needs_password', d.needs_password, 'client_connection', d.connection,
            'options', jsonb_build_object('schemas', d.schemas, 'exclude', d.exclude, 'sample_rows', d.sample_rows),
            'schemas', (SELECT coalesce(jsonb_object_agg(own_name, name), '{}') FROM lshensemble_store.schemas
                        WHERE database = d.name))));
    END LOOP;
END
$$;

CALL sketch_tables('{}');

-- Its two types stay, for the foreign tables that have them until their database is added again.
DROP VIEW lshensemble_store.mirrors;
DROP ROUTINE lshensemble_store.free_name, lshensemble_store.record_database, lshensemble_store.define_server,
             lshensemble_store.list_columns, lshensemble_store.schema_for, lshensemble_store.mirror_table,
             lshensemble_store.is_wanted, lshensemble_store.mirror_database, lshensemble_store.forget_database,
             lshensemble_store.is_below, lshensemble_store.record_path, lshensemble_store.narrow,
             lshensemble_store.follow_move, lshensemble_store.side_note, lshensemble_store.noted_side,
             lshensemble_store.notes, lshensemble_store.take_sources, lshensemble_store.take_decisions;
DROP TABLE lshensemble_store.paths, lshensemble_store.schemas, lshensemble_store.databases;
