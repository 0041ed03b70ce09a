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
        CONSTRAINT lshensemble_counts_format_1 CHECK (array_position(answer, NULL) IS NULL))$table$
    WHEN 'seen' THEN $table$ (
        edge        bytea PRIMARY KEY,
        identity    bigint,
        status      text NOT NULL,
        orphan_rows bigint,
        CONSTRAINT lshensemble_seen_format_1 CHECK (orphan_rows >= 0))$table$ END;
    EXECUTE format('COMMENT ON TABLE %s IS %L', companion, CASE kind
        WHEN 'decisions' THEN 'joins that a person has confirmed or rejected'
        WHEN 'paths' THEN 'files and folders that a person has added, with their options'
        WHEN 'counts' THEN 'what was counted in sources that have not changed since'
        WHEN 'seen' THEN 'the edges that a person has been shown, with their orphans' END);
    PERFORM @extschema@.lshensemble_make_private(companion::regclass);
    EXECUTE format('ALTER TABLE %s OWNER TO %s', companion, class.relowner::regrole);

    -- Whoever may read the catalog has to be able to obey the decisions, and to name what was added.
    FOR reader IN
        SELECT coalesce(nullif(grantee, 0)::regrole::text, 'PUBLIC') FROM aclexplode(class.relacl)
        WHERE privilege_type = 'SELECT' AND kind IN ('decisions', 'paths')
    LOOP
        EXECUTE format('GRANT SELECT ON %s TO %s', companion, reader);
    END LOOP;
END
$$;
COMMENT ON FUNCTION lshensemble_create_companion IS 'internal: creates one of the tables beside a catalog';

CREATE OR REPLACE FUNCTION lshensemble_companion(catalog regclass, kind text, creates bool) RETURNS regclass
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_companion IS 'internal: one of the tables beside a catalog; NULL if there is none';

CREATE OR REPLACE FUNCTION lshensemble_enum_labels(type_id oid) RETURNS name[]
    LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE
AS $$
DECLARE
    beneath oid := (SELECT typbasetype FROM pg_type WHERE oid = type_id AND typcategory = 'E');
BEGIN
    IF beneath = 0 THEN
        RETURN ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = type_id ORDER BY enumsortorder);
    END IF;
    RETURN @extschema@.lshensemble_enum_labels(beneath);
END
$$;
COMMENT ON FUNCTION lshensemble_enum_labels IS 'internal: the labels of an enum, beneath any domains; NULL for another type';

CREATE OR REPLACE FUNCTION lshensemble_table_state(relation oid) RETURNS text
    LANGUAGE plpgsql STABLE STRICT PARALLEL RESTRICTED COST 10000
AS $$
DECLARE
    state text := @extschema@.lshensemble_rows_state(relation);
BEGIN
    IF state IS NULL OR row_security_active(relation) THEN
        RETURN NULL;
    END IF;

    -- Counters that start again from zero could come back to the same figure.
    IF state LIKE 'counters %' THEN
        state := concat_ws(' ', state,
            extract(epoch FROM pg_stat_get_bgwriter_stat_reset_time()),
            (SELECT extract(epoch FROM pg_stat_get_db_stat_reset_time(oid))
             FROM pg_database WHERE datname = current_database()));
    END IF;

    -- Built-in types have numbers below 16384, and none is an enum.
    RETURN state || ' ' || hashtextextended(concat(
        ARRAY(SELECT (a.attnum, a.atttypid::regtype,
                      CASE WHEN a.atttypid >= 16384 THEN @extschema@.lshensemble_enum_labels(a.atttypid) END)
              FROM pg_attribute a
              WHERE a.attrelid = relation AND a.attnum > 0 AND NOT a.attisdropped
              ORDER BY a.attnum),
        ARRAY(SELECT k FROM @extschema@.lshensemble_unique_keys(relation) k)), 0);
END
$$;

CREATE OR REPLACE FUNCTION lshensemble_tidy_catalog(catalog regclass, schemas oid[], exclude text) RETURNS void
    LANGUAGE plpgsql
AS $$
BEGIN
    PERFORM @extschema@.lshensemble_migrate_foreign_tables(), @extschema@.lshensemble_follow_decisions(catalog);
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

CREATE OR REPLACE FUNCTION plan_join(source text, source_columns text[], target text, options jsonb DEFAULT '{}',
                          catalog text DEFAULT 'column_catalog',
                          OUT key_columns text[], OUT exact_rows bigint, OUT loose_rows bigint, OUT fuzzy_rows bigint,
                          OUT ambiguous_rows bigint, OUT unmatched_rows bigint, OUT query text, OUT unmatched_query text)
    AS 'MODULE_PATHNAME', 'lshensemble_plan_join' LANGUAGE c STABLE COST 10000;
COMMENT ON FUNCTION plan_join(text, text[], text, jsonb, text) IS
    'how each row of a table or a file matches another, and the queries for the joined rows and the other keys';

CREATE OR REPLACE FUNCTION plan_join(source regclass, source_columns text[], target regclass, options jsonb DEFAULT '{}',
                          catalog text DEFAULT 'column_catalog',
                          OUT key_columns text[], OUT exact_rows bigint, OUT loose_rows bigint, OUT fuzzy_rows bigint,
                          OUT ambiguous_rows bigint, OUT unmatched_rows bigint, OUT query text, OUT unmatched_query text)
    AS 'MODULE_PATHNAME', 'lshensemble_plan_join' LANGUAGE c STABLE COST 10000;
COMMENT ON FUNCTION plan_join(regclass, text[], regclass, jsonb, text) IS
    'how each row of a table matches another, and the queries for the joined rows and the other keys';

CREATE OR REPLACE FUNCTION join_rows(source text, source_columns text[], target text, options jsonb DEFAULT '{}',
                          catalog text DEFAULT 'column_catalog')
    RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'lshensemble_join_rows' LANGUAGE c STABLE ROWS 10000;
COMMENT ON FUNCTION join_rows IS 'the joined rows; plan_join writes the call, with its list of columns';

CREATE OR REPLACE FUNCTION join_unmatched(source text, source_columns text[], target text, options jsonb DEFAULT '{}',
                               catalog text DEFAULT 'column_catalog')
    RETURNS TABLE (key text, tier text, nearest text, row_count bigint)
    AS 'MODULE_PATHNAME', 'lshensemble_join_unmatched' LANGUAGE c STABLE;
COMMENT ON FUNCTION join_unmatched IS 'the keys that a join does not match exactly, each with the nearest of the target';

CREATE OR REPLACE FUNCTION join_cells(source text, source_columns text[], targets text[], options jsonb[] DEFAULT NULL,
                           catalog text DEFAULT 'column_catalog', list_unmatched bool DEFAULT false)
    RETURNS SETOF text[]
    AS 'MODULE_PATHNAME', 'lshensemble_join_cells' LANGUAGE c STABLE ROWS 10000;
COMMENT ON FUNCTION join_cells IS 'a join of any size and width with several targets, as a stream of records';

CREATE OR REPLACE FUNCTION lshensemble_index_catalog(catalog regclass) RETURNS void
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

CREATE OR REPLACE FUNCTION joinable_tables(source regclass, source_columns text[], threshold float8 DEFAULT NULL,
                                verify bool DEFAULT true, catalog text DEFAULT 'column_catalog',
                                max_results int DEFAULT 20, about text DEFAULT NULL)
    RETURNS TABLE (schema_name text, table_name text, key_columns text[], containment float8, verified bool,
                   loose bool, row_count bigint, fan_out float8, added_columns text[], copies text[],
                   score float8, query text)
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 20;
COMMENT ON FUNCTION joinable_tables(regclass, text[], float8, bool, text, int, text) IS
    'the tables and files that join to some columns of a table, best first, each with its query';

CREATE OR REPLACE FUNCTION joinable_tables(source text, source_columns text[], threshold float8 DEFAULT NULL,
                                verify bool DEFAULT true, catalog text DEFAULT 'column_catalog',
                                max_results int DEFAULT 20, about text DEFAULT NULL)
    RETURNS TABLE (schema_name text, table_name text, key_columns text[], containment float8, verified bool,
                   loose bool, row_count bigint, fan_out float8, added_columns text[], copies text[],
                   score float8, query text)
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 20;
COMMENT ON FUNCTION joinable_tables(text, text[], float8, bool, text, int, text) IS
    'the tables and files that join to some columns of a table or a file, best first, each with its query';

CREATE OR REPLACE FUNCTION unionable_tables(source regclass, catalog text DEFAULT 'column_catalog', max_results int DEFAULT 20)
    RETURNS TABLE (schema_name text, table_name text, score float8, source_columns text[], columns text[],
                   row_count bigint, query text)
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 20;
COMMENT ON FUNCTION unionable_tables(regclass, text, int) IS
    'the tables and files of the same kind as a table, best first, each with its query';

CREATE OR REPLACE FUNCTION unionable_tables(source text, catalog text DEFAULT 'column_catalog', max_results int DEFAULT 20)
    RETURNS TABLE (schema_name text, table_name text, score float8, source_columns text[], columns text[],
                   row_count bigint, query text)
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 20;
COMMENT ON FUNCTION unionable_tables(text, text, int) IS
    'the tables and files of the same kind as a table or a file, best first, each with its query';

CREATE OR REPLACE FUNCTION stack_cells(source text, targets text[], catalog text DEFAULT 'column_catalog',
                            columns text[] DEFAULT NULL)
    RETURNS SETOF text[]
    AS 'MODULE_PATHNAME', 'lshensemble_stack_cells' LANGUAGE c STABLE ROWS 10000;
COMMENT ON FUNCTION stack_cells IS 'the rows of several tables and files under one heading, as a stream of records';

CREATE OR REPLACE FUNCTION join_graph_mermaid(edges join_edge[], max_edges int DEFAULT 300) RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION join_graph_mermaid(join_edge[], int) IS 'some rows of join_graph as a Mermaid flowchart';
COMMENT ON FUNCTION join_graph_mermaid(float8, bool, float8, text, int) IS
    'the join graph as a Mermaid flowchart';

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

CREATE OR REPLACE FUNCTION lshensemble_wrapper() RETURNS fdw_handler
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_wrapper IS 'internal: reads the tables of a database that was added';

CREATE FOREIGN DATA WRAPPER lshensemble HANDLER lshensemble_wrapper;
COMMENT ON FOREIGN DATA WRAPPER lshensemble IS 'reads other databases for add_database, and leaves nothing behind';

CREATE TABLE lshensemble_remote_tables (
    relation lshensemble_ref NOT NULL,
    facts    jsonb NOT NULL,
    CONSTRAINT lshensemble_facts_format_1 CHECK (jsonb_typeof(facts) = 'object'));

CREATE INDEX lshensemble_remote_tables_relation ON lshensemble_remote_tables (lshensemble_ref_table(relation));

ALTER TABLE lshensemble_remote_tables REPLICA IDENTITY FULL;

GRANT SELECT ON lshensemble_remote_tables TO PUBLIC;

SELECT pg_catalog.pg_extension_config_dump('lshensemble_remote_tables', '');
COMMENT ON TABLE lshensemble_remote_tables IS 'internal: the columns and keys of what foreign tables stand for';

CREATE OR REPLACE FUNCTION lshensemble_describe(server oid) RETURNS TABLE (place int, facts jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_describe IS 'internal: the facts of each table behind a foreign server';

CREATE OR REPLACE FUNCTION lshensemble_record_facts(relations regclass[], facts jsonb[]) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_record_facts IS 'internal: replaces the facts of foreign tables, for their owner';

CREATE OR REPLACE FUNCTION lshensemble_foreign_tables()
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

CREATE OR REPLACE FUNCTION lshensemble_names_here(relation oid, home_names jsonb) RETURNS text[]
    LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN ARRAY(SELECT (SELECT min(attname::text) FROM pg_attribute
                     WHERE attrelid = relation AND attnum > 0 AND NOT attisdropped
                       AND lshensemble_option(attfdwoptions, 'column_name', attname) = item #>> '{}') COLLATE "default"
             FROM jsonb_path_query(home_names, '$[*]') item);
COMMENT ON FUNCTION lshensemble_names_here IS 'internal: the columns of a foreign table that stand for some others';

CREATE OR REPLACE PROCEDURE lshensemble_import_keys(server text)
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

CREATE OR REPLACE FUNCTION lshensemble_databases() RETURNS TABLE (server oid, name text, connection text, record jsonb)
    LANGUAGE sql STABLE PARALLEL SAFE ROWS 3
BEGIN ATOMIC
    SELECT s.oid, srvname::text COLLATE "default", lshensemble_option(srvoptions, 'connection', NULL) COLLATE "default",
           lshensemble_option(srvoptions, 'record', NULL)::jsonb
    FROM pg_foreign_server s JOIN pg_foreign_data_wrapper w ON w.oid = srvfdw
    WHERE fdwname = 'lshensemble' AND has_server_privilege(s.oid, 'USAGE')
      AND lshensemble_option(srvoptions, 'record', NULL) IS NOT NULL;
END;
COMMENT ON FUNCTION lshensemble_databases IS 'internal: the databases that were added';

CREATE OR REPLACE FUNCTION lshensemble_connect(connection text) RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_connect IS 'internal: tries a connection string, and gives what may be stored of it';

CREATE OR REPLACE FUNCTION lshensemble_free_name(wanted text, taken text[]) RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
RETURN (SELECT candidate
        FROM generate_series(1, cardinality(taken) + 1) n,
             concat(CASE WHEN octet_length(wanted) > 56 THEN left(wanted, 14) ELSE wanted END,
                    '_' || nullif(n, 1)::text) candidate
        WHERE candidate <> ALL (taken) ORDER BY n LIMIT 1);
COMMENT ON FUNCTION lshensemble_free_name IS 'internal: a name, with a number if it is taken';

CREATE OR REPLACE FUNCTION lshensemble_change_record(database text, change jsonb) RETURNS void
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    EXECUTE format('ALTER SERVER %I OPTIONS (SET record %L)', database,
                   (SELECT jsonb_strip_nulls(record || change) FROM @extschema@.lshensemble_databases() WHERE name = database));
END
$$;
COMMENT ON FUNCTION lshensemble_change_record IS 'internal: sets or, with null, removes members of a database''s record';

CREATE OR REPLACE FUNCTION lshensemble_database_options(options jsonb) RETURNS jsonb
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

CREATE OR REPLACE FUNCTION lshensemble_known_database(found_there jsonb) RETURNS text
    LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN (SELECT name
        FROM lshensemble_databases(),
             coalesce(record->'started' = found_there->'started' OR record->'primaries' ? (found_there->>'address'), false) is_primary
        WHERE record->'address' = found_there->'address'
           OR (record->'identity' = found_there->'identity' AND (is_primary OR NOT (record ? 'started' AND found_there ? 'started')))
        ORDER BY record->'address' = found_there->'address' DESC, is_primary DESC, server LIMIT 1);
COMMENT ON FUNCTION lshensemble_known_database IS 'internal: the name of the database that a connection leads to, if it was added';

CREATE OR REPLACE FUNCTION lshensemble_record_database(found_there jsonb, options jsonb) RETURNS text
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

CREATE OR REPLACE FUNCTION lshensemble_schema_for(database text, home_schema text) RETURNS text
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

CREATE OR REPLACE PROCEDURE add_database(connection text, options jsonb = '{}', catalog text = 'column_catalog', force bool = false,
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

CREATE OR REPLACE FUNCTION lshensemble_open_database(catalog regclass, given text, options jsonb,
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

CREATE OR REPLACE FUNCTION lshensemble_forget_database(database text, has_decisions bool) RETURNS void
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

CREATE OR REPLACE FUNCTION lshensemble_mirror_columns(facts jsonb) RETURNS TABLE (number int, name text, type text)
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

CREATE OR REPLACE FUNCTION lshensemble_alter_mirror(mirror regclass, earlier jsonb, facts jsonb, is_same bool) RETURNS bool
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

CREATE OR REPLACE FUNCTION lshensemble_wanted_tables(database text) RETURNS jsonb[]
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

CREATE OR REPLACE FUNCTION lshensemble_pair_mirrors(database text, wanted jsonb[])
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

CREATE OR REPLACE FUNCTION lshensemble_mirror_database(catalog regclass, database text) RETURNS void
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

CREATE OR REPLACE FUNCTION lshensemble_enclosing(path text) RETURNS SETOF text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE ROWS 6
BEGIN ATOMIC
    SELECT coalesce(nullif(array_to_string(parts[1:n], '/'), ''), '/')
    FROM string_to_array(rtrim(path, '/') || '/', '/') parts, generate_series(1, cardinality(parts) - 1) n;
END;
COMMENT ON FUNCTION lshensemble_enclosing IS 'internal: a path and each folder above it';

CREATE OR REPLACE FUNCTION lshensemble_is_below(name text, path text) RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN starts_with(name || '/', rtrim(path, '/') || '/');
COMMENT ON FUNCTION lshensemble_is_below IS 'internal: whether a name is a path, or lies within it';

CREATE OR REPLACE FUNCTION lshensemble_path_exists(name text) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_path_exists IS 'internal: whether the server has a file or folder, or a file that holds it';

CREATE OR REPLACE FUNCTION lshensemble_file_is_current(name text, catalog text) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_file_is_current IS 'internal: whether a file was sketched as it is, by its own options';

CREATE OR REPLACE FUNCTION lshensemble_remember_files(added regclass, paths text[], options jsonb) RETURNS void
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
    SET enable_nestloop = off
AS $$
BEGIN
    IF paths IS NULL OR options IS NULL OR EXISTS (SELECT FROM unnest(paths) path WHERE path LIKE '/%' IS NOT TRUE) THEN
        RAISE invalid_parameter_value USING MESSAGE = 'each path has to be absolute, and no argument may be null';
    END IF;
    PERFORM @extschema@.lshensemble_file_options(options);
    EXECUTE format($add$
        INSERT INTO %1$s (name, options)
        SELECT DISTINCT ON (name) name, %2$s.lshensemble_file_options(coalesce(above.options, '{}') || $2)
        FROM (SELECT coalesce(nullif(rtrim(path, '/'), ''), '/') AS name, %2$s.lshensemble_enclosing(path) AS folder
              FROM unnest($1) path) given
        LEFT JOIN %1$s above (folder) USING (folder)
        ORDER BY name, above.options IS NULL, length(folder) DESC
        ON CONFLICT (name) DO UPDATE SET options = excluded.options$add$, added, '@extschema@')
    USING paths, options;

    -- A file that was only named has no options to keep against those of its new folder.
    EXECUTE format($tidy$
        DELETE FROM %1$s WHERE name IN (
            SELECT name
            FROM (SELECT DISTINCT ON (own.name) own.name, own.options, above.options AS inherited, folder
                  FROM (SELECT *, %2$s.lshensemble_enclosing(name) AS folder FROM %1$s) own
                  JOIN %1$s above (folder) USING (folder)
                  WHERE folder <> own.name ORDER BY own.name, length(folder) DESC) nearest
            WHERE options = inherited OR (options = '{}' AND $2 <> '{}' AND folder IN (SELECT rtrim(unnest($1), '/'))))$tidy$,
        added, '@extschema@')
    USING paths, options;
END
$$;
COMMENT ON FUNCTION lshensemble_remember_files IS 'internal: remember_files, on the table of added paths';

CREATE OR REPLACE FUNCTION remember_files(paths text[], options jsonb = '{}', catalog text = 'column_catalog') RETURNS void
    LANGUAGE sql
RETURN lshensemble_remember_files(lshensemble_companion(lshensemble_catalog(catalog, true), 'paths', true), paths, options);
COMMENT ON FUNCTION remember_files IS 'records files or folders, with options by which every later run reads them';

CREATE OR REPLACE FUNCTION lshensemble_move_files(catalog regclass, old_path text, new_path text) RETURNS void
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    paths     regclass := @extschema@.lshensemble_companion(catalog, 'paths', true);
    decisions regclass := @extschema@.lshensemble_companion(catalog, 'decisions', false);
    renamed   constant text := '$2 || substr(%1$s, length($1) + 1)';
    has_moved constant text := '%2$s.lshensemble_is_below(%1$s, $1) AND NOT (%2$s.lshensemble_is_below(%1$s, $2) AND '
                               'length($2) > length($1)) AND %2$s.lshensemble_path_exists(' || renamed || ')';
    statement text;
BEGIN
    old_path := rtrim(old_path, '/');
    new_path := rtrim(new_path, '/');
    FOR statement IN
        SELECT format(template, place, format(renamed, name), format(has_moved, name, '@extschema@'))
        FROM (VALUES
            (paths, 'name', 'WITH moved AS (DELETE FROM %1$s WHERE %3$s RETURNING %2$s, options) INSERT INTO %1$s AS p TABLE moved '
                            'ON CONFLICT (name) DO UPDATE SET options = excluded.options || p.options'),
            (catalog, 'table_name', 'DELETE FROM %1$s WHERE relation IS NULL AND %3$s AND %2$s IN (SELECT table_name FROM %1$s WHERE relation IS NULL)'),
            (catalog, 'table_name', 'UPDATE %1$s SET table_name = %2$s WHERE relation IS NULL AND %3$s'),
            (decisions, 'from_table', 'UPDATE %1$s SET from_table = %2$s WHERE from_schema IS NULL AND %3$s'),
            (decisions, 'to_table', 'UPDATE %1$s SET to_table = %2$s WHERE to_schema IS NULL AND %3$s')) s (place, name, template)
        WHERE place IS NOT NULL AND old_path <> new_path
    LOOP
        EXECUTE statement USING old_path, new_path;
    END LOOP;
END
$$;
COMMENT ON FUNCTION lshensemble_move_files IS 'internal: move_files, on a catalog that is locked';

CREATE OR REPLACE FUNCTION move_files(old_path text, new_path text, catalog text = 'column_catalog') RETURNS void
    LANGUAGE sql
RETURN lshensemble_move_files(lshensemble_catalog(catalog, true), old_path, new_path);
COMMENT ON FUNCTION move_files IS 'has sketches, options and decisions follow a file or a folder that has moved';

CREATE TYPE lshensemble_selection AS (
    catalog regclass, is_all bool, database text, schemas text[], shown_schemas text[], relation oid, path text);
COMMENT ON TYPE lshensemble_selection IS 'internal: the sources that a name stands for';

CREATE OR REPLACE FUNCTION lshensemble_select(name text, catalog text) RETURNS lshensemble_selection
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE;
COMMENT ON FUNCTION lshensemble_select IS 'internal: what a name stands for; for NULL, the scope';

CREATE OR REPLACE FUNCTION lshensemble_is_selected(selection lshensemble_selection, schema_name text, table_name text, relation oid)
    RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ((selection).is_all OR schema_name = ANY ((selection).schemas) OR relation = (selection).relation OR
        (schema_name IS NULL AND lshensemble_is_below(table_name, (selection).path))) IS TRUE;
COMMENT ON FUNCTION lshensemble_is_selected IS 'internal: whether a source is among those';

CREATE TYPE sketched_source AS (
    name text, schema_name text, table_name text, source_kind text, column_count int, row_count bigint,
    skipped text, cause text, sketched_at timestamptz);
COMMENT ON TYPE sketched_source IS 'a row of sketched_sources';

CREATE OR REPLACE FUNCTION lshensemble_list_sources(selection lshensemble_selection) RETURNS SETOF sketched_source
    LANGUAGE plpgsql STABLE
    SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    RETURN QUERY EXECUTE format($list$
        SELECT concat(shown || '.', table_name), shown, table_name, min(source_kind), count(column_number)::int, max(row_count),
               min(skipped) FILTER (WHERE column_name IS NULL),
               min(coalesce(details->>'cause', 'it could not be read')) FILTER (WHERE column_name IS NULL), max(sketched_at)
        FROM %1$s, coalesce(($1).shown_schemas[array_position(($1).schemas, schema_name)], schema_name) shown
        WHERE %2$s.lshensemble_is_selected($1, schema_name, table_name, %2$s.lshensemble_ref_table(relation))
        GROUP BY 2, 3 ORDER BY 1$list$, selection.catalog, '@extschema@')
    USING selection;
END
$$;
COMMENT ON FUNCTION lshensemble_list_sources IS 'internal: sketched_sources, for a name that has been looked up';

CREATE OR REPLACE FUNCTION sketched_sources(name text = NULL, catalog text = 'column_catalog') RETURNS SETOF sketched_source
    LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM lshensemble_list_sources(lshensemble_select(name, catalog));
END;
COMMENT ON FUNCTION sketched_sources IS 'a row for each table or file of a database, a schema, a folder or the catalog';

CREATE TYPE added_source AS (
    name text, kind text, connection text, needs_password bool, options jsonb,
    tables int, columns bigint, rows numeric, skipped int, sketched_at timestamptz);
COMMENT ON TYPE added_source IS 'a row of added_sources';

CREATE OR REPLACE FUNCTION lshensemble_list_added(catalog regclass) RETURNS SETOF added_source
    LANGUAGE plpgsql STABLE
    SET search_path = pg_catalog, pg_temp
    SET enable_nestloop = off
AS $$
BEGIN
    RETURN QUERY EXECUTE format($list$
        WITH paths AS (%2$s),
        databases AS (SELECT * FROM %1$s.lshensemble_databases() WHERE NOT record ? 'forgotten'),
        sources AS (SELECT * FROM %1$s.lshensemble_list_sources(ROW($1, true, NULL, NULL, NULL, NULL, NULL))),
        folders AS (SELECT s.name AS source, p.name
                    FROM (SELECT name, %1$s.lshensemble_enclosing(name) AS folder FROM sources WHERE schema_name IS NULL) s
                    JOIN paths p ON p.name = s.folder),
        members AS (
            SELECT coalesce(d.name, schema_name, f.name, substring(s.name, '^(.+)/'), '.') AS added,
                   CASE WHEN d.name IS NOT NULL THEN 'database' WHEN schema_name IS NOT NULL THEN 'schema' ELSE 'files' END AS kind,
                   column_count, row_count, skipped, sketched_at
            FROM sources s
            LEFT JOIN (SELECT name, value FROM databases, jsonb_each_text(record->'schemas')) d ON d.value = schema_name
            LEFT JOIN folders f ON f.source = s.name)
        SELECT added, kind, connection, needs_password, options, count(*) FILTER (WHERE column_count > 0)::int,
               coalesce(sum(column_count), 0), coalesce(sum(row_count), 0), count(skipped)::int, max(sketched_at)
        FROM members
        FULL JOIN (SELECT name, 'files', NULL, NULL, options FROM paths UNION ALL
                   SELECT name, 'database', connection, (record->'needs_password')::bool, record->'options' FROM databases)
                  a (added, kind, connection, needs_password, options) USING (added, kind)
        GROUP BY 1, 2, 3, 4, 5 ORDER BY 2, 1$list$, '@extschema@',
        coalesce('SELECT name, options FROM ' || @extschema@.lshensemble_companion(catalog, 'paths', false),
                 'SELECT NULL::text AS name, NULL::jsonb AS options WHERE false'))
    USING catalog;
END
$$;
COMMENT ON FUNCTION lshensemble_list_added IS 'internal: added_sources, for a catalog that has been looked up';

CREATE OR REPLACE FUNCTION added_sources(catalog text = 'column_catalog') RETURNS SETOF added_source
    LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM lshensemble_list_added(lshensemble_catalog(catalog, false));
END;
COMMENT ON FUNCTION added_sources IS 'a row for each database, file and folder that was added, with its options';

CREATE OR REPLACE FUNCTION lshensemble_forget(catalog regclass, selection lshensemble_selection,
                                   OUT kind text, OUT sources int, OUT decisions_kept int)
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    paths  regclass := @extschema@.lshensemble_companion(catalog, 'paths', false);
    counts regclass := @extschema@.lshensemble_companion(catalog, 'counts', false);
BEGIN
    kind := CASE WHEN selection.path IS NULL THEN 'table' ELSE 'file' END;
    sources := (SELECT count(*) FROM @extschema@.lshensemble_list_sources(selection));
    PERFORM @extschema@.lshensemble_follow_decisions(catalog);
    SELECT count(*) INTO decisions_kept FROM @extschema@.lshensemble_list_decisions(catalog) d
    WHERE EXISTS (SELECT FROM (VALUES (d.from_schema, d.from_table), (d.to_schema, d.to_table)) side (schema_name, table_name)
                  WHERE @extschema@.lshensemble_is_selected(selection, schema_name, table_name,
                            to_regclass(quote_ident(schema_name) || '.' || quote_ident(table_name))));

    EXECUTE format('DELETE FROM %1$s WHERE %2$s.lshensemble_is_selected($1, schema_name, table_name, %2$s.lshensemble_ref_table(relation))',
                   catalog, '@extschema@') USING selection;
    IF paths IS NOT NULL THEN
        EXECUTE format('DELETE FROM %s WHERE %s.lshensemble_is_below(name, $1)', paths, '@extschema@') USING selection.path;
    END IF;
    IF counts IS NOT NULL THEN
        EXECUTE 'DELETE FROM ' || counts;
    END IF;
    PERFORM @extschema@.lshensemble_forget_database(selection.database, decisions_kept > 0);
END
$$;
COMMENT ON FUNCTION lshensemble_forget IS 'internal: forget_source, for a name that has been looked up';

CREATE OR REPLACE FUNCTION forget_source(name text, catalog text = 'column_catalog', OUT kind text, OUT sources int, OUT decisions_kept int)
    LANGUAGE sql STRICT
BEGIN ATOMIC
    SELECT * FROM lshensemble_forget(lshensemble_catalog(catalog, true), lshensemble_select(name, catalog));
END;
COMMENT ON FUNCTION forget_source IS 'removes the sketches and options of a table, a file, a folder or a database, but no decision';

CREATE OR REPLACE FUNCTION keep_counts(catalog text = 'column_catalog') RETURNS regclass
    LANGUAGE sql
RETURN lshensemble_companion(lshensemble_catalog(catalog, true), 'counts', true);
COMMENT ON FUNCTION keep_counts IS 'has verified edges kept while their sources do not change, and gives the table for that';

CREATE TYPE lshensemble_declared_join AS (
    from_relation oid, from_path text, from_columns text[], to_relation oid, to_path text, to_columns text[],
    name text, is_enforced bool, may_validate bool);
COMMENT ON TYPE lshensemble_declared_join IS 'internal: a row of lshensemble_declared_joins';

CREATE OR REPLACE FUNCTION lshensemble_declared_joins(catalog regclass) RETURNS SETOF lshensemble_declared_join
LANGUAGE plpgsql STABLE STRICT
    SET enable_nestloop = off
AS $$
BEGIN
    -- A constraint does not cover the rows that its table inherits, and MATCH FULL refuses more than is counted.
    RETURN QUERY EXECUTE format($joins$
        WITH sketched AS (SELECT DISTINCT %2$s.lshensemble_ref_table(relation) AS relation FROM %1$s),
        remote AS (SELECT * FROM %2$s.lshensemble_foreign_tables())
        (SELECT conrelid, NULL, ARRAY(SELECT (SELECT attname::text COLLATE "default" FROM pg_attribute WHERE attrelid = conrelid AND attnum = n) FROM unnest(conkey) n),
                confrelid, NULL, ARRAY(SELECT (SELECT attname::text COLLATE "default" FROM pg_attribute WHERE attrelid = confrelid AND attnum = n) FROM unnest(confkey) n),
                conname::text COLLATE "default", convalidated AND (SELECT relkind = 'p' OR NOT relhassubclass FROM pg_class WHERE oid = conrelid),
                CASE WHEN NOT convalidated AND (confmatchtype = 's' OR cardinality(conkey) = 1)
                     THEN to_jsonb(k)->>'conenforced' IS DISTINCT FROM 'false' ELSE false END
         FROM pg_constraint k JOIN sketched ON relation = conrelid WHERE contype = 'f' AND conparentid = 0 ORDER BY conrelid, conname)
        UNION ALL
        (SELECT a.relation, NULL, %2$s.lshensemble_names_here(a.relation, k->'columns'),
                b.relation, NULL, %2$s.lshensemble_names_here(b.relation, k->'target_columns'), coalesce(k->>'name', ''),
                (k->'is_valid' = 'true' AND a.facts->'has_children' = 'false') IS TRUE, k @> '{"is_valid": false, "is_plain": true}'
         FROM (SELECT *, jsonb_path_query(facts, '$.references[*]') AS k FROM remote JOIN sketched USING (relation)) a
         JOIN remote b ON (b.server, b.home_schema, b.home_name) = (a.server, k->>'schema', k->>'table') ORDER BY 1, 7)
        UNION ALL
        SELECT NULL, table_name, ARRAY(SELECT jsonb_path_query(k, '$.columns[*]') #>> '{}'),
               NULL, k->>'target', ARRAY(SELECT jsonb_path_query(k, '$.target_columns[*]') #>> '{}'), NULL, false, false
        FROM (SELECT table_name, jsonb_path_query(details, '$.file.references[*]') AS k FROM %1$s
              WHERE relation IS NULL AND column_number = 1) files
        WHERE k->>'target' IS NOT NULL$joins$, catalog, '@extschema@');
END
$$;
COMMENT ON FUNCTION lshensemble_declared_joins IS 'internal: the foreign keys that the sources of a catalog declare';

CREATE OR REPLACE FUNCTION lshensemble_present_side(refs lshensemble_ref[], last_schema text, last_table text, last_columns text[])
    RETURNS TABLE (attributes lshensemble_ref[], schema_name text, table_name text, columns text[])
    LANGUAGE sql STABLE ROWS 1
BEGIN ATOMIC
    SELECT found, coalesce(nspname::text COLLATE "default", last_schema), coalesce(relname::text COLLATE "default", last_table),
           coalesce(lshensemble_column_names(found), last_columns)
    FROM (SELECT (SELECT way FROM (VALUES (1, refs), (2, CASE WHEN last_schema IS NOT NULL THEN ARRAY(
                      SELECT format('%I.%I.%I', last_schema, last_table, c)::lshensemble_ref FROM unnest(last_columns) c) END)) w (place, way)
                  WHERE cardinality(way) > 0 AND lshensemble_column_names(way) IS NOT NULL ORDER BY place LIMIT 1)) side (found)
    LEFT JOIN pg_class c ON c.oid = lshensemble_ref_table(found[1])
    LEFT JOIN pg_namespace n ON n.oid = relnamespace;
END;
COMMENT ON FUNCTION lshensemble_present_side IS 'internal: the columns that one side of a decision means now';

CREATE OR REPLACE FUNCTION lshensemble_follow_decisions(catalog regclass) RETURNS void
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    decisions regclass := @extschema@.lshensemble_companion(catalog, 'decisions', false);
    side      text;
    old_name  text;
    new_name  text;
BEGIN
    FOR side IN SELECT unnest('{from, to}'::text[]) WHERE decisions IS NOT NULL LOOP
        -- A migration that puts a new table or column in the place of an old one looks like any other rename.
        FOR old_name, new_name IN EXECUTE format($moved$
            SELECT DISTINCT concat_ws('.', %3$s_schema, %3$s_table, %2$s.lshensemble_key_name(%3$s_columns)),
                            concat_ws('.', now.schema_name, now.table_name, %2$s.lshensemble_key_name(now.columns))
            FROM %1$s, %2$s.lshensemble_present_side(%3$s_attributes, %3$s_schema, %3$s_table, %3$s_columns) now,
                 %2$s.lshensemble_present_side(NULL, %3$s_schema, %3$s_table, %3$s_columns) namesake
            WHERE namesake.attributes::text <> now.attributes::text ORDER BY 1$moved$, decisions, '@extschema@', side)
        LOOP
            RAISE WARNING 'the decisions on % have followed it to %, and do not hold for what has its name now', old_name, new_name;
        END LOOP;
        EXECUTE format($follow$
            UPDATE %1$s d SET (%3$s_attributes, %3$s_schema, %3$s_table, %3$s_columns) = (attributes, schema_name, table_name, columns)
            FROM %1$s old, %2$s.lshensemble_present_side(old.%3$s_attributes, old.%3$s_schema, old.%3$s_table, old.%3$s_columns) now
            WHERE d.decision_id = old.decision_id AND attributes IS NOT NULL
              AND (attributes::text, schema_name, table_name, columns) IS DISTINCT FROM
                  (d.%3$s_attributes::text, d.%3$s_schema, d.%3$s_table, d.%3$s_columns)$follow$, decisions, '@extschema@', side);
    END LOOP;
END
$$;
COMMENT ON FUNCTION lshensemble_follow_decisions IS 'internal: records the present names and columns of each decision';

CREATE TYPE join_decision AS (
    decision_id bigint, status text, from_schema text, from_table text, from_columns text[],
    to_schema text, to_table text, to_columns text[], is_pattern bool, applies bool, decided_by text, decided_at timestamptz);
COMMENT ON TYPE join_decision IS 'a row of join_decisions';

CREATE OR REPLACE FUNCTION lshensemble_list_decisions(catalog regclass) RETURNS SETOF join_decision
    LANGUAGE plpgsql STABLE STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    decisions regclass := @extschema@.lshensemble_companion(catalog, 'decisions', false);
BEGIN
    IF decisions IS NULL THEN
        RETURN;
    END IF;
    RETURN QUERY EXECUTE format($list$
        SELECT decision_id, status, a.schema_name, a.table_name, a.columns, b.schema_name, b.table_name, b.columns, is_pattern,
               (SELECT bool_and(side.attributes IS NOT NULL OR (side.schema_name IS NULL AND side.columns <@ ARRAY(
                           SELECT column_name FROM %3$s c WHERE relation IS NULL AND c.table_name = side.table_name)))
                FROM (SELECT a.* WHERE NOT is_pattern UNION ALL SELECT b.*) side), decided_by, decided_at
        FROM %1$s, coalesce(cardinality(from_attributes) = 0, false) is_pattern,
              %2$s.lshensemble_present_side(from_attributes, from_schema, from_table, from_columns) a,
             %2$s.lshensemble_present_side(to_attributes, to_schema, to_table, to_columns) b
        ORDER BY decision_id$list$, decisions, '@extschema@', catalog);
END
$$;
COMMENT ON FUNCTION lshensemble_list_decisions IS 'internal: join_decisions, for a catalog that has been looked up';

CREATE OR REPLACE FUNCTION join_decisions(catalog text = 'column_catalog') RETURNS SETOF join_decision
    LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM lshensemble_list_decisions(lshensemble_catalog(catalog, false));
END;
COMMENT ON FUNCTION join_decisions IS 'the decisions under their present names, and whether both sides are there';

CREATE OR REPLACE FUNCTION lshensemble_export_side(schema_name text, table_name text, columns text[]) RETURNS jsonb
    LANGUAGE sql STABLE
RETURN jsonb_strip_nulls(jsonb_build_object('schema', schema_name, 'table', table_name, 'columns', columns)) ||
       coalesce((SELECT jsonb_build_object('database', record->'address', 'schema', key)
                 FROM lshensemble_databases(), jsonb_each_text(record->'schemas') WHERE value = schema_name LIMIT 1), '{}');
COMMENT ON FUNCTION lshensemble_export_side IS 'internal: one side of a decision, in terms that hold in any catalog';

CREATE OR REPLACE FUNCTION lshensemble_export_work(catalog regclass) RETURNS jsonb
    LANGUAGE plpgsql STABLE STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    added regclass := @extschema@.lshensemble_companion(catalog, 'paths', false);
    paths jsonb := '[]'::jsonb;
BEGIN
    IF added IS NOT NULL THEN
        EXECUTE format('SELECT to_jsonb(ARRAY(SELECT p FROM %s p ORDER BY name))', added) INTO paths;
    END IF;
    RETURN jsonb_build_object(
        'format', 1,
        'paths', paths,
        'databases', ARRAY(SELECT jsonb_build_object('name', name, 'connection', connection) ||
                                  (record - '{options, schemas}'::text[]) || (record->'options')
                           FROM @extschema@.lshensemble_databases() ORDER BY server),
        'decisions', ARRAY(SELECT jsonb_build_object(
                                      'status', status, 'decided_by', decided_by, 'decided_at', decided_at, 'is_pattern', is_pattern,

                                      'from', @extschema@.lshensemble_export_side(from_schema, from_table, from_columns),
                                      'to', @extschema@.lshensemble_export_side(to_schema, to_table, to_columns))
                           FROM @extschema@.lshensemble_list_decisions(catalog)));
END
$$;
COMMENT ON FUNCTION lshensemble_export_work IS 'internal: export_work, for a catalog that has been looked up';

CREATE OR REPLACE FUNCTION export_work(catalog text = 'column_catalog') RETURNS jsonb
    LANGUAGE sql STABLE
RETURN lshensemble_export_work(lshensemble_catalog(catalog, false));
COMMENT ON FUNCTION export_work IS 'what was added, with its options, and all decisions; without any password';

CREATE OR REPLACE FUNCTION lshensemble_import_work(catalog regclass, work jsonb) RETURNS int
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    decisions regclass := @extschema@.lshensemble_companion(catalog, 'decisions', true);
    databases jsonb := '{}'::jsonb;
    item      jsonb;
    chosen    text;
    taken     int;
BEGIN
    IF coalesce(work->'format', '1') <> '1' OR NOT work ?& '{paths, databases, decisions}' THEN
        RAISE invalid_parameter_value USING
            MESSAGE = 'that is not what export_work gives, or it is from a later release';
    END IF;
    EXECUTE format($paths$
        INSERT INTO %s AS p SELECT name, %s.lshensemble_file_options(options) FROM jsonb_to_recordset($1) r (name text, options jsonb)
        ON CONFLICT (name) DO UPDATE SET options = excluded.options || p.options$paths$,
        @extschema@.lshensemble_companion(catalog, 'paths', true), '@extschema@')
    USING work->'paths';

    FOR item IN SELECT jsonb_strip_nulls(jsonb_array_elements(work->'databases')) LOOP
        chosen := @extschema@.lshensemble_known_database(item);
        IF chosen IS NULL THEN
            chosen := @extschema@.lshensemble_record_database(
                item - '{name, number, schemas, exclude, sample_rows}'::text[],
                jsonb_build_object('schemas', item->'schemas', 'exclude', item->'exclude', 'sample_rows', item->'sample_rows'));
        END IF;
        databases := databases || jsonb_build_object(item->>'address', chosen);
    END LOOP;

    PERFORM @extschema@.lshensemble_follow_decisions(catalog);
    EXECUTE format($decisions$
        INSERT INTO %1$s (status, decided_by, decided_at, from_attributes,
                          from_schema, from_table, from_columns, to_schema, to_table, to_columns)
        SELECT status, coalesce(decided_by, current_user), coalesce(decided_at, now()),
               CASE WHEN is_pattern THEN '{}'::%2$s.lshensemble_ref[] END, a.*, b.*
        FROM jsonb_to_recordset($1) d (status text, decided_by text, decided_at timestamptz, is_pattern bool, "from" jsonb, "to" jsonb),
             %2$s.lshensemble_import_side("from", $2) a, %2$s.lshensemble_import_side("to", $2) b
        WHERE NOT EXISTS (SELECT FROM %1$s
                          WHERE (from_table, from_columns, to_table, to_columns) = (a.table_name, a.columns, b.table_name, b.columns)
                            AND (from_schema, to_schema) IS NOT DISTINCT FROM (a.schema_name, b.schema_name))$decisions$,
        decisions, '@extschema@')
    USING work->'decisions', databases;
    GET DIAGNOSTICS taken = ROW_COUNT;
    PERFORM @extschema@.lshensemble_follow_decisions(catalog);
    RETURN taken;
END
$$;
COMMENT ON FUNCTION lshensemble_import_work IS 'internal: import_work, on a catalog that is locked';

CREATE OR REPLACE FUNCTION lshensemble_import_side(side jsonb, databases jsonb, OUT schema_name text, OUT table_name text, OUT columns text[])
    LANGUAGE sql
BEGIN ATOMIC
    SELECT coalesce(lshensemble_schema_for(databases->>(side->>'database'), side->>'schema'), side->>'schema'),
           side->>'table', ARRAY(SELECT jsonb_array_elements_text(side->'columns'));
END;
COMMENT ON FUNCTION lshensemble_import_side IS 'internal: the names here of what lshensemble_export_side gave';

CREATE OR REPLACE FUNCTION import_work(work jsonb, catalog text = 'column_catalog') RETURNS int
    LANGUAGE sql
RETURN lshensemble_import_work(lshensemble_catalog(catalog, true), work);
COMMENT ON FUNCTION import_work IS 'takes over what export_work gave, and returns the number of decisions that were new';

CREATE OR REPLACE FUNCTION lshensemble_name_text(name text, may_have_dots bool) RETURNS text
    LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN CASE WHEN name ~ '^[^[:space:][:cntrl:]."(),#]+([.][^[:space:][:cntrl:]."(),#]+)*$' AND (may_have_dots OR strpos(name, '.') = 0)
            THEN name ELSE to_json(name)::text END;
COMMENT ON FUNCTION lshensemble_name_text IS 'internal: a name as the text of decisions has it';

CREATE OR REPLACE FUNCTION lshensemble_side_text(schema_name text, table_name text, columns text[], folder text) RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
RETURN concat_ws('.', lshensemble_name_text(schema_name, false),
                 lshensemble_name_text(CASE WHEN schema_name IS NULL AND starts_with(table_name, folder || '/')
                                            THEN substr(table_name, length(folder) + 2) ELSE table_name END, schema_name IS NULL),
                 (SELECT format(CASE count(*) WHEN 1 THEN '%s' ELSE '(%s)' END, string_agg(lshensemble_name_text(c, false), ', '))
                  FROM unnest(columns) c));
COMMENT ON FUNCTION lshensemble_side_text IS 'internal: one side of a decision as text';

CREATE OR REPLACE FUNCTION export_decisions(folder text = NULL, catalog text = 'column_catalog') RETURNS text
    LANGUAGE sql STABLE
RETURN (SELECT coalesce(string_agg(line || E'\n', '' ORDER BY CASE WHEN is_pattern THEN decision_id END, line COLLATE "C"), '')
        FROM join_decisions(catalog),
             format('%s %s -> %s', left(status, -2), lshensemble_side_text(from_schema, from_table, from_columns, folder),
                    lshensemble_side_text(to_schema, to_table, to_columns, folder)) line);
COMMENT ON FUNCTION export_decisions IS 'all decisions as text, with the paths below a folder relative to it';

CREATE OR REPLACE FUNCTION lshensemble_name_regexp() RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN $name$(?:[^[:space:]."(),#]+|"(?:[^"\\]|\\.)*")$name$;
COMMENT ON FUNCTION lshensemble_name_regexp IS 'internal: matches a name in the text of decisions';

CREATE OR REPLACE FUNCTION lshensemble_names_in(names text) RETURNS text[]
    LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN ARRAY(SELECT CASE WHEN starts_with(m[1], '"') THEN m[1]::json #>> '{}' ELSE m[1] END
             FROM regexp_matches(names, lshensemble_name_regexp(), 'g') m);
COMMENT ON FUNCTION lshensemble_names_in IS 'internal: the names in a piece of the text of decisions';

CREATE OR REPLACE FUNCTION lshensemble_source_in(names text, folder text, files text[]) RETURNS text
    LANGUAGE sql STABLE
RETURN (SELECT CASE WHEN cardinality(parts) = 2 AND to_regclass(qualified) IS NOT NULL THEN qualified
                    WHEN folder || '/' || plain = ANY (files) THEN folder || '/' || plain ELSE plain END
        FROM lshensemble_names_in(names) parts, array_to_string(parts, '.') plain,
             concat(quote_ident(parts[1]), '.' || quote_ident(parts[2])) qualified);
COMMENT ON FUNCTION lshensemble_source_in IS 'internal: the source that a piece of the text of decisions names';

CREATE OR REPLACE FUNCTION import_decisions(decisions text, folder text = NULL, catalog text = 'column_catalog') RETURNS int
    LANGUAGE plpgsql
AS $$
DECLARE
    side    constant text := format('(%1$s(?:[.]%1$s)*)[.](%1$s|[(]\s*%1$s(?:\s*,\s*%1$s)*\s*[)])', @extschema@.lshensemble_name_regexp());
    grammar constant text := format('^\s*(confirm|reject)(?:ed)?\s+%1$s\s+(?:->\s+)?%1$s\s*(?:#.*)?$', side);
    present constant text[] := string_to_array(@extschema@.export_decisions(folder, catalog), E'\n');
    files   constant text[] := ARRAY(SELECT name FROM @extschema@.sketched_sources(NULL, catalog) WHERE schema_name IS NULL);
    verbs   jsonb := '{}'::jsonb;
    taken   int := 0;
    line    text;
    number  bigint;
    m       text[];
    names   text[];
    hint    text;
BEGIN
    FOR line, number IN SELECT * FROM regexp_split_to_table(decisions, '\r\n?|\n') WITH ORDINALITY LOOP
        CONTINUE WHEN line ~ '^\s*(#|$)';
        m := regexp_match(line, grammar, 'i');
        IF m IS NULL THEN
            RAISE syntax_error USING
                MESSAGE = 'this is no decision',
                HINT = 'Write confirm or reject, and then such as: orders.customer_id -> customers.id. '
                       'A name with a space needs double quotes.';
        END IF;
        names := ARRAY[@extschema@.lshensemble_source_in(m[2], folder, files),
                       @extschema@.lshensemble_key_name(@extschema@.lshensemble_names_in(m[3])),
                       @extschema@.lshensemble_source_in(m[4], folder, files),
                       @extschema@.lshensemble_key_name(@extschema@.lshensemble_names_in(m[5]))];
        IF verbs->names::text->>0 <> lower(m[1]) THEN
            RAISE invalid_parameter_value USING MESSAGE = format('it contradicts line %s', verbs->names::text->>1);
        END IF;
        verbs := verbs || jsonb_build_object(names::text, jsonb_build_array(lower(m[1]), number));
        CONTINUE WHEN format('%s %s.%s -> %s.%s', m[1], m[2], m[3], m[4], m[5]) = ANY (present);
        IF lower(m[1]) = 'confirm' THEN
            PERFORM @extschema@.confirm_join(names[1], names[2], names[3], names[4], catalog);
        ELSE
            PERFORM @extschema@.reject_join(names[1], names[2], names[3], names[4], catalog);
        END IF;
        taken := taken + 1;
    END LOOP;
    RETURN taken;
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RAISE USING ERRCODE = SQLSTATE, MESSAGE = format('line %s: %s', number, SQLERRM), DETAIL = format('The line is: %s', left(line, 200)),
                HINT = concat_ws(' ', nullif(hint, ''), 'No decision was changed.');
END
$$;
COMMENT ON FUNCTION import_decisions IS 'records all the decisions in a text or none, and returns how many lines it applied';

CREATE OR REPLACE FUNCTION lshensemble_count_keys(catalog regclass) RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_count_keys IS 'internal: the edges with their orphans, also those of validated constraints';

CREATE TYPE lshensemble_seen_key AS (
    edge bytea, identity bigint, from_schema text, from_table text, from_columns text[], to_schema text, to_table text,
    to_columns text[], status text, is_believed bool, orphan_rows bigint, seen_edge bytea, seen_status text, seen_orphan_rows bigint);
COMMENT ON TYPE lshensemble_seen_key IS 'internal: a row of lshensemble_seen_keys';

CREATE OR REPLACE FUNCTION lshensemble_seen_keys(scope lshensemble_selection, keys jsonb) RETURNS SETOF lshensemble_seen_key
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
    SET enable_nestloop = off
AS $$
BEGIN
    -- A renamed edge is found by its identity, and one of a table that was made anew by its names.  A scope shows a
    -- schema under another name than it has here.
    RETURN QUERY EXECUTE format($keys$
        SELECT DISTINCT ON (1) hash, k.identity, from_schema, from_table, from_columns, to_schema, to_table, to_columns,
               k.status, is_believed, k.orphan_rows, s.edge, s.status, s.orphan_rows
        FROM jsonb_populate_recordset(NULL::%2$s.lshensemble_seen_key, $2->'keys') k
        CROSS JOIN sha256(convert_to(jsonb_build_array(
            coalesce(($1).schemas[array_position(($1).shown_schemas, from_schema)], from_schema), from_table, from_columns,
            coalesce(($1).schemas[array_position(($1).shown_schemas, to_schema)], to_schema), to_table, to_columns)::text,
            getdatabaseencoding())) hash
        LEFT JOIN %1$s same ON same.identity = k.identity
        LEFT JOIN %1$s s ON s.edge = coalesce(same.edge, hash) ORDER BY 1$keys$,
        @extschema@.lshensemble_companion(scope.catalog, 'seen', true), '@extschema@')
    USING scope, keys;
END
$$;
COMMENT ON FUNCTION lshensemble_seen_keys IS 'internal: edges, each with the hash of its names and what was seen of it';

CREATE OR REPLACE FUNCTION lshensemble_mark_seen(scope lshensemble_selection, keys jsonb, accepts bool) RETURNS void
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    EXECUTE format($mark$
        WITH k AS (SELECT * FROM %2$s.lshensemble_seen_keys($1, $2)),
        renamed AS (DELETE FROM %1$s WHERE edge IN (SELECT seen_edge FROM k EXCEPT SELECT edge FROM k))
        INSERT INTO %1$s AS s
        SELECT edge, identity, status, CASE WHEN is_believed THEN coalesce(seen_orphan_rows, 0)
                                            WHEN $3 OR status = 'suggested' THEN coalesce(orphan_rows, seen_orphan_rows)
                                            ELSE least(orphan_rows, seen_orphan_rows) END
        FROM k ORDER BY 1
        ON CONFLICT (edge) DO UPDATE SET identity = excluded.identity, status = excluded.status, orphan_rows = excluded.orphan_rows
        WHERE s IS DISTINCT FROM excluded$mark$,
        @extschema@.lshensemble_companion(scope.catalog, 'seen', true), '@extschema@')
    USING scope, keys, accepts;
END
$$;
COMMENT ON FUNCTION lshensemble_mark_seen IS 'internal: records edges and their orphans';

CREATE TYPE key_problem AS (
    problem text, from_schema text, from_table text, from_columns text[], to_schema text, to_table text, to_columns text[],
    orphan_rows bigint, seen_orphan_rows bigint);
COMMENT ON TYPE key_problem IS 'a row of check_keys';

CREATE OR REPLACE FUNCTION lshensemble_check_keys(scope lshensemble_selection, accepts bool) RETURNS SETOF key_problem
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    counts regclass := @extschema@.lshensemble_companion(scope.catalog, 'counts', false);
    keys   jsonb;
BEGIN
    -- A kept count trusts the statistics, which may be seconds behind.
    IF counts IS NOT NULL THEN
        EXECUTE 'DELETE FROM ' || counts;
    END IF;
    keys := @extschema@.lshensemble_count_keys(scope.catalog);
    IF accepts THEN
        PERFORM @extschema@.lshensemble_mark_seen(scope, keys, true);
    END IF;

    -- A key whose constraint has been dropped is new as a suggestion.
    RETURN QUERY
    SELECT * FROM (
        SELECT CASE WHEN status = 'suggested' THEN CASE WHEN seen_status IS DISTINCT FROM status THEN 'new' END
                    WHEN orphan_rows > coalesce(seen_orphan_rows, 0) THEN 'more orphans'
                    WHEN orphan_rows IS NULL THEN 'not counted' END AS problem,
               from_schema, from_table, from_columns, to_schema, to_table, to_columns, orphan_rows, seen_orphan_rows
        FROM @extschema@.lshensemble_seen_keys(scope, keys)
        UNION ALL
        SELECT 'gone', from_schema, from_table, from_columns, to_schema, to_table, to_columns, NULL, NULL
        FROM @extschema@.lshensemble_list_decisions(scope.catalog)
        WHERE status = 'confirmed' AND NOT applies AND (@extschema@.lshensemble_is_selected(scope, from_schema, from_table, NULL) OR
                                                        @extschema@.lshensemble_is_selected(scope, to_schema, to_table, NULL))) problems
    WHERE problem IS NOT NULL ORDER BY 1, 2, 3, 4;
END
$$;
COMMENT ON FUNCTION lshensemble_check_keys IS 'internal: check_keys, for a scope that has been looked up';

CREATE OR REPLACE FUNCTION check_keys(accept bool = false, catalog text = 'column_catalog') RETURNS SETOF key_problem
    LANGUAGE sql
BEGIN ATOMIC
    SELECT * FROM lshensemble_check_keys(lshensemble_select(NULL, catalog), accept);
END;
COMMENT ON FUNCTION check_keys IS 'the confirmed keys that are gone or have more orphans than were seen, and the suggestions that are new';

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
                               ELSE %2$s.lshensemble_path_stem(translate(table_name, './', '  ')) END,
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

CREATE OR REPLACE FUNCTION lshensemble_migrate_foreign_tables() RETURNS void
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    k         record;
    said      jsonb;
    facts     jsonb;
    names     jsonb;
    target    jsonb;
    relations regclass[] := '{}'::regclass[];
    all_facts jsonb[] := '{}'::jsonb[];
BEGIN
    FOR k IN
        SELECT conrelid::regclass AS relation, conname, convalidated, proname, pg_get_expr(conbin, conrelid) AS call
        FROM pg_proc p
        JOIN pg_depend d ON (d.refclassid, d.refobjid, d.classid) = (p.tableoid, p.oid, 'pg_constraint'::regclass)
        JOIN pg_constraint c ON c.oid = d.objid
        JOIN pg_class t ON t.oid = conrelid AND relkind = 'f' AND pg_has_role(relowner, 'USAGE')
        WHERE proname IN ('lshensemble_remote_table', 'lshensemble_remote_key')
          AND pronamespace = (SELECT extnamespace FROM pg_extension WHERE extname = 'lshensemble')
          AND conbin::text ~ '^[{]FUNCEXPR [^{]*([{]CONST [^{]*){6}$'
        ORDER BY conrelid, conname
    LOOP
        EXECUTE 'SELECT jsonb_build_array' || substr(k.call, strpos(k.call, k.proname || '(') + length(k.proname)) INTO said;
        IF relations[cardinality(relations)] IS DISTINCT FROM k.relation THEN
            relations := relations || k.relation;
            facts := '{"keys": [], "references": []}';
        END IF;
        names := (SELECT jsonb_object_agg(attname, @extschema@.lshensemble_option(attfdwoptions, 'column_name', attname))
                  FROM pg_attribute WHERE attrelid = k.relation);

        IF k.proname = 'lshensemble_remote_table' THEN
            facts := facts || jsonb_build_object(
                'kind', said->0, 'persistence', said->1, 'has_children', said->2, 'version', said->3,
                'columns', ARRAY(SELECT jsonb_strip_nulls(jsonb_build_object(
                                            'name', names->attname, 'is_not_null', attnotnull, 'type', type, 'base', type,
                                            'labels', CASE WHEN format_type(atttypid, NULL) LIKE '%label' THEN '' END))
                                 FROM pg_attribute
                                 LEFT JOIN ROWS FROM (jsonb_array_elements_text(said->4), jsonb_array_elements_text(said->5))
                                           r (name, type) ON name = attname
                                 WHERE attrelid = k.relation AND attnum > 0 AND NOT attisdropped ORDER BY attnum));
        ELSIF said->>0 <> 'foreign' THEN
            facts := jsonb_insert(facts, '{keys, -1}', jsonb_build_object(
                'is_primary', said->>0 = 'primary', 'is_immediate', said->2,
                'columns', ARRAY(SELECT names->jsonb_array_elements_text(said->1))), true);
        ELSE
            SELECT jsonb_build_object('schema', home_schema, 'table', home_name, 'target_columns', ARRAY(
                       SELECT (SELECT @extschema@.lshensemble_option(attfdwoptions, 'column_name', attname)
                               FROM pg_attribute WHERE attrelid = f.relation AND attname = c)
                       FROM jsonb_array_elements_text(said->5) c))
            INTO target FROM @extschema@.lshensemble_foreign_tables() f
            WHERE f.relation = to_regclass(format('%I.%I', said->>3, said->>4));
            facts := jsonb_insert(facts, '{references, -1}', coalesce(target, '{}') || jsonb_build_object(
                'name', k.conname, 'is_valid', k.convalidated, 'is_plain', said->2,
                'columns', ARRAY(SELECT names->jsonb_array_elements_text(said->1))), true);
        END IF;
        all_facts[cardinality(relations)] := facts;
        EXECUTE format('ALTER FOREIGN TABLE %s DROP CONSTRAINT %I', k.relation, k.conname);
    END LOOP;
    IF relations <> '{}' THEN
        PERFORM @extschema@.lshensemble_record_facts(relations, all_facts);
    END IF;
END
$$;
COMMENT ON FUNCTION lshensemble_migrate_foreign_tables IS 'internal: turns the constraints of release 1.1 into facts';

DROP ROUTINE IF EXISTS
    lshensemble_base_type(oid),
    lshensemble_drop_duplicates(regclass),
    lshensemble_upgrade_catalog(regclass),
    lshensemble_create_decisions(regclass, text),
    lshensemble_trace_graph(float8, float8, float4[], bool, text),
    lshensemble_stem_similarity(text, text),
    lshensemble_mermaid_text(text),
    lshensemble_mermaid_chart(join_edge[], int),
    lshensemble_copy_remote(text, text, text, text),
    lshensemble_remote_facts(oid, int);
