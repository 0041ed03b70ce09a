-- CSV files in the column catalog.
--
-- A file's rows have no relation, and its name as their table_name.  Their
-- details hold the column's notes; those of its first row also describe the
-- file.  Only files read from the server's disk have a source_state.

-- Without parts that are columns, it stores the reason alone.
CREATE FUNCTION lshensemble_csv_store(
    catalog regclass, name text, state text, parts lshensemble_csv_part[], reason text)
    RETURNS int
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    file jsonb := jsonb_build_object('file', jsonb_strip_nulls(to_jsonb(parts[1])) - 'column_number');
BEGIN
    PERFORM @extschema@.lshensemble_lock_catalog(catalog);
    EXECUTE format('DELETE FROM %s WHERE relation IS NULL AND table_name = $1', catalog)
        USING name;

    IF parts[2] IS NOT DISTINCT FROM NULL THEN
        EXECUTE format($insert$
            INSERT INTO %s (source_kind, table_name, source_state, details, skipped)
            VALUES ('file', $1, $2, $3, $4)$insert$, catalog)
            USING name, state, file, coalesce(reason, 'file is empty');
        RETURN 0;
    END IF;

    EXECUTE format($insert$
        INSERT INTO %1$s (
            source_kind, table_name, source_state, details, column_name, column_number,
            value_kind, row_count, value_count, distinct_values, min_value, max_value,
            is_unique, signature)
        SELECT 'file', $1, $2,
               jsonb_build_object('warnings', warnings, 'notices', notices) ||
                   CASE column_number WHEN 1 THEN $3 ELSE '{}' END,
               column_name, column_number, value_kind, row_count, value_count,
               coalesce(%2$s.minhash_cardinality(signature), 0), min_value, max_value,
               %2$s.lshensemble_looks_unique(signature, value_count), signature
        FROM unnest($4)
        WHERE column_number > 0$insert$, catalog, '@extschema@')
        USING name, state, file, parts;
    RETURN cardinality(parts) - 1;
END
$$;
COMMENT ON FUNCTION lshensemble_csv_store IS
    'internal: replaces the rows of a file in the catalog, and counts its columns';

CREATE FUNCTION lshensemble_csv_sketch_bytes(
    catalog regclass, name text, content bytea, options lshensemble_csv_options)
    RETURNS int
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    columns int;
BEGIN
    IF coalesce(name, '') = '' OR content IS NULL THEN
        RAISE invalid_parameter_value USING
            MESSAGE = 'a CSV file needs a name and its content',
            HINT = 'Neither may be NULL, nor the name empty.';
    END IF;
    columns := @extschema@.lshensemble_csv_store(
        catalog, name, NULL,
        ARRAY(SELECT p FROM @extschema@.lshensemble_csv_read_bytes(name, content, options) p),
        NULL);
    IF columns = 0 THEN
        RAISE WARNING 'file "%" is empty', name;
    END IF;
    PERFORM @extschema@.lshensemble_index_catalog(catalog);
    RETURN columns;
END
$$;
COMMENT ON FUNCTION lshensemble_csv_sketch_bytes IS
    'internal: sketches the bytes of a file into the catalog';

CREATE FUNCTION sketch_csv(
    name text, content bytea, catalog text = 'column_catalog',
    delimiter text = NULL, quote text = NULL, escape text = NULL, encoding text = NULL,
    header_line int = NULL, first_line int = NULL, last_line int = NULL,
    date_order text = NULL, decimal_mark text = NULL, earliest_year int = NULL,
    null_values text[] = NULL, text_columns text[] = NULL, date_columns text[] = NULL,
    "normalize" bool = false, size int = 1024, max_size int = NULL)
    RETURNS int
    LANGUAGE sql
RETURN lshensemble_csv_sketch_bytes(
    lshensemble_open_catalog(catalog), name, content, ROW(
        delimiter, quote, escape, encoding, header_line, first_line, last_line, date_order,
        decimal_mark, earliest_year, null_values, text_columns, date_columns,
        "normalize", size, max_size));
COMMENT ON FUNCTION sketch_csv IS
    'sketches a CSV file into the column catalog, and returns its number of columns';

CREATE TYPE csv_report_line AS (
    file_name text, skipped text, row_count bigint, column_count int,
    delimiter text, quote text, encoding text, header_line int,
    warnings text[], notices text[], sketched_at timestamptz);
COMMENT ON TYPE csv_report_line IS 'how one CSV file was read, or why it was not';

CREATE FUNCTION lshensemble_csv_report(catalog regclass) RETURNS SETOF csv_report_line
    LANGUAGE plpgsql STABLE STRICT PARALLEL RESTRICTED
    SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    RETURN QUERY EXECUTE format($report$
        SELECT table_name, skipped, row_count, column_count,
               file ->> 'delimiter', file ->> 'quote', file ->> 'encoding',
               (file ->> 'header_line')::int,
               ARRAY(SELECT jsonb_path_query(file || notes, '$[*].warnings[*]') #>> '{}'),
               ARRAY(SELECT jsonb_path_query(file || notes, '$[*].notices[*]') #>> '{}'),
               sketched_at
        FROM (SELECT table_name, min(skipped) AS skipped, max(row_count) AS row_count,
                     count(column_name)::int AS column_count, max(sketched_at) AS sketched_at,
                     jsonb_agg(details -> 'file' ORDER BY column_number) -> 0 AS file,
                     jsonb_agg(details ORDER BY column_number) AS notes
              FROM %s
              WHERE relation IS NULL
              GROUP BY table_name) files
        ORDER BY table_name$report$, catalog);
END
$$;
COMMENT ON FUNCTION lshensemble_csv_report IS 'internal: a line for each file in a catalog';

CREATE FUNCTION csv_report(catalog text = 'column_catalog') RETURNS SETOF csv_report_line
    LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM lshensemble_csv_report(lshensemble_find_catalog(catalog));
END;
COMMENT ON FUNCTION csv_report IS 'a line for each CSV file in the column catalog';
