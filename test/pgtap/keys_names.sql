-- Ways of naming a reference, in schemas without rows unless a case needs them.
\ir keys/helpers.sql
\ir keys/schemas.sql
SELECT no_plan();

CREATE SCHEMA measures
    CREATE TABLE area (id int PRIMARY KEY, name text, opened date, notes text)
    CREATE TABLE hive (id int PRIMARY KEY, area int, weight int)
    CREATE TABLE trap (id int PRIMARY KEY, area int, height int);
SELECT is(edges_in('measures'), 'hive.area>area trap.area>area', 'an area is no measure where there is a table of areas');

CREATE SCHEMA translations
    CREATE TABLE recipe (id int PRIMARY KEY, minutes int, added date, is_public bool, photo text)
    CREATE TABLE recipe_i18n (id int, locale text, title text, PRIMARY KEY (id, locale))
    CREATE TABLE pantry (id int PRIMARY KEY, recipe_id int);
SELECT is(edges_in('translations'), 'pantry.recipe_id>recipe recipe_i18n.id>recipe',
          'the id in a key of several columns is that of the table before');

CREATE SCHEMA nouns
    CREATE TABLE door (id int PRIMARY KEY, name text, fitted date)
    CREATE TABLE door_keys (id int PRIMARY KEY, door_id int, cut date)
    CREATE TABLE dining_table (id int PRIMARY KEY, seats int, notes text)
    CREATE TABLE loan (id int PRIMARY KEY, door_key_id int, dining_table_id int);
SELECT is(edges_in('nouns'), 'door_keys.door_id>door loan.dining_table_id>dining_table loan.door_key_id>door_keys',
          'a key or a table may be the thing that is named');

CREATE SCHEMA roles
    CREATE TABLE diver (diver_id int PRIMARY KEY, name text, born date, club text)
    CREATE TABLE reef (reef_id int PRIMARY KEY, name text)
    CREATE TABLE dive (dive_id int PRIMARY KEY, reef_id int, diver_id int, diver_id_buddy int);
SELECT is(edges_in('roles'), 'dive.diver_id>diver dive.diver_id_buddy>diver dive.reef_id>reef', 'a role may follow the id');

CREATE SCHEMA sides
    CREATE TABLE "Poet" (id int PRIMARY KEY, name text, born date)
    CREATE TABLE "Verse" (id int PRIMARY KEY, title text, metre text)
    CREATE TABLE "_PoetToVerse" ("A" int, "B" int, PRIMARY KEY ("A", "B"));
SELECT is(edges_in('sides'), '_PoetToVerse.A>Poet _PoetToVerse.B>Verse', 'the two columns of a link lie as the two names do');

CREATE SCHEMA modules
    CREATE TABLE qa_rule (id int PRIMARY KEY, name text)
    CREATE TABLE qa_sample (id int PRIMARY KEY, rule_id int)
    CREATE TABLE qa_limit (id int PRIMARY KEY, name text)
    CREATE TABLE dock_rule (id int PRIMARY KEY, name text)
    CREATE TABLE dock_berth (id int PRIMARY KEY, rule_id int)
    CREATE TABLE dock_crane (id int PRIMARY KEY, name text);
SELECT is(edges_in('modules'), 'dock_berth.rule_id>dock_rule qa_sample.rule_id>qa_rule',
          'a reference stays in its module, however short the name of another');

UPDATE column_catalog SET column_words = 'other', table_words = 'words', named_as_key = false WHERE column_name IS NOT NULL;
SELECT is(edges_now(), 'dock_berth.rule_id>dock_rule qa_sample.rule_id>qa_rule',
          'the words that another release stored change no edge');

SELECT * FROM finish();
