-- The column catalog's stored format.  src/catalog/store calls these, with
-- search_path pinned and, but for creating it, with the catalog locked.

CREATE FUNCTION lshensemble_stem(name text) RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_stem IS 'internal: the words of a name that say what it holds';

CREATE FUNCTION lshensemble_path_stem(path text) RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_path_stem IS 'internal: the words of a file''s name that say what it holds';

CREATE FUNCTION lshensemble_marks_key(name text) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_marks_key IS 'internal: whether a name has a word such as id or code';

CREATE FUNCTION lshensemble_role(name text, value_kind text, key_kind text, in_file bool, is_unique bool,
                                 distinct_values float8, min_value float8, max_value float8)
    RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_role IS 'internal: the role of a column that release 1.0 sketched';

CREATE FUNCTION lshensemble_window(signature minhash) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_window IS 'internal: the share of all values that a signature sees';

CREATE FUNCTION minhash_fold(value text) RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION minhash_fold IS
    'a text without its case, accents, spaces and punctuation; NULL if nothing is left';

-- Default privileges were not written with signatures in mind.
CREATE FUNCTION lshensemble_make_private(new_table regclass) RETURNS void
    LANGUAGE plpgsql STRICT
AS $$
DECLARE
    grantee text;
BEGIN
    FOR grantee IN
        SELECT DISTINCT coalesce(nullif(a.grantee, 0)::regrole::text, 'PUBLIC')
        FROM pg_class c, aclexplode(c.relacl) a
        WHERE c.oid = new_table AND a.grantee <> c.relowner
    LOOP
        EXECUTE format('REVOKE ALL ON %s FROM %s', new_table, grantee);
    END LOOP;
END
$$;
COMMENT ON FUNCTION lshensemble_make_private IS 'internal: leaves a table to its owner alone';

CREATE FUNCTION lshensemble_create_catalog(schema_name text, table_name text)
    RETURNS regclass
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    catalog text := format('%I.%I', schema_name, table_name);
BEGIN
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
    PERFORM @extschema@.lshensemble_make_private(catalog::regclass);
    RETURN catalog::regclass;
END
$$;
COMMENT ON FUNCTION lshensemble_create_catalog IS
    'internal: creates an empty column catalog, which the first writer upgrades';

-- Release 1.0 let two runs under REPEATABLE READ both store a source.
CREATE FUNCTION lshensemble_drop_duplicates(catalog regclass) RETURNS void
    LANGUAGE plpgsql STRICT
AS $$
BEGIN
    EXECUTE format($delete$
        DELETE FROM %1$s WHERE entry_id IN (
            SELECT entry_id
            FROM (SELECT entry_id, row_number() OVER (
                             PARTITION BY %2$s.lshensemble_ref_table(relation),
                                          CASE WHEN relation IS NULL THEN table_name COLLATE "C" END,
                                          column_name COLLATE "C", cardinality(attributes)
                             ORDER BY entry_id DESC) AS age
                  FROM %1$s) entries
            WHERE age > 1)$delete$, catalog, '@extschema@');
END
$$;
COMMENT ON FUNCTION lshensemble_drop_duplicates IS 'internal: keeps the newest row of each column';

-- A table has to be read again if it has text, which gains a loose signature;
-- if a number may have been taken for a whole one; or if a key gains a larger
-- signature.  The rest are as this release would have left them.
--
-- Files are all read again, because their states match no run's.  To that end,
-- one that this release wrote before the upgrade loses its hash of the options.
CREATE FUNCTION lshensemble_upgrade_catalog(catalog regclass) RETURNS void
    LANGUAGE plpgsql STRICT
AS $$
DECLARE
    signature text;
BEGIN
    EXECUTE format('ALTER TABLE %s ADD role text, ADD column_words text, ADD table_words text, '
                   'ADD named_as_key bool, ADD is_sample bool, ADD loose_signature %s.minhash',
                   catalog, '@extschema@');

    -- For the end of a path, and for the keys that may hold a small column unseen.
    -- With the predicate of the index on table_name, a plan that was made while the
    -- catalog was empty could scan the whole of either in place of the other.
    EXECUTE format('CREATE INDEX ON %s (left(reverse(table_name), 200) COLLATE "C") '
                   'WHERE source_kind = ''file''', catalog);
    FOREACH signature IN ARRAY ARRAY['signature', 'loose_signature'] LOOP
        EXECUTE format('CREATE INDEX ON %1$s (value_kind, %2$s.lshensemble_window(%3$s)) '
                       'WHERE %2$s.lshensemble_window(%3$s) < 1 AND role <> ''measure''',
                       catalog, '@extschema@', signature);
    END LOOP;

    PERFORM @extschema@.lshensemble_drop_duplicates(catalog);
    EXECUTE format($update$
        WITH lacking AS MATERIALIZED (
            SELECT DISTINCT %2$s.lshensemble_ref_table(relation) AS oid FROM %1$s
            WHERE signature IS NOT NULL
              AND (value_kind = 'text'
                   OR (value_kind = 'integer' AND type_name !~ '^(smallint|integer|bigint|oid)$')
                   OR (is_unique AND details->'size' = '1024' AND NOT %2$s.minhash_is_exact(signature))))
        UPDATE %1$s
        SET column_words = %2$s.lshensemble_stem(column_name),
            table_words = CASE WHEN relation IS NULL THEN %2$s.lshensemble_path_stem(table_name)
                               ELSE %2$s.lshensemble_stem(table_name) END,
            named_as_key = %2$s.lshensemble_marks_key(column_name),
            is_sample = false,
            source_state = coalesce(substring(source_state, '^(.* reader [0-9]+ )[0-9a-f]+$'), source_state),
            role = %2$s.lshensemble_role(
                column_name, value_kind, coalesce(key_kind, ''), relation IS NULL, is_unique, distinct_values,
                CASE WHEN abs(min_value) < 1e100 THEN round(min_value) ELSE 'NaN' END,
                CASE WHEN abs(max_value) < 1e100 THEN round(max_value) ELSE 'NaN' END),
            details = CASE WHEN relation IS NULL THEN details
                           WHEN %2$s.lshensemble_ref_table(relation) IN (TABLE lacking)
                               THEN details || '{"columns": null}'
                           WHEN details->'size' = '1024' THEN details || '{"size": 0}'
                           ELSE details END
        WHERE column_name IS NOT NULL$update$, catalog, '@extschema@');
EXCEPTION WHEN duplicate_column THEN
    RAISE duplicate_column USING
        MESSAGE = format('column catalog %s cannot be upgraded: %s', catalog, SQLERRM),
        HINT = 'This release adds a column of that name. Rename yours.';
END
$$;
COMMENT ON FUNCTION lshensemble_upgrade_catalog IS 'internal: gives a catalog what release 1.1 added';

-- Building an index after the first load is much cheaper than growing it.
CREATE FUNCTION lshensemble_index_catalog(catalog regclass) RETURNS void
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    column_name text;
BEGIN
    FOREACH column_name IN ARRAY ARRAY(
        SELECT attname FROM pg_attribute a
        WHERE attrelid = catalog AND attname IN ('signature', 'loose_signature')
          AND NOT EXISTS (SELECT FROM pg_index i
                          JOIN pg_class c ON c.oid = i.indexrelid
                          JOIN pg_am am ON am.oid = c.relam
                          WHERE i.indrelid = catalog AND i.indkey[0] = a.attnum AND am.amname = 'lshensemble')
        ORDER BY attnum)
    LOOP
        EXECUTE format('CREATE INDEX ON %s USING lshensemble (%I)', catalog, column_name);
    END LOOP;
    IF column_name IS NOT NULL THEN
        EXECUTE format('ANALYZE %s', catalog);
    END IF;
END
$$;
COMMENT ON FUNCTION lshensemble_index_catalog IS
    'internal: ends a run of sketching by indexing the signatures that have no index';
