-- suggest_foreign_keys: its counts, and that its SQL does what it says.
\ir keys/helpers.sql
\ir keys/shop.sql
SELECT plan(32);

CALL sketch_tables('{shop}');
CREATE TABLE found AS TABLE suggestions;

SELECT results_eq(
    'SELECT edge, status, cardinality, source_rows::int, orphan_rows::int, placeholder_rows::int FROM found ORDER BY 1',
    $$VALUES ('customer(country_code) -> country(country_code)', 'suggested', 'many-to-one', 100, 0, 0),
             ('order_line(order_id) -> orders(id)', 'suggested', 'many-to-one', 4001, 0, 0),
             ('order_line(product_id) -> product(id)', 'declared', 'many-to-one', 4001, 0, 0),
             ('orders(coupon_id) -> coupon(id)', 'suggested', 'many-to-one', 2000, 0, 1000),
             ('orders(customer_id) -> customer(id)', 'suggested', 'many-to-one', 1996, 6, 0),
             ('product(supplier_id) -> supplier(id)', 'declared', 'many-to-one', 300, 0, 0),
             ('refund(order_id) -> orders(id)', 'suggested', 'many-to-one', 1146, 0, 0),
             ('refund(order_id, line_no) -> order_line(order_id, line_no)', 'suggested', 'many-to-one', 1146, 0, 0),
             ('supplier(country_code) -> country(country_code)', 'suggested', 'many-to-one', 60, 0, 0)$$,
    'each edge has its status and its counts');
SELECT is(ARRAY(SELECT score FROM suggestions), ARRAY(SELECT score FROM found ORDER BY score::numeric(7, 6) DESC, edge),
          'the best come first');
SELECT is_empty($$SELECT edge FROM found WHERE reason !~ '^[A-Z].*\.$'$$, 'each has a reason');
SELECT is(rows_of(orphan_query), orphan_rows, 'the orphans of ' || edge) FROM found;
SELECT is(outcome(add_constraint), 'runs', 'the constraint for ' || edge) FROM found WHERE add_constraint IS NOT NULL;

SELECT results_eq(
    $$SELECT add_constraint FROM found WHERE from_table <> 'supplier' ORDER BY edge$$,
    ARRAY[E'CREATE UNIQUE INDEX IF NOT EXISTS country_country_code_uniq ON shop.country (country_code);\n'
          'ALTER TABLE shop.customer ADD FOREIGN KEY (country_code) REFERENCES shop.country (country_code);',
          'ALTER TABLE shop.order_line ADD FOREIGN KEY (order_id) REFERENCES shop.orders (id);',
          'ALTER TABLE shop.order_line VALIDATE CONSTRAINT sold;',
          'ALTER TABLE shop.orders ADD FOREIGN KEY (coupon_id) REFERENCES shop.coupon (id) NOT VALID;',
          'ALTER TABLE shop.orders ADD FOREIGN KEY (customer_id) REFERENCES shop.customer (id) NOT VALID;',
          NULL,
          'ALTER TABLE shop.refund ADD FOREIGN KEY (order_id) REFERENCES shop.orders (id);',
          'ALTER TABLE shop.refund ADD FOREIGN KEY (order_id, line_no) REFERENCES shop.order_line (order_id, line_no);'],
    'NOT VALID for orphans and placeholders, a key where none is, and nothing for what is in force');
SELECT is(outcome(string_agg(add_constraint, E'\n')), 'runs', 'they also run together') FROM found;

SELECT results_eq(
    $$SELECT DISTINCT source_rows, orphan_rows, add_constraint LIKE '%NOT VALID;', reason LIKE '%not verified.'
      FROM suggest_foreign_keys(verify => false) WHERE status = 'suggested' AND cardinality(from_columns) = 1$$,
    'VALUES (NULL::bigint, NULL::bigint, true, true)', 'what is not verified has no counts, and is NOT VALID');
SELECT is(rows_of(orphan_query), 0::bigint, 'and its query still passes over placeholders')
FROM suggest_foreign_keys(verify => false) WHERE from_columns = '{coupon_id}';
SELECT set_eq('SELECT status FROM suggest_foreign_keys(1)', ARRAY['declared'], 'min_score applies');
SELECT is(advice('SELECT suggest_foreign_keys(50)'), '22023: For 80%, write 0.8.', 'and is checked');

BEGIN READ ONLY;
SELECT count(*) AS read_only FROM suggestions \gset
COMMIT;
SELECT is(:read_only, 9, 'it writes nothing');

BEGIN;
UPDATE shop.country SET country_code = 'AKX' WHERE country_code = 'EPX';
SELECT add_constraint AS after_change FROM suggestions WHERE from_table = 'customer' \gset
ROLLBACK;
SELECT matches(:'after_change'::text, '^-- .*is not unique', 'a target is read again before it gets a key');

-- The script.
SELECT export_joins('sql') AS script \gset
SELECT is((SELECT count(*) FROM regexp_matches(:'script'::text, 'CREATE UNIQUE', 'g')), 1::bigint,
          'a key with two users is made once');
SELECT lives_ok(:'script', 'the script runs');
SELECT set_eq('SELECT edge, status, orphan_rows, add_constraint FROM suggestions',
              $$SELECT edge, 'declared' AS status, orphan_rows, NULL FROM found$$, 'then every edge is declared');
UPDATE shop.orders SET customer_id = NULL WHERE customer_id > 900;
SELECT results_eq('SELECT add_constraint FROM suggestions WHERE add_constraint IS NOT NULL',
                  ARRAY['ALTER TABLE shop.orders VALIDATE CONSTRAINT orders_customer_id_fkey;'],
                  'one that has lost its orphans can be validated');

SELECT * FROM finish();
