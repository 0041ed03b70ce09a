-- Nothing that the caller may not read reaches a catalog or an answer.
\ir catalog/helpers.sql
SELECT no_plan();

CREATE ROLE catalog_reader;
CREATE SCHEMA AUTHORIZATION catalog_reader;
CREATE SCHEMA hidden;
REVOKE CREATE ON SCHEMA public FROM PUBLIC;
CREATE TABLE codes AS SELECT 'code ' || i AS code FROM generate_series(1, 40) i;
CREATE TABLE staff AS SELECT code AS badge, code AS secret FROM codes;
CREATE UNIQUE INDEX ON staff (badge, secret);
CREATE TABLE forbidden AS TABLE codes;
CREATE TABLE hidden.granted AS TABLE codes;
CREATE TABLE guarded AS TABLE codes;
ALTER TABLE guarded ENABLE ROW LEVEL SECURITY;
CREATE POLICY few ON guarded USING (code LIKE 'code _');
CREATE VIEW mine AS SELECT code FROM codes WHERE current_user <> 'catalog_reader';
GRANT SELECT ON codes, guarded, hidden.granted, mine TO catalog_reader;
GRANT SELECT (badge) ON staff TO catalog_reader;

CREATE FUNCTION holders(catalog text) RETURNS SETOF text LANGUAGE sql AS $$
    SELECT table_name || '.' || column_name
    FROM joinable_columns(minhash_of('{code 1, code 2}'::text[]), catalog => catalog)
$$;

ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO PUBLIC, catalog_reader;
CALL sketch_tables(include_views => true);
SELECT ok(NOT has_table_privilege('catalog_reader', 'column_catalog', 'SELECT'),
          'a new catalog is private, whatever the default privileges');
GRANT ALL ON column_catalog TO catalog_reader;

SET ROLE catalog_reader;
SELECT set_eq($$SELECT holders('public.column_catalog')$$, '{codes.code, staff.badge}'::text[],
              'another role''s catalog answers only with what the caller can read in full');
SELECT set_eq($$SELECT from_table FROM join_graph(min_score => 0) UNION
                SELECT to_table FROM join_graph(min_score => 0) UNION
                SELECT table_name FROM join_families()$$, '{codes, staff}'::text[],
              'so do the graph and the families');
SELECT is(ARRAY(SELECT name FROM unnest('{codes, staff, forbidden, guarded}'::text[]) name
                WHERE lshensemble_rows_state(name::regclass) LIKE 'rows %'), '{codes}',
          'a checksum of rows is only for those who may read all of them');
SELECT matches(advice(statement), expected, statement) FROM (VALUES
    ($$SELECT joinable_columns('staff', 'secret')$$, '^55000'),
    ($$SELECT joinable_columns('staff', '(badge, secret)')$$, '^55000'),
    ($$SELECT joinable_columns('forbidden', 'code')$$, '^42501'),
    ($$SELECT explain_join('codes', 'code', 'guarded', 'code')$$, '^55000'),
    ($$SELECT sketch_table('forbidden', 'own')$$, '^42501'),
    ('CALL sketch_tables()', '^42501: Use SET ROLE'),
    ($$CALL sketch_tables(catalog => 'public.own')$$, '^42501: .*pg_temp')
) t (statement, expected);

CALL sketch_tables(catalog => 'pg_temp.passing');
SELECT set_has($$SELECT holders('passing')$$, $$VALUES ('codes.code')$$, 'a catalog can be temporary');

CALL sketch_tables(catalog => 'own');
SELECT results_eq(
    'SELECT table_name, column_name, distinct_values::int, skipped IS NOT NULL FROM own ORDER BY 1',
    $$VALUES ('codes', 'code', 40, false), ('forbidden', NULL, NULL, true), ('granted', NULL, NULL, true),
             ('guarded', 'code', 9, false), ('staff', 'badge', 40, false)$$,
    'a role''s own catalog has only the columns and rows that it sees');
SELECT results_eq($$SELECT containment, unmatched_values[1] FROM explain_join('codes', 'code', 'guarded', 'code', 'own')$$,
                  $$VALUES (9 / 40::float8, 'code 10')$$, 'verification obeys the policy');
SELECT set_eq($$SELECT holders('own')$$, '{codes.code, staff.badge, guarded.code}'::text[], 'and it answers');

RESET ROLE;
SELECT matches(advice($$CALL sketch_tables(catalog => 'catalog_reader.own')$$), '^42501',
               'a superuser does not write into a catalog that a lesser role owns');
ALTER POLICY few ON guarded USING (code = 'code 1');
REVOKE SELECT (badge) ON staff FROM catalog_reader;
SET ROLE catalog_reader;
SELECT set_eq($$SELECT holders('own')$$, '{codes.code}'::text[], 'a stricter policy or a REVOKE acts at once');
CALL sketch_tables(catalog => 'own');
SELECT results_eq('SELECT table_name, distinct_values::int FROM own WHERE signature IS NOT NULL ORDER BY 1',
                  $$VALUES ('codes', 40), ('guarded', 1)$$, 'and the next run removes the signatures');

RESET ROLE;
DROP OWNED BY catalog_reader;
DROP ROLE catalog_reader;
SELECT * FROM finish();
