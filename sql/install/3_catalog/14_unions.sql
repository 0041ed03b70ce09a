-- Tables and files of one kind, and their rows together: see src/catalog/search.

CREATE FUNCTION unionable_tables(source regclass, catalog text DEFAULT 'column_catalog', max_results int DEFAULT 20)
    RETURNS TABLE (schema_name text, table_name text, score float8, source_columns text[], columns text[],
                   row_count bigint, query text)
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 20;
COMMENT ON FUNCTION unionable_tables(regclass, text, int) IS
    'the tables and files of the same kind as a table, best first, each with its query';

CREATE FUNCTION unionable_tables(source text, catalog text DEFAULT 'column_catalog', max_results int DEFAULT 20)
    RETURNS TABLE (schema_name text, table_name text, score float8, source_columns text[], columns text[],
                   row_count bigint, query text)
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 20;
COMMENT ON FUNCTION unionable_tables(text, text, int) IS
    'the tables and files of the same kind as a table or a file, best first, each with its query';

CREATE FUNCTION stack_cells(source text, targets text[], catalog text DEFAULT 'column_catalog',
                            columns text[] DEFAULT NULL)
    RETURNS SETOF text[]
    AS 'MODULE_PATHNAME', 'lshensemble_stack_cells' LANGUAGE c STABLE ROWS 10000;
COMMENT ON FUNCTION stack_cells IS 'the rows of several tables and files under one heading, as a stream of records';
