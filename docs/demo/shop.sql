-- A small shop that declares no foreign key.
CREATE DATABASE shop;
\connect shop

CREATE TABLE customers (id int PRIMARY KEY, email text);
CREATE TABLE employees (id int PRIMARY KEY, reports_to int);
CREATE TABLE products (sku text PRIMARY KEY, stock int);
CREATE TABLE orders (id int PRIMARY KEY, customer_id int, entered_by int);
CREATE TABLE order_lines (order_id int, line int, item text, PRIMARY KEY (order_id, line));

INSERT INTO customers SELECT i, i || '@example.org' FROM generate_series(1, 500) i;
INSERT INTO employees SELECT i, nullif(i / 4, 0) FROM generate_series(1, 12) i;
INSERT INTO products SELECT 'P-' || i, i % 30 FROM generate_series(1, 80) i;
INSERT INTO orders SELECT i, 1 + i % 510, 1 + i % 9 FROM generate_series(1, 900) i;
INSERT INTO order_lines SELECT o, n, 'P-' || 1 + o * n % 80
FROM generate_series(1, 900) o, generate_series(1, 1 + o % 3) n;
