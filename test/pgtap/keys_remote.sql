-- A database gives the same keys through postgres_fdw as it does at home.
\ir keys/helpers.sql
\ir keys/shop.sql

-- What a foreign table cannot show of itself.
CREATE DOMAIN shop.serial_no AS int;
CREATE TABLE shop.visit (customer_id shop.serial_no, day int) PARTITION BY RANGE (day);
CREATE TABLE shop.visit_1 PARTITION OF shop.visit DEFAULT;
INSERT INTO shop.visit SELECT i % 101, 50000 + i FROM generate_series(1, 1000) i;
CREATE MATERIALIZED VIEW shop.spending AS SELECT customer_id FROM shop.orders WHERE customer_id < 900;
CREATE TYPE shop.carrier_code AS ENUM ('air', 'barge', 'cart', 'drone', 'ferry', 'mule', 'rail', 'van');
CREATE TABLE shop.carrier (carrier_code shop.carrier_code PRIMARY KEY);
INSERT INTO shop.carrier SELECT unnest(enum_range(NULL::shop.carrier_code));
CREATE TABLE shop.parcel AS SELECT carrier_code::text FROM shop.carrier, generate_series(1, 9);
CREATE TABLE shop."Depot
'1'" ("Depot ""No""" int PRIMARY KEY DEFERRABLE);
INSERT INTO shop."Depot
'1'" SELECT 40000 + 13 * i FROM generate_series(1, 50) i;
CREATE TABLE shop.shelf AS SELECT 40013 + 13 * (i % 50) AS "Depot ""No""" FROM generate_series(1, 400) i;

CALL sketch_tables('{shop}');
CREATE TABLE at_home AS TABLE suggestions;
CREATE TABLE keys_at_home AS SELECT table_name, column_name, key_kind FROM column_catalog;

SELECT current_database() AS home, current_database() || '_mirror' AS mirror,
       array_agg(format('CREATE FOREIGN TABLE shop.%I (%s) SERVER home', table_name, columns)) AS definitions
FROM (SELECT table_name, string_agg(format('%I %s', column_name, CASE value_kind WHEN 'text' THEN 'text' ELSE 'int' END),
                                    ', ' ORDER BY column_number) AS columns
      FROM column_catalog WHERE column_number > 0 GROUP BY 1) t \gset
CREATE DATABASE :"mirror";
\connect :"mirror"
CREATE EXTENSION lshensemble;
CREATE EXTENSION postgres_fdw;
\ir keys/helpers.sql
CREATE SERVER home FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host :'HOST', port :'PORT', dbname :'home');
CREATE USER MAPPING FOR CURRENT_USER SERVER home;
CREATE SCHEMA shop;
SELECT unnest(:'definitions'::text[]) \gexec
ALTER TABLE shop.coupon ADD CONSTRAINT own CHECK (id > 0);

CALL sketch_tables('{shop}');
SELECT count(*) AS declared_before FROM suggestions WHERE status = 'declared' \gset
CALL lshensemble_import_keys('home');
CALL lshensemble_import_keys('home');
CALL sketch_tables('{shop}');
SELECT array_agg(s) AS rows, export_joins('sql') AS script, join_path('shop.parcel', 'shop.carrier') AS path,
       (SELECT array_agg((table_name, column_name, key_kind)) FROM column_catalog) AS keys,
       (SELECT count(*) FROM pg_constraint WHERE conname = 'own') AS own,
       advice($$CALL lshensemble_import_keys('nowhere')$$) AS advice
FROM suggestions s \gset

-- Other names here, and a table that is not there at all.
ALTER TABLE shop.coupon RENAME TO voucher;
ALTER FOREIGN TABLE shop.voucher OPTIONS (table_name 'coupon'), ALTER id OPTIONS (column_name 'id');
ALTER TABLE shop.voucher RENAME id TO code;
DROP FOREIGN TABLE shop.supplier;
CALL lshensemble_import_keys('home');
CALL sketch_tables('{shop}');
SELECT confirm_join('shop.orders', 'coupon_id', 'shop.voucher', 'code') \gset
SELECT add_constraint AS renamed FROM suggestions WHERE to_table = 'voucher' \gset
CREATE TABLE shop.shelf_plan AS SELECT 1 + i % 100 AS customer_id, 1 + i % 40 AS aisle_id FROM generate_series(1, 400) i;
CREATE TABLE shop.aisle AS SELECT generate_series(1, 40) AS id;
CALL sketch_tables('{shop}');
SELECT add_constraint AS across, export_joins('sql') AS mixed, outcome(export_joins('sql')) AS mixed_outcome
FROM suggestions WHERE edge = 'shelf_plan(customer_id) -> customer(id)' \gset

\connect :"home"
SET client_min_messages = warning;
SELECT plan(27);

CREATE TABLE abroad AS SELECT * FROM unnest(:'rows'::at_home[]);
SELECT is(count(*), 13::bigint, 'there are edges to compare') FROM at_home;
SELECT is(:declared_before, 0, 'foreign tables have no keys of their own');
SELECT set_eq(format('SELECT * FROM unnest(%L::keys_at_home[])', :'keys'), 'TABLE keys_at_home', 'the keys are the same');
SELECT set_eq(format(query, 'abroad'), format(query, 'at_home'), 'so are the edges, their counts and their SQL')
FROM (VALUES ('SELECT edge, status, reason, cardinality, source_rows, orphan_rows, placeholder_rows, '
              'add_constraint FROM %s')) q (query);
SELECT is_empty($$SELECT edge FROM abroad a JOIN at_home h USING (edge)
                  WHERE a.score <> h.score AND a.from_table NOT IN ('parcel', 'visit')$$,
                'a score differs only where the mirror has other types');
SELECT is(rows_of(orphan_query), orphan_rows, 'the orphans of ' || to_json(edge)) FROM abroad;
SELECT is(rows_of(:'path'), 72::bigint, 'a path runs at home');
SELECT is(outcome(:'script'), 'runs', 'so does the script');
SELECT is(:own, 1, 'other constraints are left alone');
SELECT matches(:'advice'::text, '^42704: Give its name', 'an unknown server is refused');
SELECT is(:'renamed', 'ALTER TABLE shop.orders ADD FOREIGN KEY (coupon_id) REFERENCES shop.coupon (id) NOT VALID;'::text,
          'a constraint has the remote names');
SELECT matches(:'across'::text, '^-- .*different databases', 'none leads from one database to another');
SELECT is(:'mixed_outcome', 'runs'::text, 'a script for both runs here');
SELECT matches(:'mixed'::text, '\nALTER TABLE shop.shelf_plan ADD', 'with the constraints for here');
SELECT matches(:'mixed'::text, '-- On foreign server home:\n-- ALTER TABLE', 'and the others as comments');

SELECT * FROM finish();
