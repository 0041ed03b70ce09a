-- From columns to answers, through the index.
CREATE TABLE customer AS
SELECT i AS id, 'town ' || i % 40 AS town FROM generate_series(1, 1000) i;
CREATE TABLE orders AS
SELECT 500 + i AS id, (i % 300 + 1)::text AS customer_id FROM generate_series(1, 1000) i;

CREATE TABLE columns (name text, sig minhash);
INSERT INTO columns SELECT 'customer.id', minhash_agg(id) FROM customer;
INSERT INTO columns SELECT 'customer.town', minhash_agg(town) FROM customer;
INSERT INTO columns SELECT 'orders.id', minhash_agg(id) FROM orders;
CREATE INDEX ON columns USING lshensemble (sig);
INSERT INTO columns SELECT 'orders.customer_id', minhash_agg(customer_id) FROM orders;
INSERT INTO columns VALUES ('unknown', NULL);

SET enable_seqscan = off;
SELECT minhash_agg(id) AS ids FROM customer \gset

-- What could orders.customer_id refer to?
SELECT name FROM columns
WHERE sig @> minhash_query((SELECT minhash_agg(customer_id) FROM orders), 0.8) ORDER BY name;

-- What lies inside customer.id, and what is like it?
SELECT name FROM columns WHERE sig <@ minhash_query(:'ids', 0.5) ORDER BY name;
SELECT name FROM columns WHERE sig % minhash_query(:'ids', 0.33) ORDER BY name;

-- What has most of it?
SELECT name, minhash_cardinality(sig), minhash_containment(:'ids', sig)
FROM columns ORDER BY sig <->> :'ids';

-- The later rows are pending, until they are merged with the others.
SELECT segment, partition, min_cardinality, max_cardinality, rows, hashes
FROM lshensemble_info('columns_sig_idx') ORDER BY 1, 2;
SELECT lshensemble_compact('columns_sig_idx');
SELECT partition, max_cardinality, b, collisions, rows, results
FROM lshensemble_explain('columns_sig_idx', minhash_query(:'ids', 0.8)) ORDER BY 1;

DELETE FROM columns WHERE name = 'customer.id';
VACUUM columns;
SELECT name FROM columns WHERE sig @> minhash_query(:'ids', 0.5);
SELECT lshensemble_verify('columns_sig_idx');

DROP TABLE columns, customer, orders;
