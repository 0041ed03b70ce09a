\echo
\echo The likely foreign keys, found from names and values alone:
\echo
\timing on
SELECT concat_ws('.', from_schema, from_table, from_column) AS "from",
       concat_ws('.', to_schema, to_table, to_column) AS "to",
       round(containment::numeric, 2) AS containment, verified, round(score::numeric, 2) AS score
FROM join_graph();
