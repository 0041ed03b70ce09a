-- What is read, and how often: exclude, sample_rows, and verifying.
\ir keys/helpers.sql
SELECT plan(21);

CREATE FUNCTION sketched() RETURNS text[] LANGUAGE plpgsql AS $$
BEGIN
    RETURN ARRAY(SELECT DISTINCT schema_name || '.' || table_name FROM column_catalog ORDER BY 1);
END
$$;

CREATE SCHEMA a;
CREATE SCHEMA b;
SELECT format('CREATE TABLE %s AS SELECT 1 AS id', name) FROM unnest('{a.log,a.log_old,a.blog,b.log}'::text[]) name \gexec
CALL sketch_tables(exclude => '_old$');
SELECT is(sketched(), '{a.blog,a.log,b.log}', 'exclude matches a name');
CALL sketch_tables(exclude => '^b\.');
SELECT is(sketched(), '{a.blog,a.log,a.log_old}', 'or one with its schema, and forgets what was sketched');
CALL sketch_tables('{b}', exclude => 'log_old');
SELECT is(sketched(), '{a.blog,a.log,a.log_old,b.log}', 'but only in the schemas of the run');
SELECT throws_ok($$CALL sketch_tables(exclude => '(')$$, '2201B', NULL, 'a bad pattern is refused');
SELECT throws_ok('CALL sketch_tables(sample_rows => 0)', '22023', NULL, 'so is a sample of nothing');
DROP SCHEMA a, b CASCADE;

CREATE SCHEMA s;
CREATE TABLE s.customer (id int PRIMARY KEY, region text);
INSERT INTO s.customer SELECT 3 * i, 'r' || i % 7 FROM generate_series(1, 30000) i;
CREATE TABLE s.store AS SELECT 'S' || i AS store_code FROM generate_series(100, 149) i;
CREATE TABLE s.product AS SELECT 500000 + 7 * i AS id, i % 9 AS size FROM generate_series(1, 20000) i;
CREATE TABLE s.sale AS
SELECT 3 + 3 * abs(hashint4(i) % 30000) AS customer_id, 'S' || 100 + i % 50 AS store_code,
       500007 + 7 * abs(hashint4(-i) % 20000) AS product_id
FROM generate_series(1, 60000) i;
CREATE TABLE s.visit (customer_id int) PARTITION BY HASH (customer_id);
CREATE TABLE s.visit_0 PARTITION OF s.visit FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE s.visit_1 PARTITION OF s.visit FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO s.visit SELECT customer_id FROM s.sale;
CREATE VIEW s.seen AS SELECT customer_id FROM s.sale;
CREATE EXTENSION postgres_fdw;
CREATE SERVER here FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host :'HOST', port :'PORT', dbname :'DBNAME', fetch_size '10000');
CREATE USER MAPPING FOR CURRENT_USER SERVER here;
CREATE FOREIGN TABLE s.remote (customer_id int) SERVER here OPTIONS (table_name 'sale');
ANALYZE s.customer, s.store, s.product, s.sale, s.visit;

CALL sketch_tables('{s}', include_views => true);
CREATE TABLE in_full AS TABLE suggestions;
SELECT results_eq('SELECT count(*), count(orphan_rows) FROM in_full', 'VALUES (6::bigint, 6::bigint)', 'six verified edges');

-- The counters are those of this transaction, and of any that were not yet reported.
BEGIN;
SET LOCAL max_parallel_workers_per_gather = 0;
DELETE FROM column_catalog WHERE table_name IN ('seen', 'remote');
SELECT pg_stat_get_xact_numscans('s.sale'::regclass) AS before \gset
SELECT count(*) AS edges FROM suggestions WHERE from_table = 'sale' AND source_rows = 60000 \gset
SELECT pg_stat_get_xact_numscans('s.sale'::regclass) - :before AS scans \gset
ROLLBACK;
SELECT is(ARRAY[:edges, :scans], '{3,1}', 'three references are verified in one scan');

CALL sketch_tables('{s}', include_views => true, force => true, sample_rows => 5000);
CREATE TABLE sampled AS TABLE suggestions;
SELECT set_eq('SELECT edge FROM sampled', 'SELECT edge FROM in_full', 'a sample gives the same edges');
SELECT ok(is_sample AND row_count BETWEEN 2000 AND 10000, table_name || ' is sampled')
FROM column_catalog WHERE column_name = 'customer_id' ORDER BY table_name;
SELECT results_eq($$SELECT table_name, column_name, is_sample, value_count FROM column_catalog
                    WHERE table_name IN ('customer', 'product', 'store') AND is_unique ORDER BY 1$$,
                  $$VALUES ('customer', 'id', false, 30000::bigint), ('product', 'id', false, 20000),
                           ('store', 'store_code', false, 50)$$,
                  'a key is read in full, declared or not, and so is a small table');
SELECT results_eq($$SELECT DISTINCT reason ~ 'rests on a sample of \d+ rows', source_rows, orphan_rows FROM sampled$$,
                  'VALUES (true, NULL::bigint, NULL::bigint)', 'a sample is marked, and gives no counts');
SELECT is(bool_or(verified), false, 'join_graph does not call it verified') FROM join_graph();
SELECT is(bool_and(add_constraint LIKE '%NOT VALID;'), true, 'its constraints are NOT VALID')
FROM sampled WHERE from_table = 'sale';

CREATE FUNCTION again(sample_rows int) RETURNS text[] LANGUAGE sql
RETURN resketched(format($$CALL sketch_tables('{s}', exclude => 'remote|seen', sample_rows => %L)$$, sample_rows));
SELECT is(again(5000), '{}', 'the same sample is not taken twice');
SELECT is(again(NULL), '{customer,product,sale,visit}', 'without sample_rows, what was sampled is read in full');
SELECT is(again(5000), '{}', 'and a sample does not replace that');

-- "to" makes a name look like a reference, as in reports_to.
SELECT sketch_csv(name, convert_to(E'Days to ship,Item\n' || string_agg(i % days || ',' || name || i, E'\n'), 'UTF8'), 'files')
FROM (VALUES ('north.csv', 200, 30), ('south.csv', 40, 40)) f (name, lines, days), generate_series(1, lines) i
GROUP BY name \g /dev/null
SELECT is((SELECT count(*) FROM files WHERE column_name = 'Days to ship'), 2::bigint, 'two files count days');
SELECT is_empty($$SELECT * FROM join_graph(catalog => 'files')$$, 'which do not join');

SELECT * FROM finish();
