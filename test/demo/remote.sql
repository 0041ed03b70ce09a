-- Finds the joins in the database behind the foreign server "remote".
--
-- IMPORT FOREIGN SCHEMA fails on a type that exists only there, and takes views
-- for tables, so the foreign tables are made from the remote catalogs instead.

SET search_path = lshensemble_demo;
SET client_min_messages = warning;

CREATE FOREIGN TABLE remote_schema (oid oid, nspname text)
    SERVER remote OPTIONS (schema_name 'pg_catalog', table_name 'pg_namespace');
CREATE FOREIGN TABLE remote_table (oid oid, relnamespace oid, relname text, relkind text, relispartition bool)
    SERVER remote OPTIONS (schema_name 'pg_catalog', table_name 'pg_class');
CREATE FOREIGN TABLE remote_column (attrelid oid, attnum int2, attname text, atttypid oid, attisdropped bool)
    SERVER remote OPTIONS (schema_name 'pg_catalog', table_name 'pg_attribute');
CREATE FOREIGN TABLE remote_type (oid oid, typname text, typbasetype oid, typcategory text)
    SERVER remote OPTIONS (schema_name 'pg_catalog', table_name 'pg_type');

-- A domain is read as its base type, and an enum or a string type as text.
CREATE TEMP TABLE wanted AS
WITH RECURSIVE types AS MATERIALIZED (
    TABLE remote_type),
bases AS (
    SELECT oid, typname, typcategory FROM types WHERE typbasetype = 0
    UNION ALL
    SELECT t.oid, b.typname, b.typcategory FROM types t JOIN bases b ON b.oid = t.typbasetype),
local_types AS MATERIALIZED (
    SELECT b.oid, coalesce(t.typname, CASE WHEN b.typcategory IN ('E', 'S') THEN 'text' END) AS typname
    FROM bases b
    LEFT JOIN pg_type t ON t.typname = b.typname AND t.typnamespace = 'pg_catalog'::regnamespace
                       AND lshensemble_is_sketchable(t.oid::regtype)),
tables AS MATERIALIZED (
    SELECT t.*, s.nspname FROM remote_table t JOIN remote_schema s ON s.oid = t.relnamespace),
columns AS MATERIALIZED (
    SELECT * FROM remote_column WHERE attnum > 0 AND NOT attisdropped)
SELECT t.nspname, t.relname,
       string_agg(format('%I pg_catalog.%I', c.attname, l.typname), ', ' ORDER BY c.attnum) AS columns
FROM tables t JOIN columns c ON c.attrelid = t.oid JOIN local_types l ON l.oid = c.atttypid
WHERE t.relkind IN ('r', 'p', 'm') AND NOT t.relispartition AND l.typname IS NOT NULL
  AND t.nspname !~ '^pg_' AND t.nspname <> 'information_schema'
GROUP BY 1, 2;

SELECT DISTINCT format('CREATE SCHEMA IF NOT EXISTS %I', nspname) FROM wanted \gexec
SELECT format('CREATE FOREIGN TABLE %I.%I (%s) SERVER remote', nspname, relname, columns) FROM wanted \gexec
SELECT coalesce(array_agg(DISTINCT nspname), '{}') AS schemas FROM wanted \gset

RESET client_min_messages;
CALL sketch_tables(:'schemas');
\echo
\i test/demo/graph.sql
