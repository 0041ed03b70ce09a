-- As a web framework names things: plural tables, id, thing_id, some uuids.
SELECT setseed(0.1);
CREATE FUNCTION pick(n int) RETURNS int RETURN 1 + floor(random() * n);
CREATE FUNCTION uuid_of(n int) RETURNS uuid RETURN md5(n::text)::uuid;

CREATE TABLE people (id bigint PRIMARY KEY, email text UNIQUE, age int, login_count int);
INSERT INTO people SELECT i, i || '@example.org', 17 + pick(60), pick(300) FROM generate_series(1, 4000) i;
CREATE TABLE profiles (person_id bigint PRIMARY KEY REFERENCES people, height int);
INSERT INTO profiles SELECT i, 150 + pick(50) FROM generate_series(1, 4000) i WHERE random() < 0.7;
CREATE TABLE countries (id int PRIMARY KEY, iso text UNIQUE, population int);
INSERT INTO countries SELECT i, chr(65 + i / 26) || chr(65 + i % 26), pick(90000000) FROM generate_series(1, 180) i;
CREATE TABLE addresses (id bigint PRIMARY KEY, person_id bigint REFERENCES people,
                        country text REFERENCES countries (iso), house_number int, floor int);
INSERT INTO addresses SELECT i, pick(4000), 'B' || chr(64 + pick(20)), pick(150), pick(9) FROM generate_series(1, 5000) i;
CREATE TABLE categories (id int PRIMARY KEY, parent_id int REFERENCES categories, position int);
INSERT INTO categories SELECT i, CASE WHEN i > 8 THEN pick(8) END, pick(12) FROM generate_series(1, 60) i;
CREATE TABLE product_types (id int PRIMARY KEY, name text);
INSERT INTO product_types SELECT i, 'product type ' || i FROM generate_series(1, 7) i;
CREATE TABLE payment_types (id int PRIMARY KEY, name text);
INSERT INTO payment_types SELECT i, 'payment type ' || i FROM generate_series(1, 7) i;
CREATE TABLE products (id uuid PRIMARY KEY, category_id int REFERENCES categories,
                       type_id int REFERENCES product_types, created_by bigint REFERENCES people,
                       stock int, price numeric(8, 2));
INSERT INTO products SELECT uuid_of(i), pick(60), pick(7), pick(4000), pick(100), pick(9999) / 100.0 FROM generate_series(1, 3000) i;
CREATE TABLE order_statuses (id int PRIMARY KEY, label text);
INSERT INTO order_statuses SELECT i, 'status ' || i FROM generate_series(1, 5) i;
CREATE TABLE orders (id bigint PRIMARY KEY, buyer_id bigint REFERENCES people,
                     billing_address_id bigint REFERENCES addresses,
                     shipping_address_id bigint REFERENCES addresses,
                     status_id int REFERENCES order_statuses, payment_type_id int REFERENCES payment_types,
                     product_count int, placed_on date);
INSERT INTO orders SELECT i, pick(4000), pick(5000), pick(5000), pick(4), pick(7), pick(10), date '2023-01-01' + pick(700) FROM generate_series(1, 12000) i;
CREATE TABLE line_items (order_id bigint REFERENCES orders, line int, item uuid REFERENCES products,
                         quantity int, PRIMARY KEY (order_id, line));
INSERT INTO line_items SELECT o, l, uuid_of(pick(3000)), pick(5) FROM generate_series(1, 12000) o, generate_series(1, 1 + o % 4) l;
CREATE TABLE refunds (id int PRIMARY KEY, order_id bigint REFERENCES orders, line_number int, days int,
                      FOREIGN KEY (order_id, line_number) REFERENCES line_items);
INSERT INTO refunds SELECT row_number() OVER (), order_id, line, pick(30) FROM line_items WHERE random() < 0.02;
CREATE TABLE reviews (id int PRIMARY KEY, product_id uuid REFERENCES products,
                      author_id bigint REFERENCES people, stars int, helpful_votes int);
INSERT INTO reviews SELECT i, uuid_of(pick(3000)), pick(4000), pick(5), pick(60) FROM generate_series(1, 2500) i;
