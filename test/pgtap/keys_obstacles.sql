-- Tables that cannot have a foreign key, or not as it stands.
\ir keys/helpers.sql
SELECT plan(32);

CREATE SCHEMA s;
SET search_path = s, public;
CREATE VIEW public.numbers AS SELECT generate_series(1, 20) AS id;
CREATE TABLE plain AS TABLE numbers;
CREATE TABLE orphaned AS TABLE numbers UNION SELECT 99;
CREATE TABLE keyed AS TABLE numbers;
ALTER TABLE keyed ADD PRIMARY KEY (id);
CREATE TABLE deferred AS TABLE numbers;
ALTER TABLE deferred ADD UNIQUE (id) DEFERRABLE;
CREATE TABLE partial AS TABLE numbers;
CREATE UNIQUE INDEX partial_id_uniq ON partial (id) WHERE id > 10;
CREATE TABLE repeated AS TABLE numbers UNION ALL SELECT 1;
CREATE VIEW a_view AS TABLE numbers;
CREATE MATERIALIZED VIEW U&"stored\000ASELECT 1/0; --\000DSELECT 1/0" AS TABLE numbers;
CREATE UNLOGGED TABLE unlogged AS TABLE numbers;
CREATE TEMP TABLE temporary AS TABLE numbers;
CREATE TEMP TABLE temporary_too AS TABLE numbers;
CREATE TABLE parent (id int PRIMARY KEY);
CREATE TABLE child () INHERITS (parent);
INSERT INTO child TABLE numbers;
CREATE TABLE by_id (id int) PARTITION BY HASH (id);
CREATE TABLE by_id_0 PARTITION OF by_id FOR VALUES WITH (MODULUS 1, REMAINDER 0);
INSERT INTO by_id TABLE numbers;
CREATE TABLE by_day (id int, day int) PARTITION BY LIST (id);
CREATE TABLE by_day_0 PARTITION OF by_day DEFAULT PARTITION BY LIST (day);
CREATE TABLE by_day_1 PARTITION OF by_day_0 DEFAULT;
INSERT INTO by_day TABLE orphaned;
CREATE TABLE long AS SELECT string_agg(md5(id || '/' || i), '') AS id FROM numbers, generate_series(1, 200) i GROUP BY numbers.id;
CREATE TABLE long_too AS TABLE long;
CREATE EXTENSION file_fdw;
CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;
CREATE FOREIGN TABLE a_file (id int) SERVER files OPTIONS (program 'seq 20');
CREATE TABLE by_file (id int) PARTITION BY LIST (id);
CREATE FOREIGN TABLE by_file_0 PARTITION OF by_file DEFAULT SERVER files OPTIONS (program 'seq 20');
SELECT oid::regclass AS stored FROM pg_class WHERE relkind = 'm' \gset

SET search_path = public, s;
CREATE TABLE cases (source regclass, target regclass, pattern text);
INSERT INTO cases VALUES
    ('plain', 'keyed', '^ALTER TABLE [^;]*\(id\);$'),
    ('plain', 'deferred', '^CREATE UNIQUE'),
    ('plain', 'partial', '^CREATE UNIQUE INDEX IF NOT EXISTS partial_id_uniq2 '),
    ('plain', 'repeated', '^-- .*is not unique. Remove'),
    ('plain', 'a_view', '^-- .*is a view. Put'),
    ('a_view', 'keyed', '^-- .*is a view. Put'),
    ('plain', :'stored', '^-- .*is a materialized view. Put'),
    ('plain', 'unlogged', '^-- .*SET LOGGED'),
    ('unlogged', 'keyed', '^ALTER TABLE'),
    ('plain', 'temporary', '^-- .*temporary is temporary'),
    ('temporary', 'keyed', '^-- .*temporary is temporary'),
    ('temporary', 'temporary_too', '^CREATE UNIQUE'),
    ('plain', 'parent', '^-- .*has child tables'),
    ('parent', 'keyed', '^-- .*has child tables'),
    ('child', 'keyed', '^ALTER TABLE'),
    ('by_id', 'keyed', '^ALTER TABLE [^;]*\(id\);$'),
    ('orphaned', 'by_id', '^CREATE UNIQUE.*NOT VALID;$'),
    ('plain', 'by_day', '^-- .*partitioned by those columns'),
    ('by_day', 'keyed', CASE WHEN current_setting('server_version_num')::int < 180000
                             THEN '^-- .*before PostgreSQL 18. Correct its orphans' ELSE 'NOT VALID;$' END),
    ('long_too', 'long', '^-- .*too long for an index'),
    ('a_file', 'keyed', '^-- .*is a foreign table'),
    ('by_file', 'keyed', '^-- .*foreign table as a partition');
SELECT count(sketch_table(t)) FROM (SELECT source FROM cases UNION SELECT target FROM cases) c (t) \gset
SELECT count(confirm_join(source, 'id', target, 'id')) FROM cases \gset
CREATE TABLE found AS
SELECT *, format('%I.%I', from_schema, from_table)::regclass AS source,
       format('%I.%I', to_schema, to_table)::regclass AS target
FROM suggestions;

SELECT matches(add_constraint, pattern, to_json(format('%s to %s', source, target))::text)
FROM cases LEFT JOIN found USING (source, target);
SELECT is_empty($$SELECT edge, outcome(add_constraint) FROM found WHERE outcome(add_constraint) <> 'runs'$$,
                'all of them run, and no name escapes its comment');
SELECT is(outcome(export_joins('sql')), 'runs', 'so does the script');
SELECT is_empty('SELECT edge FROM found WHERE rows_of(orphan_query) <> orphan_rows', 'the orphans are as counted');
SELECT is(cardinality, 'one-to-many', 'a target that repeats shows in the cardinality')
FROM found WHERE edge = 'plain(id) -> repeated(id)';

SELECT sketch_table('pg_am', 'system'), sketch_table('pg_opclass', 'system') \gset
SELECT confirm_join('pg_opclass', 'opcmethod', 'pg_am', 'oid', 'system') \gset
SELECT matches((SELECT add_constraint FROM suggest_foreign_keys(catalog => 'system') WHERE status = 'confirmed'),
               '^-- .*is a system catalog', 'a system catalog');

-- A declared key does not bind a child table.
CREATE SCHEMA i;
CREATE TABLE i.parent (id int REFERENCES s.keyed);
CREATE TABLE i.child () INHERITS (i.parent);
INSERT INTO i.child VALUES (1), (99);
CALL sketch_tables('{i}', 'inherited');
SELECT results_eq($$SELECT status, orphan_rows, rows_of(orphan_query) FROM suggest_foreign_keys(catalog => 'inherited')$$,
                  $$VALUES ('declared', 1::bigint, 1::bigint)$$, 'a child''s orphans are counted');

-- MATCH FULL refuses a row that no count shows.
CREATE SCHEMA m;
CREATE TABLE m.pair (a int, b int, PRIMARY KEY (a, b));
CREATE TABLE m.half AS SELECT 1 AS a, NULL::int AS b;
ALTER TABLE m.half ADD FOREIGN KEY (a, b) REFERENCES m.pair MATCH FULL NOT VALID;
CALL sketch_tables('{m}', 'full');
SELECT results_eq($$SELECT status, add_constraint FROM suggest_foreign_keys(catalog => 'full')$$,
                  $$VALUES ('declared', NULL)$$, 'MATCH FULL is not validated');

-- So does a policy.
CREATE ROLE keys_tenant;
CREATE SCHEMA p AUTHORIZATION keys_tenant;
CREATE TABLE p.orphaned AS TABLE s.orphaned;
CREATE TABLE p.repeated AS TABLE numbers UNION ALL VALUES (99), (99);
ALTER TABLE p.orphaned ENABLE ROW LEVEL SECURITY;
ALTER TABLE p.repeated ENABLE ROW LEVEL SECURITY;
CREATE POLICY low ON p.orphaned USING (id < 50);
CREATE POLICY low ON p.repeated USING (id < 50);
CREATE TABLE p.keyed (id int PRIMARY KEY);
INSERT INTO p.keyed TABLE numbers;
GRANT SELECT ON ALL TABLES IN SCHEMA p TO keys_tenant;
SET ROLE keys_tenant;
CALL sketch_tables('{p}', 'p.catalog');
SELECT confirm_join('p.orphaned', 'id', 'p.keyed', 'id', 'p.catalog'),
       confirm_join('p.orphaned', 'id', 'p.repeated', 'id', 'p.catalog') \gset
SELECT export_joins('sql', catalog => 'p.catalog') AS script \gset
RESET ROLE;
SELECT matches(:'script'::text, 'p.keyed \(id\) NOT VALID;', 'rows that a policy hides may be orphans');
SELECT matches(:'script'::text, 'a policy hides', 'or may repeat');
SELECT is(outcome(:'script'), 'runs', 'and the owner can run the script');
DROP OWNED BY keys_tenant CASCADE;
DROP ROLE keys_tenant;

SELECT * FROM finish();
