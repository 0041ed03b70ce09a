-- How often the rows are read to verify edges.
\ir keys/helpers.sql
\ir keys/shop.sql
SELECT no_plan();

-- Within a transaction these counters are exact.
CREATE FUNCTION scans_by(statement text) RETURNS TABLE (name text, scans bigint) LANGUAGE plpgsql AS $$
DECLARE
    earlier jsonb := (SELECT jsonb_object_agg(relid, seq_scan + coalesce(idx_scan, 0)) FROM pg_stat_xact_user_tables);
BEGIN
    EXECUTE statement;
    RETURN QUERY SELECT * FROM (SELECT relname::text COLLATE "default", seq_scan + coalesce(idx_scan, 0) - (earlier->>relid::text)::bigint
                                FROM pg_stat_xact_user_tables WHERE schemaname <> 'public') s (name, scans) WHERE s.scans > 0;
END
$$;

-- A table is too large for a checksum, which would read it, and has orphans, which only its rows can count.
CREATE TABLE shop.visit AS SELECT 1 + i % 101 AS customer_id, repeat('x', 1000) AS filler FROM generate_series(1, 10000) i;
CALL sketch_tables('{shop}');

SELECT ok('visit' IN (SELECT name FROM scans_by('SELECT count(*) FROM suggest_foreign_keys()')), 'the whole graph reads it');
SELECT ok('visit' NOT IN (SELECT name FROM scans_by($$SELECT join_path('refund', 'product')$$)), 'a path elsewhere does not');
SELECT ok('visit' NOT IN (SELECT name FROM scans_by($$SELECT export_joins('sql', '{coupon}')$$)), 'nor an export of other tables');
SELECT ok('visit' IN (SELECT name FROM scans_by($$SELECT export_joins('sql', '{visit}')$$)), 'its own export does');

CREATE SCHEMA wide;
CREATE TABLE wide.unit AS SELECT 'U-' || i AS code FROM generate_series(1, 50) i;
SELECT format('CREATE TABLE wide.answers AS SELECT %s FROM generate_series(1, 200) i',
              string_agg(format($$CASE WHEN i %% 30 = %s %% 30 THEN 'U-' || i / 30 + 1 + %1$s %% 40 END AS unit_%1$s$$, n), ', '))
FROM generate_series(1, 1500) n \gexec
CALL sketch_tables('{wide}', 'wide_catalog');

UPDATE wide.answers SET unit_1 = unit_1 WHERE unit_1 = 'U-2';

SELECT is((SELECT scans FROM scans_by($$CREATE TABLE found AS SELECT * FROM suggest_foreign_keys(catalog => 'wide_catalog')$$)
           WHERE name = 'answers'), 1::bigint, '1,500 edges of one table take one pass');
SELECT is((SELECT count(*) FROM found WHERE to_table = 'unit' AND orphan_rows = 0 AND source_rows > 0), 1500::bigint, 'and all are counted');

SELECT * FROM finish();
