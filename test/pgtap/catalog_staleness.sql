-- No stale answer is passed off as current, and a run redoes only what changed.
\ir catalog/helpers.sql
SELECT no_plan();

CREATE TYPE state AS ENUM ('new', 'paid');
CREATE TABLE customer (id int PRIMARY KEY, old int, name text);
CREATE TABLE orders (id int PRIMARY KEY, customer_id int, state state);
INSERT INTO customer SELECT i, 0, 'name ' || i FROM generate_series(1, 100) i;
INSERT INTO orders SELECT 1000 + i, 1 + i % 100, 'new' FROM generate_series(1, 300) i;
CALL sketch_tables();

CREATE VIEW staleness AS
SELECT may_be_stale FROM joinable_columns('orders', 'customer_id') WHERE table_name = 'customer'
UNION SELECT may_be_stale FROM join_graph(verify => false)
UNION SELECT bool_or(may_be_stale) FROM join_families()
UNION SELECT may_be_stale FROM explain_join('orders', 'customer_id', 'customer', 'id');

CREATE FUNCTION after(change text, changed text[]) RETURNS SETOF text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE change;
    RETURN NEXT is(ARRAY(TABLE staleness), ARRAY[changed <> '{}'], 'answers after ' || change);
    RETURN NEXT is(resketched(), changed, 'the run after ' || change);
END
$$;

SELECT after('SELECT 1', '{}');
VACUUM (FULL, ANALYZE) customer;
VACUUM (FREEZE) orders;
SELECT after('SELECT pg_stat_reset()', '{}');
SELECT after($$INSERT INTO orders VALUES (1, 1, 'paid')$$, '{orders}');
SELECT after($$UPDATE customer SET name = 'other' WHERE id = 5$$, '{customer}');
SELECT after('DELETE FROM orders WHERE id = 1', '{orders}');
SELECT after($$TRUNCATE customer; INSERT INTO customer SELECT i, 0, 'x' FROM generate_series(1, 100) i$$,
             '{customer}');
SELECT after('ALTER TABLE orders ADD note text DEFAULT 1', '{orders}');
SELECT after('ALTER TABLE customer DROP old', '{customer}');
SELECT after('CREATE UNIQUE INDEX ON orders (id, customer_id)', '{orders}');
SELECT after($$ALTER TYPE state RENAME VALUE 'new' TO 'fresh'$$, '{orders}');
CREATE DOMAIN known_state AS state;
CREATE DOMAIN late_state AS known_state;
SELECT after('ALTER TABLE orders ALTER state TYPE late_state', '{orders}');
SELECT after($$ALTER TYPE state RENAME VALUE 'fresh' TO 'open'$$, '{orders}');
SET track_counts = off;
SELECT after($$UPDATE customer SET name = 'unseen' WHERE id = 6$$, '{customer}');
RESET track_counts;

DELETE FROM customer WHERE id > 50;
SELECT is_empty('SELECT edges()', 'verification reads the tables as they are now');
SELECT matches(join_graph_mermaid(verify => false), '-\.->', 'a stale edge is dashed');
INSERT INTO customer SELECT generate_series(51, 100);

CREATE TABLE large (customer_id int, filler char(500)) WITH (fillfactor = 50);
INSERT INTO large SELECT 1 + i % 100, '' FROM generate_series(1, 9000) i;
BEGIN;
CALL sketch_tables();
SELECT matches((SELECT min(source_state) FROM column_catalog WHERE table_name = 'large'), '^counters',
               'a large table is judged by its counters');
UPDATE large SET customer_id = 2 WHERE ctid = '(0,1)';
SELECT is(resketched(), '{large}', 'which include those not yet reported');
SELECT is(resketched(), '{}', 'and stand still otherwise');
SET LOCAL track_counts = off;
SELECT is(resketched(), '{large}', 'without counters it is always due');
RESET track_counts;
CALL sketch_tables();
TRUNCATE large;
SELECT is(resketched(), '{large}', 'TRUNCATE');
COMMIT;
DROP TABLE large;

CREATE SCHEMA moved;
ALTER TABLE customer RENAME TO client;
ALTER TABLE client SET SCHEMA moved;
ALTER TABLE orders RENAME customer_id TO client_id;
SELECT results_eq('SELECT from_column, to_schema, to_table, may_be_stale FROM join_graph()',
                  $$VALUES ('client_id', 'moved', 'client', false)$$, 'answers follow renames at once');
SELECT is(resketched(), '{}', 'a rename needs no sketching');
SELECT set_eq($$SELECT schema_name || '.' || table_name || '.' || column_name FROM column_catalog
                WHERE value_kind = 'integer'$$,
              '{moved.client.id, public.orders.id, public.orders.client_id}'::text[],
              'a run records the new names, and forgets dropped tables');

ALTER TABLE moved.client DROP id, ADD id int;
SELECT is_empty('SELECT edges(false)', 'a dropped column is gone at once, though its name is back');
DROP TABLE orders CASCADE;
CREATE TABLE orders (client_id int);
SELECT is_empty($$SELECT * FROM joinable_columns(minhash_of('{1, 2, 3}'::int[]))$$, 'so is a dropped table');

SELECT is(lshensemble_table_state(1), NULL, 'a table dropped while a run looks at it has no state');

CALL sketch_tables();
CREATE TABLE all_orders (client_id int) PARTITION BY LIST (client_id);
ALTER TABLE all_orders ATTACH PARTITION orders DEFAULT;
CALL sketch_tables();
SELECT set_eq('SELECT table_name FROM column_catalog', '{client, all_orders}'::text[],
              'a table that becomes a partition counts once');
INSERT INTO orders VALUES (1);
SELECT is(resketched(), '{all_orders}', 'a change to a partition is one to its parent');

SELECT * FROM finish();
