\echo Use "ALTER EXTENSION lshensemble UPDATE" to load this file. \quit

CREATE OR REPLACE FUNCTION lshensemble_index_lookups(catalog regclass) RETURNS void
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

CREATE OR REPLACE FUNCTION lshensemble_create_catalog(schema_name text, table_name text)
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

CREATE OR REPLACE FUNCTION lshensemble_catalog(catalog text, writes bool) RETURNS regclass
    AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION lshensemble_catalog IS 'internal: finds a catalog, or to write creates and locks it';

CREATE OR REPLACE FUNCTION lshensemble_create_companion(catalog regclass, kind text, table_name text) RETURNS void
    LANGUAGE plpgsql STRICT
AS $$
DECLARE
    class     pg_class := (SELECT c FROM pg_class c WHERE oid = catalog);
    companion text := format('%s.%I', class.relnamespace::regnamespace, table_name);
    reader    text;
BEGIN
    EXECUTE 'CREATE TABLE ' || companion || CASE kind
    -- A table's columns are found by their references or, once those are gone, by their last names.
    WHEN 'decisions' THEN $table$ (
        decision_id     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        status          text NOT NULL,
        from_schema     text,
        from_table      text NOT NULL,
        from_columns    text[] NOT NULL,
        to_schema       text,
        to_table        text NOT NULL,
        to_columns      text[] NOT NULL,
        decided_by      text NOT NULL DEFAULT current_user,
        decided_at      timestamptz NOT NULL DEFAULT clock_timestamp(),
        from_attributes @extschema@.lshensemble_ref[],
        to_attributes   @extschema@.lshensemble_ref[],
        CONSTRAINT lshensemble_decisions_format_1 CHECK (status IN ('confirmed', 'rejected')))$table$
    WHEN 'paths' THEN $table$ (
        name    text PRIMARY KEY,
        options jsonb NOT NULL,
        CONSTRAINT lshensemble_paths_format_1 CHECK (starts_with(name, '/')))$table$
    WHEN 'counts' THEN $table$ (
        question bigint PRIMARY KEY,
        state    bigint NOT NULL,
        answer   bigint[] NOT NULL,
        CONSTRAINT lshensemble_counts_format_1 CHECK (array_position(answer, NULL) IS NULL))$table$ END;
    EXECUTE format('COMMENT ON TABLE %s IS %L', companion, CASE kind
        WHEN 'decisions' THEN 'joins that a person has confirmed or rejected'
        WHEN 'paths' THEN 'files and folders that a person has added, with their options'
        WHEN 'counts' THEN 'what was counted in sources that have not changed since' END);
    PERFORM @extschema@.lshensemble_make_private(companion::regclass);
    EXECUTE format('ALTER TABLE %s OWNER TO %s', companion, class.relowner::regrole);

    -- Whoever may read the catalog has to be able to obey the decisions, and to name what was added.
    FOR reader IN
        SELECT coalesce(nullif(grantee, 0)::regrole::text, 'PUBLIC') FROM aclexplode(class.relacl)
        WHERE privilege_type = 'SELECT' AND kind <> 'counts'
    LOOP
        EXECUTE format('GRANT SELECT ON %s TO %s', companion, reader);
    END LOOP;
END
$$;
COMMENT ON FUNCTION lshensemble_create_companion IS 'internal: creates one of the tables beside a catalog';

CREATE OR REPLACE FUNCTION lshensemble_companion(catalog regclass, kind text, creates bool) RETURNS regclass
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_companion IS 'internal: one of the tables beside a catalog; NULL if there is none';

CREATE OR REPLACE FUNCTION lshensemble_tidy_catalog(catalog regclass, schemas oid[], exclude text) RETURNS void
    LANGUAGE plpgsql
AS $$
BEGIN
    EXECUTE 'DELETE FROM ' || catalog || $delete$ e
        WHERE e.relation IS NOT NULL AND NOT EXISTS (
            SELECT FROM pg_class c
            WHERE c.oid = @extschema@.lshensemble_ref_table(e.relation)
              AND NOT (c.relnamespace = ANY ($1) AND
                       (c.relispartition OR @extschema@.lshensemble_is_excluded(c, $2))))$delete$
    USING schemas, exclude;
    EXECUTE 'UPDATE ' || catalog || $update$ e
        SET (schema_name, table_name, column_name, table_words, column_words, named_as_key) = (
            SELECT n.nspname, c.relname, name, @extschema@.lshensemble_stem(c.relname),
                   @extschema@.lshensemble_stem(name), @extschema@.lshensemble_marks_key(name)
            FROM coalesce(@extschema@.lshensemble_key_name(
                              @extschema@.lshensemble_column_names(e.attributes)), e.column_name) name)
        FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
        WHERE c.oid = @extschema@.lshensemble_ref_table(e.relation)
          AND (e.schema_name <> n.nspname OR e.table_name <> c.relname OR
               @extschema@.lshensemble_column_names(e.attributes) <> ARRAY[e.column_name]
               AND e.column_name <> @extschema@.lshensemble_key_name(
                                        @extschema@.lshensemble_column_names(e.attributes)))$update$;
END
$$;
COMMENT ON FUNCTION lshensemble_tidy_catalog IS
    'internal: forgets dropped and excluded tables, and records new names';

CREATE OR REPLACE FUNCTION lshensemble_plan_tables(catalog regclass, schema_names text[], exclude text,
                                        include_views bool, force bool, size int, sample_rows bigint)
    RETURNS oid[]
    LANGUAGE plpgsql
AS $$
DECLARE
    schemas oid[] := @extschema@.lshensemble_schemas(schema_names);
    due     oid[];
BEGIN
    PERFORM '' ~ exclude;
    PERFORM @extschema@.lshensemble_tidy_catalog(catalog, schemas, exclude);
    EXECUTE $query$
        SELECT coalesce(array_agg(c.oid ORDER BY e.sketched_at NULLS FIRST, c.relnamespace, c.relname), '{}')
        FROM pg_class c
        LEFT JOIN (SELECT DISTINCT ON (1) @extschema@.lshensemble_ref_table(relation) AS oid,
                          source_state, details, sketched_at
                   FROM $query$ || catalog || $query$
                   WHERE relation IS NOT NULL
                   ORDER BY 1, sketched_at DESC) e USING (oid)
        WHERE c.relnamespace = ANY ($1) AND NOT c.relispartition
          AND (c.relkind IN ('r', 'p', 'm', 'f') OR (c.relkind = 'v' AND $2))
          AND NOT @extschema@.lshensemble_is_excluded(c, $5)
          AND c.oid <> ALL (ARRAY(SELECT conrelid FROM pg_constraint WHERE conname ~ '^lshensemble_[a-z]+_format_'))
          AND CASE WHEN $3 OR c.oid IN (SELECT @extschema@.lshensemble_ref_table(relation)
                                        FROM $query$ || catalog || $query$ WHERE relation IS NOT NULL
                                        GROUP BY 1, column_name, cardinality(attributes) HAVING count(*) > 1)
                        OR (e.details->'sample_rows' IS NOT NULL AND
                            e.details->'sample_rows' IS DISTINCT FROM to_jsonb($6))
                        OR e.details - 'sample_rows' IS DISTINCT FROM
                           @extschema@.lshensemble_sketch_details(c.oid, $4)
                   THEN true
                   ELSE coalesce(@extschema@.lshensemble_table_state(c.oid) <> e.source_state, true) END$query$
    INTO due USING schemas, include_views, force, size, exclude, sample_rows;
    RETURN due;
END
$$;
COMMENT ON FUNCTION lshensemble_plan_tables IS
    'internal: tidies a catalog, and lists the tables that are new to it or may have changed';

CREATE OR REPLACE FUNCTION lshensemble_migrate_catalog(catalog regclass) RETURNS void
    LANGUAGE plpgsql STRICT
AS $$
BEGIN
    EXECUTE format('ALTER TABLE %s ADD role text, ADD column_words text, ADD table_words text, '
                   'ADD named_as_key bool, ADD is_sample bool, ADD loose_signature %s.minhash',
                   catalog, '@extschema@');

    PERFORM @extschema@.lshensemble_index_lookups(catalog);

    -- That release let two runs under REPEATABLE READ both store a source.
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
COMMENT ON FUNCTION lshensemble_migrate_catalog IS 'internal: brings a catalog of release 1.0 to the present layout';

CREATE OR REPLACE PROCEDURE sketch_files(paths text[], catalog text = 'column_catalog')
    AS 'MODULE_PATHNAME', 'lshensemble_sketch_files' LANGUAGE c;
COMMENT ON PROCEDURE sketch_files IS 'sketch_directory for many files and directories, in one run';

CREATE OR REPLACE FUNCTION lshensemble_file_options(options jsonb) RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_file_options IS 'internal: checks the options of a file, and leaves out the defaults';

CREATE OR REPLACE FUNCTION read_cells(name text, catalog text = 'column_catalog') RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'lshensemble_read_cells' LANGUAGE c STRICT ROWS 10000;
COMMENT ON FUNCTION read_cells IS 'the rows of a file in the column catalog, with each cell as it is written';

CREATE OR REPLACE FUNCTION lshensemble_csv_options(text, text, text, text, int, int, int, text, text, int, text[], text[], text[],
                                        bool, int, int)
    RETURNS jsonb
    LANGUAGE sql STABLE PARALLEL SAFE
RETURN jsonb_strip_nulls(jsonb_build_object(
    'delimiter', $1, 'quote', $2, 'escape', $3, 'encoding', $4, 'header_line', $5, 'first_line', $6, 'last_line', $7,
    'date_order', $8, 'decimal_mark', $9, 'earliest_year', $10, 'null_values', $11, 'text_columns', $12,
    'date_columns', $13, 'normalize', nullif($14, false), 'size', nullif($15, 0), 'max_size', $16));
COMMENT ON FUNCTION lshensemble_csv_options IS 'internal: the named arguments of the CSV routines as options';

CREATE OR REPLACE FUNCTION lshensemble_profile_csv(content bytea, options jsonb)
    RETURNS TABLE (column_number int, column_name text, signature minhash, value_kind text,
                   row_count bigint, value_count bigint, warnings text[], notices text[])
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 10000 ROWS 10;
COMMENT ON FUNCTION lshensemble_profile_csv IS 'internal: minhash_csv, with its options as one';

CREATE OR REPLACE FUNCTION minhash_csv(
    content bytea,
    delimiter text = NULL, quote text = NULL, escape text = NULL, encoding text = NULL,
    header_line int = NULL, first_line int = NULL, last_line int = NULL,
    date_order text = NULL, decimal_mark text = NULL, earliest_year int = NULL,
    null_values text[] = NULL, text_columns text[] = NULL, date_columns text[] = NULL,
    "normalize" bool = false, size int = 1024, max_size int = NULL)
    RETURNS TABLE (column_number int, column_name text, signature minhash, value_kind text,
                   row_count bigint, value_count bigint, warnings text[], notices text[])
    LANGUAGE sql STABLE PARALLEL SAFE COST 10000 ROWS 10
BEGIN ATOMIC
    SELECT * FROM lshensemble_profile_csv(content, lshensemble_csv_options(
    delimiter, quote, escape, encoding, header_line, first_line, last_line, date_order, decimal_mark, earliest_year,
    null_values, text_columns, date_columns, "normalize", coalesce(size, 1024), max_size));
END;
COMMENT ON FUNCTION minhash_csv IS 'a signature for each column of a CSV file';

CREATE OR REPLACE FUNCTION sketch_csv(
    name text, content bytea, catalog text = 'column_catalog',
    delimiter text = NULL, quote text = NULL, escape text = NULL, encoding text = NULL,
    header_line int = NULL, first_line int = NULL, last_line int = NULL,
    date_order text = NULL, decimal_mark text = NULL, earliest_year int = NULL,
    null_values text[] = NULL, text_columns text[] = NULL, date_columns text[] = NULL,
    "normalize" bool = false, size int = 0, max_size int = NULL)
    RETURNS int
    LANGUAGE sql
RETURN sketch_file(name, content, catalog, lshensemble_csv_options(
    delimiter, quote, escape, encoding, header_line, first_line, last_line, date_order, decimal_mark, earliest_year,
    null_values, text_columns, date_columns, "normalize", size, max_size));
COMMENT ON FUNCTION sketch_csv IS
    'sketches a CSV file into the column catalog, and returns its number of columns';

CREATE OR REPLACE PROCEDURE sketch_csv_directory(
    path text, catalog text = 'column_catalog',
    pattern text = '[.](csv|tsv|psv)$', commit_each bool = true,
    delimiter text = NULL, quote text = NULL, escape text = NULL, encoding text = NULL,
    header_line int = NULL, first_line int = NULL, last_line int = NULL,
    date_order text = NULL, decimal_mark text = NULL, earliest_year int = NULL,
    null_values text[] = NULL, text_columns text[] = NULL, date_columns text[] = NULL,
    "normalize" bool = false, size int = 0, max_size int = NULL)
    LANGUAGE plpgsql
AS $$
BEGIN
    CALL @extschema@.sketch_directory(path, catalog, pattern, commit_each, @extschema@.lshensemble_csv_options(
    delimiter, quote, escape, encoding, header_line, first_line, last_line, date_order, decimal_mark, earliest_year,
    null_values, text_columns, date_columns, "normalize", size, max_size));
END
$$;
COMMENT ON PROCEDURE sketch_csv_directory IS
    'sketches the new and changed CSV files below a directory on the server into the column catalog';

DROP ROUTINE IF EXISTS
    lshensemble_drop_duplicates(regclass),
    lshensemble_upgrade_catalog(regclass),
    lshensemble_create_decisions(regclass, text),
    lshensemble_trace_graph(float8, float8, float4[], bool, text),
    lshensemble_stem_similarity(text, text);
