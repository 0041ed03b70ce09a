-- Files stand in the catalog beside tables, and the same searches find them.
\ir lib/csv.sql
SELECT no_plan();

CREATE TABLE ward AS SELECT 'E0500' || lpad((i * 7)::text, 4, '0') AS code FROM generate_series(1, 40) i;
CALL sketch_tables();
SELECT utf8(E'ward;cases;day\n' || string_agg(code || ';3;05/01/2024', E'\n')) AS content
FROM (SELECT code FROM ward ORDER BY code LIMIT 36) w \gset

SELECT is(sketch_csv('cases.csv', :'content'), 3, 'sketch_csv counts the columns');
SELECT results_eq($$SELECT table_name, column_name, containment FROM joinable_columns('ward', 'code')$$,
                  $$VALUES ('cases.csv', 'ward', 0.9::float8)$$, 'a table finds the file');
SELECT results_eq($$SELECT table_name, column_name, containment FROM joinable_columns('cases.csv', 'ward')$$,
                  $$VALUES ('ward', 'code', 1::float8)$$, 'the file finds the table');
SELECT results_eq(
    $$SELECT file_name, skipped, row_count, column_count, delimiter, encoding, header_line,
             warnings[1] LIKE 'column "day"%date_order%' FROM csv_report()$$,
    $$VALUES ('cases.csv', NULL, 36::int8, 3, ';', 'UTF8', 1, true)$$, 'the report');

SELECT is(sketch_csv('cases.csv', utf8(E'Title\n\nid,n\n1,2\n')), 2, 'the same name again');
SELECT results_eq($$SELECT column_name FROM column_catalog WHERE source_kind = 'file' ORDER BY column_number$$,
                  '{id,n}'::text[], 'replaces the file');
SELECT throws_ok($$SELECT sketch_csv('cases.csv', '<html>')$$, '22P04');
CALL sketch_tables();
SELECT results_eq('SELECT column_count, cardinality(notices) FROM csv_report()', 'VALUES (2, 1)',
                  'which survives a failure, and sketch_tables');

SELECT is(sketch_csv('empty.csv', ''), 0, 'an empty file has no columns');
SELECT is((SELECT skipped FROM csv_report() WHERE file_name = 'empty.csv'), 'file is empty', 'and is reported');
SELECT throws_ok($$SELECT sketch_csv(NULL, 'a')$$, '22023');
SELECT throws_ok($$SELECT sketch_csv('a', NULL)$$, '22023');

SELECT sketch_csv($$a'; "%s$$, utf8(E'"x""; --",%I\n1,2\n'), '"Other Catalog"') AS columns \gset
SELECT results_eq('SELECT table_name, column_name FROM "Other Catalog" ORDER BY column_number',
                  $q$VALUES ($$a'; "%s$$, 'x"; --'), ($$a'; "%s$$, '%I')$q$, 'names stay text');

SELECT * FROM finish();
