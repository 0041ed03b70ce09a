-- A small shop with an edge of each status, one with orphans, and one of two columns.
CREATE TABLE customers (id int PRIMARY KEY, email text, café text);
CREATE TABLE employees (id int PRIMARY KEY, reports_to int);
CREATE TABLE products (sku text PRIMARY KEY, stock int);
CREATE TABLE orders (id int PRIMARY KEY, customer_id int, desk int);
CREATE TABLE order_lines (order_id int REFERENCES orders, line int, item text, PRIMARY KEY (order_id, line));
CREATE TABLE notes (body text);

INSERT INTO customers SELECT i, i || '@example.org' FROM generate_series(1, 500) i;
INSERT INTO employees SELECT i, nullif(i / 4, 0) FROM generate_series(1, 12) i;
INSERT INTO products SELECT 'P-' || i, i % 30 FROM generate_series(1, 80) i;
INSERT INTO orders SELECT i, CASE WHEN i <= 3 THEN 777 ELSE 1 + i % 500 END, 1 + i % 3 FROM generate_series(1, 900) i;
INSERT INTO order_lines SELECT o, n, 'P-' || 1 + o * n % 80
FROM generate_series(1, 900) o, generate_series(1, 1 + o % 3) n;
CREATE TABLE refunds AS SELECT order_id AS order_no, line FROM order_lines WHERE order_id % 7 = 0;

COMMENT ON TABLE orders IS '<i>Never deleted';
COMMENT ON COLUMN orders.desk IS 'Who took it';

CALL sketch_tables();
SELECT confirm_join('orders', 'desk', 'employees', 'id');
