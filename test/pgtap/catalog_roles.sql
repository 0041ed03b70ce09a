-- What the profiler makes of a column, in a table and in a file.
\ir catalog/helpers.sql
SELECT no_plan();

CREATE TABLE sample AS
SELECT i AS id, 1 + i % 5000 AS customer_id, 'SKU-' || i AS sku, 'Town of ' || chr(97 + i % 26) AS town,
       date '2020-01-01' + i % 900 AS sold, 1990 + i % 30 AS year, i % 2 AS is_paid, i % 3 = 0 AS is_late,
       i % 7000 AS quantity, i / 7.0::float8 AS weight, 1 + i % 40 AS winner, (1 + i % 40)::text AS digits
FROM generate_series(1, 20000) i;
CALL sketch_tables();
SELECT sketch_csv('sample.csv', convert_to(
    E'id,customer_id,sku,town,sold,year,is_paid,is_late,quantity,weight,winner,digits\n' ||
    string_agg(concat_ws(',', id, customer_id, sku, town, sold, year, is_paid, is_late::text, quantity, weight,
                         winner, digits), E'\n'), 'UTF8'), text_columns => '{digits}') AS columns
FROM sample \gset

CREATE VIEW sides AS
SELECT column_name, t.column_number, t, f
FROM column_catalog t JOIN column_catalog f USING (column_name)
WHERE t.source_kind = 'table' AND f.source_kind = 'file';

SELECT results_eq(
    'SELECT column_name, (t).role, (f).role FROM sides ORDER BY column_number',
    $$VALUES ('id', 'key', 'key'), ('customer_id', 'code', 'code'), ('sku', 'key', 'key'), ('town', 'label', 'label'),
             ('sold', 'date', 'date'), ('year', 'year', 'year'), ('is_paid', 'flag', 'flag'),
             ('is_late', 'flag', 'flag'), ('quantity', 'measure', 'measure'), ('weight', 'measure', 'measure'),
             ('winner', 'code', 'measure'), ('digits', 'code', 'code')$$,
    'roles: a bare whole number refers in a table, and counts in a file');
SELECT is_empty($$SELECT column_name FROM sides
                  WHERE ((t).value_kind, (t).value_count, (t).distinct_values, (t).min_value, (t).max_value,
                         (t).is_unique, (t).column_words, minhash_resize((t).signature, 256, 512))
                  IS DISTINCT FROM
                        ((f).value_kind, (f).value_count, (f).distinct_values, (f).min_value, (f).max_value,
                         (f).is_unique, (f).column_words, minhash_resize((f).signature, 256, 512))$$,
                'all else is the same for both');
SELECT results_eq(
    $$SELECT (t).signature FROM sides WHERE column_name IN ('id', 'customer_id', 'sku', 'quantity') ORDER BY column_number$$,
    $$SELECT unnest(ARRAY[minhash_agg(id, 16384, 65536), minhash_agg(customer_id, 1024, 65536),
                          minhash_agg(sku, 16384, 65536), minhash_agg(quantity, 256, 512)]) FROM sample$$,
    'a key gets the most, and a measure little');
SELECT is((SELECT (f).signature FROM sides WHERE column_name = 'customer_id'),
          (SELECT minhash_agg(customer_id, 16384, 65536) FROM sample), 'in a file, a code that repeats can be a key');
SELECT results_eq(
    $$SELECT column_name, minhash_hashes((t).loose_signature) FROM sides WHERE (t).loose_signature IS NOT NULL
      ORDER BY column_number$$,
    $$SELECT 'sku', minhash_hashes(minhash_agg(minhash_fold(sku), 1024, 16384)) FROM sample UNION ALL
      SELECT 'town', minhash_hashes(minhash_agg(minhash_fold(town))) FROM sample$$,
    'text that folding changes has a loose signature too');
SELECT results_eq($$SELECT minhash_fold(unnest(ARRAY['Côte d’Ivoire', 'SW1A 1aa', 'Łódź', 'Straße', 'がぎ 한', ' - ']))$$,
                  ARRAY['cotedivoire', 'sw1a1aa', 'lodz', 'strasse', 'がぎ한', NULL], 'folding');

CALL sketch_tables(catalog => 'sized', size => 512);
SELECT is((SELECT signature FROM sized WHERE column_name = 'weight'), (SELECT minhash_agg(weight, 512) FROM sample),
          'a size that is given holds for every role');

BEGIN;
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL min_parallel_table_scan_size = 0;
SET LOCAL parallel_leader_participation = off;
SELECT pg_stat_get_xact_tuples_returned('sample'::regclass) AS before \gset
SELECT sketch_table('sample', 'by_workers') \gset
SELECT is(pg_stat_get_xact_tuples_returned('sample'::regclass) - :before, 20000::bigint,
          'workers read the table, and this process only takes its checksum');
COMMIT;
SELECT set_eq(format(query, 'by_workers'), format(query, 'column_catalog'), 'and come to the same')
FROM concat($$SELECT to_jsonb(c) - '{entry_id, sketched_at, source_state}'::text[] FROM %s c $$,
            $$WHERE source_kind = 'table'$$) query;

CREATE TABLE numbers (halves numeric, whole numeric, odd float8, long numeric);
INSERT INTO numbers VALUES (1, 1.0, 'NaN', -1e30), (1.5, 2, 1, 1e30 + 1), (2, 3, 2, 1e30), (3, 4, 3, -1e30 - 1),
                           (4, 5, 4, 0), (5, 6, '-Infinity', 9223372036854775807);
CALL sketch_tables();
SELECT results_eq(
    $$SELECT value_kind, distinct_values::int, is_unique, min_value, max_value
      FROM column_catalog WHERE table_name = 'numbers' ORDER BY column_number$$,
    $$VALUES ('number', 6, true, 1::numeric, 5::numeric), ('integer', 6, true, 1, 6), ('number', 6, true, 1, 4),
             ('integer', 6, true, -1e30 - 1, 1e30 + 1)$$,
    'one fraction makes a column of numbers, and ranges are exact');

SELECT * FROM finish();
