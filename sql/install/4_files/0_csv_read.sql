-- Reading one CSV file.

-- NULL asks for a guess.  src/catalog/files/arguments.c reads the fields by name.
CREATE TYPE lshensemble_csv_options AS (
    delimiter text, quote text, escape text, encoding text,
    header_line int, first_line int, last_line int,
    date_order text, decimal_mark text, earliest_year int,
    null_values text[], text_columns text[], date_columns text[],
    "normalize" bool, size int, max_size int);
COMMENT ON TYPE lshensemble_csv_options IS 'internal: how to read a CSV file';

-- Column 0 stands for the file, and alone has the fields from delimiter to
-- first_line.  src/catalog/files/functions.c fills the fields by position.
CREATE TYPE lshensemble_csv_part AS (
    column_number int, column_name text, signature minhash, value_kind text,
    row_count bigint, value_count bigint, min_value numeric, max_value numeric,
    delimiter text, quote text, escape text, encoding text,
    header_line bigint, first_line bigint,
    warnings text[], notices text[]);
COMMENT ON TYPE lshensemble_csv_part IS
    'internal: what was read of a CSV file as a whole, or of one column';

CREATE FUNCTION lshensemble_csv_check(options lshensemble_csv_options) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_csv_check IS 'internal: raises if an option is wrong';

-- The name is for messages, and may be empty.
CREATE FUNCTION lshensemble_csv_inspect(name text, content bytea, options lshensemble_csv_options)
    RETURNS SETOF lshensemble_csv_part
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 10000 ROWS 1;
COMMENT ON FUNCTION lshensemble_csv_inspect IS 'internal: detects the dialect of a CSV file';

CREATE FUNCTION lshensemble_csv_read_bytes(name text, content bytea, options lshensemble_csv_options)
    RETURNS SETOF lshensemble_csv_part
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 10000 ROWS 10;
COMMENT ON FUNCTION lshensemble_csv_read_bytes IS 'internal: sketches the bytes of a CSV file';

CREATE FUNCTION minhash_csv(
    content bytea,
    delimiter text = NULL, quote text = NULL, escape text = NULL, encoding text = NULL,
    header_line int = NULL, first_line int = NULL, last_line int = NULL,
    date_order text = NULL, decimal_mark text = NULL, earliest_year int = NULL,
    null_values text[] = NULL, text_columns text[] = NULL, date_columns text[] = NULL,
    "normalize" bool = false, size int = 1024, max_size int = NULL)
    RETURNS TABLE (column_number int, column_name text, signature minhash, value_kind text,
                   row_count bigint, value_count bigint, warnings text[], notices text[])
    LANGUAGE sql STABLE PARALLEL SAFE ROWS 10
BEGIN ATOMIC
    WITH part AS (SELECT * FROM lshensemble_csv_read_bytes('', content, ROW(
        delimiter, quote, escape, encoding, header_line, first_line, last_line, date_order,
        decimal_mark, earliest_year, null_values, text_columns, date_columns,
        "normalize", size, max_size)))
    SELECT c.column_number, c.column_name, c.signature, c.value_kind, c.row_count, c.value_count,
           array_cat(file.warnings, c.warnings), array_cat(file.notices, c.notices)
    FROM part file, part c
    WHERE file.column_number = 0 AND c.column_number > 0
    ORDER BY c.column_number;
END;
COMMENT ON FUNCTION minhash_csv IS 'a signature for each column of a CSV file';

CREATE FUNCTION minhash_csv_dialect(
    content bytea,
    OUT delimiter text, OUT quote text, OUT encoding text, OUT header_line int,
    OUT escape text, OUT first_line int, OUT warnings text[], OUT notices text[])
    LANGUAGE sql STABLE STRICT PARALLEL SAFE
BEGIN ATOMIC
    SELECT file.delimiter, file.quote, file.encoding, file.header_line::int,
           file.escape, file.first_line::int, file.warnings, file.notices
    FROM lshensemble_csv_inspect(
        '', content, jsonb_populate_record(NULL::lshensemble_csv_options, '{}')) file;
END;
COMMENT ON FUNCTION minhash_csv_dialect IS
    'the delimiter, quote, encoding and header that a CSV file seems to have';
