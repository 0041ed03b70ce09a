-- Files of every format in the column catalog, and their rows.
--
-- The code that touches the disk checks for pg_read_server_files itself.

CREATE PROCEDURE sketch_directory(
    path text, catalog text = 'column_catalog', pattern text = NULL,
    commit_each bool = true, options jsonb = '{}')
    AS 'MODULE_PATHNAME', 'lshensemble_sketch_directory' LANGUAGE c;
COMMENT ON PROCEDURE sketch_directory IS
    'sketches the new and changed files below a directory on the server into the column catalog';

CREATE PROCEDURE sketch_files(paths text[], catalog text = 'column_catalog')
    AS 'MODULE_PATHNAME', 'lshensemble_sketch_files' LANGUAGE c;
COMMENT ON PROCEDURE sketch_files IS 'sketch_directory for many files and directories, in one run';

CREATE FUNCTION lshensemble_file_options(options jsonb) RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_file_options IS 'internal: checks the options of a file, and leaves out the defaults';

CREATE FUNCTION sketch_file(
    name text, content bytea, catalog text = 'column_catalog', options jsonb = '{}')
    RETURNS int
    AS 'MODULE_PATHNAME', 'lshensemble_sketch_file' LANGUAGE c;
COMMENT ON FUNCTION sketch_file IS
    'sketches the tables of a file into the column catalog, and returns their number of columns';

CREATE FUNCTION file_report(catalog text = 'column_catalog')
    RETURNS TABLE (file_name text, format text, skipped text, row_count bigint, column_count int,
                   delimiter text, quote text, encoding text, header_line int, options jsonb,
                   warnings text[], notices text[], sketched_at timestamptz)
    AS 'MODULE_PATHNAME', 'lshensemble_file_report' LANGUAGE c STABLE STRICT;
COMMENT ON FUNCTION file_report IS 'how each file in the column catalog was read, or why it was not';

CREATE FUNCTION read_file(name text, catalog text = 'column_catalog') RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'lshensemble_read_file' LANGUAGE c STRICT ROWS 10000;
COMMENT ON FUNCTION read_file IS 'the rows of a file in the column catalog, as they were sketched';

CREATE FUNCTION read_cells(name text, catalog text = 'column_catalog') RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'lshensemble_read_cells' LANGUAGE c STRICT ROWS 10000;
COMMENT ON FUNCTION read_cells IS 'the rows of a file in the column catalog, with each cell as it is written';

CREATE PROCEDURE load_file(name text, into_table text, catalog text = 'column_catalog')
    AS 'MODULE_PATHNAME', 'lshensemble_load_file' LANGUAGE c;
COMMENT ON PROCEDURE load_file IS 'creates a table with the rows of a file in the column catalog';

CREATE FUNCTION lshensemble_file_state(name text) RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_file_state IS
    'internal: a file''s size and times, with which its source_state begins; NULL unless the caller can read it';

CREATE FUNCTION lshensemble_file_is_known(name text) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_file_is_known IS 'internal: whether sketch_directory tries a file of this name';
