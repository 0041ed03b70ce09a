-- Foreign keys to review, apply and draw: see src/catalog/export.

CREATE FUNCTION suggest_foreign_keys(min_score float8 DEFAULT 0.5, verify bool DEFAULT true,
                                     catalog text DEFAULT 'column_catalog')
    RETURNS TABLE (from_schema text, from_table text, from_columns text[],
                   to_schema text, to_table text, to_columns text[],
                   status text, score float8, reason text, cardinality text,
                   source_rows bigint, orphan_rows bigint, placeholder_rows bigint,
                   add_constraint text, orphan_query text)
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;
COMMENT ON FUNCTION suggest_foreign_keys IS
    'the suggested, confirmed and declared foreign keys, with their orphans and the SQL to add them';

CREATE FUNCTION export_joins(format text, tables text[] DEFAULT NULL, distance int DEFAULT 1,
                             catalog text DEFAULT 'column_catalog')
    RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;
COMMENT ON FUNCTION export_joins IS 'the foreign keys as sql, mermaid, dbml, dbt, dot or json';

CREATE FUNCTION join_path(source regclass, target regclass, catalog text DEFAULT 'column_catalog')
    RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;
COMMENT ON FUNCTION join_path(regclass, regclass, text) IS
    'a SELECT over the best chain of joins between two tables';

CREATE FUNCTION join_path(source text, target text, catalog text DEFAULT 'column_catalog')
    RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;
COMMENT ON FUNCTION join_path(text, text, text) IS
    'a SELECT over the best chain of joins between two tables';
