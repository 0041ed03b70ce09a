-- What a new store is given: the extension, an empty catalog, and the record of
-- what was added.  A database is a postgres_fdw server, with a foreign table for
-- each of its tables.

CREATE SCHEMA lshensemble;
CREATE SCHEMA lshensemble_store;
CREATE EXTENSION lshensemble SCHEMA lshensemble;
SELECT lshensemble_companion(lshensemble_catalog('column_catalog', true), 'decisions', true);

-- The folder that the store was last seen in.
CREATE TABLE lshensemble_store.home AS SELECT '' AS folder;

CREATE TABLE lshensemble_store.paths (
    name    text PRIMARY KEY,
    options jsonb NOT NULL);

CREATE TABLE lshensemble_store.databases (
    name           text PRIMARY KEY,
    number         int GENERATED ALWAYS AS IDENTITY,
    address        text[] NOT NULL UNIQUE,   -- host, port and dbname
    connection     text NOT NULL,            -- without a password
    needs_password bool NOT NULL,
    schemas        text[],
    exclude        text,
    sample_rows    bigint);

-- A schema has its own name here, unless another database's took that first.
CREATE TABLE lshensemble_store.schemas (
    name     text PRIMARY KEY,
    database text NOT NULL REFERENCES lshensemble_store.databases ON DELETE CASCADE,
    own_name text NOT NULL);

-- For an enum.  Unlike text, it has no comparison sent to the database.
CREATE DOMAIN lshensemble_store.label AS text;

-- For any other type that exists only there.  It is shown, and never sketched.
CREATE TYPE lshensemble_store.opaque;
CREATE FUNCTION lshensemble_store.opaque_in(cstring) RETURNS lshensemble_store.opaque
    AS 'textin' LANGUAGE internal IMMUTABLE STRICT;
CREATE FUNCTION lshensemble_store.opaque_out(lshensemble_store.opaque) RETURNS cstring
    AS 'textout' LANGUAGE internal IMMUTABLE STRICT;
CREATE TYPE lshensemble_store.opaque (
    INPUT = lshensemble_store.opaque_in, OUTPUT = lshensemble_store.opaque_out, LIKE = text);

-- With room for a number within the 63 bytes of a name.
CREATE FUNCTION lshensemble_store.free_name(wanted text, taken text[]) RETURNS text
    LANGUAGE sql
RETURN (SELECT candidate
        FROM generate_series(1, cardinality(taken) + 1) n,
             concat(CASE WHEN octet_length(wanted) > 56 THEN left(wanted, 14) ELSE wanted END,
                    '_' || nullif(n, 1)) candidate
        WHERE candidate <> ALL (taken) ORDER BY n LIMIT 1);

-- Returns its name.  Limits that are all NULL leave the earlier ones in force.
CREATE FUNCTION lshensemble_store.record_database(new_address text[], new_connection text, has_password bool,
                                                  new_schemas text[], new_exclude text, new_sample bigint)
    RETURNS text
    LANGUAGE plpgsql
AS $$
DECLARE
    recorded text;
BEGIN
    INSERT INTO lshensemble_store.databases (name, address, connection, needs_password)
    VALUES (lshensemble_store.free_name(new_address[3], ARRAY(SELECT name FROM lshensemble_store.databases)),
            new_address, new_connection, has_password)
    ON CONFLICT (address) DO UPDATE SET connection = new_connection, needs_password = has_password
    RETURNING name INTO recorded;
    UPDATE lshensemble_store.databases
    SET schemas = new_schemas, exclude = nullif(new_exclude, ''), sample_rows = new_sample
    WHERE name = recorded AND num_nonnulls(new_schemas, new_exclude, new_sample) > 0;
    RETURN recorded;
END
$$;

CREATE PROCEDURE lshensemble_store.define_server(server text, keywords text[], settings text[], remote_user text)
    LANGUAGE plpgsql
    SET client_min_messages = warning
AS $$
DECLARE
    old_options text;
BEGIN
    CREATE EXTENSION IF NOT EXISTS postgres_fdw SCHEMA lshensemble_store;
    EXECUTE format('CREATE SERVER IF NOT EXISTS %I FOREIGN DATA WRAPPER postgres_fdw', server);
    SELECT string_agg(format('DROP %I, ', option_name), '') INTO old_options
    FROM pg_foreign_server, pg_options_to_table(srvoptions) WHERE srvname = server;
    EXECUTE format('ALTER SERVER %I OPTIONS (%s%s)', server, old_options,
                   (SELECT string_agg(format('ADD %I %L', keyword, setting), ', ')
                    FROM unnest(keywords || '{updatable, truncatable, fetch_size}'::text[],
                                settings || '{false, false, 10000}'::text[]) o (keyword, setting)));
    EXECUTE format('DROP USER MAPPING IF EXISTS FOR CURRENT_USER SERVER %I', server);
    EXECUTE format('CREATE USER MAPPING FOR CURRENT_USER SERVER %I OPTIONS (user %L)', server, remote_user);
END
$$;

-- Fills pg_temp.remote_columns.  IMPORT FOREIGN SCHEMA would fail on a type that
-- exists only there, and take views for tables.
CREATE PROCEDURE lshensemble_store.list_columns(server text)
    LANGUAGE plpgsql
    SET client_min_messages = warning
AS $$
BEGIN
    PERFORM lshensemble_copy_remote(server, c.catalog, c.columns, c.condition)
    FROM (VALUES
        ('pg_namespace', 'oid oid, nspname text', 'true'),
        ('pg_type', 'oid oid, typname text, typnamespace oid, typbasetype oid, typtype "char"', 'true'),
        ('pg_class', 'oid oid, relname text, relnamespace oid, relkind "char", relispartition bool',
                     $c$relkind IN ('r', 'p', 'm') AND NOT relispartition$c$),
        ('pg_constraint', 'conname text, conrelid oid', $c$conname ~ '^lshensemble_[a-z]+_format_'$c$),
        ('pg_attribute', 'attrelid oid, attnum int2, attname text, atttypid oid, atttypmod int, '
                         'attnotnull bool, attisdropped bool', 'attnum > 0 AND NOT attisdropped')
    ) c (catalog, columns, condition);
    IF EXISTS (SELECT FROM lshensemble_pg_type WHERE typname = 'citext' AND typtype = 'b') THEN
        CREATE EXTENSION IF NOT EXISTS citext SCHEMA lshensemble;
    END IF;

    CREATE TEMP TABLE remote_columns ON COMMIT DROP AS
    WITH RECURSIVE bases AS (
        SELECT oid, typname, typnamespace, typtype FROM lshensemble_pg_type WHERE typbasetype = 0
        UNION ALL
        SELECT t.oid, b.typname, b.typnamespace, b.typtype
        FROM lshensemble_pg_type t JOIN bases b ON b.oid = t.typbasetype)
    SELECT c.oid AS table_number, n.nspname AS own_schema, c.relname AS table_name,
           a.attnum, a.attname, a.attnotnull,
           CASE WHEN l.oid IS NOT NULL THEN format_type(l.oid, a.atttypmod)
                WHEN b.typname = 'citext' AND b.typtype = 'b' THEN 'citext'
                WHEN b.typtype = 'e' THEN 'lshensemble_store.label'
                ELSE 'lshensemble_store.opaque' END AS type_name
    FROM lshensemble_pg_class c
    JOIN lshensemble_pg_namespace n ON n.oid = c.relnamespace
    JOIN lshensemble_pg_attribute a ON a.attrelid = c.oid
    JOIN bases b ON b.oid = a.atttypid
    -- The text of a regclass, say, means nothing here.
    LEFT JOIN pg_type l ON (l.typname, l.typnamespace) = (b.typname, b.typnamespace)
                       AND l.typnamespace = 'pg_catalog'::regnamespace AND l.typname !~ '^_?(reg|pg_(?!lsn)|aclitem|any)'
    WHERE n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'
      AND c.oid NOT IN (SELECT conrelid FROM lshensemble_pg_constraint);
    CREATE INDEX ON remote_columns (own_schema, table_name);
    ANALYZE remote_columns;
    DROP TABLE lshensemble_pg_namespace, lshensemble_pg_type, lshensemble_pg_class,
               lshensemble_pg_constraint, lshensemble_pg_attribute;
END
$$;

CREATE FUNCTION lshensemble_store.schema_for(server text, wanted text) RETURNS text
    LANGUAGE plpgsql
    SET client_min_messages = warning
AS $$
DECLARE
    chosen text := (SELECT name FROM lshensemble_store.schemas WHERE (database, own_name) = (server, wanted));
    taken  text[];
BEGIN
    IF chosen IS NOT NULL THEN
        RETURN chosen;
    END IF;
    taken := ARRAY(SELECT nspname::text FROM pg_namespace n
                   WHERE nspname <> 'public' OR EXISTS (SELECT FROM pg_class WHERE relnamespace = n.oid)
                   UNION SELECT name FROM lshensemble_store.schemas);
    chosen := CASE WHEN wanted <> ALL (taken) THEN wanted
                   ELSE lshensemble_store.free_name(
                       regexp_replace(server, '^pg_', 'pg') || coalesce('_' || nullif(wanted, 'public'), ''), taken) END;
    EXECUTE format('CREATE SCHEMA IF NOT EXISTS %I', chosen);
    INSERT INTO lshensemble_store.schemas VALUES (chosen, server, wanted);
    RETURN chosen;
END
$$;

-- It is altered and not replaced, because decisions refer to its columns.
CREATE PROCEDURE lshensemble_store.mirror_table(server text, remote_schema text, remote_table text)
    LANGUAGE plpgsql
AS $$
DECLARE
    mirror  text := format('%I.%I', lshensemble_store.schema_for(server, remote_schema), remote_table);
    changes text;
BEGIN
    IF to_regclass(mirror) IS NULL THEN
        EXECUTE format('CREATE FOREIGN TABLE %s () SERVER %I OPTIONS (schema_name %L, table_name %L)',
                       mirror, server, remote_schema, remote_table);
    END IF;
    SELECT string_agg(CASE
        WHEN r.attname IS NULL THEN format('DROP %I', l.attname)
        WHEN l.attname IS NULL THEN format('ADD %I %s%s', r.attname, r.type_name, CASE WHEN r.attnotnull THEN ' NOT NULL' END)
        WHEN (r.type_name, r.attnotnull) <> (l.type_name, l.attnotnull) THEN
            format('ALTER %1$I TYPE %2$s, ALTER %1$I %3$s NOT NULL',
                   r.attname, r.type_name, CASE WHEN r.attnotnull THEN 'SET' ELSE 'DROP' END) END, ', ' ORDER BY r.attnum)
    INTO changes
    FROM (SELECT * FROM remote_columns WHERE (own_schema, table_name) = (remote_schema, remote_table)) r
    FULL JOIN (SELECT attname::text COLLATE "default", attnotnull, format_type(atttypid, atttypmod) AS type_name
               FROM pg_attribute WHERE attrelid = mirror::regclass AND attnum > 0 AND NOT attisdropped) l
           ON l.attname = r.attname;
    IF changes IS NOT NULL THEN
        EXECUTE format('ALTER FOREIGN TABLE %s %s', mirror, changes);
    END IF;
END
$$;

CREATE FUNCTION lshensemble_store.is_wanted(d lshensemble_store.databases, own_schema text, table_name text)
    RETURNS bool
    LANGUAGE sql
RETURN coalesce(own_schema = ANY (d.schemas), true) AND
       NOT coalesce(table_name ~ d.exclude OR own_schema || '.' || table_name ~ d.exclude, false);

CREATE VIEW lshensemble_store.mirrors AS
SELECT s.database, s.name AS schema_name, s.own_name AS own_schema, c.relname::text AS table_name, c.oid::regclass
FROM lshensemble_store.schemas s
JOIN pg_namespace n ON n.nspname = s.name
JOIN pg_class c ON c.relnamespace = n.oid AND c.relkind = 'f';

-- Brings the foreign tables up to date, and gives the arguments of sketch_tables.
-- A table that is no longer wanted stays, unsketched, if a decision is about it.
CREATE FUNCTION lshensemble_store.mirror_database(server text, OUT schemas text[], OUT exclude text,
                                                  OUT sample_rows bigint)
    LANGUAGE plpgsql
AS $$
DECLARE
    d       lshensemble_store.databases := (SELECT known FROM lshensemble_store.databases known WHERE name = server);
    missing text;
    t       record;
BEGIN
    CALL lshensemble_store.list_columns(server);
    SELECT s INTO missing FROM unnest(d.schemas) s WHERE s NOT IN (SELECT own_schema FROM remote_columns);
    IF FOUND THEN
        RAISE invalid_schema_name USING
            MESSAGE = format('database %s has no table in a schema "%s"', server, missing),
            HINT = format('Its tables are in: %s.', (SELECT string_agg(DISTINCT own_schema, ', ') FROM remote_columns));
    END IF;

    FOR t IN
        SELECT oid FROM lshensemble_store.mirrors m
        WHERE database = server AND NOT (
            EXISTS (SELECT FROM remote_columns r WHERE (r.own_schema, r.table_name) = (m.own_schema, m.table_name)) AND
            (lshensemble_store.is_wanted(d, own_schema, table_name) OR EXISTS (
                SELECT FROM column_catalog_decisions
                WHERE (m.schema_name, m.table_name) IN ((from_schema, from_table), (to_schema, to_table)))))
    LOOP
        EXECUTE format('DROP FOREIGN TABLE %s CASCADE', t.oid);
    END LOOP;
    FOR t IN
        SELECT DISTINCT table_number, own_schema, table_name FROM remote_columns
        WHERE lshensemble_store.is_wanted(d, own_schema, table_name) ORDER BY 1
    LOOP
        CALL lshensemble_store.mirror_table(server, t.own_schema, t.table_name);
    END LOOP;
    CALL lshensemble_import_keys(server);

    SELECT coalesce(array_agg(DISTINCT schema_name), '{}'),
           string_agg('^' || regexp_replace(schema_name || '.' || table_name, '[ -/:-@[-^`{-~]', '\\\&', 'g') || '$', '|')
               FILTER (WHERE NOT lshensemble_store.is_wanted(d, own_schema, table_name)),
           d.sample_rows
    INTO schemas, exclude, sample_rows FROM lshensemble_store.mirrors WHERE database = server;
END
$$;

CREATE PROCEDURE lshensemble_store.forget_database(server text)
    LANGUAGE plpgsql
    SET client_min_messages = warning
AS $$
DECLARE
    its_schemas text[] := ARRAY(SELECT name FROM lshensemble_store.schemas WHERE database = server);
    gone    text;
BEGIN
    DELETE FROM column_catalog WHERE schema_name = ANY (its_schemas);
    DELETE FROM column_catalog_decisions WHERE from_schema = ANY (its_schemas) OR to_schema = ANY (its_schemas);
    DELETE FROM lshensemble_store.databases WHERE name = server;
    EXECUTE format('DROP SERVER %I CASCADE', server);
    FOREACH gone IN ARRAY array_remove(its_schemas, 'public') LOOP
        BEGIN
            EXECUTE format('DROP SCHEMA %I', gone);
        EXCEPTION WHEN dependent_objects_still_exist THEN
            -- The user has put something there.
        END;
    END LOOP;
END
$$;

CREATE FUNCTION lshensemble_store.is_below(name text, path text) RETURNS bool
    LANGUAGE sql IMMUTABLE
RETURN starts_with(name || '/', rtrim(path, '/') || '/');

-- Returns its options.  Without any of its own, it has those of its folder.
CREATE FUNCTION lshensemble_store.record_path(path text, new_options jsonb) RETURNS jsonb
    LANGUAGE plpgsql
AS $$
DECLARE
    inherited jsonb := (SELECT options FROM lshensemble_store.paths
                        WHERE lshensemble_store.is_below(path, name) ORDER BY name DESC LIMIT 1);
    chosen    jsonb := coalesce(new_options, inherited, '{}');
BEGIN
    IF chosen IS DISTINCT FROM inherited THEN
        DELETE FROM lshensemble_store.paths
        WHERE lshensemble_store.is_below(name, path) AND (name = path OR options IN (chosen, '{}'));
        INSERT INTO lshensemble_store.paths VALUES (path, chosen);
    END IF;
    RETURN chosen;
END
$$;

-- For a transaction that is rolled back: leaves in sight one database, under its
-- own names, or the files below one path.  A temporary table hides one of its name.
CREATE PROCEDURE lshensemble_store.narrow(server text, path text)
    LANGUAGE plpgsql
AS $$
DECLARE
    its_schemas text[] := ARRAY(SELECT name FROM lshensemble_store.schemas WHERE database = server);
    s       lshensemble_store.schemas;
    renamed bool := false;
BEGIN
    CREATE TEMP TABLE column_catalog (LIKE lshensemble.column_catalog INCLUDING ALL);
    INSERT INTO pg_temp.column_catalog OVERRIDING SYSTEM VALUE
    SELECT * FROM lshensemble.column_catalog
    WHERE schema_name = ANY (its_schemas) OR (relation IS NULL AND lshensemble_store.is_below(table_name, path));
    ANALYZE pg_temp.column_catalog;
    CREATE TEMP TABLE column_catalog_decisions AS
    SELECT * FROM lshensemble.column_catalog_decisions
    WHERE ARRAY[from_schema, to_schema] <@ its_schemas
       OR (lshensemble_store.is_below(from_table, path) AND lshensemble_store.is_below(to_table, path));

    FOR s IN
        SELECT * FROM lshensemble_store.schemas
        WHERE database = server AND name <> own_name AND own_name <> ALL (its_schemas || '{lshensemble, lshensemble_store}'::text[])
    LOOP
        IF to_regnamespace(quote_ident(s.own_name)) IS NOT NULL THEN
            EXECUTE format('ALTER SCHEMA %I RENAME TO %I', s.own_name, gen_random_uuid());
        END IF;
        EXECUTE format('ALTER SCHEMA %I RENAME TO %I', s.name, s.own_name);
        UPDATE pg_temp.column_catalog SET schema_name = s.own_name WHERE schema_name = s.name;
        renamed := true;
    END LOOP;
    IF renamed THEN
        CALL lshensemble_import_keys(server);
    END IF;
END
$$;

-- Files that have moved along with the store get their new names.
CREATE FUNCTION lshensemble_store.follow_move(new_home text) RETURNS void
    LANGUAGE plpgsql
AS $$
DECLARE
    old_home text := (SELECT folder FROM lshensemble_store.home FOR UPDATE);
    rest     int := length(old_home) + 1;
    old_path text;
BEGIN
    FOR old_path IN
        SELECT name FROM lshensemble_store.paths p
        WHERE lshensemble_store.is_below(name, old_home)
          AND EXISTS (SELECT FROM column_catalog WHERE relation IS NULL AND lshensemble_store.is_below(table_name, p.name)
                         AND lshensemble_file_state(new_home || substr(table_name, rest)) IS NOT NULL)
        ORDER BY name DESC
    LOOP
        CONTINUE WHEN EXISTS (SELECT FROM lshensemble_store.paths WHERE name = new_home || substr(old_path, rest));
        UPDATE lshensemble_store.paths SET name = new_home || substr(name, rest) WHERE name = old_path;
        UPDATE column_catalog SET table_name = new_home || substr(table_name, rest)
        WHERE relation IS NULL AND lshensemble_store.is_below(table_name, old_path)
          AND NOT (lshensemble_store.is_below(new_home, old_home) AND lshensemble_store.is_below(table_name, new_home));
        UPDATE column_catalog_decisions SET from_table = new_home || substr(from_table, rest)
        WHERE from_schema IS NULL AND lshensemble_store.is_below(from_table, old_path);
        UPDATE column_catalog_decisions SET to_table = new_home || substr(to_table, rest)
        WHERE to_schema IS NULL AND lshensemble_store.is_below(to_table, old_path);
    END LOOP;
    UPDATE lshensemble_store.home SET folder = new_home;
END
$$;

-- A decision's side, in terms that hold in any store, and back.
CREATE FUNCTION lshensemble_store.side_note(schema_name text, table_name text, columns text[]) RETURNS jsonb
    LANGUAGE sql
RETURN (SELECT jsonb_strip_nulls(jsonb_build_object(
                   'database', d.address, 'schema', coalesce(s.own_name, schema_name), 'table', table_name, 'columns', columns))
        FROM (SELECT) one LEFT JOIN lshensemble_store.schemas s ON s.name = schema_name
        LEFT JOIN lshensemble_store.databases d ON d.name = s.database);

-- The body is a string, or its use of an internal function would block an upgrade.
CREATE FUNCTION lshensemble_store.noted_side(note jsonb, OUT source text, OUT columns text)
    LANGUAGE sql
AS $$
    SELECT concat(quote_ident(coalesce(s.name, note->>'schema')) || '.',
                  CASE WHEN note ? 'schema' THEN quote_ident(note->>'table') ELSE note->>'table' END),
           lshensemble_key_name(ARRAY(SELECT jsonb_array_elements_text(note->'columns')))
    FROM (SELECT) one LEFT JOIN lshensemble_store.databases d ON to_jsonb(d.address) = note->'database'
    LEFT JOIN lshensemble_store.schemas s ON (s.database, s.own_name) = (d.name, note->>'schema')
$$;

CREATE FUNCTION lshensemble_store.notes() RETURNS jsonb
    LANGUAGE sql
AS $$
SELECT jsonb_build_object(
    'paths', ARRAY(SELECT p FROM lshensemble_store.paths p ORDER BY name),
    'databases', ARRAY(SELECT d FROM lshensemble_store.databases d ORDER BY number),
    'decisions', ARRAY(SELECT jsonb_build_object('status', status,
                                                 'from', lshensemble_store.side_note(from_schema, from_table, from_columns),
                                                 'to', lshensemble_store.side_note(to_schema, to_table, to_columns))
                       FROM column_catalog_decisions ORDER BY decision_id))
$$;

CREATE PROCEDURE lshensemble_store.take_sources(notes jsonb)
    LANGUAGE sql
AS $$
INSERT INTO lshensemble_store.paths
SELECT * FROM jsonb_populate_recordset(NULL::lshensemble_store.paths, notes->'paths') ON CONFLICT DO NOTHING;
SELECT lshensemble_store.record_database(address, connection, needs_password, schemas, exclude, sample_rows)
FROM jsonb_populate_recordset(NULL::lshensemble_store.databases, notes->'databases');
$$;

CREATE PROCEDURE lshensemble_store.take_decisions(notes jsonb)
    LANGUAGE plpgsql
AS $$
DECLARE
    d     record;
    taken int := 0;
BEGIN
    FOR d IN
        SELECT note->>'status' AS status, f.source, f.columns, t.source AS target, t.columns AS key
        FROM jsonb_array_elements(notes->'decisions') note,
             lshensemble_store.noted_side(note->'from') f, lshensemble_store.noted_side(note->'to') t
    LOOP
        BEGIN
            PERFORM CASE d.status WHEN 'confirmed' THEN confirm_join(d.source, d.columns, d.target, d.key)
                                  ELSE reject_join(d.source, d.columns, d.target, d.key) END;
            taken := taken + 1;
        EXCEPTION WHEN undefined_table OR undefined_column OR object_not_in_prerequisite_state THEN
            RAISE WARNING 'the decision on %.% and %.% is not carried over: %', d.source, d.columns, d.target, d.key, SQLERRM;
        END;
    END LOOP;
    RAISE NOTICE 'decisions carried over: %', taken;
END
$$;
