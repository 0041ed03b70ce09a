-- The databases that were added.
--
-- Each is a server of our wrapper.  Its option "connection" has no password, and its option "record" is an object:
--   address         host, port and dbname
--   identity        its cluster's identifier and its own, which all its addresses and standbys share
--   started         when its primary server had started, as last seen; not known from a standby
--   primaries       an object, whose keys are the addresses at which that server was found
--   needs_password
--   options         those of add_database
--   schemas         for each schema there, its name here
--   forgotten       true if the record stays only because decisions name those schemas

CREATE FUNCTION lshensemble_databases() RETURNS TABLE (server oid, name text, connection text, record jsonb)
    LANGUAGE sql STABLE PARALLEL SAFE ROWS 3
BEGIN ATOMIC
    SELECT s.oid, srvname::text COLLATE "default", lshensemble_option(srvoptions, 'connection', NULL) COLLATE "default",
           lshensemble_option(srvoptions, 'record', NULL)::jsonb
    FROM pg_foreign_server s JOIN pg_foreign_data_wrapper w ON w.oid = srvfdw
    WHERE fdwname = 'lshensemble' AND has_server_privilege(s.oid, 'USAGE')
      AND lshensemble_option(srvoptions, 'record', NULL) IS NOT NULL;
END;
COMMENT ON FUNCTION lshensemble_databases IS 'internal: the databases that were added';

CREATE FUNCTION lshensemble_connect(connection text) RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_connect IS 'internal: tries a connection string, and gives what may be stored of it';

-- With room for a number within the 63 bytes of a name.
CREATE FUNCTION lshensemble_free_name(wanted text, taken text[]) RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
RETURN (SELECT candidate
        FROM generate_series(1, cardinality(taken) + 1) n,
             concat(CASE WHEN octet_length(wanted) > 56 THEN left(wanted, 14) ELSE wanted END,
                    '_' || nullif(n, 1)::text) candidate
        WHERE candidate <> ALL (taken) ORDER BY n LIMIT 1);
COMMENT ON FUNCTION lshensemble_free_name IS 'internal: a name, with a number if it is taken';

CREATE FUNCTION lshensemble_change_record(database text, change jsonb) RETURNS void
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    EXECUTE format('ALTER SERVER %I OPTIONS (SET record %L)', database,
                   (SELECT jsonb_strip_nulls(record || change) FROM @extschema@.lshensemble_databases() WHERE name = database));
END
$$;
COMMENT ON FUNCTION lshensemble_change_record IS 'internal: sets or, with null, removes members of a database''s record';

CREATE FUNCTION lshensemble_database_options(options jsonb) RETURNS jsonb
    LANGUAGE plpgsql STABLE STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    wrong text;
BEGIN
    SELECT key INTO wrong FROM jsonb_each(jsonb_strip_nulls(options))
    WHERE NOT CASE key WHEN 'schemas' THEN jsonb_typeof(value) = 'array'
                       WHEN 'exclude' THEN jsonb_typeof(value) = 'string'
                       WHEN 'sample_rows' THEN value::text ~ '^[1-9][0-9]{0,17}$' ELSE false END;
    IF FOUND THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('unknown or invalid option "%s"', wrong),
            HINT = 'The options are schemas, an array of names; exclude, a regular expression; and sample_rows, a number.';
    END IF;
    PERFORM '' ~ (options->>'exclude');
    RETURN jsonb_strip_nulls(options);
END
$$;
COMMENT ON FUNCTION lshensemble_database_options IS 'internal: checks the options of a database';

-- A physical copy has the identity of its original.  Unless it is a standby it goes its own way, and is another database.
CREATE FUNCTION lshensemble_known_database(found_there jsonb) RETURNS text
    LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN (SELECT name
        FROM lshensemble_databases(),
             coalesce(record->'started' = found_there->'started' OR record->'primaries' ? (found_there->>'address'), false) is_primary
        WHERE record->'address' = found_there->'address'
           OR (record->'identity' = found_there->'identity' AND (is_primary OR NOT (record ? 'started' AND found_there ? 'started')))
        ORDER BY record->'address' = found_there->'address' DESC, is_primary DESC, server LIMIT 1);
COMMENT ON FUNCTION lshensemble_known_database IS 'internal: the name of the database that a connection leads to, if it was added';

-- `found_there` is what lshensemble_connect gives.  Empty options leave the earlier ones in force.
CREATE FUNCTION lshensemble_record_database(found_there jsonb, options jsonb) RETURNS text
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    known    record;
    name     text;
    original text;
BEGIN
    options := @extschema@.lshensemble_database_options(options);
    SELECT * INTO known FROM @extschema@.lshensemble_databases() d
    WHERE d.name = @extschema@.lshensemble_known_database(found_there);
    SELECT min(d.name) INTO original FROM @extschema@.lshensemble_databases() d WHERE d.record->'identity' = found_there->'identity';

    name := coalesce(known.name, @extschema@.lshensemble_free_name(found_there #>> '{address, 2}',
                                                                   ARRAY(SELECT srvname::text FROM pg_foreign_server)));
    IF known.name IS NULL THEN
        EXECUTE format('CREATE SERVER %I FOREIGN DATA WRAPPER lshensemble OPTIONS (connection '''', record %L)',
                       name, '{"options": {}, "schemas": {}}');
    ELSIF known.record->'address' <> found_there->'address' THEN
        RAISE NOTICE 'this is the database that was added as %, or a copy of it, and it is read at this address from now on', name;
    END IF;
    IF known.name IS NULL AND original IS NOT NULL THEN
        RAISE WARNING 'this is taken for a copy of %, so it is %, and has decisions of its own', original, name
            USING HINT = format('If it is %s after a restart or a move, forget both and add it again.', original);
    ELSIF known.name IS NULL AND name <> found_there #>> '{address, 2}' THEN
        RAISE NOTICE 'another database is known as %, so this one is %, and has decisions of its own',
            found_there #>> '{address, 2}', name;
    END IF;

    EXECUTE format('ALTER SERVER %I OPTIONS (SET connection %L)', name, found_there->>'connection');
    PERFORM @extschema@.lshensemble_change_record(name,
        '{"forgotten": null, "identity": null}' || (found_there - 'connection') ||
        jsonb_build_object('primaries', coalesce(known.record->'primaries', '{}') || coalesce(
            found_there->'primaries', jsonb_build_object(found_there->>'address', nullif(found_there ? 'started', false)))) ||
        CASE WHEN options <> '{}' THEN jsonb_build_object('options', options) ELSE '{}' END);
    RETURN name;
END
$$;
COMMENT ON FUNCTION lshensemble_record_database IS 'internal: finds or makes the server for a database, and gives its name';

-- A schema has its own name here, unless that is in use.
CREATE FUNCTION lshensemble_schema_for(database text, home_schema text) RETURNS text
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    schemas jsonb := (SELECT record->'schemas' FROM @extschema@.lshensemble_databases() WHERE name = database);
    chosen  text := schemas->>home_schema;
    taken   text[];
BEGIN
    IF chosen IS NULL THEN
        taken := ARRAY(SELECT nspname::text COLLATE "default" FROM pg_namespace n
                       WHERE nspname <> 'public' OR EXISTS (SELECT FROM pg_class WHERE relnamespace = n.oid)
                       UNION SELECT value FROM @extschema@.lshensemble_databases(), jsonb_each_text(record->'schemas'));
        chosen := CASE WHEN home_schema <> ALL (taken) THEN home_schema
                       ELSE @extschema@.lshensemble_free_name(
                           regexp_replace(database, '^pg_', 'pg') || coalesce('_' || nullif(home_schema, 'public'), ''), taken) END;
        PERFORM @extschema@.lshensemble_change_record(
            database, jsonb_build_object('schemas', schemas || jsonb_build_object(home_schema, chosen)));
    END IF;
    RETURN chosen;
END
$$;
COMMENT ON FUNCTION lshensemble_schema_for IS 'internal: the name here of a schema in a database that was added';

CREATE PROCEDURE add_database(connection text, options jsonb = '{}', catalog text = 'column_catalog', force bool = false,
                              INOUT name text = NULL)
    LANGUAGE plpgsql
AS $$
DECLARE
    sketched regclass := @extschema@.lshensemble_catalog(catalog, true);
    schemas  text[];
    rows     bigint;
BEGIN
    SELECT * INTO name, schemas, rows FROM @extschema@.lshensemble_open_database(sketched, connection, options);
    CALL @extschema@.sketch_tables(schemas, catalog, force => force, sample_rows => CASE WHEN NOT force THEN rows END);
END
$$;
COMMENT ON PROCEDURE add_database IS
    'sketches the new and changed tables of another database, which needs no extension, into the column catalog';

CREATE FUNCTION lshensemble_open_database(catalog regclass, given text, options jsonb,
                                          OUT database text, OUT schemas text[], OUT sample_rows bigint)
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    known text := (SELECT connection FROM @extschema@.lshensemble_databases() WHERE name = given AND NOT record ? 'forgotten');
BEGIN
    IF given IS NULL OR options IS NULL THEN
        RAISE null_value_not_allowed USING
            MESSAGE = 'connection and options must not be null',
            HINT = 'Pass a connection string, or the name of a database that was added.';
    END IF;
    database := @extschema@.lshensemble_record_database(@extschema@.lshensemble_connect(coalesce(known, given)), options);
    PERFORM @extschema@.lshensemble_mirror_database(catalog, database);
    SELECT ARRAY(SELECT value FROM jsonb_each_text(record->'schemas') WHERE to_regnamespace(quote_ident(value)) IS NOT NULL),
           (record #>> '{options, sample_rows}')::bigint
    INTO schemas, sample_rows FROM @extschema@.lshensemble_databases() WHERE name = database;
END
$$;
COMMENT ON FUNCTION lshensemble_open_database IS 'internal: records and mirrors a database, and says what to sketch';

-- Its decisions stay, and with them its claim to the schemas that they name.
CREATE FUNCTION lshensemble_forget_database(database text, has_decisions bool) RETURNS void
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    known record;
    gone  text;
BEGIN
    SELECT * INTO known FROM @extschema@.lshensemble_databases() WHERE name = database;
    FOR gone IN SELECT relation::regclass FROM @extschema@.lshensemble_foreign_tables() WHERE server = known.server LOOP
        EXECUTE 'DROP FOREIGN TABLE ' || gone;
    END LOOP;
    PERFORM @extschema@.lshensemble_record_facts('{}', '{}');
    FOR gone IN SELECT to_regnamespace(quote_ident(value)) FROM jsonb_each_text(known.record->'schemas') WHERE value <> 'public' LOOP
        CONTINUE WHEN gone IS NULL OR EXISTS (SELECT FROM pg_depend WHERE refclassid = 'pg_namespace'::regclass
                                                                      AND refobjid = gone::regnamespace);
        EXECUTE 'DROP SCHEMA ' || gone;
    END LOOP;
    IF has_decisions THEN
        PERFORM @extschema@.lshensemble_change_record(database, '{"forgotten": true, "options": {}, "started": null, "primaries": null}');
    ELSE
        EXECUTE format('DROP SERVER %I CASCADE', database);
    END IF;
END
$$;
COMMENT ON FUNCTION lshensemble_forget_database IS 'internal: removes the foreign tables and the record of a database';
