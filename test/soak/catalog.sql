-- What kill_catalog.pl installs, while release 1.0 runs: tables to sketch, a way
-- to stop a run at a chosen write, and the comparison of two catalogs.

CREATE SCHEMA shop;
CREATE SCHEMA soak;

-- Tables with text are read again after an upgrade, and the others are not.
CREATE FUNCTION soak.make_table(n int, count int) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    type text := CASE WHEN n % 4 < 2 THEN 'text' ELSE 'int' END;
BEGIN
    EXECUTE format('CREATE TABLE IF NOT EXISTS shop.t%s (id int, t%s_id int, part int, code %s, UNIQUE (id, part))',
                   n, n + 1, type);
    EXECUTE format('TRUNCATE shop.t%s', n);
    EXECUTE format('INSERT INTO shop.t%s SELECT id, id %% 97, id %% 5, %s id %% 1500 FROM generate_series(%s, %s) AS id',
                   n, CASE type WHEN 'text' THEN $text$'Code ' ||$text$ END, n, n + count);
END $$;

CREATE SEQUENCE soak.writes;
CREATE SEQUENCE soak.commands;

-- Counts in the sequence of that name.  With lshensemble.pause_at set to the
-- name and the count, it waits as the index does at one of its steps.
CREATE FUNCTION soak.step(kind text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    step text := kind || '-' || nextval('soak.' || kind);
BEGIN
    IF step = current_setting('lshensemble.pause_at', true) THEN
        PERFORM pg_advisory_xact_lock_shared(hashtext(step));
    END IF;
END $$;

CREATE FUNCTION soak.write() RETURNS trigger LANGUAGE plpgsql
    AS $$BEGIN PERFORM soak.step('writes'); RETURN coalesce(NEW, OLD); END$$;
CREATE FUNCTION soak.command() RETURNS event_trigger LANGUAGE plpgsql
    AS $$BEGIN PERFORM soak.step('commands'); END$$;
CREATE EVENT TRIGGER command ON ddl_command_end EXECUTE FUNCTION soak.command();

-- Has each write to the catalog counted, and its index flush and merge often.
CREATE FUNCTION soak.watch(catalog regclass) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE TRIGGER write BEFORE INSERT OR UPDATE OR DELETE ON %s
                    FOR EACH ROW EXECUTE FUNCTION soak.write()', catalog);
    EXECUTE format('ALTER INDEX %s_signature_idx SET (pending_limit = 8)', catalog);
END $$;

-- A catalog's rows by source, less what differs from one run to the next and the
-- columns named in "ignored".
CREATE FUNCTION soak.sources(catalog regclass, ignored text[] DEFAULT '{}')
RETURNS TABLE (source text, digest text) LANGUAGE plpgsql AS $$
BEGIN
    RETURN QUERY EXECUTE format('
        SELECT table_name, string_agg(md5((to_jsonb(c) - $1)::text), '' '' ORDER BY column_name)
        FROM %s AS c GROUP BY 1', catalog)
    USING ignored || '{entry_id, sketched_at, source_state}';
END $$;

-- The same without what an upgrade adds or changes.
CREATE FUNCTION soak.sources_as_of_1_0(catalog regclass) RETURNS TABLE (source text, digest text) LANGUAGE sql AS $$
    SELECT * FROM soak.sources(
        catalog, '{details, role, column_words, table_words, named_as_key, is_sample, loose_signature}')
$$;

-- The sources that have neither their rows of before nor the twin's.
CREATE TABLE soak.before (source text, digest text);
CREATE FUNCTION soak.torn_sources(catalog regclass, twin regclass) RETURNS SETOF text LANGUAGE sql AS $$
    SELECT source
    FROM soak.sources_as_of_1_0(catalog) AS now
    FULL JOIN soak.before USING (source)
    FULL JOIN soak.sources_as_of_1_0(twin) AS twin USING (source)
    WHERE now.digest IS DISTINCT FROM before.digest AND now.digest IS DISTINCT FROM twin.digest
$$;

CREATE FUNCTION soak.differing_sources(catalog regclass, twin regclass) RETURNS SETOF text LANGUAGE sql AS $$
    SELECT source FROM soak.sources(catalog) AS now FULL JOIN soak.sources(twin) AS twin USING (source)
    WHERE now.digest IS DISTINCT FROM twin.digest
$$;

-- How far an upgrade has come: the columns, the plain indexes, and whether every
-- row has been filled in.
CREATE FUNCTION soak.shape(catalog regclass) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    filled bool;
BEGIN
    EXECUTE format('SELECT every(to_jsonb(c)->>''is_sample'' IS NOT NULL) FROM %s AS c', catalog) INTO filled;
    RETURN concat_ws(' ', filled,
        (SELECT count(*) FROM pg_attribute WHERE attrelid = catalog),
        (SELECT count(*) FROM pg_index WHERE indrelid = catalog AND pg_get_indexdef(indexrelid) ~ 'USING btree'));
END $$;

-- Returns how many indexes it verified.
CREATE FUNCTION soak.verify(catalog regclass) RETURNS bigint LANGUAGE sql AS $$
    SELECT count(lshensemble_verify(indexrelid)::text)
    FROM pg_index WHERE indrelid = catalog AND pg_get_indexdef(indexrelid) ~ 'USING lshensemble'
$$;

-- What a user is told: the graph, and the matches of a table's and a file's column.
CREATE FUNCTION soak.answers(catalog text) RETURNS SETOF text LANGUAGE plpgsql AS $$
BEGIN
    RETURN QUERY SELECT (to_jsonb(edge) - 'sketched_at')::text FROM join_graph(catalog => catalog) AS edge ORDER BY 1;
    RETURN QUERY
    SELECT concat_ws(' ', source, table_name, column_name, containment, score)
    FROM unnest('{shop.t1, f1.csv}'::text[]) AS source, joinable_columns(source, 'code', catalog => catalog) ORDER BY 1;
END $$;
