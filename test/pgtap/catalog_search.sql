-- Searching and ranking.
\ir catalog/helpers.sql
SELECT plan(43);

CREATE TABLE shippers (id int PRIMARY KEY);
INSERT INTO shippers VALUES (1), (2), (3);
CREATE TABLE employees (id int PRIMARY KEY, reports_to int, city text);
INSERT INTO employees SELECT i, nullif(i / 3, 0), 'city ' || i % 6 FROM generate_series(1, 20) i;
CREATE TABLE customers (id int PRIMARY KEY, city text COLLATE "POSIX");
INSERT INTO customers SELECT i, 'city ' || i % 8 FROM generate_series(1, 200) i;
CREATE TABLE customer_notes (customer_id int PRIMARY KEY);
INSERT INTO customer_notes SELECT generate_series(1, 200, 2);
CREATE TABLE orders (id int PRIMARY KEY, customer_id int, "EmpNo" int, ship_via int, quantity int);
INSERT INTO orders SELECT i, 1 + i % 190, i % 6 - 1, 1 + i % 3, 1 + i % 9 FROM generate_series(1, 500) i;
CREATE TABLE imports (customer_ref text, customer_key numeric(8, 2), city text COLLATE "C");
INSERT INTO imports SELECT 1 + i % 150, 1 + i % 150, 'city ' || i % 7 FROM generate_series(1, 300) i;
CREATE TABLE order_lines (order_id int, line_no int, PRIMARY KEY (order_id, line_no));
INSERT INTO order_lines SELECT o, l FROM generate_series(1, 400) o, generate_series(1, 1 + o % 3) l;
CREATE TABLE parcels (line int, order_ref int);
INSERT INTO parcels SELECT line_no, order_id FROM order_lines, generate_series(1, 2) WHERE order_id % 5 = 0;
-- Each column lies in the key's, but the pairs do not.
CREATE TABLE misfits AS SELECT 1 + i % 300 AS order_id, 3 - i % 3 AS line_no FROM generate_series(1, 600) i;
CALL sketch_tables();

CREATE VIEW expected (edge) AS VALUES
    ('customer_notes.customer_id -> customers.id'), ('employees.reports_to -> employees.id'),
    ('imports.customer_key -> customers.id'), ('imports.customer_ref -> customers.id'),
    ('misfits.order_id -> orders.id'), ('order_lines.order_id -> orders.id'),
    ('orders.EmpNo -> employees.id'), ('orders.customer_id -> customers.id'),
    ('orders.ship_via -> shippers.id'), ('parcels.order_ref -> orders.id'),
    ('parcels.(order_ref, line) -> order_lines.(order_id, line_no)');
SELECT set_eq('SELECT edges()', 'TABLE expected', 'the graph');
SELECT set_eq('SELECT edges(verify => false)', 'TABLE expected', 'the graph from signatures');
SELECT results_eq('SELECT DISTINCT containment, verified FROM join_graph()', 'VALUES (1::float8, true)',
                  'edges are verified, and 0 and -1 are not held against a source');
SELECT is((SELECT count(*) FROM regexp_matches(join_graph_mermaid(max_edges => 4), '-->|7 more joins', 'g')),
          5::bigint, 'a diagram that is cut short says so');
SELECT is(join_graph_mermaid(array_agg(g)), $$flowchart LR
    n1["orders"]
    n2["shippers"]
    n1 -->|"ship_via = id"| n2$$, 'a diagram of chosen edges')
FROM join_graph() g WHERE to_table = 'shippers';

ALTER TABLE orders ADD FOREIGN KEY (quantity) REFERENCES employees;
CALL sketch_tables(force => true);
SELECT set_eq('SELECT edges()', 'TABLE expected', 'a declared foreign key changes nothing');

CREATE FUNCTION best(source text, source_column text, verify bool DEFAULT false) RETURNS text LANGUAGE sql AS $$
    SELECT table_name || '.' || column_name FROM joinable_columns(source, source_column, 0.8, verify) LIMIT 1
$$;
SELECT is(best(source, source_column, verify), target, format('%s.%s, verify %s', source, source_column, verify))
FROM (VALUES ('orders', 'customer_id', 'customers.id'), ('orders', 'EmpNo', 'employees.id'),
             ('orders', 'ship_via', 'shippers.id'), ('employees', 'reports_to', 'employees.id'),
             ('imports', 'customer_ref', 'customers.id'), ('imports', 'customer_key', 'customers.id'),
             ('parcels', '(order_ref, line)', 'order_lines.(order_id, line_no)')
     ) t (source, source_column, target), unnest('{false, true}'::bool[]) verify;
SELECT results_eq(
    $$SELECT containment, lower, upper, coverage, distinct_values::int, is_unique, verified
      FROM joinable_columns('orders'::regclass, 'customer_id', max_results => 1)$$,
    'VALUES (1::float8, 1::float8, 1::float8, 0.95::float8, 200, true, false)', 'the figures of an answer');
SELECT results_eq(
    $$SELECT containment FROM joinable_columns('customers', 'id', 0.5, true) WHERE table_name = 'imports'$$,
    'VALUES (0.75::float8), (0.75)', 'an exact containment across types');
SELECT results_eq(
    $$SELECT column_name FROM joinable_columns((SELECT minhash_agg(ROW(order_ref, line)) FROM parcels))$$,
    $$VALUES ('(order_id, line_no)')$$, 'a signature finds a key of several columns');
SELECT is_empty('SELECT * FROM joinable_columns(NULL::minhash)', 'no values, no answers');

BEGIN;
SELECT pg_stat_get_xact_numscans('column_catalog_signature_idx'::regclass) AS scans \gset
SELECT best('orders', 'customer_id') \gset
SELECT is(pg_stat_get_xact_numscans('column_catalog_signature_idx'::regclass) - :scans, 1::bigint,
          'a search goes through the index');
COMMIT;

SELECT results_eq(
    $$SELECT join_clause FROM unnest('{customer_ref, customer_key}'::text[]) c, explain_join('imports', c, 'customers', 'id')
      UNION ALL SELECT join_clause FROM explain_join('employees', 'reports_to', 'employees', 'id')
      UNION ALL SELECT join_clause FROM explain_join('imports', 'city', 'customers', 'city')$$,
    ARRAY['JOIN public.customers ON imports.customer_ref = customers.id::text',
          'JOIN public.customers ON imports.customer_key = customers.id::numeric',
          'JOIN public.employees AS target ON employees.reports_to = target.id',
          'JOIN public.customers ON imports.city = customers.city COLLATE "POSIX"'],
    'JOIN clauses cast, alias and collate');
SELECT results_eq(
    $$SELECT containment, matched_values, unmatched_values, warning
      FROM explain_join('customers'::regclass, 'city', 'employees'::regclass, 'city', samples => 2)$$,
    $$VALUES (0.75::float8, '{city 0, city 1}'::text[], '{city 6, city 7}'::text[],
              'neither side is unique, so the join multiplies rows')$$, 'samples and a warning');
SELECT ok(e.warning IS NULL AND e.score = j.score AND e.coverage = j.coverage AND e.score >= 0.5
              AND greatest(name_match, evidence) >= 0.5 AND table_match <= name_match AND key_weight > 0,
          'the score of ' || from_column || ' is a search''s, and its parts bear it out')
FROM join_graph() g, explain_join(from_table, from_column, to_table, to_column) e,
     joinable_columns(from_table, from_column, verify => true) j
WHERE (j.table_name, j.column_name) = (to_table, to_column);

SELECT set_eq(
    $$SELECT string_agg(table_name || '.' || column_name, ' ' ORDER BY table_name, column_name)
      FROM join_families() GROUP BY family$$,
    ARRAY['customer_notes.customer_id customers.id imports.customer_key imports.customer_ref orders.customer_id',
          'misfits.order_id order_lines.order_id orders.id parcels.order_ref',
          'employees.id employees.reports_to orders.EmpNo', 'orders.ship_via shippers.id',
          'customers.city employees.city imports.city'],
    'families: keys with what refers to them, and labels that need no key');
SELECT is((SELECT family_name FROM join_families() WHERE table_name = 'shippers'), 'ship_via',
          'a family is not called "id" if it has a better name');

-- These four hash above the theta of the two million.
CREATE UNLOGGED TABLE huge AS SELECT generate_series(1, 2000000) * 3 AS id;
CREATE UNLOGGED TABLE decoy AS SELECT generate_series(1, 200000) * 30 + 1 AS id;
CREATE TABLE tiny AS SELECT unnest('{51, 1500000, 3703701, 5999997, 51}'::int[]) AS pointer;
CALL sketch_tables();
SELECT is_empty($$SELECT * FROM joinable_columns('tiny', 'pointer')$$, 'signatures cannot see four in two million');
SELECT results_eq($$SELECT table_name, containment, verified FROM joinable_columns('tiny', 'pointer', verify => true)$$,
                  $$VALUES ('huge', 1::float8, true)$$, 'verification does');
SELECT set_has('SELECT edges()', $$VALUES ('tiny.pointer -> huge.id')$$, 'also in the graph');

SELECT * FROM finish();
