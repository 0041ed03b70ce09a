-- Names in many styles, and values that fit too many keys to choose one.
\ir catalog/helpers.sql
SELECT no_plan();

-- How well a column's name fits a source's.
CREATE FUNCTION likeness(a text, b text) RETURNS float8 LANGUAGE plpgsql AS $$
BEGIN
    PERFORM sketch_csv('from.csv', convert_to(a || E'\nK1\nK2\n', 'UTF8'), 'pg_temp.names', header_line => 1),
            sketch_csv(b || '.csv', E'zq\nK1\nK2\n', 'pg_temp.names', header_line => 1);
    RETURN (explain_join('from.csv', btrim(a), b || '.csv', 'zq', 'pg_temp.names')).table_match;
END
$$;

SELECT is(likeness(a, b), 1::float8, a || ' is ' || b) FROM (VALUES
    ('CustomerID', 'tbl_customers'), ('id_category', 'categories'), ('ADDRESSNO', 'addresses'),
    ('fk_status', 'statuses'), ('person_id', 'people'), ('größe_id', 'größe'), ('t12_id', 't_12')) t (a, b);
SELECT cmp_ok(likeness(a, b), '>=', 0.7::float8, a || ' is like ' || b) FROM (VALUES
    ('o_custkey', 'customer'), ('dept_no', 'departments'), ('billing_address_id', 'address'),
    ('team2_id', 'teams'), ('mediatypeid', 'media_type'), ('user_id', 'auth_user'),
    ('entered_by', 'employees'), ('lastmodifiedbyid', 'users')) t (a, b);
SELECT cmp_ok(likeness(a, b), '<', 0.65::float8, a || ' is unlike ' || b) FROM (VALUES
    ('rental_rate', 'rental'), ('payment_type_id', 'media_type'), ('t12_id', 't13'), ('id', 'id'),
    ('approved', 'users'), (repeat('long words ', 50), repeat('x', 500))) t (a, b);

-- Thirty serial keys, more than values alone are trusted with, in two tenants.
CREATE SCHEMA one;
CREATE SCHEMA two;
SELECT format('CREATE TABLE %s.thing%s AS SELECT generate_series(1, 100) AS id', s, n)
FROM unnest('{one, two}'::text[]) s, generate_series(1, 15) n \gexec
CREATE TABLE two.uses AS SELECT 1 + i % 100 AS thing7_id, 1 + i % 100 AS owner_id FROM generate_series(1, 200) i;
CALL sketch_tables();
SELECT results_eq('SELECT from_column, to_schema, to_table FROM join_graph()', $$VALUES ('thing7_id', 'two', 'thing7')$$,
                  'a name chooses among equal keys, in its own schema first; values do not');

DROP SCHEMA one CASCADE;
CALL sketch_tables();
SELECT set_eq('SELECT edges()', ARRAY['uses.thing7_id -> thing7.id'], 'nor among fewer');

DROP SCHEMA two CASCADE;
CREATE TABLE accounts AS SELECT md5(i::text)::uuid AS id, 'name ' || i AS name FROM generate_series(1, 50) i;
CREATE TABLE avatars AS SELECT id FROM accounts LIMIT 30;
CREATE TABLE posts AS SELECT id AS author, name AS signed FROM avatars JOIN accounts USING (id), generate_series(1, 2);
CALL sketch_tables();
SELECT set_eq('SELECT edges()', ARRAY['posts.author -> accounts.id', 'avatars.id -> accounts.id'],
              'a reference goes to the key at the root, and not to a column that is unique by accident');

DROP TABLE accounts, avatars, posts;
CREATE TABLE app_users AS SELECT i AS id, 1 + i % 15 AS posts FROM generate_series(1, 25) i;
CREATE TABLE posts AS SELECT i AS id, 1 + i % 20 AS created_by, 1 + i % 22 AS owner_id FROM generate_series(1, 30) i;
CALL sketch_tables();
SELECT set_eq('SELECT edges()', ARRAY['posts.created_by -> app_users.id', 'posts.owner_id -> app_users.id'],
              'a role refers to people, and a plural counts');
CREATE TABLE drafts AS SELECT id, created_by FROM posts;
CALL sketch_tables();
SELECT is((SELECT table_name FROM joinable_columns('posts', 'created_by', max_results => 1)), 'app_users',
          'the key that a column refers to comes before its namesakes');

CREATE SCHEMA registry;
CREATE SCHEMA ledger;
SELECT format($$CREATE DOMAIN %1$s.whole AS int;
                CREATE TABLE %1$s.thing AS SELECT generate_series(1, 50) AS id;
                CREATE TABLE %1$s.uses AS SELECT (1 + i %% 30)::%1$s.whole AS thing FROM generate_series(1, 200) i$$, name)
FROM unnest('{registry, ledger}'::text[]) name \gexec
CALL sketch_tables();
SELECT is((explain_join('registry.uses', 'thing', 'registry.thing', 'id')).score,
          (explain_join('ledger.uses', 'thing', 'ledger.thing', 'id')).score,
          'a type is not one like regclass because its schema begins so');

SELECT * FROM finish();
