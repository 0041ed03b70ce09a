-- unionable_tables and stack_cells.
\ir catalog/helpers.sql
SELECT no_plan();

CREATE VIEW payments AS
SELECT 1 + i % 6 AS month, date '2024-01-01' + 31 * (i % 6) + i % 28 AS day, 'Supplier ' || md5((i % 37)::text) AS supplier,
       (ARRAY['Parks', 'Roads', 'Schools', 'Libraries', 'Housing'])[1 + i % 5] AS service,
       round(i * 7919 % 100000 / 7.0, 2) AS amount
FROM generate_series(1, 1200) i;
CREATE TABLE jan AS SELECT day, supplier, service, amount FROM payments WHERE month = 1;
CREATE TABLE same AS SELECT day, supplier, service, amount FROM payments WHERE month = 2;
CREATE TABLE shuffled AS SELECT amount AS "AMOUNT", service, day, supplier, 'x' || day AS origin FROM payments WHERE month = 3;
CREATE TABLE german AS SELECT service AS amt, supplier AS lieferant, day AS tag, amount AS betrag FROM payments WHERE month = 4;
CREATE TABLE nameless AS
SELECT supplier AS column_1, amount AS column_2, day AS column_3, service AS column_4 FROM payments WHERE month = 5;
CREATE TABLE fewer AS SELECT day::text, supplier, amount FROM payments WHERE month = 6;
CREATE TABLE suppliers AS
SELECT supplier, md5(supplier) AS vat, 'Town ' || left(md5(supplier), 2) AS town, count(*) > 32 AS is_large,
       md5(supplier || 'x') AS account, upper(md5(supplier)) || ' Road' AS street
FROM payments GROUP BY 1;
CREATE TABLE rivers AS SELECT 'River ' || i AS river, i * 13 AS km FROM generate_series(1, 50) i;
CREATE TABLE nothing_yet (day date, supplier text, service text, amount numeric);
CALL sketch_tables();

SELECT set_eq($$SELECT table_name, source_columns, columns FROM unionable_tables('jan') 
                WHERE table_name NOT IN ('nothing_yet', 'suppliers')$$,
    $$VALUES ('same', '{day, supplier, service, amount}'::text[], '{day, supplier, service, amount}'::text[]),
             ('shuffled', '{day, supplier, service, amount}', '{day, supplier, service, AMOUNT}'),
             ('german', '{supplier, service}', '{lieferant, amt}'),
             ('nameless', '{day, supplier, service, amount}', '{column_3, column_1, column_4, column_2}'),
             ('fewer', '{day, supplier, amount}', '{day, supplier, amount}')$$,
    'names may differ, be missing or be in another order');
SELECT is((SELECT table_name FROM unionable_tables('jan') ORDER BY score LIMIT 1), 'suppliers',
          'one shared column counts for little');
SELECT results_eq($$SELECT schema_name, table_name, row_count::int, score BETWEEN 0.9 AND 1
                    FROM unionable_tables('jan'::regclass, max_results => 1)$$,
                  $$VALUES ('public', 'same', 200, true)$$, 'the best comes first');
SELECT is((SELECT table_name FROM unionable_tables('nameless') LIMIT 1) IN ('jan', 'same', 'german'), true,
          'a source needs no names');
SELECT is_empty($$SELECT FROM unionable_tables('rivers')$$, 'a table may have no like');
SELECT is_empty($$SELECT FROM unionable_tables('jan', max_results => 0)$$, 'no answers can be asked for');
SELECT throws_ok($$SELECT unionable_tables('jan', max_results => -1)$$, '22023');

SELECT 'CREATE VIEW stacked AS ' || query FROM unionable_tables('jan') WHERE table_name = 'shuffled' \gexec
SELECT bag_eq('SELECT day, supplier, service, amount, origin, origin_2 FROM stacked',
              $$SELECT *, NULL AS origin, 'public.jan' AS origin_2 FROM jan
                UNION ALL SELECT day, supplier, service, "AMOUNT", origin, 'public.shuffled' FROM shuffled$$,
              'the query has all rows and cells of both, in their types');
SELECT is(rows_of(query), 200 + row_count, 'the query of ' || table_name || ' runs') FROM unionable_tables('jan');
ALTER TABLE shuffled RENAME origin TO remark;
SELECT throws_ok('TABLE stacked', '42703', 'the stack has no column "origin_2"', 'and does not give other columns later');

CREATE FUNCTION accounts(source text, VARIADIC targets text[]) RETURNS SETOF text LANGUAGE sql AS $$
    SELECT array_to_string(r[2:], ',') FROM stack_cells(source, targets) r WHERE r[1] = 'account' OFFSET 1
$$;
SELECT results_eq($$SELECT accounts('fewer', 'jan', 'fewer', 'same')$$,
    ARRAY['public.jan,200,day,day,name,supplier,supplier,name,service,service,new,amount,amount,name',
          'public.same,200,day,day,name,supplier,supplier,name,service,service,name,amount,amount,name'],
    'a new column serves later sources too, and one that is named twice is stacked once');

-- Where the values cannot tell, no column is put under another.
CREATE TABLE trips AS SELECT 'Port ' || md5((i % 40)::text) AS start, 'Port ' || md5((i * 7 % 40)::text) AS finish, i AS trip
FROM generate_series(1, 80) i;
CREATE TABLE calls AS SELECT trip, trip * 1000.25 AS tonnes, start AS harbour FROM trips;
CREATE TABLE births AS SELECT river, km % 70 / 10.0 AS births FROM rivers;
CREATE TABLE wealth AS SELECT river, km % 67 / 10.0 AS gdp FROM rivers;
CREATE TABLE fishing AS SELECT river, 'Permit ' || km % 3 AS access_type FROM rivers;
CREATE TABLE beds AS SELECT river, 'Gravel ' || km % 3 AS type FROM rivers;
CREATE TABLE deaths AS SELECT river, births AS "Infant deaths (Our data)" FROM births;
CREATE TABLE ages AS SELECT river, gdp AS "Life span (UN database)" FROM wealth;
CREATE TABLE sites AS SELECT river, 'Bank ' || md5(river) AS bank, 'S' || 1000 + km AS site_code FROM rivers;
CREATE TABLE gauges AS SELECT river, bank AS shore, 275299908 + ascii(md5(river)) * 1000 + row_number() OVER () AS osm_id FROM sites;
CREATE TABLE surveys AS
SELECT river, bank AS shore, 'T' || site_code AS tag, true AS a, 0.5 AS b, 1.5 AS c, current_date AS d FROM sites;
CALL sketch_tables();
SELECT is(accounts('fishing', 'beds'), 'public.beds,50,river,river,name,type,type,new',
          'a generic word is not enough');
SELECT is(accounts('trips', 'calls'), 'public.calls,80,trip,trip,name,tonnes,tonnes,new,harbour,harbour,new',
          'of two equally good partners, neither is taken');
SELECT is(accounts('births', 'wealth'), 'public.wealth,50,river,river,name,gdp,gdp,new',
          'nor is another measure in the same place, though it shares most values');
SELECT alike(accounts('deaths', 'ages'), '%,new', 'or its last word begins the other''s');
SELECT alike(accounts('sites', 'gauges'), '%,values,osm_id,osm_id,new', 'a number that is left over goes under no code');
SELECT alike(accounts('sites', 'surveys'), '%,values,tag,tag,new,%', 'nor does anything of a table that is mostly unlike');

-- Two columns of dates or of measures need headings that say the same, whatever else aligns.
CREATE FUNCTION grounds(own text, other text, own_value text, other_value text = NULL) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    account text;
BEGIN
    EXECUTE format('CREATE TABLE upper AS SELECT supplier, service, %s AS %I FROM payments WHERE month <= 3', own_value, own);
    EXECUTE format('CREATE TABLE lower AS SELECT supplier AS firm, service, %s AS %I FROM payments WHERE month >= 2',
                   coalesce(other_value, own_value), other);
    CALL sketch_tables();
    account := accounts('upper', 'lower');
    DROP TABLE upper, lower;
    RETURN substring(account, '[^,]*$');
END
$$;
SELECT is(grounds(own, other, value), expected, format('%s under %s', other, own)) FROM (VALUES
    ('ordered', 'shipped', 'day', 'new'),
    ('start date', 'end date', 'day', 'new'),
    ('year founded', 'year closed', '1990 + day - ''2024-01-01'' - 31 * (month - 1)', 'new'),
    ('date', 'Payment Date', 'day', 'similar name'),
    ('day', 'column_3', 'day', 'values'),
    ('births', 'deaths', 'round(amount % 10, 1)', 'new'),
    ('births', 'deaths', 'amount::int % 50', 'new'),
    ('budget', 'spent', 'amount', 'new'),
    ('Population', 'Urban population', 'amount', 'new'),
    ('Population 2020', 'Population 2021', 'amount', 'new'),
    ('Deaths', 'Deaths (%)', 'amount', 'new'),
    ('90', '90+', 'amount', 'new'),
    ('votes', 'VotesLost', 'amount', 'new'),
    ('Amount ($)', 'Amount (€)', 'amount', 'new'),
    ('Amount', 'Amount ($)', 'amount', 'similar name'),
    ('lat', 'Latitude', 'amount', 'similar name')) v (own, other, value, expected);
SELECT is(grounds('religion', 'orientation', $$coalesce('Faith ' || nullif(amount::int % 9, 0), 'Other')$$,
                  $$coalesce('Group ' || nullif(amount::int % 9, 0), 'Other')$$), 'new', 'one shared word aligns no lists of words');
SELECT lives_ok($$SELECT unionable_tables('jan')$$, 'a table that was dropped is passed over');

SELECT is((SELECT count(*) FROM unionable_tables('nothing_yet')), 0::bigint, 'a source without values finds nothing');

CREATE ROLE search_unions_reader;
GRANT SELECT ON column_catalog, jan TO search_unions_reader;
GRANT SELECT (day, service, amount) ON same TO search_unions_reader;
SET ROLE search_unions_reader;
SELECT results_eq($$SELECT table_name, columns FROM unionable_tables('jan')$$,
                  $$VALUES ('same', '{day, service, amount}'::text[])$$, 'only what the caller may read is aligned');
SELECT is((SELECT count(*) FILTER (WHERE r[3] IS NOT NULL) FROM stack_cells('jan', '{same}') r WHERE r[1] = 'row'),
          200::bigint, 'or stacked');
RESET ROLE;
DROP OWNED BY search_unions_reader;
DROP ROLE search_unions_reader;

SELECT throws_ok($$SELECT stack_cells('jan', '{}')$$, '22023', 'a stack needs one or more targets');
SELECT throws_ok($$SELECT stack_cells('jan', '{same}', columns => '{day, day}')$$, '42701');
SELECT lives_ok($$SELECT stack_cells('jan', '{same}') LIMIT 5$$, 'a stack can be left half read');

SELECT * FROM finish();
