-- What sketching stores, and what it skips.
\ir catalog/helpers.sql
SELECT no_plan();

SELECT matches(advice($$SELECT join_graph()$$), '^42P01: .*sketch_tables', 'no catalog yet');
CALL sketch_tables();
SELECT is_empty('SELECT * FROM join_graph()', 'an empty database has an empty graph');
SELECT is_empty('SELECT * FROM join_families()', 'and no families');
SELECT is(join_graph_mermaid(), 'flowchart LR', 'and an empty diagram');
DROP TABLE column_catalog;

CREATE DOMAIN positive AS int CHECK (VALUE > 0);
CREATE TYPE mood AS ENUM ('low', 'high');
CREATE TABLE mixed (id positive PRIMARY KEY, doc json, spot point, tags text[], mood mood, nothing int,
                    amount numeric, whole float8, class regclass);
INSERT INTO mixed SELECT i, '{}', point(i, i), '{a}', 'low', NULL, CASE i WHEN 1 THEN 'NaN' ELSE i / 4.0 END,
                         i, 'pg_class' FROM generate_series(1, 50) i;
CREATE TABLE only_json (doc json);
CREATE TABLE no_columns ();
CREATE TABLE parted (id int, part int) PARTITION BY LIST (part);
CREATE TABLE parted_0 PARTITION OF parted FOR VALUES IN (0);
CREATE TABLE parted_1 PARTITION OF parted FOR VALUES IN (1);
INSERT INTO parted SELECT i, i % 2 FROM generate_series(1, 30) i;
CREATE VIEW a_view AS SELECT id FROM mixed;
CREATE MATERIALIZED VIEW filled AS SELECT id FROM mixed;
CREATE MATERIALIZED VIEW unfilled AS SELECT id FROM mixed WITH NO DATA;
CREATE EXTENSION file_fdw;
CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;
CREATE FOREIGN TABLE remote (id int) SERVER files OPTIONS (program 'seq 7');
SELECT format('CREATE TABLE wide AS SELECT %s FROM generate_series(1, 20) i',
              string_agg(format('(i + %s)::int2 AS c%1$s', n), ', '))
FROM generate_series(1, 1600) n \gexec

BEGIN;
-- Invite a parallel plan, whose partial aggregates would not fit in a row.
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL min_parallel_table_scan_size = 0;
SET LOCAL lock_timeout = '77s';
CALL sketch_tables();
SELECT is(current_setting('lock_timeout'), '77s', 'a run inside a transaction leaves settings alone');
COMMIT;

SELECT results_eq(
    $$SELECT table_name, source_kind, count(signature)::int, max(row_count)::int
      FROM column_catalog WHERE table_name NOT IN ('no_columns', 'unfilled') GROUP BY 1, 2 ORDER BY 1$$,
    $$VALUES ('filled', 'materialized view', 1, 50), ('mixed', 'table', 5, 50), ('only_json', 'table', 0, 0),
             ('parted', 'partitioned table', 2, 30), ('remote', 'foreign table', 1, 7), ('wide', 'table', 1600, 20)$$,
    'every kind of table, but no partition, view or catalog');
SELECT results_eq(
    $$SELECT column_name, value_kind, distinct_values::int, is_unique, skipped
      FROM column_catalog WHERE table_name = 'mixed' ORDER BY column_number$$,
    $$VALUES ('id', 'integer', 50, true, NULL), ('doc', NULL, NULL, false, 'type json is not supported'),
             ('spot', NULL, NULL, false, 'type point is not supported'),
             ('tags', NULL, NULL, false, 'type text[] is not supported'), ('mood', 'text', 1, false, NULL),
             ('nothing', 'integer', 0, false, NULL), ('amount', 'number', 50, true, NULL),
             ('whole', 'integer', 50, true, NULL), ('class', 'integer', 1, false, NULL)$$,
    'columns are sketched, or skipped with a reason');
SELECT matches((SELECT skipped FROM column_catalog WHERE table_name = 'unfilled'), 'not been populated',
               'so is a table that cannot be read');
SELECT is((SELECT signature FROM column_catalog WHERE column_name = 'c1600'),
          (SELECT minhash_agg(c1600, 1024, 1747) FROM wide),
          'a wide table''s signatures share maintenance_work_mem');

BEGIN;
SELECT pg_stat_get_xact_tuples_returned('mixed'::regclass) AS before \gset
SELECT sketch_table('a_view') \gset
SELECT is(pg_stat_get_xact_tuples_returned('mixed'::regclass) - :before, 50::bigint,
          'the rows are read once for all aggregates');
ROLLBACK;

DROP TABLE wide;
-- pgTAP has a view of its own.
SELECT is(array_remove(resketched('CALL sketch_tables(include_views => true)'), 'pg_all_foreign_keys'),
          '{a_view, remote}',
          'views on request; they and foreign tables have no state to compare');
SELECT is(resketched($$CALL sketch_tables('{public}', force => true)$$),
          '{filled, mixed, only_json, parted, remote}', 'force');
SELECT is(resketched('CALL sketch_tables(size => 16)'), '{filled, mixed, only_json, parted, remote}',
          'another size');
SELECT lives_ok($$SELECT lshensemble_verify('column_catalog_signature_idx')$$, 'the index is sound');

CREATE TABLE repeats AS SELECT least(i, 19990) AS id, i % 10000 AS half FROM generate_series(1, 20000) i;
SELECT sketch_table('repeats', 'public."Other Catalog"') \gset
SELECT results_eq('SELECT is_unique FROM "Other Catalog"', 'VALUES (false), (false)',
                  'uniqueness comes from the data; a catalog can have any name');

SELECT matches(advice(statement), expected, statement) FROM (VALUES
    ($$CALL sketch_tables('{nowhere}')$$, '^3F000: .*without quotes'),
    ($$CALL sketch_tables(size => 1)$$, '^22023: '),
    ($$CALL sketch_tables(size => NULL)$$, '^22004: '),
    ($$CALL sketch_tables(catalog => NULL)$$, '^22004: '),
    ($$CALL sketch_tables(catalog => 'mixed')$$, '^42809: .*another name'),
    ($$SELECT sketch_table('mixed_pkey')$$, '^42809: '),
    ($$SELECT joinable_columns('nowhere', 'id')$$, '^42P01: .*schema.table'),
    ($$SELECT joinable_columns('no such file.v2.tar.csv', 'id')$$, '^42P01: '),
    ($$SELECT joinable_columns('mixed', 'nowhere')$$, '^42703: .*sketch_tables'),
    ($$SELECT joinable_columns('mixed', '(id,,)')$$, '^42703: '),
    ($$SELECT joinable_columns('mixed', NULL::text)$$, '^22004: '),
    ($$SELECT joinable_columns('repeats', 'id')$$, '^55000: .*sketch_table\('),
    ($$SELECT joinable_columns('mixed', 'doc')$$, '^55000: .*cast'),
    ($$SELECT joinable_columns('mixed', 'nothing')$$, '^55000: '),
    ($$SELECT joinable_columns('unfilled', 'id')$$, '^55000: '),
    ($$SELECT joinable_columns('mixed', 'id', 80)$$, '^22023: .*0.8'),
    ($$SELECT joinable_columns('mixed', 'id', NULL::float8)$$, '^22023: '),
    ($$SELECT joinable_columns(minhash_of('{1}'::int[]), 'NaN'::float8)$$, '^22023: '),
    ($$SELECT joinable_columns('mixed', 'id', max_results => -1)$$, '^22023: '),
    ($$SELECT join_graph(min_score => 2)$$, '^22023: '),
    ($$SELECT explain_join('mixed', '(id, mood)', 'filled', 'id')$$, '^22023: .*both sides')
) t (statement, expected);

ALTER TABLE column_catalog RENAME CONSTRAINT lshensemble_catalog_format_1 TO lshensemble_catalog_format_2;
SELECT matches(advice('SELECT join_graph()'), '^0A000: Update the extension', 'a later format is refused');

SELECT * FROM finish();
