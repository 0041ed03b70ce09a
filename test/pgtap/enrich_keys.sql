-- What joinable_tables takes for a key, how it compares one, and the query it writes.
\ir enrich/helpers.sql
SELECT no_plan();
SELECT setseed(0.25) \gset

-- Loose matches
CREATE TABLE towns AS SELECT format('São Tomé-%s', md5(i::text)) AS town, 2000 + i % 5 AS year, random() AS area
FROM generate_series(1, 3000) i;
CREATE TABLE plain AS SELECT minhash_fold(town) AS town, year, random() AS height FROM towns;
CREATE TABLE shouted AS SELECT upper(replace(town, 'São Tomé-', 'sao tome ')) AS town, year FROM towns LIMIT 40;
CREATE TABLE typed AS SELECT town, year FROM plain LIMIT 40;
CALL sketch_tables();
SELECT results_eq(format($$SELECT table_name, containment, loose FROM joinable_tables(%L, %L, verify => %L)
                           WHERE table_name IN ('towns', 'plain') ORDER BY 1$$, source, key, verify),
                  format($$VALUES ('plain', 1::float8, %L::bool), ('towns', 1, true)$$, source = 'shouted'),
                  format('%s %s is loose where it has to be, with verify %s', source, key, verify))
FROM unnest('{shouted, typed}'::text[]) source, unnest('{"{town}", "{year, town}"}'::text[]) key, unnest('{t, f}'::bool[]) verify;
SELECT is_empty($$SELECT disagreeing('shouted', '{town, year}')$$, 'a loose query folds');
SELECT is_empty($$SELECT FROM joinable_columns('shouted', 'town')$$, 'joinable_columns stays exact');

CREATE TABLE capitals AS SELECT 'Île ' || md5(i::text) AS isle, i / 3.0 AS height FROM generate_series(1, 20) i;
CREATE TABLE one_off AS SELECT CASE WHEN height = 1 THEN replace(isle, 'Î', 'I') ELSE isle END AS isle FROM capitals;
CREATE TABLE two_spellings AS TABLE capitals UNION ALL SELECT isle || '.', 0 FROM capitals;
CALL sketch_tables();
SELECT results_eq($$SELECT containment, loose, fan_out FROM joinable_table('one_off', '{isle}', 'capitals')$$,
                  $$VALUES (1::float8, true, 1::float8)$$, 'for a chosen table, one key is reason to fold');
SELECT results_eq($$SELECT containment, loose, fan_out FROM joinable_table('one_off', '{isle}', 'two_spellings')$$,
                  $$VALUES (0.95::float8, false, 1::float8)$$, 'unless that would repeat rows');

-- Keys that a signature does not see
CREATE TABLE register AS SELECT 'AB ' || i AS code, i % 7 AS band, i / 4.0 AS rent FROM generate_series(1, 60000) i;
CALL sketch_tables();
CREATE TABLE few AS
SELECT code, minhash_fold(code) AS typed FROM register,
     (SELECT signature, loose_signature FROM column_catalog WHERE (table_name, column_name) = ('register', 'code')) c
WHERE code LIKE 'AB 1__' AND minhash_containment(minhash_of(ARRAY[code]), signature) IS NULL
  AND minhash_containment(minhash_of(ARRAY[minhash_fold(code)]), loose_signature) IS NULL LIMIT 3;
CALL sketch_tables();
SELECT results_eq(format($$SELECT table_name, containment, loose FROM joinable_tables('few', %L)$$, ARRAY[key]),
                  format($$VALUES ('register', 1::float8, %L::bool)$$, key = 'typed'), 'three values find a large key: ' || key)
FROM unnest('{code, typed}'::text[]) key;

-- A part with few of its values can still hold most keys
CREATE TABLE skewed AS
SELECT 'Big station' AS station, date '2020-01-01' + i AS day FROM generate_series(1, 90) i
UNION ALL SELECT 'Halt ' || md5(i::text), date '2020-01-02' FROM generate_series(1, 10) i
UNION ALL VALUES (NULL, date '2020-01-02'), ('Big station', NULL), ('Big station', '2020-01-02');
CREATE TABLE big_only AS SELECT DISTINCT station, day, 1.5 AS fare FROM skewed WHERE station = 'Big station';
CALL sketch_tables();
SELECT results_eq($$SELECT table_name, containment FROM joinable_tables('skewed', '{station, day}', 0.9)$$,
                  $$VALUES ('big_only', 0.9::float8)$$, 'the threshold is of distinct keys without NULLs');
SELECT is((SELECT rows_of(query) FROM joinable_tables('skewed', '{station, day}')), 103::bigint, 'and the query keeps every row');

-- Against exact counts, on keys too many for work_mem
CREATE TABLE triples AS SELECT 'k' || i % 97 AS a, i % 101 AS b_id, date '2020-01-01' + i % 7 AS c FROM generate_series(1, 6000) i;
SELECT format('CREATE TABLE share_%s AS SELECT c, b_id, a, random() AS x FROM triples WHERE random() < %s', n, n / 20.0)
FROM generate_series(10, 20) n \gexec
CALL sketch_tables();
SET work_mem = '64kB';
SELECT set_eq(format($$SELECT table_name, containment FROM joinable_tables('triples', '{a, b_id, c}', %s)$$, threshold),
              format($$SELECT * FROM (SELECT 'share_' || n, rows_of('TABLE share_' || n) / 6000::float8 AS share
                                      FROM generate_series(10, 20) n) s WHERE share >= %s$$, threshold),
              'a key of three columns at ' || threshold)
FROM unnest('{0.5, 0.8, 1}'::float8[]) threshold;
RESET work_mem;

-- Types and collations
CREATE SCHEMA elsewhere;
CREATE EXTENSION citext SCHEMA elsewhere;
CREATE TYPE mood AS ENUM ('sad', 'fine', 'glad');
CREATE DOMAIN sure_mood AS mood;
CREATE TABLE natives AS
SELECT 7000 + 13 * i AS n_id, md5(i::text)::uuid AS u, date '1980-01-01' + i AS d, ('Name ' || i)::elsewhere.citext AS ci,
       ('c' || i)::char(6) COLLATE "C" AS padded, (enum_range(NULL::mood))[1 + i % 3]::sure_mood AS mood
FROM generate_series(1, 30) i;
CREATE TABLE texts AS
SELECT n_id::text, u::text, to_char(d, 'YYYY-MM-DD') AS d, lower(ci::text) AS ci, padded::text COLLATE "POSIX", mood::text, random() FROM natives;
CREATE TABLE cousins AS
SELECT n_id::numeric(9, 2), u, d::timestamp AT TIME ZONE 'UTC' AS d, upper(ci::text)::elsewhere.citext AS ci, padded::varchar, mood, random() FROM natives;
CALL sketch_tables();
SET TimeZone = 'Asia/Tokyo';
SET DateStyle = German;
SELECT ok(ranked('natives', ARRAY[key]) @> '{texts, cousins}' AND ranked('texts', ARRAY[key]) @> '{natives, cousins}'
          AND NOT EXISTS (SELECT disagreeing('natives', ARRAY[key]) UNION SELECT disagreeing('texts', ARRAY[key])),
          'the query casts as needed: ' || key)
FROM unnest('{n_id, u, d, ci, padded, mood}'::text[]) key;
RESET DateStyle;

-- Names
\set long 'a name so long that nothing can be added to it without a cut 12'
CREATE TABLE "we""ird; --" AS SELECT 'w' || i AS "k'ey", i * 1.5 AS "select", i * 2.5 AS :"long" FROM generate_series(1, 20) i;
CREATE TABLE elsewhere.source AS
SELECT "k'ey" AS "%s $1", random() AS "select", random() AS select_2, random() AS "k'ey", random() AS :"long", '{}'::jsonb AS doc
FROM "we""ird; --";
CALL sketch_tables();
ALTER TABLE "we""ird; --" ADD added_since int;
SELECT query FROM joinable_tables('"we""ird; --"', ARRAY['k''ey']) \gset
SET search_path = '';
CREATE TEMP TABLE joined AS :query;
RESET search_path;
SELECT is(ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = 'joined'::regclass AND attnum > 0 ORDER BY attnum),
          ARRAY['k''ey', 'select', :'long', 'added_since', 'select_3', 'select_2', 'k''ey_2', left(:'long', 61) || '_2', 'doc'] COLLATE "C",
          'names stay names, and those that clash are numbered');

SELECT format('CREATE TABLE wide_%s AS SELECT ''v'' || i AS code, %s FROM generate_series(1, 9) i', side,
              string_agg(format('i %% 2 = 0 AS %s%s', side, n), ', '))
FROM unnest('{a, b}'::text[]) side, generate_series(1, 1000) n GROUP BY side \gexec
CALL sketch_tables();
SELECT query, cardinality(added_columns) AS added FROM joinable_tables('wide_a', '{code}') \gset
CREATE TEMP TABLE wide AS :query;
SELECT is((SELECT count(*) FROM pg_attribute WHERE attrelid = 'wide'::regclass AND attname ~ '^b' AND attnum > 0), :added::bigint,
          'the query of two wide tables fits a table, and added_columns says how far');

-- The likely key
CREATE FUNCTION likely(source text) RETURNS text[] LANGUAGE sql AS $$
    SELECT key_columns FROM joinable_tables(source, NULL, max_results => 1)
$$;
CREATE TABLE panel AS SELECT 'Isle ' || md5(c::text) AS isle, 'I' || c AS isle_code, 'tonnes' AS unit, year, random() AS catch
FROM generate_series(1, 12) c, generate_series(1990, 1999) year;
CREATE TABLE my_panel AS SELECT isle, isle_code, unit, year, random() AS boats FROM panel;
CREATE TABLE my_series AS SELECT isle, year FROM panel WHERE isle_code = 'I1';
CREATE TABLE my_latest AS SELECT DISTINCT isle, 1999 AS year FROM panel;
CREATE TABLE my_list AS SELECT 900000 + row_number() OVER () AS row_id, code FROM register LIMIT 50;
CREATE TABLE my_keyed (band int, isle text, code text, PRIMARY KEY (code, band));
INSERT INTO my_keyed SELECT band, 'Isle ' || md5('1'), code FROM register LIMIT 50;
CREATE TABLE my_measures AS SELECT random() AS x, random() < 0.5 AS y FROM generate_series(1, 9);
CALL sketch_tables();
SELECT is(likely('my_panel'), '{isle, year}', 'the first columns that tell the rows apart');
SELECT is(likely('my_series'), '{isle, year}', 'one series keeps its name');
SELECT is((SELECT key_columns FROM joinable_table('my_latest', NULL, 'panel')), '{isle, year}',
          'a unique name takes its year along, where it alone would multiply rows');
SELECT is(likely('my_list'), '{code}', 'a key that joins to nothing gives way');
SELECT is((SELECT key_columns FROM joinable_table('my_keyed', NULL, 'register')), '{code, band}', 'a declared key');

SELECT matches(advice(statement), expected, statement) FROM (VALUES
    ($$SELECT joinable_tables('my_measures', NULL)$$, '^55000: Name the columns'),
    ($$SELECT joinable_tables('my_panel', '{isle, nope}')$$, '^42703'),
    ($$SELECT joinable_tables('my_panel', '{isle, isle}')$$, '^42701'),
    ($$SELECT joinable_tables('my_panel', '{isle, NULL}')$$, '^22004'),
    ($$SELECT joinable_tables('my_panel', '{}')$$, '^22023'),
    ($$SELECT joinable_tables(NULL::text, '{isle}')$$, '^22004'),
    ($$SELECT joinable_tables('nowhere', '{isle}')$$, '^42P01'),
    ($$SELECT joinable_tables('my_panel', '{isle}', 80)$$, '^22023: For 80%'),
    ($$SELECT joinable_tables('my_panel', '{isle}', max_results => -1)$$, '^22023'),
    ($$SELECT joinable_table('my_panel', '{isle}', NULL::text)$$, '^22004')) cases (statement, expected);

-- Samples, rights and changes
CALL sketch_tables(catalog => 'sampled', sample_rows => 500, exclude => 'wide');
SELECT results_eq($$SELECT verified, row_count FROM joinable_table('triples', '{a}', 'share_20', 'sampled')$$,
                  $$VALUES (false, NULL::bigint)$$, 'what rests on a sample is not verified');

CREATE ROLE enrich_reader;
GRANT SELECT ON column_catalog, my_series TO enrich_reader;
GRANT SELECT (isle, year, boats) ON my_panel TO enrich_reader;
SET ROLE enrich_reader;
SELECT results_eq($$SELECT table_name, added_columns, rows_of(query) FROM joinable_tables('my_series', '{isle, year}')$$,
                  $$VALUES ('my_panel', '{boats}'::text[], 10::bigint)$$, 'only what the caller may read is an answer');
SELECT is((SELECT rows_of(query) FROM joinable_tables('my_panel', '{isle, year}', 0)), 120::bigint, 'or in a query');
SELECT is(ranked('my_series', '{isle, year}', about => 'unit'), '{}', 'or matches words');
RESET ROLE;
DROP OWNED BY enrich_reader;
DROP ROLE enrich_reader;

DELETE FROM panel WHERE year = 1990;
ALTER TABLE panel RENAME isle TO island;
ALTER TABLE panel DROP unit;
BEGIN READ ONLY;
SELECT key_columns, containment, added_columns FROM joinable_table('my_series', '{isle, year}', 'panel') \gset
COMMIT;
SELECT is((:'key_columns', :'containment', :'added_columns')::text, ('{island,year}', '0.9', '{isle_code,catch}')::text,
          'a table answers as it is now, in a read-only transaction');

-- Keys without a row
CREATE TABLE emptied AS SELECT code, band FROM my_keyed;
ALTER TABLE emptied ADD PRIMARY KEY (code, band);
CREATE TABLE apart (serial_code text UNIQUE, year int, code text);
INSERT INTO apart SELECT NULL, 1990 + row_id % 9, code FROM my_list UNION ALL VALUES ('alone', NULL::int, 'AB 1');
SELECT sketch_table('emptied'), sketch_table('apart'), sketch_csv('any.csv', 'a,b\0121,x\012') \gset
TRUNCATE emptied;
SELECT results_eq($$SELECT table_name, may_be_stale FROM joinable_columns('emptied', '(code, band)')$$,
                  $$VALUES ('my_keyed', true)$$, 'a stored key answers from its signature, also beside files');
SELECT matches(advice($$SELECT joinable_tables('emptied', '{code, band}')$$), '^55000: No row has', 'joinable_tables needs a row');
SELECT is(likely('apart'), '{code}', 'a likely key that no row has gives way');

SELECT * FROM finish();
