\echo The likely foreign keys, found from names and values alone:
\echo
SELECT count(DISTINCT schema_name) > 1 AS qualify FROM column_catalog \gset
\timing on
SELECT concat_ws('.', CASE WHEN :'qualify' THEN from_schema END, from_table, from_column) AS "from",
       concat_ws('.', CASE WHEN :'qualify' THEN to_schema END, to_table, to_column) AS "to",
       round(containment::numeric, 2) AS containment, verified, round(score::numeric, 2) AS score
FROM join_graph();
\timing off
