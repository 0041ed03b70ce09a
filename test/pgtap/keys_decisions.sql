-- Every function obeys a person's decisions, and they last.
\ir keys/helpers.sql
\ir keys/shop.sql
SELECT no_plan();

-- Those that take a column of shop.orders for a reference to a table.
CREATE FUNCTION believers(source_column text, target text) RETURNS text[] LANGUAGE sql AS $$
    SELECT array_remove(ARRAY[
        (SELECT 'join_graph' FROM join_graph(0.9) WHERE (from_column, to_table) = (source_column, target)),
        (SELECT 'join_families' FROM join_families() a JOIN join_families() b USING (family)
         WHERE (a.table_name, a.column_name, b.table_name) = ('orders', source_column, target)),
        (SELECT 'joinable_columns' FROM joinable_columns('shop.orders', source_column) WHERE table_name = target),
        (SELECT 'suggest_foreign_keys' FROM suggestions WHERE (from_columns[1], to_table) = (source_column, target)),
        (SELECT 'export_joins' WHERE export_joins('dbml') LIKE format('%%"%s"."id" < "shop"."orders"."%s"%%', target, source_column)),
        (SELECT 'join_path' WHERE outcome(format($q$SELECT 1 / (join_path('shop.orders', %L) ~ %L)::int$q$,
                                                 target, 'orders.' || source_column)) = 'runs')], NULL)
$$;
\set everyone '''{join_graph,join_families,joinable_columns,suggest_foreign_keys,export_joins,join_path}''::text[]'

-- Nothing in its name or its values shows what this column refers to.
CREATE TABLE shop.clerk (id int PRIMARY KEY);
INSERT INTO shop.clerk SELECT generate_series(1, 30);
ALTER TABLE shop.orders ADD taken int;
UPDATE shop.orders SET taken = 1 + id % 4;
CALL sketch_tables('{shop}');

SELECT is(believers('coupon_id', 'coupon'), :everyone, 'all find a plain reference');
SELECT ok(NOT believers('taken', 'clerk') && '{join_graph,suggest_foreign_keys,join_path}', 'the graph has no obscure one');
SELECT reject_join('shop.orders', 'coupon_id', 'shop.coupon', 'id'), confirm_join('shop.orders', 'taken', 'shop.clerk', 'id') \gset
SELECT is(believers('coupon_id', 'coupon'), '{}', 'all obey a rejection');
SELECT is(believers('taken', 'clerk'), :everyone, 'and a confirmation');
SELECT results_eq($$SELECT status, score, source_rows, add_constraint FROM suggestions WHERE to_table = 'clerk'$$,
                  $$VALUES ('confirmed', 1::float8, 2000::bigint,
                            'ALTER TABLE shop.orders ADD FOREIGN KEY (taken) REFERENCES shop.clerk (id);')$$,
                  'which is verified like any edge');

ALTER TABLE shop.orders RENAME taken TO served;
ALTER TABLE shop.clerk RENAME TO staff;
ALTER TABLE shop.coupon RENAME TO coupons;
SELECT is(believers('coupon_id', 'coupons'), '{}', 'a rejection follows a rename');
SELECT is(believers('served', 'staff'), :everyone, 'so does a confirmation');

DROP TABLE column_catalog;
CALL sketch_tables('{shop}');
SELECT is(believers('coupon_id', 'coupons'), '{}', 'a rejection outlasts the catalog');
SELECT is(believers('served', 'staff'), :everyone, 'so does a confirmation');

SELECT confirm_join('shop.orders', 'coupon_id', 'shop.coupons', 'id') \gset
SELECT results_eq('SELECT status, count(*) FROM column_catalog_decisions GROUP BY 1', $$VALUES ('confirmed', 2::bigint)$$,
                  'a new decision replaces the old');
SELECT is(forget_join('shop.orders', 'coupon_id', 'shop.coupons', 'id'), true, 'forget_join says that there was one');
SELECT is(forget_join('shop.orders', 'coupon_id', 'shop.coupons', 'id'), false, 'or that there was none');
SELECT is((SELECT status FROM suggestions WHERE to_table = 'coupons'), 'suggested', 'and the edge is a suggestion again');

SELECT reject_join('shop.refund', '(line_no, order_id)', 'shop.order_line', '(line_no, order_id)') \gset
SELECT is_empty($$SELECT edge FROM suggestions WHERE to_table = 'order_line'$$, 'a list is rejected in any order');
SELECT confirm_join('shop.orders', 'customer_id', 'shop.staff', 'id') \gset
SELECT results_eq($$SELECT to_table, rows_of(orphan_query) = orphan_rows AND orphan_rows > 1000
                    FROM suggestions WHERE from_columns = '{customer_id}'$$, $$VALUES ('staff', true)$$,
                  'a confirmed join displaces its rival, however many orphans it has');
DROP TABLE shop.staff;
SELECT is((SELECT to_table FROM suggestions WHERE from_columns = '{customer_id}'), 'customer', 'until its table is dropped');

SELECT matches(advice($$SELECT confirm_join('shop.orders', 'nothing', 'shop.customer', 'id')$$), '^42703: ', 'an unknown column');
SELECT matches(advice($$SELECT reject_join('nothing', 'id', 'shop.customer', 'id')$$), '^42P01: ', 'an unknown table');
SELECT matches(advice($$SELECT confirm_join('shop.refund', '(order_id, line_no)', 'shop.orders', 'id')$$), '^22023: ',
               'lists of two lengths');

-- Files.
SELECT sketch_csv('lands.csv', convert_to(E'land,size\n' || string_agg(country_code || ',1.5', E'\n'), 'UTF8')),
       sketch_csv('rooms.csv', 'floor,room\0121,a\0122,b\0121,c\012')
FROM shop.country \gset
CREATE VIEW of_files AS
SELECT from_table, to_table FROM join_graph() WHERE from_schema IS NULL
UNION ALL SELECT 'search', table_name FROM joinable_columns('lands.csv', 'land') WHERE table_name = 'country';
SELECT set_eq('TABLE of_files', $$VALUES ('lands.csv', 'country'), ('search', 'country')$$, 'a file refers to a table');
SELECT reject_join('lands.csv', 'land', 'shop.country', 'country_code'), confirm_join('rooms.csv', 'floor', 'shop.customer', 'id') \gset
SELECT set_eq($$SELECT * FROM of_files WHERE to_table = 'country' OR from_table = 'rooms.csv'$$,
              $$VALUES ('rooms.csv', 'customer')$$, 'decisions on files are obeyed');
SELECT set_eq($$SELECT from_table, status, add_constraint LIKE '-- %' FROM suggest_foreign_keys() WHERE from_schema IS NULL$$,
              $$VALUES ('rooms.csv', 'confirmed', true)$$, 'a file has foreign keys, with a comment for a constraint');

-- Rights.
CREATE ROLE keys_reader;
GRANT USAGE ON SCHEMA shop TO keys_reader;
GRANT SELECT ON ALL TABLES IN SCHEMA shop TO keys_reader;
GRANT SELECT ON column_catalog TO keys_reader;
SELECT reject_join('shop.orders', 'coupon_id', 'shop.coupons', 'id') \gset
SET ROLE keys_reader;
SET client_min_messages = error;
SELECT throws_ok('TABLE column_catalog_decisions', '42501', NULL, 'the decisions are private');
SELECT isnt_empty($$SELECT FROM suggest_foreign_keys() WHERE to_table = 'coupons'$$, 'so a stranger is not bound by them');
RESET ROLE;
DROP TABLE column_catalog_decisions;
SELECT reject_join('shop.orders', 'coupon_id', 'shop.coupons', 'id') \gset
SET ROLE keys_reader;
SELECT is_empty($$SELECT FROM suggest_foreign_keys() WHERE to_table = 'coupons'$$,
                'whoever could read the catalog at the first decision obeys them');
SELECT throws_ok(format($$SELECT %s('shop.orders', 'coupon_id', 'shop.coupons', 'id')$$, name), '42501', NULL,
                 'but may not call ' || name)
FROM unnest('{confirm_join,reject_join,forget_join}'::text[]) name;
SELECT throws_ok('DELETE FROM column_catalog_decisions', '42501', NULL, 'nor change the table');
RESET ROLE;
ALTER TABLE column_catalog_decisions OWNER TO keys_reader;
SELECT isnt_empty($$SELECT FROM suggest_foreign_keys() WHERE to_table = 'coupons'$$, 'another role''s table is not obeyed');
DROP OWNED BY keys_reader;
DROP ROLE keys_reader;

SELECT * FROM finish();
