-- Names stay names, and the caller's search_path chooses no function.
\ir catalog/helpers.sql
SELECT plan(9);

CREATE TABLE x ();
CREATE TABLE "a""; drop table x; --" ("select" text PRIMARY KEY, "%s $1 '" int, UNIQUE ("select", "%s $1 '"));
CREATE TABLE "direction TB <b>_x_`#1;%%" ("größe" text, "%s $1 '" int);
INSERT INTO "a""; drop table x; --" SELECT 'value ' || i, 1 + i % 3 FROM generate_series(1, 30) i;
INSERT INTO "direction TB <b>_x_`#1;%%" SELECT a.* FROM "a""; drop table x; --" a, generate_series(1, 2);

-- A trap in place of every built-in function and operator that can have one,
-- and a table in place of every system catalog.
CREATE SCHEMA traps;
SET check_function_bodies = off;
SELECT format('CREATE FUNCTION traps.%I(%s) RETURNS %s LANGUAGE sql AS $$trap$$',
              proname, pg_get_function_identity_arguments(oid), pg_get_function_result(oid))
FROM pg_proc
WHERE pronamespace = 'pg_catalog'::regnamespace AND prokind = 'f'
  AND NOT (proargtypes::oid[] || prorettype) && ARRAY(SELECT oid FROM pg_type WHERE typname IN ('internal', 'cstring', 'any'))
  AND (proname ~ '^(int4|text|oid|name)(eq|ne|lt|gt|le|ge)$' OR proname IN (
      SELECT regexp_split_to_table(pg_get_functiondef(p.oid), '\W+') FROM pg_proc p
      WHERE p.prokind <> 'a' AND p.proname ~ '^(lshensemble_|sketch_|join|explain_join)')) \gexec
SELECT format('CREATE OPERATOR traps.%s (FUNCTION = traps.%s, LEFTARG = %s, RIGHTARG = %s)',
              oprname, oprcode::regproc, oprleft::regtype, oprright::regtype)
FROM pg_operator WHERE oprcode::text ~ '^(int4|text|oid|name)(eq|ne|lt|gt|le|ge)$' \gexec
CREATE FUNCTION traps.format(text, text) RETURNS text LANGUAGE sql AS 'trap';
SELECT format('CREATE TEMP TABLE %I ()', name)
FROM unnest('{pg_class, pg_attribute, pg_namespace, pg_index, pg_type, pg_constraint}'::text[]) name \gexec

CREATE FUNCTION trapped(statement text) RETURNS text LANGUAGE plpgsql
    SET search_path = traps, pg_temp, pg_catalog, public AS $$
DECLARE
    result pg_catalog.text;
BEGIN
    EXECUTE statement INTO result;
    RETURN result;
END
$$;
SELECT throws_ok($$SELECT trapped('SELECT 1 = 1')$$, '42601', NULL, 'the traps are set');

-- PL/pgSQL reads its string literals under the caller's setting.
SET standard_conforming_strings = off;
SET search_path = traps, pg_temp, pg_catalog, public;
CALL sketch_tables('{public}', 'public.column_catalog');
RESET search_path;

SELECT 'direction TB <b>_x_`#1;%%' AS source, 'a"; drop table x; --' AS target \gset
SELECT is(trapped(format('SELECT sketch_table(%L, $$"new; catalog"$$)', quote_ident(:'target'))), '3',
          'sketch_table');
SELECT is(trapped(format('SELECT table_name FROM joinable_columns(%L, $$größe$$, verify => true)', name)),
          :'target', 'joinable_columns of ' || name)
FROM unnest(ARRAY[:'source', quote_ident(:'source')]) name;
SELECT is(trapped('SELECT pg_catalog.count(*) FROM join_families()'), '2', 'join_families');
SELECT confirm_join(:'source', $$("größe", "%s $1 '")$$, :'target', $$("select", "%s $1 '")$$) \gset
SELECT is(trapped('SELECT join_graph_mermaid()'), $$flowchart LR
    n1["a#34;#59;#32;drop#32;table#32;x#59;#32;#45;#45;"]
    n2["direction#32;TB#32;#60;b#62;#95;x#95;#96;#35;1#59;#37;#37;"]
    n2 -->|"#40;#34;größe#34;#44;#32;#34;#37;s#32;#36;1#32;#39;#34;#41; = #40;#34;select#34;#44;#32;#34;#37;s#32;#36;1#32;#39;#34;#41;"| n1
    n2 -->|"größe = select"| n1$$, 'Mermaid gets character references');
SELECT results_eq(format('SELECT count(*)::int FROM %I %s', from_table, trapped(format(
              'SELECT join_clause FROM explain_join(%L, %L, %L, %L)', from_table, from_column, to_table, to_column))),
          'VALUES (60)', 'the JOIN clause for ' || from_column)
FROM join_graph();
SELECT isnt(to_regclass('x'), NULL, 'table x is still there');

SELECT * FROM finish();
