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

CREATE FUNCTION lshensemble_index_lookups(catalog regclass) RETURNS void
    LANGUAGE plpgsql STRICT
AS $$
DECLARE
    signature text;
BEGIN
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
END
$$;
COMMENT ON FUNCTION lshensemble_index_lookups IS 'internal: the indexes of a catalog that serve searches';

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
        role            text,
        column_words    text,
        table_words     text,
        named_as_key    bool,
        is_sample       bool,
        loose_signature @extschema@.minhash,
        CONSTRAINT lshensemble_catalog_format_1
            CHECK ((source_kind = 'file') = (relation IS NULL)))$table$;
    EXECUTE format('CREATE INDEX ON %s (%s(relation))',
                   catalog, '@extschema@.lshensemble_ref_table');
    EXECUTE format('CREATE INDEX ON %s (table_name) WHERE relation IS NULL',
                   catalog);
    PERFORM @extschema@.lshensemble_index_lookups(catalog::regclass);
    EXECUTE format('COMMENT ON TABLE %s IS %L', catalog,
                   'column signatures: as secret as the columns themselves');
    PERFORM @extschema@.lshensemble_make_private(catalog::regclass);
    RETURN catalog::regclass;
END
$$;
COMMENT ON FUNCTION lshensemble_create_catalog IS 'internal: creates an empty column catalog';

CREATE FUNCTION lshensemble_catalog(catalog text, writes bool) RETURNS regclass
    AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION lshensemble_catalog IS 'internal: finds a catalog, or to write creates and locks it';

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

    -- For the words of names.  Every look-up reads GIN's whole pending list, so that is kept short.
    IF NOT EXISTS (SELECT FROM pg_index i
                   JOIN pg_class c ON c.oid = i.indexrelid
                   JOIN pg_am am ON am.oid = c.relam
                   WHERE i.indrelid = catalog AND am.amname = 'gin'
                     AND pg_get_expr(i.indexprs, i.indrelid) LIKE '%column_words%') THEN
        EXECUTE format('CREATE INDEX ON %s USING gin (string_to_array(column_words COLLATE "C", '' '')) '
                       'WITH (gin_pending_list_limit = 64)', catalog);
        EXECUTE format('CREATE INDEX ON %s (column_words COLLATE "C")', catalog);
    END IF;
    IF column_name IS NOT NULL THEN
        EXECUTE format('ANALYZE %s', catalog);
    END IF;
END
$$;
COMMENT ON FUNCTION lshensemble_index_catalog IS
    'internal: ends a run of sketching by building the indexes of searches that are missing';
