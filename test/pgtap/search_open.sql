-- joinable_tables without a threshold, and families of one kind of code.
\ir enrich/helpers.sql
SELECT no_plan();

-- Holders of ever fewer of 200 sites, on either side of each round of the search.
CREATE TABLE mine AS SELECT i AS id, 'Site ' || md5(i::text) AS site, i % 7 AS visits FROM generate_series(1, 200) i;
SELECT format('CREATE TABLE holds_%1$s AS SELECT site AS place, %1$s + id / 7.0 AS x FROM mine WHERE id <= %1$s', n)
FROM unnest('{200, 158, 90, 70, 20}'::int[]) n \gexec
CREATE TABLE holds_3 AS SELECT 'Site ' || md5(i::text) AS site, i / 7.0 AS x FROM generate_series(198, 400) i;
CREATE TABLE stray AS SELECT 'Site ' || md5(i::text) AS remark, i / 7.0 AS x FROM generate_series(200, 400) i;
CREATE TABLE ledger AS SELECT site, id + n / 7.0 AS x FROM mine, generate_series(1, 30) n;
CREATE TABLE serials AS SELECT i AS id, md5(i::text) AS a, i / 7.0 AS b FROM generate_series(1, 200) i;
CALL sketch_tables();

SELECT is(ranked('mine', '{site}', NULL, verify), '{holds_200, holds_158, ledger, holds_90, holds_70, holds_20, holds_3}',
          'any share of the keys is an answer, but not one stray value; verify ' || verify)
FROM unnest('{t, f}'::bool[]) verify;
SELECT results_eq($$SELECT table_name, containment FROM joinable_tables('mine', '{site}', max_results => 2)$$,
                  $$VALUES ('holds_200', 1::float8), ('holds_158', 0.79)$$, 'that is the default');
SELECT is(ranked('mine', '{site}', NULL, max_results => n), (ranked('mine', '{site}', NULL))[1:n],
          format('the best %s are the head of the whole answer', n))
FROM generate_series(1, 6) n;
SELECT is_empty($$SELECT disagreeing('mine', '{site}', NULL)$$, 'every query gives the rows promised');
SELECT is(ranked('mine', '{site}', 0.8), '{holds_200, ledger}', 'a threshold leaves out what falls short');
SELECT is((ranked('mine', '{site}', 0))[8], 'stray', 'and nothing else');

SELECT is(ranked('mine', '{id}', NULL), '{}', 'row numbers match by chance');
SELECT is(ranked('mine', '{id}', 0.8), '{serials}', 'which a threshold still shows');
SELECT confirm_join('mine', 'id', 'serials', 'id') \gset
SELECT is(ranked('mine', '{id}', NULL), '{serials}', 'as does a decision');

-- Two exports of one table, the next month's, and one that shares only flags.
CREATE TABLE patients AS SELECT i AS id, 'Name ' || md5(i::text) AS name, i % 2 = 0 AS insured, i % 13 AS ward
FROM generate_series(1, 60) i;
CREATE TABLE weighed AS SELECT id AS no, CASE WHEN id = 7 THEN 'Renamed' ELSE name END AS name, id / 7.0 AS kilos
FROM patients WHERE id <= 50;
CREATE TABLE next_month AS SELECT 61 - id AS id, name, insured, id % 11 AS ward, id / 3.0 AS days FROM patients;
CREATE TABLE flagged AS SELECT id, insured, id / 9.0 AS fee FROM patients;
CALL sketch_tables();
SELECT is(ranked('patients', '{id}', NULL), '{weighed}', 'row numbers join where the rows agree in a varied column');
SELECT is_empty($$SELECT disagreeing('patients', '{id}', NULL)$$, 'by a query that gives the rows promised');
SELECT is(ranked('patients', '{id}', NULL, false), '{}', 'which only reading shows');
SELECT reject_join('patients', 'id', 'weighed', 'no') \gset
SELECT is(ranked('patients', '{id}', NULL), '{}', 'and a decision overrules');
DROP TABLE patients, weighed, next_month, flagged;

-- One key in most rows.
CREATE TABLE skewed AS SELECT site FROM mine, generate_series(1, CASE WHEN id = 200 THEN 5000 ELSE 1 END);
CALL sketch_tables();
SELECT is((ranked('skewed', '{site}', NULL))[1:3], '{mine, holds_200, holds_3}',
          'few keys come early if they are in most of the rows');

-- Ward codes of two periods, district codes, and a register of both kinds.
CREATE FUNCTION codes(file text, heading text, prefix text, first int, last int, more text DEFAULT '') RETURNS void
    LANGUAGE sql AS $$
    SELECT sketch_csv(file, convert_to(heading || E'\n' || string_agg(prefix || (1000 + i), E'\n') || more, 'UTF8'),
                      'pg_temp.codes', header_line => 1)
    FROM generate_series(first, last) i
$$;
SELECT codes('old_town' || n, 'area_code', 'W05', 1, 20), codes('new_town' || n, 'ward_code', 'W05', 281, 300),
       codes('old_county' || n, 'ward_code', 'W05', 1, 150 + n), codes('new_county' || n, 'ward_code', 'W05', 120 + n, 300),
       codes('district' || n, 'area_code', 'D01', 1, 600), codes('borough' || n, 'area_code', 'B02', 1, 30)
FROM generate_series(1, 6) n \g /dev/null
SELECT codes('two_wards', 'ward_code', 'W05', 290, 291), codes('one_ward', 'ward_code', 'W05', 295, 295),
       codes('register', 'area_code', 'D01', 1, 600,
             (SELECT string_agg(E'\nW05' || (1000 + i), '') FROM generate_series(1, 20) i)) \g /dev/null
CREATE VIEW kinds AS
SELECT string_agg(DISTINCT rtrim(table_name, '123456'), ' ' ORDER BY rtrim(table_name, '123456')), count(*)::int,
       min(family_size)
FROM join_families(catalog => 'pg_temp.codes') GROUP BY family;
SELECT set_eq('TABLE kinds',
              $$VALUES ('new_county new_town old_county old_town one_ward two_wards', 26, 26),
                       ('district register', 7, 7), ('borough', 6, 6)$$,
              'one kind of code is one family, and a column of two kinds does not fuse them');
SELECT reject_join('one_ward', 'ward_code', table_name, column_name, 'pg_temp.codes')
FROM pg_temp.codes WHERE table_name LIKE 'new%' \g /dev/null
SELECT is_empty($$SELECT FROM join_families(catalog => 'pg_temp.codes') WHERE table_name = 'one_ward'$$,
                'a column of one code stays out where its joins are rejected');

SELECT * FROM finish();
