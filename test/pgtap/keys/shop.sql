-- A database with one of each kind of edge.

CREATE SCHEMA shop;
CREATE TABLE shop.country AS
SELECT chr(65 + i / 6) || chr(75 + i % 6) || 'X' AS country_code, 'Land ' || i AS name FROM generate_series(0, 29) i;

CREATE TABLE shop.customer (id int PRIMARY KEY, name text NOT NULL, country_code text);
INSERT INTO shop.customer
SELECT i, 'Customer ' || i, chr(65 + i % 5) || chr(75 + i % 6) || 'X' FROM generate_series(1, 100) i;

CREATE TABLE shop.supplier (id int PRIMARY KEY, country_code text);
INSERT INTO shop.supplier SELECT 500 + 3 * i, chr(65 + i % 5) || chr(75 + i % 6) || 'X' FROM generate_series(1, 60) i;

CREATE TABLE shop.product (id int PRIMARY KEY, supplier_id int CONSTRAINT made_by REFERENCES shop.supplier);
INSERT INTO shop.product SELECT 2000 + 7 * i, 503 + 3 * (i % 60) FROM generate_series(1, 300) i;

CREATE TABLE shop.coupon (id int PRIMARY KEY);
INSERT INTO shop.coupon SELECT 9000 + 11 * i FROM generate_series(1, 40) i;

-- Six orphans, and half the rows say 0 for "no coupon".
CREATE TABLE shop.orders (id int PRIMARY KEY, customer_id int, coupon_id int);
INSERT INTO shop.orders
SELECT 100000 + i, CASE WHEN i <= 6 THEN 900 + i WHEN i > 10 THEN 1 + i % 100 END,
       CASE WHEN i % 2 = 0 THEN 0 ELSE 9011 + 11 * (i / 2 % 40) END
FROM generate_series(1, 2000) i;

CREATE TABLE shop.order_line (order_id int, line_no int, product_id int, PRIMARY KEY (order_id, line_no));
INSERT INTO shop.order_line
SELECT 100000 + i, n, 2007 + 7 * ((i * 3 + n) % 300) FROM generate_series(1, 2000) i, generate_series(1, 1 + i % 3) n;
ALTER TABLE shop.order_line ADD CONSTRAINT sold FOREIGN KEY (product_id) REFERENCES shop.product NOT VALID;

CREATE TABLE shop.refund (id int PRIMARY KEY, order_id int, line_no int);
INSERT INTO shop.refund
SELECT 700000 + row_number() OVER (), order_id, line_no FROM shop.order_line, generate_series(1, 2) WHERE order_id % 7 = 0;

CREATE TABLE shop.note AS SELECT md5(i::text) AS body FROM generate_series(1, 20) i;
