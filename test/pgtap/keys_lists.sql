-- Lists of columns that are not what they seem.
\ir keys/helpers.sql
SELECT plan(6);

CREATE SCHEMA s;
CREATE TABLE s.pair (a int, b int, "(a, b)" int, PRIMARY KEY (a, b));
INSERT INTO s.pair SELECT i / 5, i % 5, i FROM generate_series(0, 99) i;
CREATE TABLE s.uses (x int, y int, FOREIGN KEY (x, y) REFERENCES s.pair);
INSERT INTO s.uses SELECT a, b FROM s.pair;
CALL sketch_tables('{s}');
SELECT results_eq($$SELECT edge, rows_of(orphan_query) FROM suggestions WHERE status = 'declared'$$,
                  $$VALUES ('uses(x, y) -> pair(a, b)', 0::bigint)$$, 'a column with the name of a key is not the key');
SELECT is(resketched($$CALL sketch_tables('{s}')$$), '{}', 'nor a second row for it');
DROP SCHEMA s CASCADE;

CREATE SCHEMA s;
CREATE TABLE s.pair (a int, b int, PRIMARY KEY (a, b));
INSERT INTO s.pair SELECT i / 5, i % 5 FROM generate_series(0, 99) i;
CREATE TABLE s.diagonal (x int, y int, PRIMARY KEY (x, y), FOREIGN KEY (x, x) REFERENCES s.pair);
INSERT INTO s.diagonal SELECT i % 3, i FROM generate_series(1, 30) i;
CREATE TABLE s.twice AS SELECT generate_series(0, 15) AS a;
CREATE UNIQUE INDEX ON s.twice (a, a);
CALL sketch_tables('{s}');
SELECT is((SELECT cardinality FROM suggestions WHERE status = 'declared'), 'many-to-one',
          'one part of a key, named twice, is not unique');
SELECT results_eq($$SELECT column_name, key_kind FROM column_catalog WHERE table_name = 'twice'$$,
                  $$VALUES ('a', 'unique')$$, 'an index that has a column twice makes that column a key');
SELECT is((SELECT key_columns FROM joinable_table('s.twice', NULL, 's.pair')), '{a}', 'on which a table joins');
SELECT confirm_join('s.pair', 'a', 's.twice', 'a') \gset
SELECT is((SELECT outcome(add_constraint) FROM suggestions WHERE status = 'confirmed'), 'runs',
          'but a foreign key needs another index');

SELECT * FROM finish();
