-- Which table comes first, what it adds, and which are copies of it.
\ir enrich/helpers.sql
SELECT no_plan();
SELECT setseed(0.5) \gset

CREATE TABLE world AS
SELECT 'Land of ' || md5(c::text) AS country, year, c, 'Region ' || chr(65 + c % 4) AS region,
       random() AS a, random() AS b, random() AS d, random() AS e, random() AS sales
FROM generate_series(1, 60) c, generate_series(2001, 2020) year;
CREATE TABLE mine AS SELECT country, year, region, sales FROM world WHERE c <= 20 AND year > 2010;

CREATE TABLE best AS SELECT year AS yr, country AS nation, a AS gdp, b AS births, d AS "CO2PerCapita" FROM world;
CREATE TABLE best_again AS SELECT births, "CO2PerCapita" AS co2, nation, gdp, yr FROM best ORDER BY gdp;
SELECT sketch_csv('best.csv', convert_to(E'yr,nation,gdp,births,co2\n' ||
                  string_agg(concat_ws(',', yr, nation, gdp, births, "CO2PerCapita"), E'\n'), 'UTF8')) FROM best \gset
CREATE TABLE one_column AS SELECT country, year, e AS forêt FROM world;
CREATE TABLE most_rows AS SELECT country, year, a + 1 AS p, b + 1 AS q, d + 1 AS r, e + 1 AS s FROM world WHERE c > 2;
CREATE TABLE sparse AS
SELECT country, year, CASE WHEN a < 0.05 THEN a END AS p, CASE WHEN b < 0.05 THEN b END AS q,
       CASE WHEN d < 0.05 THEN d END AS r, CASE WHEN e < 0.05 THEN e END AS s, NULL::int AS never, 'x' AS same
FROM world;
CREATE TABLE multiplies AS
SELECT country, year, n, random() AS p, random() AS q, random() AS r, random() AS s, random() AS t
FROM world, generate_series(1, 3) n;
CREATE TABLE adds_nothing AS SELECT country, year, region, sales AS turnover FROM world;
CREATE TABLE key_only AS SELECT country, year FROM world;
CREATE TABLE parts_only AS SELECT country, year, a, b, d, e FROM world WHERE (c + year) % 2 = 0;
CREATE TABLE other_years AS SELECT country, year - 20 AS year, a, b, d, e FROM world;
DROP TABLE world;
CALL sketch_tables();

SELECT results_eq(
    $$SELECT table_name, key_columns, containment, verified, loose, row_count::int, fan_out, added_columns, copies
      FROM joinable_tables('mine', '{country, year}', 0.8)$$,
    $$VALUES ('best', '{nation, yr}'::text[], 1::float8, true, false, 1200, 1::float8,
              '{gdp, births, CO2PerCapita}'::text[], '{best.csv, public.best_again}'::text[]),
             ('most_rows', '{country, year}', 0.9, true, false, 1160, 1, '{p, q, r, s}', '{}'),
             ('one_column', '{country, year}', 1, true, false, 1200, 1, '{forêt}', '{}'),
             ('sparse', '{country, year}', 1, true, false, 1200, 1, '{p, q, r, s, same}', '{}'),
             ('multiplies', '{country, year}', 1, true, false, 3600, 3, '{n, p, q, r, s, t}', '{}'),
             ('key_only', '{country, year}', 1, true, false, 1200, 1, '{}', '{}'),
             ('adds_nothing', '{country, year}', 1, true, false, 1200, 1, '{}', '{}')$$,
    'the best comes first, its copies take no row, and holding each part is not holding the key');
SELECT is_empty($$SELECT disagreeing('mine', '{country, year}', 0.3)$$, 'every query gives the rows promised');
SELECT results_eq($$SELECT table_name, key_columns FROM joinable_tables('mine'::regclass, '{year, country}', max_results => 1)$$,
                  $$VALUES ('best', '{yr, nation}'::text[])$$, 'key_columns are in the order given');
SELECT is(ranked('mine', '{country, year}', 0.3, verify, max_results => n), (ranked('mine', '{country, year}', 0.3, verify))[1:n],
          format('the best %s are the head of the whole answer, with verify %s', n, verify))
FROM generate_series(0, 8, 2) n, unnest('{t, f}'::bool[]) verify;
SELECT results_eq(
    $$SELECT table_name, containment, verified, fan_out FROM joinable_tables('mine', '{country, year}', verify => false)
      WHERE table_name IN ('parts_only', 'other_years', 'multiplies', 'most_rows') ORDER BY 1$$,
    $$VALUES ('most_rows', 0.9::float8, false, 1::float8), ('multiplies', 1, false, 3), ('parts_only', 1, false, 1)$$,
    'unverified, the containment of several columns is what their parts allow');

SELECT is(ranked('mine', '{country, year}', about => about), expected::text[], 'about: ' || about)
FROM (VALUES ('birth', '{best}'), ('per capita', '{best}'), ('FORET', '{one_column}'), ('the rows', '{most_rows}'),
             ('forêt or births', '{best, one_column}'), ('whales', '{}'), ('only', '{key_only}')) cases (about, expected);

SELECT results_eq($$SELECT table_name, containment, added_columns FROM joinable_table('mine', '{country, year}', 'parts_only')$$,
                  $$VALUES ('parts_only', 0.5::float8, '{a, b, d, e}'::text[])$$, 'a named table needs no threshold');
SELECT is((SELECT table_name FROM joinable_table('mine'::regclass, NULL, 'best_again')), 'best_again', 'and may be a copy');
SELECT is_empty($$SELECT FROM joinable_table('mine', '{country, year}', 'other_years')$$, 'but has to hold some key');

SELECT reject_join('mine', '(country, year)', 'best', '(nation, yr)'), reject_join('mine', 'country', 'most_rows', 'country') \gset
SELECT is((ranked('mine', '{country, year}'))[1:2], '{best_again, one_column}', 'rejected joins and parts are left out');

-- The same values in other rows are neither a copy nor a column that the source has.
CREATE TABLE seats AS SELECT 'Seat ' || md5(i::text) AS seat, (ARRAY['red', 'blue', 'green'])[1 + i % 3] AS winner
FROM generate_series(1, 90) i;
CREATE TABLE won_then AS SELECT seat, winner FROM seats;
CREATE TABLE won_now AS SELECT seat, (ARRAY['red', 'blue', 'green'])[1 + row_number() OVER (ORDER BY seat) % 3] AS winner FROM seats;
CALL sketch_tables();
SELECT results_eq($$SELECT table_name, added_columns, copies FROM joinable_tables('seats', '{seat}')$$,
                  $$VALUES ('won_now', '{winner}'::text[], '{}'::text[]), ('won_then', '{}', '{}')$$, 'rows decide both');
SELECT results_eq($$SELECT added_columns, copies FROM joinable_tables('seats', '{seat}', verify => false)$$,
                  $$VALUES ('{winner}'::text[], '{}'::text[]), ('{winner}', '{}')$$, 'and unread, neither is assumed');

CREATE TABLE days AS SELECT date '2024-01-01' + 3 * i AS day FROM generate_series(1, 100) i;
CREATE TABLE weather AS SELECT timestamp '2023-01-01' + i * interval '1 day' AS at, random() AS rain FROM generate_series(1, 1000) i;
CREATE TABLE ledger AS SELECT date '2024-01-01' + i % 366 AS day, random() AS debit, random() AS credit, md5(i::text) AS payee
FROM generate_series(1, 3660) i;
CREATE TABLE years AS SELECT DISTINCT year FROM mine;
CREATE TABLE prices AS SELECT i AS year, random() AS inflation FROM generate_series(1950, 2024) i;
CREATE TABLE crowds AS SELECT i AS head_count, random() AS noise FROM generate_series(1, 3000) i;
CALL sketch_tables();
SELECT results_eq($$SELECT table_name, fan_out FROM joinable_tables('days', '{day}')$$,
                  $$VALUES ('weather', 1::float8), ('ledger', 10)$$, 'a daily series ranks above a ledger');
SELECT is((ranked('years', '{year}'))[1], 'prices', 'years are a key');
SELECT ok('crowds' <> ALL (ranked('years', '{year}')), 'but not among counts');

CREATE TABLE customers AS SELECT i AS id, md5(i::text) AS name FROM generate_series(1, 50) i;
CREATE TABLE parts AS SELECT i AS id, random() AS x, random() AS y, random() AS z FROM generate_series(1, 80) i;
CREATE TABLE orders AS SELECT i % 40 + 1 AS customer_id FROM generate_series(1, 200) i;
CALL sketch_tables();
SELECT is((ranked('orders', '{customer_id}'))[1], 'customers', 'among serial numbers, the name decides');

-- Each fetch of a signature is kept in memory until its target is settled.
SELECT format('CREATE TABLE wide_%s AS SELECT ''k'' || i AS code, %s FROM generate_series(1, 1000) i', side,
              string_agg(format('md5(%L || i) AS %s%s', side || n, side, n), ', '))
FROM unnest('{a, b}'::text[]) side, generate_series(1, 60) n GROUP BY side \gexec
CALL sketch_tables();
CREATE VIEW fetches AS SELECT pg_stat_get_xact_numscans(indexrelid) AS fetches
FROM pg_index WHERE indrelid = (SELECT reltoastrelid FROM pg_class WHERE oid = 'column_catalog'::regclass);
BEGIN;
SELECT fetches AS before FROM fetches \gset
SELECT is((SELECT cardinality(added_columns) FROM joinable_tables('wide_a', '{code}')), 60, 'a wide table adds its columns');
SELECT ok(fetches - :before BETWEEN 120 AND 600, 'and no signature is fetched for each pair of columns') FROM fetches;
COMMIT;

SELECT * FROM finish();
