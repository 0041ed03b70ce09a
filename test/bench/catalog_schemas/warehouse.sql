-- A star with a calendar, loaded without checks: some references have orphans,
-- placeholders or another type than their key.
SELECT setseed(0.6);
CREATE FUNCTION pick(n int) RETURNS int RETURN 1 + floor(random() * n);

CREATE TABLE dim_calendar (calendar_date date PRIMARY KEY, week int, is_holiday bool);
INSERT INTO dim_calendar SELECT d, extract(week FROM d), random() < 0.03 FROM generate_series(timestamp '2019-01-01', '2025-12-31', '1 day') d;
CREATE TABLE dim_hour (starts_at timestamp PRIMARY KEY, tariff int);
INSERT INTO dim_hour SELECT h, pick(3) FROM generate_series(timestamp '2024-01-01', '2024-02-01', '1 hour') h;
CREATE TABLE dim_store (store_key smallint PRIMARY KEY, opened date REFERENCES dim_calendar, floors int, tills int);
INSERT INTO dim_store SELECT i, date '2019-01-01' + pick(900), pick(3), pick(20) FROM generate_series(1, 45) i;
CREATE TABLE dim_article (ean text PRIMARY KEY, launched date, pack int);
INSERT INTO dim_article SELECT 'EAN' || 4000000 + 37 * i, date '2005-01-01' + pick(6000), pick(24) FROM generate_series(1, 3000) i;
CREATE TABLE dim_promotion (promotion_key int PRIMARY KEY, first_day date REFERENCES dim_calendar, last_day date REFERENCES dim_calendar);
INSERT INTO dim_promotion SELECT i, date '2021-01-01' + 9 * i, date '2021-01-01' + 9 * i + pick(30) FROM generate_series(1, 120) i;
CREATE TABLE dim_shopper (shopper_key bigint PRIMARY KEY, card text UNIQUE, born date, home_store int REFERENCES dim_store);
INSERT INTO dim_shopper SELECT 70000 + i, md5(i::text), date '1950-01-01' + pick(18000), pick(45) FROM generate_series(1, 5000) i WHERE i % 11 <> 0;
CREATE TABLE receipt_line (receipt int, position int, sold_on date REFERENCES dim_calendar, store_key int REFERENCES dim_store,
                           item text, shopper_key int, promotion_key int, units int, PRIMARY KEY (receipt, position));
INSERT INTO receipt_line SELECT r, p, date '2022-01-01' + r / 9, 1 + r % 45, 'EAN' || 4000000 + 37 * pick(3060),
                                70000 + 11 * pick(460) - pick(10), pick(122), pick(6)
FROM generate_series(1, 6000) r, generate_series(1, 1 + r % 4) p;
ALTER TABLE receipt_line ADD FOREIGN KEY (item) REFERENCES dim_article NOT VALID,
                         ADD FOREIGN KEY (shopper_key) REFERENCES dim_shopper NOT VALID,
                         ADD FOREIGN KEY (promotion_key) REFERENCES dim_promotion NOT VALID;
CREATE TABLE refund (position int, returned_on date REFERENCES dim_calendar, reason int, receipt int,
                     FOREIGN KEY (receipt, position) REFERENCES receipt_line);
INSERT INTO refund SELECT position, sold_on + pick(20), pick(7), receipt FROM receipt_line WHERE random() < 0.06;
CREATE TABLE footfall (counted_at timestamp REFERENCES dim_hour, store smallint REFERENCES dim_store, visitors int);
INSERT INTO footfall SELECT starts_at, s, pick(400) FROM dim_hour, generate_series(1, 12) s WHERE extract(hour FROM starts_at) BETWEEN 8 AND 19;
CREATE TABLE voucher (code text PRIMARY KEY, holder text, expires date REFERENCES dim_calendar, cents int);
INSERT INTO voucher SELECT 'V' || i, md5(pick(5050)::text), date '2024-01-01' + pick(500), 50 * pick(40) FROM generate_series(1, 900) i;
DELETE FROM voucher WHERE holder NOT IN (SELECT card FROM dim_shopper) AND cents > 300;
ALTER TABLE voucher ADD FOREIGN KEY (holder) REFERENCES dim_shopper (card) NOT VALID;
