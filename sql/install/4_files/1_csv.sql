-- The routines that take the options of a file as named arguments.  NULL asks for a guess.

CREATE FUNCTION lshensemble_csv_options(text, text, text, text, int, int, int, text, text, int, text[], text[], text[],
                                        bool, int, int)
    RETURNS jsonb
    LANGUAGE sql STABLE PARALLEL SAFE
RETURN jsonb_strip_nulls(jsonb_build_object(
    'delimiter', $1, 'quote', $2, 'escape', $3, 'encoding', $4, 'header_line', $5, 'first_line', $6, 'last_line', $7,
    'date_order', $8, 'decimal_mark', $9, 'earliest_year', $10, 'null_values', $11, 'text_columns', $12,
    'date_columns', $13, 'normalize', nullif($14, false), 'size', nullif($15, 0), 'max_size', $16));
COMMENT ON FUNCTION lshensemble_csv_options IS 'internal: the named arguments of the CSV routines as options';

CREATE FUNCTION lshensemble_profile_csv(content bytea, options jsonb)
    RETURNS TABLE (column_number int, column_name text, signature minhash, value_kind text,
                   row_count bigint, value_count bigint, warnings text[], notices text[])
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 10000 ROWS 10;
COMMENT ON FUNCTION lshensemble_profile_csv IS 'internal: minhash_csv, with its options as one';

CREATE FUNCTION minhash_csv(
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

CREATE FUNCTION minhash_csv_dialect(
    content bytea,
    OUT delimiter text, OUT quote text, OUT encoding text, OUT header_line int,
    OUT escape text, OUT first_line int, OUT warnings text[], OUT notices text[])
    AS 'MODULE_PATHNAME', 'lshensemble_minhash_csv_dialect' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION minhash_csv_dialect IS
    'the delimiter, quote, encoding and header that a CSV file seems to have';

CREATE FUNCTION sketch_csv(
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

CREATE PROCEDURE sketch_csv_directory(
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

CREATE TYPE csv_report_line AS (
    file_name text, skipped text, row_count bigint, column_count int,
    delimiter text, quote text, encoding text, header_line int,
    warnings text[], notices text[], sketched_at timestamptz);
COMMENT ON TYPE csv_report_line IS 'how one CSV file was read, or why it was not';

CREATE FUNCTION csv_report(catalog text = 'column_catalog') RETURNS SETOF csv_report_line
    LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT file_name, skipped, row_count, column_count, delimiter, quote, encoding, header_line,
           warnings, notices, sketched_at
    FROM file_report(catalog);
END;
COMMENT ON FUNCTION csv_report IS 'a line for each CSV file in the column catalog';
