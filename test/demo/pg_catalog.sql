-- Finds the joins among PostgreSQL's own tables.

\echo Sketching every column of pg_catalog
SET client_min_messages = warning;
\timing on
CALL sketch_tables('{pg_catalog}');
\timing off
SELECT count(DISTINCT table_name) AS tables, count(signature) AS signatures,
       sum(distinct_values) AS distinct_values
FROM column_catalog;

\i test/demo/graph.sql

\echo
\echo What joins to three chosen columns:
\echo
\timing on
SELECT source || '.' || source_column AS "column", j.table_name || '.' || j.column_name AS joins_to,
       round(j.containment::numeric, 2) AS containment, j.is_unique, round(j.score::numeric, 2) AS score
FROM (VALUES ('pg_attribute', 'attrelid'), ('pg_proc', 'prorettype'), ('pg_amop', 'amopopr'))
         AS asked (source, source_column),
     joinable_columns(source, source_column, max_results => 3) AS j;
\timing off

\echo
\echo Underneath is a search of the index:
\echo
EXPLAIN (ANALYZE, COSTS OFF)
SELECT table_name, column_name FROM column_catalog
WHERE signature @> minhash_query((SELECT minhash_agg(attrelid) FROM pg_attribute), 0.8);
