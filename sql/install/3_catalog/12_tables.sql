-- The tables and files that would enrich a given one: see src/catalog/search.

CREATE FUNCTION joinable_tables(source regclass, source_columns text[], threshold float8 DEFAULT NULL,
                                verify bool DEFAULT true, catalog text DEFAULT 'column_catalog',
                                max_results int DEFAULT 20, about text DEFAULT NULL)
    RETURNS TABLE (schema_name text, table_name text, key_columns text[], containment float8, verified bool,
                   loose bool, row_count bigint, fan_out float8, added_columns text[], copies text[],
                   score float8, query text)
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 20;
COMMENT ON FUNCTION joinable_tables(regclass, text[], float8, bool, text, int, text) IS
    'the tables and files that join to some columns of a table, best first, each with its query';

CREATE FUNCTION joinable_tables(source text, source_columns text[], threshold float8 DEFAULT NULL,
                                verify bool DEFAULT true, catalog text DEFAULT 'column_catalog',
                                max_results int DEFAULT 20, about text DEFAULT NULL)
    RETURNS TABLE (schema_name text, table_name text, key_columns text[], containment float8, verified bool,
                   loose bool, row_count bigint, fan_out float8, added_columns text[], copies text[],
                   score float8, query text)
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 20;
COMMENT ON FUNCTION joinable_tables(text, text[], float8, bool, text, int, text) IS
    'the tables and files that join to some columns of a table or a file, best first, each with its query';

CREATE FUNCTION joinable_table(source regclass, source_columns text[], target regclass,
                               catalog text DEFAULT 'column_catalog')
    RETURNS TABLE (schema_name text, table_name text, key_columns text[], containment float8, verified bool,
                   loose bool, row_count bigint, fan_out float8, added_columns text[], copies text[],
                   score float8, query text)
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 1;
COMMENT ON FUNCTION joinable_table(regclass, text[], regclass, text) IS
    'the row of joinable_tables for one table, however few keys it holds';

CREATE FUNCTION joinable_table(source text, source_columns text[], target text,
                               catalog text DEFAULT 'column_catalog')
    RETURNS TABLE (schema_name text, table_name text, key_columns text[], containment float8, verified bool,
                   loose bool, row_count bigint, fan_out float8, added_columns text[], copies text[],
                   score float8, query text)
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 1;
COMMENT ON FUNCTION joinable_table(text, text[], text, text) IS
    'the row of joinable_tables for one table or file, however few keys it holds';
