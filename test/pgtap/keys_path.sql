-- join_path, and the choice of tables in export_joins.
\ir keys/helpers.sql
\ir keys/shop.sql
SELECT no_plan();

CREATE FUNCTION chain(source text, target text) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(m[1], ' ') FROM regexp_matches(join_path(source, target), '(?:FROM|JOIN) \w+\.(\w+)', 'g') m
$$;
CREATE FUNCTION exported(tables text[], distance int) RETURNS text LANGUAGE sql AS $$
    SELECT format('%s; %s', (SELECT string_agg(substr(t->>'name', 6), ' ') FROM jsonb_array_elements(j->'tables') t),
                  jsonb_array_length(j->'relations'))
    FROM CAST(export_joins('json', tables, distance) AS jsonb) j
$$;
CALL sketch_tables('{shop}');

SELECT is(join_path('shop.orders', 'shop.customer'),
          E'SELECT orders.*, customer.*\nFROM shop.orders\nJOIN shop.customer ON orders.customer_id = customer.id',
          'one join');
SELECT is(rows_of(join_path('shop.customer'::regclass, 'shop.orders'::regclass)), 1990::bigint, 'against its direction');
SELECT is(chain('customer', 'product'), 'customer orders order_line product',
          'through the orders, and not through a country that both have');
SELECT is(rows_of(join_path('customer', 'product')),
          (SELECT count(*) FROM shop.order_line WHERE order_id > 100010), 'which gives their rows');
SELECT is(chain('refund', 'product'), 'refund order_line product', 'over a key of two columns, and a declared one');
SELECT is(rows_of(join_path('refund', 'product')), (SELECT count(*) FROM shop.refund), 'each row once');

SELECT reject_join('shop.order_line', 'product_id', 'shop.product', 'id') \gset
SELECT is(chain('customer', 'product'), 'customer country supplier product', 'a rejected join is avoided, even a declared one');
SELECT confirm_join('shop.coupon', 'id', 'shop.product', 'id') \gset
SELECT is(chain('orders', 'product'), 'orders coupon product', 'a confirmed one is taken');
SELECT forget_join('shop.coupon', 'id', 'shop.product', 'id'),
       forget_join('shop.order_line', 'product_id', 'shop.product', 'id') \gset

SELECT matches(advice($$SELECT join_path('orders', 'note')$$), '^P0002: .*confirm_join', 'no path');
SELECT matches(advice($$SELECT join_path('orders', 'orders')$$), '^P0002: Name two tables', 'no path to itself');
SELECT matches(advice($$SELECT join_path('orders', 'nothing')$$), '^42P01: Write a table', 'an unknown table');
SELECT matches(advice($$SELECT join_path('orders', 'pg_class')$$), '^55000: Add it with sketch_table', 'one not sketched');
SELECT matches(advice($$SELECT join_path('orders', NULL)$$), '^22004: ', 'none at all');
SELECT sketch_csv('list.csv', 'id,name\0121,a\0122,b\012') \gset
SELECT matches(advice($$SELECT join_path('orders', 'list.csv')$$), '^P0002: .*confirm_join', 'nor to a file that nothing joins');

SELECT is(exported('{coupon}', 0), 'coupon; 0', 'distance 0 is the table alone');
SELECT is(exported('{coupon}', 1), 'coupon orders; 1', 'distance 1 adds its neighbours');
SELECT is(exported('{coupon}', 2), 'coupon customer order_line orders refund; 5', 'and the edges among them');
SELECT is(exported('{coupon,shop.orders,note}', 0), 'coupon note orders; 1', 'several tables');
SELECT is(exported('{coupon}', NULL), 'country coupon customer order_line orders product refund supplier; 9',
          'no distance is all that is connected');
SELECT is(exported('{}', 1), '; 0', 'no tables');
SELECT is(export_joins('sql', '{coupon}') ~ 'country', false, 'the script has only the keys that it needs');
SELECT matches(advice($$SELECT export_joins('pdf')$$), '^22023: The formats are sql, ', 'an unknown format');
SELECT matches(advice($$SELECT export_joins(NULL)$$), '^22023: The formats are sql, ', 'no format');
SELECT matches(advice($$SELECT export_joins('dot', '{nothing}')$$), '^42P01: ', 'an unknown table to export');
SELECT matches(advice($$SELECT export_joins('dot', '{NULL}')$$), '^22004: ', 'a null among them');
SELECT matches(advice($$SELECT export_joins('dot', '{orders}', -1)$$), '^22023: ', 'a negative distance');

-- Names that repeat, and a table that refers to itself.
CREATE SCHEMA other;
CREATE TABLE other.orders (id int PRIMARY KEY REFERENCES shop.orders, replaces int REFERENCES other.orders);
INSERT INTO other.orders VALUES (100001, NULL), (100002, 100001), (100003, 100001);
CREATE TABLE other.t2 ("select" int REFERENCES other.orders);
INSERT INTO other.t2 VALUES (100002);
CALL sketch_tables('{other}');
SELECT is(rows_of(join_path('other.t2', 'shop.orders')), 1::bigint, 'two tables of one name');
SELECT is(rows_of(join_path('other.orders', 'other.orders')), 2::bigint, 'a table and itself');

-- Only what the caller may read is named.
CREATE ROLE keys_clerk;
GRANT USAGE ON SCHEMA shop TO keys_clerk;
GRANT SELECT ON column_catalog, column_catalog_decisions, shop.customer TO keys_clerk;
GRANT SELECT (id, customer_id) ON shop.orders TO keys_clerk;
SET ROLE keys_clerk;
SELECT is(rows_of(join_path('shop.orders', 'shop.customer')), 1990::bigint, 'a path runs with rights to some columns');
SELECT results_eq('SELECT from_table, rows_of(orphan_query) FROM suggest_foreign_keys()', $$VALUES ('orders', 6::bigint)$$,
                  'so do the orphans');
SELECT doesnt_match(export_joins(format), 'coupon|product|refund', format || ' names nothing else')
FROM unnest('{sql,mermaid,dbml,dbt,dot,json}'::text[]) format;
RESET ROLE;
DROP OWNED BY keys_clerk;
DROP ROLE keys_clerk;

SELECT * FROM finish();
