-- plan_join: its tiers, and its queries on tables.
\ir enrich/helpers.sql
SELECT no_plan();

CREATE TABLE mine (name text);
CREATE TABLE theirs (name text);
INSERT INTO mine VALUES ('a');
INSERT INTO theirs VALUES ('a');
CALL sketch_tables();

CREATE FUNCTION tier(key text, keys text[], match text) RETURNS text LANGUAGE sql AS $$
    DELETE FROM mine;
    DELETE FROM theirs;
    INSERT INTO mine VALUES (key);
    INSERT INTO theirs SELECT unnest(keys);
    SELECT concat(tier, ' ' || CASE WHEN tier IN ('loose', 'fuzzy') THEN nearest END)
    FROM join_unmatched('mine', '{name}', 'theirs', jsonb_build_object('on', 'name', 'match', match));
$$;

SELECT is(tier(a, ARRAY[b], 'loose'), 'loose ' || b, format('%s is loosely %s', a, b)) FROM (VALUES
    ('CÔTE D’IVOIRE', 'Cote d''Ivoire'), ('Guinea Bissau', 'Guinea-Bissau'), ('St. Lucia', 'St Lucia'), ('U.S.A.', 'USA'),
    ('01001', '1001'), ('m11aa', 'M1 1AA'), ('SES-7', 'SES7'), ('c ++', 'C++'), ('10 – 14', '10-14'), ('CO₂', 'co2'),
    ('Senate (Kenya)', 'Senate, Kenya'), ('May 5, 2020', 'may 5 2020'), ('Hawaiʻi', 'Hawaii'), ('ＡＢ－１', 'ab1'),
    ('St.-Denis', 'St Denis'), ('Rome - Lazio', 'Rome, Lazio'), ('0161 912 2000', '01619122000'), ('Jo@x.org', 'jo@x.org')) pairs (a, b);
SELECT is(tier(a, ARRAY[b], match) || tier(b, ARRAY[a], match), 'unmatchedunmatched', format('%s is not %s, even if %s', a, b, match))
FROM (VALUES
    ('C++', 'C'), ('C#', 'C++'), ('>18', '<18'), ('18+', '18'), ('AA-', 'AA'), ('AA- stable', 'AA stable'), ('A+', 'A-'),
    ('1.5', '15'), ('1.5 mg', '15 mg'), ('1,5', '1.5'), ('-5', '5'), ('(5)', '5'), ('1-4', '14'), ('1/2', '12'), ('½', '12'),
    ('10²', '102'), ('5%', '5'), ('$5', '£5'), ('.5', '5'), ('0.5', '5'), ('6''', '6"'), ('flat 1 23', 'flat 12 3'),
    ('UTC-5', 'UTC+5'), ('-', '?'), ('', ' '), ('A01', 'A1'), ('100', '1'),
    ('AA-/Stable', 'AA/Stable'), ('A-(sf)', 'A(sf)'), ('x=-1', 'x=1'), ('Rh (-) blood', 'Rh blood'), ('011', '0011'),
    ('Flat 1, 23 High St', 'Flat 123 High St'), ('1 1/2', '11/2')) pairs (a, b), unnest('{loose, fuzzy}'::text[]) match;
SELECT is(tier('jo.ann@x.org', '{joann@x.org}', 'loose'), 'unmatched', 'in an address, punctuation counts');
SELECT is(tier('mw', '{MW, mW}', 'fuzzy'), 'ambiguous', 'two keys that fit loosely are no match');
SELECT is(tier('mW', '{MW, mW}', 'loose'), NULL, 'unless one is exact');
SELECT is(tier('mw', '{MW}', 'exact'), 'unmatched', 'exact is only that');

SELECT is(tier(key, '{Germany, Chile, Philippines, Nigeria, Iraq, Australia, Slovenia, South Korea, United States, Zambia,
                      Acme Corporation, Bolt Limited, John Smith, Louis XIV, Vitamin B, Marta, Marte, Apollo 13,
                      South Sudan, American Samoa, The Bahamas}', 'fuzzy'),
          expected, format('%s: %s', key, expected))
FROM (VALUES ('Germny', 'fuzzy Germany'), ('Chlie', 'fuzzy Chile'), ('Phillipines', 'fuzzy Philippines'),
             ('Smith, John', 'fuzzy John Smith'), ('Acme Corp.', 'fuzzy Acme Corporation'), ('Bolt Ltd', 'fuzzy Bolt Limited'),
             ('United States of America', 'fuzzy United States'), ('Martu', 'ambiguous'),
             ('Niger', 'unmatched'), ('Iran', 'unmatched'), ('Austria', 'unmatched'), ('Slovakia', 'unmatched'),
             ('North Korea', 'unmatched'), ('Gambia', 'unmatched'), ('Louis XVI', 'unmatched'), ('Vitamin C', 'unmatched'),
             ('Sudan', 'unmatched'), ('Americas', 'unmatched'), ('East Germany', 'unmatched'), ('Bahamas', 'fuzzy The Bahamas'),
             ('Acme', 'fuzzy Acme Corporation'), ('the', 'unmatched'), ('Apollo 11', 'unmatched'), (repeat('Chile ', 300), 'unmatched')) cases (key, expected);

TRUNCATE mine, theirs;
INSERT INTO mine VALUES ('China (Rural)'), ('China'), ('Chinna');
INSERT INTO theirs VALUES ('China'), ('Peru');
SELECT results_eq($$SELECT key, tier FROM join_unmatched('mine', '{name}', 'theirs', '{"match": "fuzzy"}')$$,
                  $$VALUES ('China (Rural)', 'unmatched'), ('Chinna', 'fuzzy')$$, 'a word more counts where the source has the key without it');

CREATE SEQUENCE readings;
CREATE VIEW moving AS SELECT 'K' || nextval('readings') AS code FROM generate_series(1, 3);
CREATE TABLE codes AS SELECT 'K' || i AS code, i FROM generate_series(1, 99) i;
CALL sketch_tables(include_views => true);
SELECT results_eq($$SELECT code = 'K' || i FROM join_rows('moving', '{code}', 'codes') AS j (code text, i int)$$,
                  '{t, t, t}'::bool[], 'a source whose keys change from one reading to the next');

CREATE TABLE sorted AS SELECT 'P' || i AS place FROM generate_series(1, 110000) i;
CREATE TABLE late AS SELECT 'P' || i + 109990 AS site, 'P' || i % 2 AS class FROM generate_series(1, 10) i;
CALL sketch_tables();
SELECT results_eq($$SELECT key_columns, exact_rows FROM plan_join('sorted', '{place}', 'late')$$, $$VALUES ('{site}'::text[], 10::bigint)$$,
                  'the last rows of a source count in the choice of the key');
DROP VIEW moving;
DROP TABLE codes, sorted, late;

CREATE DOMAIN price AS numeric(6, 2);
CREATE TABLE orders (n int, town varchar(20) COLLATE "C", paid price, notes jsonb);
INSERT INTO orders VALUES (1, 'Oslo', 1.5, '{"a": 1}'), (2, 'ROME', 2, NULL), (3, 'Lisbonn', 3, NULL), (4, NULL, 4, NULL), (5, 'bern', 5, NULL);
CREATE TABLE weather AS
SELECT town AS place, year, year % 10 + 0.5::float8 AS rain, make_interval(hours => year % 10) AS sun, repeat(town, 50000) AS story
FROM unnest('{Oslo, Rome, Lisbon, Bern, BERN}'::text[]) town, generate_series(2021, 2023) year ORDER BY year;
CALL sketch_tables();

SELECT * FROM plan_join('orders', '{Town}', 'weather', '{"match": "fuzzy", "where": {"year": [2021, 2023]}, "aggregate": "max", "columns": ["sun", "rain"]}') \gset
SELECT is(ARRAY[:exact_rows, :loose_rows, :fuzzy_rows, :ambiguous_rows, :unmatched_rows], '{1, 1, 1, 1, 1}', 'a row in each tier');
SELECT is(:'key_columns', '{place}'::text[], 'the key is found by its values');
CREATE TABLE joined AS :query;
SELECT results_eq('SELECT j::text FROM joined j',
                  ARRAY['(1,Oslo,1.50,"{""a"": 1}",03:00:00,3.5)', '(2,ROME,2.00,,03:00:00,3.5)', '(3,Lisbonn,3.00,,03:00:00,3.5)',
                        '(4,,4.00,,,)', '(5,bern,5.00,,,)'], 'the query has the same options');
SELECT is((SELECT format('%s %s %s', pg_typeof(paid), pg_typeof(sun), pg_collation_for(town)) FROM joined LIMIT 1),
          'price interval "C"', 'and keeps types and collations');
SELECT results_eq(:'unmatched_query', $$VALUES ('ROME', 'loose', 'Rome', 1::bigint), ('Lisbonn', 'fuzzy', 'Lisbon', 1),
                  (NULL, 'unmatched', NULL, 1), ('bern', 'ambiguous', 'Bern', 1)$$, 'the other query lists the keys');
SELECT is((SELECT query FROM joinable_table('orders', '{town}', 'weather')),
          (SELECT query FROM plan_join('orders'::regclass, '{town}', 'weather')), 'joinable_table gives the same join');

SET work_mem = '64kB';
SELECT results_eq($$SELECT n, year::text, story FROM join_rows('orders', '{town}', 'weather', '{"inner": true}') AS j (story text, n int, year bigint)$$,
                  $$SELECT n, year::text, story FROM orders JOIN weather ON lower(town COLLATE "default") = lower(place) WHERE n < 3 ORDER BY 1, 2$$,
                  'rows beyond work_mem, and columns in any order and type');
RESET work_mem;

CREATE TABLE zips AS SELECT '0' || i AS zip FROM generate_series(1001, 1009) i;
CREATE TABLE areas AS SELECT i AS zip, i / 7.0 AS area FROM generate_series(1001, 1009) i;
CREATE TABLE languages AS SELECT unnest('{C++, C#, Go}'::text[]) AS language;
CREATE TABLE years AS SELECT unnest('{C, GO}'::text[]) AS language, 1972 AS born;
CALL sketch_tables();
SELECT results_eq($$SELECT containment, loose FROM joinable_table('zips', '{zip}', 'areas')$$, $$VALUES (1::float8, true)$$,
                  'it sees lost zeros');
SELECT results_eq($$SELECT round(containment * 3) FROM joinable_tables('languages', '{language}', 0.1)$$, $$VALUES (1::float8)$$,
                  'and joinable_tables counts what the join matches');

SELECT matches(advice(format($$SELECT plan_join('orders', '{town}', 'weather', %L)$$, options)), '^' || state, options) FROM (VALUES
    ('{"outer": true}', '22023'), ('[]', '22023'), ('{"inner": 1}', '22023'), ('{"match": "near"}', '22023'),
    ('{"on": []}', '22023'), ('{"on": [1]}', '22023'), ('{"where": {"year": {}}}', '22023'), ('{"where": {"year": []}}', '22023'),
    ('{"where": 1}', '22023'), ('{"on": ""}', '42703'), ('{"columns": ["rain", "RAIN"]}', '42701'), ('{"on": "sun"}', '42804'),
    ('{"aggregate": "mean"}', '42804')) cases (options, state);

BEGIN;
DECLARE joining CURSOR FOR SELECT join_cells('orders', '{town}', '{weather}', ARRAY['{"columns": "year"}'::jsonb]) AS record;
SAVEPOINT first;
MOVE 2 IN joining;
FETCH joining \gset
SELECT alike((:'record'::text[])[2], E'1\tOslo\t1.50\t{"a": 1}\t2021\n1\t%', 'join_cells gives rows as they come');
ROLLBACK TO first;
SELECT throws_ok('MOVE joining', '24000', NULL, 'but not past the end of its savepoint');
COMMIT;
SELECT is((SELECT count(*) FROM (SELECT join_cells('orders', '{town}', '{weather}') LIMIT 3) few), 3::bigint, 'it can be left early');

CREATE ROLE join_reader;
GRANT SELECT ON column_catalog, orders TO join_reader;
GRANT SELECT (place, year) ON weather TO join_reader;
ALTER TABLE weather ENABLE ROW LEVEL SECURITY;
CREATE POLICY latest ON weather USING (year = 2023);
SET ROLE join_reader;
SELECT query FROM plan_join('orders', '{town}', 'weather', '{"inner": true}') \gset
SELECT results_eq(format('SELECT (j).n, to_jsonb(j) - ''{n, town, paid, notes}''::text[] FROM (%s) j', :'query'),
                  $$VALUES (1, '{"year": 2023}'::jsonb), (2, '{"year": 2023}')$$, 'grants and policies apply');
RESET ROLE;
DROP OWNED BY join_reader;
DROP ROLE join_reader;

SELECT * FROM finish();
