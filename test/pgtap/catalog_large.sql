-- Among many look-alike columns: the work follows the answers, and the answers
-- do not depend on limits or on memory.
\ir catalog/helpers.sql
SELECT no_plan();

SELECT count(sketch_csv(format('/srv/%s/%s/areas.csv', repeat('a long folder ', 6), md5(n::text) || repeat(' (copy)', 9)),
                        convert_to(format(E'area_code,own_code_%s\n', n) || rows, 'UTF8'))) AS files
FROM generate_series(1, 1200) n,
     LATERAL (SELECT string_agg(format('E%s,R%s-%1$s', i, n), E'\n') FROM generate_series(1, 30 + n % 9) i
              WHERE (i + n) % 11 <> 0) r (rows) \gset
CREATE TABLE area AS SELECT 'E' || i AS area_code FROM generate_series(1, 34) i;
CREATE TABLE area_stat AS SELECT area_code FROM area, generate_series(1, 2) WHERE area_code < 'E5';
CREATE TABLE item AS SELECT 'I' || i AS code FROM generate_series(1, 20) i;
CREATE TABLE sale AS SELECT code AS item_code FROM item, generate_series(1, 2);
SELECT sketch_csv('/srv/2024/lone.csv', E'item_code\nI1\nI2\nI3\nI4\nI5\n') \gset
CALL sketch_tables();

SELECT results_eq(format(query, verify, k, 'ALL'), format(query, verify, 'NULL', k),
                  format('the best %s are the head of the whole answer, verify %s', k, verify))
FROM unnest('{0, 1, 2, 17, 5000}'::int[]) k, unnest('{false, true}'::text[]) verify,
     concat($$SELECT * FROM joinable_columns('area_stat', 'area_code', 0.7, %s, max_results => %s) LIMIT %s$$) query;
SELECT cmp_ok((SELECT count(*) FROM joinable_columns('area_stat', 'area_code', 0.7)), '>', 1000::bigint,
              'which is long');

CREATE FUNCTION rows_read(query text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    counting constant text := $q$
        SELECT sum(pg_stat_get_xact_tuples_returned(oid)) FROM pg_class WHERE relname LIKE 'column\_catalog%'$q$;
    before bigint;
    after  bigint;
BEGIN
    EXECUTE counting INTO before;
    EXECUTE query;
    EXECUTE counting INTO after;
    RETURN after - before;
END
$$;
SELECT ok(rows_read('SELECT count(*) FROM ' || call) BETWEEN 1 AND 30, 'few rows are read by ' || call)
FROM unnest(ARRAY[$$joinable_columns('sale', 'item_code')$$, $$joinable_columns('sale', 'item_code', verify => true)$$,
                  $$joinable_columns('2024/lone.csv', 'item_code')$$,
                  $$joinable_columns(minhash_of('{I1, I2}'::text[]))$$,
                  $$explain_join('lone.csv', 'item_code', 'item', 'code')$$]) call;
SELECT matches(advice($$SELECT joinable_columns('areas.csv', 'area_code')$$), '^42P08: .*more of the path',
               'the end of many paths names none');

CREATE TEMP TABLE graph AS SELECT * FROM join_graph();
CREATE TEMP TABLE families AS SELECT * FROM join_families();
SELECT results_eq('SELECT DISTINCT family_name, family_size FROM families WHERE family = 1',
                  $$VALUES ('area_code', 1202)$$, 'subsets of one set of codes are one family');
SET maintenance_work_mem = '1MB';
SET work_mem = '64kB';
SELECT results_eq('SELECT * FROM join_graph()', 'TABLE graph', 'the graph is the same in little memory');
SELECT results_eq('SELECT * FROM join_families()', 'TABLE families', 'and so are the families');
RESET maintenance_work_mem;
RESET work_mem;

SELECT join_graph_mermaid() AS chart \gset
SELECT ok(length(:'chart') BETWEEN 40000 AND 50000 AND :'chart' LIKE '%more joins are not shown%'
              AND :'chart' NOT LIKE '%srv%',
          'a chart of long paths drops their folder, and ends within Mermaid''s limit');

-- The setting has had two names.
CALL sketch_tables(catalog => 'pg_temp.column_catalog');
SELECT set_config(name, 'on', false) FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query') \gset
SELECT results_eq($$SELECT from_table, (SELECT count(*)::int FROM join_families(catalog => 'pg_temp.column_catalog')
                                        WHERE table_name IN (from_table, to_table))
                    FROM join_graph(catalog => 'pg_temp.column_catalog') ORDER BY 1$$,
                  $$VALUES ('area_stat', 2), ('sale', 2)$$, 'a temporary catalog answers where plans are parallel');
DROP TABLE pg_temp.column_catalog;

INSERT INTO column_catalog OVERRIDING USER VALUE SELECT * FROM column_catalog WHERE table_name = 'item';
SELECT is(resketched(), '{item}', 'a run mends a table that stands twice');
SELECT is((SELECT count(*) FROM column_catalog WHERE table_name = 'item'), 1::bigint, 'leaving one row a column');

ALTER TABLE column_catalog ALTER row_count TYPE text;
SELECT matches(advice('SELECT join_graph()'), '^42804: Undo', 'a catalog whose columns were changed is refused');

SELECT * FROM finish();
