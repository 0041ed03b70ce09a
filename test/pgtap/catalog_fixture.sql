-- A catalog dumped by release 1.0 still loads and answers, and a new one is
-- stored in the same way.
\ir catalog/helpers.sql
\o /dev/null
\ir ../fixtures/catalog.sql
\o
RESET search_path;
SELECT plan(11);

SELECT matches(advice('SELECT edges()'), '^55000: Upgrade it with CALL sketch_tables', 'a search asks for the migration');
-- A run does that even if it sketches nothing.
CALL sketch_tables('{}');

CREATE VIEW expected (edge) AS VALUES
    ('Town.("Country Code", region_number) -> region.(country, number)'), ('Town.Country Code -> country.code'),
    ('region.country -> country.code'), ('visits.csv.Land -> country.code');

-- The table region had lost a column, so the restore renumbered the others.
SELECT set_eq('SELECT edges()', 'TABLE expected', 'the graph of a restored catalog');
SELECT results_eq($$SELECT table_name, column_name, containment FROM joinable_columns('visits.csv', 'Land', 0.9)$$,
                  $$VALUES ('country', 'code', 1::float8)$$, 'a search');
SELECT results_eq($$SELECT table_name, key_columns, verified FROM joinable_table('"Town"', NULL, 'country')$$,
                  $$VALUES ('country', '{code}'::text[], true)$$, 'a table that joins');
SELECT results_eq('SELECT file_name, delimiter, row_count::int FROM csv_report()',
                  $$VALUES ('visits.csv', ';', 5)$$, 'the report on its files');

SELECT sketch_csv('visits.csv', E'Land;Nights\nAT;3\nBE;3\nCH;1\nDE;2\nFR;9\n', 'new_catalog', size => 1024) \gset
CALL sketch_tables(catalog => 'new_catalog', size => 1024);

CREATE FUNCTION definition(catalog regclass) RETURNS SETOF text LANGUAGE sql AS $$
    SELECT (attnum, attname, format_type(atttypid, atttypmod), attnotnull, attidentity)::text
    FROM pg_attribute WHERE attrelid = catalog AND attnum > 0
    UNION ALL
    SELECT conname || ' ' || pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = catalog AND contype = 'c'
    UNION ALL
    SELECT replace(pg_get_indexdef(indexrelid), catalog::text, '') FROM pg_index WHERE indrelid = catalog
$$;
SELECT set_eq($$SELECT definition('new_catalog')$$, $$SELECT definition('column_catalog')$$,
              'a new catalog has the same columns, constraint and indexes');

-- Left out is what only decides whether to sketch again, what a restore changes,
-- and what an upgrade cannot know without the values.
SELECT set_eq(format(query, 'new_catalog'), format(query, 'column_catalog') ,
              'and the same rows')
FROM concat($$SELECT to_jsonb(c) - '{entry_id, column_number, details, sketched_at, source_state}'::text[]$$,
            $$ - '{role, loose_signature}'::text[]$$,
            ' FROM %s c') query;
SELECT set_eq($$SELECT jsonb_object_keys(details) FROM new_catalog WHERE column_name IS NOT NULL$$,
              $$SELECT jsonb_object_keys(details) FROM column_catalog$$, 'with the same kinds of details');

INSERT INTO country VALUES ('NL');
CALL sketch_tables();
SELECT is((SELECT distinct_values FROM column_catalog WHERE column_name = 'code'), 7::bigint,
          'a run brings the restored catalog up to date');
SELECT is_empty($$SELECT FROM column_catalog WHERE table_name = 'gone'$$, 'forgets what the dump lacked');
SELECT set_eq('SELECT edges()', 'TABLE expected', 'and leaves the graph as it was');

SELECT * FROM finish();
