-- Columns of every kind of type against one another.  The oracle for a
-- containment is the JOIN clause that comes with it.
\ir catalog/helpers.sql
SELECT plan(5);

CREATE EXTENSION citext;
CREATE TYPE pair AS (a int, b text);
CREATE DOMAIN whole AS numeric(10);
CREATE TABLE keys AS
SELECT i::whole AS whole, i::oid AS oid, i::text AS digits,
       CASE i WHEN 1 THEN -9223372036854775807 ELSE i END AS wide,
       CASE i WHEN 1 THEN 1e-2000 ELSE i END AS minute,
       CASE i WHEN 1 THEN 1e2000 ELSE i END AS vast,
       (i / 10.0)::float4 AS tenths4, (i / 10.0)::float8 AS tenths8, (i / 10.0)::numeric(5, 2) AS tenths,
       1e15::float8 * i AS exponent, (1e15 * i)::text AS exponent_text,
       ('10.0.0.' || i)::inet AS address, '10.0.0.' || i AS address_text,
       ('Ab' || i)::citext AS caseless, ('ab' || i)::char(9) AS padded, 'ab' || i AS lower,
       md5(i::text)::uuid AS uuid, md5(i::text)::uuid::text AS uuid_text,
       day, day::timestamp AS midnight, day::timestamp AT TIME ZONE 'UTC' AS instant, day::text AS day_text,
       day + time '09:30:10.5' AS morning, day || ' 09:30:10.5' AS morning_text,
       (i, 'x')::pair AS pair
FROM generate_series(1, 10) i, LATERAL (SELECT date '2020-01-01' + i) d (day);
CREATE TABLE uses AS TABLE keys UNION ALL TABLE keys;
CALL sketch_tables();

SET timezone = 'Asia/Tokyo';
SET datestyle = 'German';

CREATE TABLE joins AS
SELECT c.column_name AS source, j.column_name AS target, j.containment, j.verified, e.join_clause
FROM column_catalog c, joinable_columns('uses', c.column_name, verify => true) j,
     explain_join('uses', c.column_name, 'keys', j.column_name) e
WHERE c.table_name = 'uses' AND c.signature IS NOT NULL AND j.table_name = 'keys';

CREATE FUNCTION share_joined(join_clause text) RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    share float8;
BEGIN
    EXECUTE 'SELECT count(*) / 20.0 FROM uses ' || join_clause INTO share;
    RETURN share;
END
$$;

-- Eight groups of columns that hold the same values, each paired every way.
SELECT is((SELECT count(*) FROM joins WHERE verified), 6 * 6 + 4 * 4 + 2 * 3 * 3 + 4 * 2 * 2::bigint,
          'values join across types');
SELECT is_empty('SELECT * FROM joins WHERE share_joined(join_clause) <> containment',
                'each JOIN clause finds the rows that its containment promises');
SELECT is((SELECT skipped FROM column_catalog WHERE table_name = 'keys' AND column_name = 'pair'),
          'type public.pair is not supported', 'a composite column is skipped');
SELECT isnt_empty('SELECT * FROM join_graph(min_score => 0)', 'extreme numbers do not stop the graph');
SELECT isnt_empty('SELECT * FROM join_families()', 'nor the families');

SELECT * FROM finish();
