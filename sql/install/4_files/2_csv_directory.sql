-- Sketching a directory of CSV files on the server.
--
-- Each function that touches the disk checks for pg_read_server_files itself.

CREATE FUNCTION lshensemble_csv_root(path text) RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_csv_root IS 'internal: the absolute form of a path';

-- The path is as the file system has it, and need not be valid text.  Only a
-- directory has a problem: that it was not entered.
CREATE TYPE lshensemble_csv_entry AS (name text, path bytea, state text, problem text);
COMMENT ON TYPE lshensemble_csv_entry IS 'internal: a file on the server';

CREATE FUNCTION lshensemble_csv_list(root text) RETURNS SETOF lshensemble_csv_entry
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_csv_list IS 'internal: every file below a directory';

CREATE FUNCTION lshensemble_csv_read_file(name text, path bytea, options lshensemble_csv_options)
    RETURNS SETOF lshensemble_csv_part
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT COST 10000 ROWS 10;
COMMENT ON FUNCTION lshensemble_csv_read_file IS 'internal: sketches a CSV file on the server';

CREATE FUNCTION lshensemble_csv_plan(
    catalog regclass, root text, pattern text, options lshensemble_csv_options,
    OUT due lshensemble_csv_entry[], OUT unchanged bigint, OUT forgotten bigint)
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    IF root IS NULL OR pattern IS NULL THEN
        RAISE null_value_not_allowed USING
            MESSAGE = 'path and pattern must not be NULL',
            HINT = 'Pass a directory on the server, and a regular expression for its files.';
    END IF;
    PERFORM @extschema@.lshensemble_csv_check(options);
    PERFORM @extschema@.lshensemble_lock_catalog(catalog);

    -- Other options give other signatures, so they are part of the state.
    EXECUTE format($plan$
        WITH listed AS (
            SELECT name, path, coalesce(state, '') || ' ' || $3 AS state, problem,
                   problem IS NOT NULL OR substr(name, length($4) + 1) ~* $2 AS wanted
            FROM %2$s.lshensemble_csv_list($1)),
        gone AS (
            DELETE FROM %1$s c
            WHERE relation IS NULL AND source_state IS NOT NULL AND starts_with(table_name, $4)
              AND NOT EXISTS (SELECT FROM listed WHERE name = c.table_name)
            RETURNING table_name),
        known AS (
            SELECT DISTINCT table_name, source_state FROM %1$s WHERE relation IS NULL)
        SELECT coalesce(array_agg((name, path, state, problem)::%2$s.lshensemble_csv_entry
                                  ORDER BY path) FILTER (WHERE table_name IS NULL), '{}'),
               count(table_name),
               (SELECT count(DISTINCT table_name) FROM gone)
        FROM listed LEFT JOIN known ON (table_name, source_state) = (name, state)
        WHERE wanted$plan$, catalog, '@extschema@')
        INTO due, unchanged, forgotten
        USING root, pattern, options::text, rtrim(root, '/') || '/';
END
$$;
COMMENT ON FUNCTION lshensemble_csv_plan IS
    'internal: forgets the files that have left a directory, and lists the new and changed';

CREATE FUNCTION lshensemble_csv_sketch_file(
    catalog regclass, file lshensemble_csv_entry, options lshensemble_csv_options)
    RETURNS bool
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    parts  @extschema@.lshensemble_csv_part[];
    reason text := file.problem;
    hint   text;
BEGIN
    -- An empty state has the next run try again.  That is no use if the fault
    -- is in the file's content.
    BEGIN
        IF reason IS NULL THEN
            parts := ARRAY(
                SELECT p
                FROM @extschema@.lshensemble_csv_read_file(file.name, file.path, options) p);
        ELSE
            file.state := '';
        END IF;
    EXCEPTION WHEN OTHERS THEN
        GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
        reason := concat_ws('. ', SQLERRM, nullif(hint, ''));
        IF left(SQLSTATE, 2) NOT IN ('22', '54') THEN
            file.state := '';
        END IF;
    END;

    IF @extschema@.lshensemble_csv_store(catalog, file.name, file.state, parts, reason) > 0 THEN
        RETURN true;
    END IF;
    RAISE WARNING 'skipped "%": %', file.name, coalesce(reason, 'file is empty');
    RETURN false;
END
$$;
COMMENT ON FUNCTION lshensemble_csv_sketch_file IS
    'internal: sketches a file on the server into the catalog, or records why it cannot';

CREATE FUNCTION lshensemble_csv_progress(
    done bigint, total int, name text, INOUT told_at timestamptz)
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    IF told_at IS NULL OR clock_timestamp() - told_at >= interval '1 second' THEN
        RAISE NOTICE 'reading file % of %: %', done + 1, total, name;
        told_at := clock_timestamp();
    END IF;
END
$$;
COMMENT ON FUNCTION lshensemble_csv_progress IS
    'internal: names the file being read, at most once a second';

-- It commits, so it can have no SET clause: every name is qualified.
CREATE PROCEDURE sketch_csv_directory(
    path text, catalog text = 'column_catalog',
    pattern text = '[.](csv|tsv|psv)$', commit_each bool = true,
    delimiter text = NULL, quote text = NULL, escape text = NULL, encoding text = NULL,
    header_line int = NULL, first_line int = NULL, last_line int = NULL,
    date_order text = NULL, decimal_mark text = NULL, earliest_year int = NULL,
    null_values text[] = NULL, text_columns text[] = NULL, date_columns text[] = NULL,
    "normalize" bool = false, size int = 1024, max_size int = NULL)
    LANGUAGE plpgsql
AS $$
DECLARE
    options  @extschema@.lshensemble_csv_options := ROW(
        delimiter, quote, escape, encoding, header_line, first_line, last_line, date_order,
        decimal_mark, earliest_year, null_values, text_columns, date_columns,
        "normalize", size, max_size);
    commits  pg_catalog.bool := commit_each AND @extschema@.lshensemble_may_commit();
    root     pg_catalog.text := @extschema@.lshensemble_csv_root(path);
    target   pg_catalog.regclass := @extschema@.lshensemble_open_catalog(catalog);
    plan     record;
    file     @extschema@.lshensemble_csv_entry;
    sketched bigint := 0;
    skipped  bigint := 0;
    told_at  pg_catalog.timestamptz;
BEGIN
    SELECT * INTO plan FROM @extschema@.lshensemble_csv_plan(target, root, pattern, options);
    FOREACH file IN ARRAY plan.due LOOP
        IF commits THEN
            COMMIT;
        END IF;
        told_at := @extschema@.lshensemble_csv_progress(
            sketched OPERATOR(pg_catalog.+) skipped, pg_catalog.cardinality(plan.due),
            file.name, told_at);
        IF @extschema@.lshensemble_csv_sketch_file(target, file, options) THEN
            sketched := sketched OPERATOR(pg_catalog.+) 1;
        ELSE
            skipped := skipped OPERATOR(pg_catalog.+) 1;
        END IF;
    END LOOP;
    IF commits THEN
        COMMIT;
    END IF;

    PERFORM @extschema@.lshensemble_index_catalog(target);
    RAISE NOTICE 'files: % sketched, % skipped, % unchanged, % forgotten',
        sketched, skipped, plan.unchanged, plan.forgotten
        USING HINT = 'csv_report() has a line for each.';
END
$$;
COMMENT ON PROCEDURE sketch_csv_directory IS
    'sketches the new and changed CSV files below a directory on the server into the column catalog';
