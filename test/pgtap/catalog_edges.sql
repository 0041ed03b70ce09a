-- Small schemas, each with one way to choose the wrong edge.
\ir catalog/helpers.sql
SELECT no_plan();

CREATE FUNCTION graph_of(script text, expected text[], description text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    found text[];
BEGIN
    CREATE SCHEMA trial;
    SET LOCAL search_path = trial, public;
    EXECUTE script;
    SET LOCAL search_path = public;
    CALL sketch_tables();
    found := ARRAY(SELECT edges() ORDER BY 1);
    DROP SCHEMA trial CASCADE;
    RETURN is(found, ARRAY(SELECT unnest(expected) ORDER BY 1), description);
END
$$;

SELECT graph_of($$
    CREATE TABLE company (id int PRIMARY KEY); INSERT INTO company VALUES (3);
    CREATE TABLE bill AS SELECT 500 + i AS id, 3 AS company_id FROM generate_series(1, 80) i$$,
    '{bill.company_id -> company.id}', 'a target of one row');

SELECT graph_of($$
    CREATE TABLE fleet_vehicletype AS SELECT generate_series(1, 12) AS id;
    CREATE TABLE app_content_type AS SELECT generate_series(1, 140) AS id;
    CREATE TABLE fleet_vehicle AS SELECT i AS id, 1 + i % 8 AS vehicle_type_id FROM generate_series(1, 60) i$$,
    '{fleet_vehicle.vehicle_type_id -> fleet_vehicletype.id}', 'names are compared without their separators');

SELECT graph_of($$
    CREATE TABLE port (id int PRIMARY KEY);
    INSERT INTO port SELECT i FROM generate_series(1, 9000) i WHERE hashint4(i) % 3 = 0;
    CREATE TABLE voyage (id int PRIMARY KEY);
    INSERT INTO voyage SELECT i FROM generate_series(1, 50000) i WHERE i % 90 <> 0$$,
    '{}', 'a target that is nearly full holds nearly any numbers');

SELECT graph_of($$
    CREATE TABLE skill (id int PRIMARY KEY); INSERT INTO skill SELECT generate_series(1, 7);
    CREATE TABLE player (id int PRIMARY KEY); INSERT INTO player SELECT generate_series(1, 600);
    CREATE TABLE player_skill (player_id int, skill_id int, PRIMARY KEY (player_id, skill_id));
    INSERT INTO player_skill SELECT p.id, s.id FROM player p, skill s;
    CREATE TABLE drill AS SELECT 1 + i AS id, 2 + i % 6 AS main_skill_id, 2 + i / 6 AS side_skill_id
    FROM generate_series(0, 35) i$$,
    '{drill.main_skill_id -> skill.id, drill.side_skill_id -> skill.id,
      player_skill.player_id -> player.id, player_skill.skill_id -> skill.id}',
    'a list has to agree with what its parts refer to');

SELECT graph_of($$
    CREATE TABLE days (day date PRIMARY KEY); INSERT INTO days SELECT date '2015-01-01' + generate_series(0, 2000);
    CREATE TABLE visit AS SELECT i AS id, date '2017-03-01' + i % 500 AS arrival FROM generate_series(1, 3000) i$$,
    '{visit.arrival -> days.day}', 'dates refer to a calendar');

SELECT graph_of($$
    CREATE TABLE file_type (filetypeid int PRIMARY KEY); INSERT INTO file_type SELECT generate_series(1, 40);
    CREATE TABLE posts AS SELECT 2000 + i AS postid, 1 + i % 11 AS type FROM generate_series(1, 3000) i$$,
    '{}', 'a bare "type" is an attribute');

SELECT graph_of($$
    CREATE TABLE party (party_id int PRIMARY KEY); INSERT INTO party SELECT generate_series(1, 8000);
    CREATE TABLE vendor (party_id int PRIMARY KEY); INSERT INTO vendor SELECT 9 * generate_series(1, 150);
    CREATE TABLE purchase AS SELECT i AS id, 9 * (1 + i % 150) AS party_id FROM generate_series(1, 2000) i$$,
    '{purchase.party_id -> vendor.party_id, vendor.party_id -> party.party_id}',
    'of tables that extend one another, the narrowest');

SELECT graph_of($$
    CREATE TABLE party (party_id int PRIMARY KEY); INSERT INTO party SELECT generate_series(1, 8000);
    CREATE TABLE party_note (party_id int PRIMARY KEY); INSERT INTO party_note SELECT 9 * generate_series(1, 150);
    CREATE TABLE purchase AS SELECT i AS id, 9 * (1 + i % 150) AS party_id FROM generate_series(1, 2000) i$$,
    '{purchase.party_id -> party.party_id, party_note.party_id -> party.party_id}',
    'but not one that only tells more of the other');

SELECT graph_of(format($$
    CREATE TABLE unit (authority text, code int %s);
    INSERT INTO unit SELECT a, 9000 + 3 * i FROM unnest('{ISO,NIST,OGC}'::text[]) a, generate_series(1, 60) i
    WHERE (i + length(a)) %% 4 <> 0 AND a || i <> 'OGC2';
    CREATE TABLE axis AS SELECT row_number() OVER ()::int AS id, 'ISO' AS authority,
                                authority AS unit_authority, code AS unit_code
    FROM unit, generate_series(1, 3) WHERE code %% 2 = 0$$, key),
    '{"axis.(unit_authority, unit_code) -> unit.(authority, code)"}', 'a list with a shared prefix, ' || how)
FROM (VALUES (', PRIMARY KEY (authority, code)', 'to a declared key'), ('', 'to a key that nothing declares')) t (key, how);

SELECT graph_of($$
    CREATE TABLE shelf AS SELECT a AS aisle, 1 + s % 8 AS slot FROM generate_series(1, 30) a, generate_series(1, 9) s;
    CREATE TABLE pick AS SELECT row_number() OVER ()::int AS id, aisle AS shelf_aisle, slot AS shelf_slot
    FROM shelf WHERE aisle % 2 = 0$$,
    '{}', 'a list that repeats is no key');

SELECT graph_of($$
    CREATE TABLE asset (token uuid PRIMARY KEY); INSERT INTO asset SELECT md5(i::text)::uuid FROM generate_series(1, 40) i;
    CREATE TABLE asset_detail (token uuid PRIMARY KEY); INSERT INTO asset_detail TABLE asset$$,
    '{asset_detail.token -> asset.token}', 'of two keys with the same values, only one refers');

CREATE TABLE client (id int PRIMARY KEY);
INSERT INTO client SELECT generate_series(1, 90);
CREATE TABLE ticket AS
SELECT i AS id, CASE WHEN i <= 6 THEN 700 + i ELSE 1 + i % 90 END AS client_id FROM generate_series(1, 100000) i;
CALL sketch_tables();
SELECT is_empty('SELECT edges()', 'six strange values of ninety-six fall short of the graph''s threshold');
SELECT results_eq('SELECT from_columns, to_table, orphan_rows::int FROM suggest_foreign_keys()',
                  $$VALUES ('{client_id}'::text[], 'client', 6)$$, 'but by their rows they are orphans');
DROP TABLE client, ticket;

CREATE TABLE account (id uuid PRIMARY KEY);
INSERT INTO account SELECT md5(i::text)::uuid FROM generate_series(1, 50) i;
SELECT format('CREATE TABLE side%s AS SELECT row_number() OVER ()::int AS n, id AS holder FROM account', n)
FROM generate_series(1, 30) n \gexec
CREATE TABLE event AS SELECT id AS actor FROM account, generate_series(1, 3);
CALL sketch_tables();
SELECT set_has('SELECT edges()', $$VALUES ('event.actor -> account.id')$$,
               'a key is found though thirty other unique columns hold its values');
SELECT is((SELECT count(*) FROM join_graph() WHERE from_column = 'holder' AND to_table = 'account'), 30::bigint,
          'and they all refer to it');

SELECT * FROM finish();
