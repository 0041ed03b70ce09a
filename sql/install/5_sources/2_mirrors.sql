-- A foreign table for each table of a database that was added.
--
-- Such a mirror is renamed and altered, and not replaced, because decisions refer to its columns.

-- A type that exists only there is text here, and the facts say what it is.
CREATE FUNCTION lshensemble_mirror_columns(facts jsonb) RETURNS TABLE (number int, name text, type text)
    LANGUAGE sql STABLE STRICT PARALLEL SAFE ROWS 10
BEGIN ATOMIC
    SELECT (c->>'number')::int, c->>'name', coalesce(
        CASE WHEN c->>'built_in' LIKE 'reg%' THEN 'oid' END,
        (SELECT format_type(oid, (c->>'modifier')::int) FROM pg_type
         WHERE typname = (c->>'built_in')::name AND typnamespace = 'pg_catalog'::regnamespace
           AND typtype IN ('b', 'r', 'm') AND typname !~ '^_?(reg|pg_(?!lsn)|aclitem)'),
        (SELECT extnamespace::regnamespace::text || '.citext' FROM pg_extension WHERE extname = 'citext' AND c ? 'is_citext'),
        'text')
    FROM jsonb_array_elements(facts->'columns') c;
END;
COMMENT ON FUNCTION lshensemble_mirror_columns IS 'internal: the columns that a mirror should have';

-- In a table that is still the same one, a column keeps its number through a rename.  False if a view holds a change up.
CREATE FUNCTION lshensemble_alter_mirror(mirror regclass, earlier jsonb, facts jsonb, is_same bool) RETURNS bool
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    change   text;
    is_whole bool := true;
BEGIN
    FOREACH change IN ARRAY ARRAY(
        SELECT step.change
        FROM (SELECT attname::text COLLATE "default" AS name, 'lshensemble ' || attnum AS aside,
                     format_type(atttypid, nullif(atttypmod, -1)) AS type,
                     CASE WHEN is_same THEN e.number::text ELSE attname::text COLLATE "default" END AS identity
              FROM pg_attribute LEFT JOIN @extschema@.lshensemble_mirror_columns(earlier) e ON e.name = attname
              WHERE attrelid = mirror AND attnum > 0 AND NOT attisdropped) here
        FULL JOIN @extschema@.lshensemble_mirror_columns(facts) there
               ON here.identity = CASE WHEN is_same THEN there.number::text ELSE there.name END,
        LATERAL (VALUES
            (1, CASE WHEN there.name IS NULL THEN format('DROP %I', here.name) END),
            (2, CASE WHEN here.name <> there.name THEN format('RENAME %I TO %I', here.name, here.aside) END),
            (3, CASE WHEN here.name <> there.name THEN format('RENAME %I TO %I', here.aside, there.name) END),
            (4, CASE WHEN here.type <> there.type THEN format('ALTER %I TYPE %s', there.name, there.type) END),
            (5, CASE WHEN here.name IS NULL THEN format('ADD %I %s', there.name, there.type) END)) step (phase, change)
        WHERE step.change IS NOT NULL ORDER BY step.phase, there.number)
    LOOP
        BEGIN
            EXECUTE format('ALTER FOREIGN TABLE %s %s', mirror, change);
        EXCEPTION WHEN dependent_objects_still_exist OR feature_not_supported THEN
            RAISE WARNING '% cannot follow its table, because a view depends on it: %', mirror, change
                USING HINT = 'Drop the view, and add the database again.';
            is_whole := false;
        END;
    END LOOP;
    RETURN is_whole;
END
$$;
COMMENT ON FUNCTION lshensemble_alter_mirror IS 'internal: gives a mirror the columns that its table has now';

CREATE FUNCTION lshensemble_wanted_tables(database text) RETURNS jsonb[]
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    known   record;
    tables  jsonb[];
    schemas text[];
    missing text;
    exclude text;
BEGIN
    SELECT * INTO known FROM @extschema@.lshensemble_databases() WHERE name = database;
    SELECT coalesce(array_agg(facts || jsonb_strip_nulls(jsonb_build_object('database', known.record->'identity')) ORDER BY place), '{}'),
           coalesce(array_agg(DISTINCT facts->>'schema'), '{}')
    INTO tables, schemas FROM @extschema@.lshensemble_describe(known.server)
    WHERE facts->>'kind' IN ('r', 'p', 'm') AND NOT facts ? 'is_partition';

    SELECT s INTO missing FROM jsonb_array_elements_text(known.record #> '{options, schemas}') s WHERE s <> ALL (schemas);
    IF FOUND THEN
        RAISE invalid_schema_name USING
            MESSAGE = format('database %s has no table in a schema "%s"', database, missing),
            HINT = format('Its tables are in: %s.', array_to_string(schemas, ', '));
    END IF;
    exclude := nullif(known.record #>> '{options, exclude}', '');
    RETURN ARRAY(SELECT t FROM unnest(tables) t
                 WHERE coalesce(known.record #> '{options, schemas}' ? (t->>'schema'), true)
                   AND (t->>'name' ~ exclude OR concat(t->>'schema', '.', t->>'name') ~ exclude) IS NOT TRUE);
END
$$;
COMMENT ON FUNCTION lshensemble_wanted_tables IS 'internal: the facts of the tables that a database''s options ask for';

-- A table is known by its number while the database is the same one, and else by its name.  A restored backup gives
-- numbers out again, so the transaction that created it has to agree too.
CREATE FUNCTION lshensemble_pair_mirrors(database text, wanted jsonb[])
    RETURNS TABLE (mirror oid, earlier jsonb, facts jsonb, is_same bool, has_moved bool)
    LANGUAGE sql STABLE STRICT
    SET enable_nestloop = off
BEGIN ATOMIC
    WITH here AS (
        SELECT t.* FROM lshensemble_foreign_tables() t JOIN lshensemble_databases() d USING (server) WHERE d.name = database),
    there AS (
        SELECT * FROM unnest(wanted) WITH ORDINALITY w (facts, place)),
    by_number AS (
        SELECT relation, place FROM here JOIN there
        ON (here.facts->>'database', here.facts->>'oid', here.facts->>'created') =
           (there.facts->>'database', there.facts->>'oid', there.facts->>'created')),
    pairs AS (
        SELECT relation, place, true AS is_same FROM by_number
        UNION ALL
        SELECT relation, place, false FROM here JOIN there ON (home_schema, home_name) = (there.facts->>'schema', there.facts->>'name')
        WHERE relation NOT IN (SELECT relation FROM by_number) AND place NOT IN (SELECT place FROM by_number))
    SELECT relation, here.facts, there.facts, is_same, (home_schema, home_name) <> (there.facts->>'schema', there.facts->>'name')
    FROM here LEFT JOIN pairs USING (relation) FULL JOIN there USING (place)
    ORDER BY place NULLS FIRST;
END;
COMMENT ON FUNCTION lshensemble_pair_mirrors IS 'internal: each mirror beside its table, the ones that are gone first';

CREATE FUNCTION lshensemble_mirror_database(catalog regclass, database text) RETURNS void
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    wanted    jsonb[] := @extschema@.lshensemble_wanted_tables(database);
    schemas   jsonb := '{}'::jsonb;
    t         record;
    name      text;
    mirrors   regclass[] := '{}'::regclass[];
    new_facts jsonb[] := '{}'::jsonb[];
BEGIN
    PERFORM @extschema@.lshensemble_follow_decisions(catalog);
    FOREACH name IN ARRAY ARRAY(SELECT DISTINCT facts->>'schema' FROM unnest(wanted) facts ORDER BY 1) LOOP
        schemas := schemas || jsonb_build_object(name, @extschema@.lshensemble_schema_for(database, name));
        IF to_regnamespace(quote_ident(schemas->>name)) IS NULL THEN
            EXECUTE format('CREATE SCHEMA %I', schemas->>name);
        END IF;
    END LOOP;

    -- Names are freed first, as two tables may have traded theirs.
    FOR t IN SELECT * FROM @extschema@.lshensemble_pair_mirrors(database, wanted) LOOP
        IF t.facts IS NULL THEN
            BEGIN
                EXECUTE format('DROP FOREIGN TABLE %s', t.mirror::regclass);
            EXCEPTION WHEN dependent_objects_still_exist THEN
                RAISE WARNING '% is no longer wanted or there, but stays because other objects depend on it', t.mirror::regclass;
            END;
        ELSIF t.has_moved THEN
            EXECUTE format('ALTER FOREIGN TABLE %s RENAME TO %I', t.mirror::regclass, 'lshensemble ' || t.mirror);
        END IF;
    END LOOP;

    FOR t IN SELECT * FROM @extschema@.lshensemble_pair_mirrors(database, wanted) LOOP
        CONTINUE WHEN t.facts IS NULL OR t.facts = t.earlier;
        name := format('%I.%I', schemas->>(t.facts->>'schema'), t.facts->>'name');
        IF t.mirror IS NULL THEN
            EXECUTE format('CREATE FOREIGN TABLE %s (%s) SERVER %I OPTIONS (schema_name %L, table_name %L)', name,
                           (SELECT string_agg(format('%I %s', c.name, c.type), ', ' ORDER BY c.number)
                            FROM @extschema@.lshensemble_mirror_columns(t.facts) c),
                           database, t.facts->>'schema', t.facts->>'name');
        ELSIF t.has_moved THEN
            EXECUTE format('ALTER FOREIGN TABLE %s SET SCHEMA %I', t.mirror::regclass, schemas->>(t.facts->>'schema'));
            EXECUTE format('ALTER FOREIGN TABLE %s RENAME TO %I', t.mirror::regclass, t.facts->>'name');
            EXECUTE format('ALTER FOREIGN TABLE %s OPTIONS (SET schema_name %L, SET table_name %L)',
                           name, t.facts->>'schema', t.facts->>'name');
        END IF;
        -- With this mark the facts differ, and the next run tries again.
        IF t.mirror IS NOT NULL AND NOT @extschema@.lshensemble_alter_mirror(t.mirror, t.earlier, t.facts, t.is_same) THEN
            t.facts := t.facts || '{"is_behind": true}';
        END IF;
        IF (t.facts->'hides_rows')::bool AND t.earlier->'hides_rows' IS DISTINCT FROM 'true' THEN
            RAISE WARNING 'a policy hides rows of %, so its joins are counted on the others alone', name;
        END IF;
        mirrors := mirrors || coalesce(t.mirror::regclass, name::regclass);
        new_facts := new_facts || t.facts;
    END LOOP;
    PERFORM @extschema@.lshensemble_record_facts(mirrors, new_facts);
END
$$;
COMMENT ON FUNCTION lshensemble_mirror_database IS 'internal: brings the mirrors of a database up to date';
