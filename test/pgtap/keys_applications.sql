-- Foreign keys as applications have them: conventions, empty tables, dirty keys, types and arrays.
\ir keys/helpers.sql
\ir keys/schemas.sql
SELECT no_plan();

-- A bindery.  Nearly all was entered by the first user.
CREATE SCHEMA audit;
CREATE TABLE audit.users (id int PRIMARY KEY, login text);
INSERT INTO audit.users VALUES (1, 'first'), (2, 'second');
SELECT format('CREATE TABLE audit.%1$s (id int PRIMARY KEY, name text, entered_by int, checked_by int);
               INSERT INTO audit.%1$s SELECT i, ''%1$s '' || i, 1, 1 + i %% %2$s FROM generate_series(1, %3$s) i',
              name, checkers, size)
FROM (VALUES ('cloth', 1, 8), ('glue', 1, 5), ('press', 2, 3), ('thread', 1, 2)) t (name, checkers, size) \gexec
SELECT is(edges_in('audit'),
          'cloth.checked_by>users cloth.entered_by>users glue.checked_by>users glue.entered_by>users '
          'press.checked_by>users press.entered_by>users thread.checked_by>users thread.entered_by>users',
          'columns of who did something go to the users, though they hold only a 1');

CREATE SCHEMA astray;
CREATE TABLE astray.bk_user (rowid int PRIMARY KEY, login text);
INSERT INTO astray.bk_user SELECT i, 'login' || i FROM unnest('{1,2,4,6,7,9,12,13,16,19}'::int[]) i;
CREATE TABLE astray.bk_oven_mode (rowid int PRIMARY KEY, label text);
INSERT INTO astray.bk_oven_mode SELECT i, 'Mode ' || i FROM unnest('{1,2,3,5,7}'::int[]) i;
CREATE TABLE astray.bk_menu_edition (rowid int PRIMARY KEY, label text);
INSERT INTO astray.bk_menu_edition SELECT i, 'Edition ' || i FROM unnest('{1,3,4,6,7}'::int[]) i;
CREATE TABLE astray.bk_loaf (rowid int PRIMARY KEY, label text, fk_user_edit int, fk_user_modif int);
INSERT INTO astray.bk_loaf SELECT 200 + i, 'Loaf ' || i, 7, 1 + 6 * (i % 2) FROM generate_series(1, 24) i;
CREATE TABLE astray.bk_batch (rowid int PRIMARY KEY, kilos numeric, fk_user_edit int, fk_user_modif int);
INSERT INTO astray.bk_batch SELECT 700 + i, i * 2.5, 1 + 6 * (i % 2), 7 FROM generate_series(1, 36) i;
SELECT is(edges_in('astray'),
          'bk_batch.fk_user_edit>bk_user bk_batch.fk_user_modif>bk_user bk_loaf.fk_user_edit>bk_user bk_loaf.fk_user_modif>bk_user',
          'and to no small table whose name is a little like theirs');

CREATE SCHEMA own;
CREATE TABLE own.fern (rowid int PRIMARY KEY, name text);
INSERT INTO own.fern SELECT i, 'Fern ' || i FROM generate_series(1, 300) i;
CREATE TABLE own.trowel (rowid int PRIMARY KEY, maker text);
INSERT INTO own.trowel SELECT i, 'Maker ' || i FROM unnest('{2,4,5,9,10,14,20,23,31}'::int[]) i;
CREATE TABLE own.cutting (rowid int PRIMARY KEY, fk_fern int, note text);
INSERT INTO own.cutting SELECT i, 1 + i * 41 % 300, 'Note ' || i FROM generate_series(4, 290) i WHERE i % 7 < 3;
SELECT is(edges_in('own'), 'cutting.fk_fern>fern', 'a name that every key has is no reference');

CREATE SCHEMA codes;
CREATE TABLE codes.lift_status (id int PRIMARY KEY, label text);
INSERT INTO codes.lift_status SELECT i, 'Status ' || i FROM generate_series(1, 5) i;
CREATE TABLE codes.lift (id int PRIMARY KEY, lift_status_id int, metres numeric);
INSERT INTO codes.lift SELECT 2000 + i, 1 + i % 5, i / 4.0 FROM generate_series(1, 50) i;
CREATE TABLE codes.ski_lesson (id int PRIMARY KEY, status int, fee numeric);
INSERT INTO codes.ski_lesson SELECT 300 + i, 1 + i % 3, i * 7.5 FROM generate_series(1, 44) i;
CREATE TABLE codes.locker_request (id int PRIMARY KEY, fk_status int, guest text);
INSERT INTO codes.locker_request SELECT 800 + i, i % 3, 'Guest ' || i FROM generate_series(1, 28) i;
CREATE TABLE codes.tariff_link (id int PRIMARY KEY, booking_type smallint UNIQUE);
INSERT INTO codes.tariff_link VALUES (1, 300);
CREATE TABLE codes.piste (id int PRIMARY KEY, name text, grooming_stage_id smallint, sequence int, "position" int);
INSERT INTO codes.piste SELECT 40 + i, 'Piste ' || i, 300, 1 + i % 6, 1 + i % 4 FROM generate_series(1, 14) i;
CREATE TABLE codes.sequence (id int PRIMARY KEY, prefix text);
INSERT INTO codes.sequence SELECT i, 'S' || i FROM generate_series(1, 6) i;
CREATE TABLE codes."position" (id int PRIMARY KEY, title text);
INSERT INTO codes."position" SELECT i, 'P' || i FROM generate_series(1, 4) i;
CREATE TABLE codes.guide (id int PRIMARY KEY, position_id int);
INSERT INTO codes.guide SELECT 90 + i, 1 + i % 4 FROM generate_series(1, 9) i;
SELECT is(edges_in('codes'), 'guide.position_id>position lift.lift_status_id>lift_status',
          'nothing for a status that the program keeps, for one shared value, or for an order of rows');

CREATE SCHEMA copies;
CREATE TABLE copies.customer (id int PRIMARY KEY, name text, town text);
INSERT INTO copies.customer SELECT i, 'Customer ' || i, 'Town ' || i % 9 FROM generate_series(1, 200) i;
CREATE TABLE copies.customer_old (LIKE copies.customer INCLUDING ALL);
INSERT INTO copies.customer_old SELECT * FROM copies.customer WHERE id <= 90;
CREATE TABLE copies.customer_extra (id int PRIMARY KEY, likes text);
INSERT INTO copies.customer_extra SELECT i, 'Taste ' || i % 4 FROM generate_series(1, 200) i;
SELECT format('CREATE TABLE copies.%s AS SELECT 1000 + i AS id, 1 + i %% %s AS customer_id FROM generate_series(1, 400) i', name, size)
FROM (VALUES ('parcel', 200), ('refund', 90), ('review', 60), ('visit', 170)) t (name, size) \gexec
SELECT is(replace(edges_in('copies'), 'customer_extra.id>customer ', ''),
          'parcel.customer_id>customer refund.customer_id>customer review.customer_id>customer visit.customer_id>customer',
          'one name has one target, beside an extension and a stale copy; and the copy refers to nothing');

DROP TABLE column_catalog;
SELECT sketch_csv('/exports/payment.csv', convert_to(E'payment_id,amount\n' || string_agg(i || ',' || i * 0.37, E'\n'), 'UTF8')),
       sketch_csv('/exports/payment_2007.csv', E'payment_id,amount\n'),
       sketch_csv('/exports/refund.csv', E'payment_id,cause\n')
FROM generate_series(1, 200) i \gset
SELECT is(edges_now(), '/exports/refund.csv.payment_id>/exports/payment.csv', 'nor does the empty copy of an export that has a measure');

-- Empty tables.
CREATE SCHEMA unused;
CREATE TABLE unused.kite (id int PRIMARY KEY, colour text);
INSERT INTO unused.kite SELECT i, 'Colour ' || i FROM generate_series(1, 50) i;
CREATE TABLE unused.festival (id int PRIMARY KEY, town text);
CREATE TABLE unused.flight (festival_id int, round int, judge text, PRIMARY KEY (festival_id, round));
CREATE TABLE unused.flight_mark (flight_festival_id int, flight_round int, kite_id int, kite_count int, kite text);
CREATE TABLE unused.repair (id int PRIMARY KEY, kite_id int, festival_id int);
INSERT INTO unused.repair SELECT 100 + i, NULL, i FROM generate_series(1, 5) i;
SELECT is(edges_in('unused'),
          'flight.festival_id>festival flight_mark.flight_festival_id>festival '
          'flight_mark.flight_festival_id+flight_round>flight flight_mark.kite_id>kite repair.kite_id>kite',
          'names and types give the edges of empty columns, and no value refers to an empty table');
SELECT is(count(*) FILTER (WHERE containment IS NULL AND NOT verified), 5::bigint, 'join_graph has them, without a containment')
FROM join_graph();
SELECT is(count(*) FILTER (WHERE reason LIKE '%It has no values, so this rests on names and types alone.' AND orphan_rows = 0
                                 AND add_constraint !~ 'NOT VALID' AND outcome(add_constraint) = 'runs'),
          5::bigint, 'the reason says so, and the constraint is a plain one')
FROM suggestions;
INSERT INTO unused.flight_mark SELECT 1, 1, 900 + i FROM generate_series(1, 9) i;
SELECT unalike(edges_now(), '%flight_mark.kite_id%', 'values that came after the sketch are counted');

-- Dirty keys.
CREATE SCHEMA dirty;
CREATE TABLE dirty.vine (id int PRIMARY KEY, grape text);
INSERT INTO dirty.vine SELECT i, 'Grape ' || i % 6 FROM generate_series(1, 100) i;
CREATE TABLE dirty.cask (id int PRIMARY KEY, wood text);
INSERT INTO dirty.cask SELECT i, 'Wood ' || i % 3 FROM generate_series(1, 400) i;
SELECT format('CREATE TABLE dirty.%s AS SELECT 5000 + i AS id, 1 + i %% %2$s AS vine_id FROM generate_series(1, 3 * %2$s) i', name, size)
FROM (VALUES ('tying', 104), ('spraying', 110), ('harvest', 150), ('rumour', 350)) t (name, size) \gexec
SELECT is(edges_in('dirty'), 'harvest.vine_id>vine spraying.vine_id>vine tying.vine_id>vine',
          'a well-named key is listed with a third of its values orphaned, but not with most');
SELECT results_eq($$SELECT orphan_rows::int, add_constraint ~ 'NOT VALID' FROM suggestions ORDER BY 1$$,
                  'VALUES (12, true), (30, true), (150, true)', 'with its orphans');
SELECT is((SELECT array_agg(from_table || '>' || to_table) FROM join_graph()), '{tying>vine}',
          'join_graph keeps to its threshold, and offers no other table that happens to hold the values');

-- Types and arrays.
CREATE SCHEMA typed;
CREATE TABLE typed.puppets (id int PRIMARY KEY, name text);
INSERT INTO typed.puppets SELECT i, 'Puppet ' || i FROM generate_series(1, 100) i;
CREATE TABLE typed.stage_properties (id int PRIMARY KEY, colour text);
INSERT INTO typed.stage_properties SELECT i, 'Colour ' || i FROM generate_series(1, 20) i;
CREATE TABLE typed.loans (id int PRIMARY KEY, item_type text, item_id int);
INSERT INTO typed.loans
SELECT 7000 + i, (ARRAY['Puppet', 'App\Models\StageProperty', 'puppet', 'Costume'])[1 + i % 4],
       CASE i % 4 WHEN 1 THEN 1 + i / 4 % 21 ELSE 1 + i / 4 % 100 END
FROM generate_series(0, 419) i;
CREATE TABLE typed.shows (id int PRIMARY KEY, puppet_ids bigint[], stage_property_ids int[], puppet_id int);
INSERT INTO typed.shows SELECT 300 + i, ARRAY[i, i + 1, NULL, 0, CASE WHEN i < 3 THEN 555 ELSE 9 END], ARRAY[70 + i], i
FROM generate_series(1, 40) i;
SELECT is(edges_in('typed'), 'loans.item_id>puppets loans.item_id>stage_properties shows.puppet_id>puppets shows.puppet_ids>puppets',
          'an edge for each type that is a table, and for an array whose elements are there');

SELECT results_eq($$SELECT source_rows::int, orphan_rows::int, rows_of(orphan_query)::int, add_constraint ~ '^-- No constraint'
                    FROM suggestions ORDER BY edge$$,
                  'VALUES (210, 0, 0, true), (105, 5, 5, true), (40, 0, 0, false), (160, 2, 2, true)',
                  'each counts its own rows or elements, and gets no constraint');
SELECT is((SELECT array_agg(from_column ORDER BY from_column) FROM join_graph()), '{puppet_id,puppet_ids}',
          'join_graph, which cannot name the type, has no edge for one');
SELECT is(rows_of(join_path('typed.loans', 'typed.stage_properties')), 100::bigint, 'a path takes the rows of the type');
SELECT throws_like($$SELECT join_path('typed.puppets', 'typed.stage_properties')$$, 'no chain of joins%',
                   'and none leads through two types of one row');
SELECT matches(export_joins('dbt'), $$item_type::text IN \('[Pp]uppet', '[Pp]uppet'\)$$, 'and so does a test of dbt');
SELECT reject_join('typed.shows', 'puppet_id', 'typed.puppets', 'id'), confirm_join('typed.loans', 'item_id', 'typed.puppets', 'id'),
       confirm_join('typed.shows', 'puppet_ids', 'typed.puppets', 'id') \gset
SELECT is(rows_of(join_path('typed.shows', 'typed.puppets')),
          (SELECT count(*) FROM typed.shows s JOIN typed.puppets p ON p.id = ANY (s.puppet_ids)), 'a path joins on the elements');
SELECT results_eq($$SELECT status, source_rows::int, add_constraint ~ '^-- No constraint' FROM suggestions ORDER BY edge$$,
                  $$VALUES ('confirmed', 210, true), ('suggested', 105, true), ('confirmed', 160, true)$$,
                  'a confirmation makes neither a plain key, and leaves the other types');
SELECT is((SELECT cardinality FROM suggest_foreign_keys() WHERE from_columns = '{puppet_ids}'), 'many-to-many', 'an array has many targets');
SELECT matches(export_joins('dbml'), '"puppets"."id" <> "typed"."shows"."puppet_ids"', 'in the exports too');

CREATE TABLE typed.wardrobe AS SELECT generate_series(1, 100) AS id;
CREATE TABLE typed.troupes (puppet_ids int[] PRIMARY KEY);
INSERT INTO typed.troupes SELECT ARRAY[i, i + 1] FROM generate_series(1, 40) i;
CREATE TABLE typed.cases (puppet_ids int[]);
INSERT INTO typed.cases SELECT ARRAY[i, i + 50] FROM generate_series(1, 40) i;
CREATE TABLE typed.labels (puppet_id int PRIMARY KEY);
CREATE TABLE typed.old_labels () INHERITS (typed.labels);
INSERT INTO typed.labels SELECT generate_series(1, 90);
INSERT INTO typed.old_labels SELECT generate_series(1, 9);
CREATE TABLE typed.cues (cue jsonb PRIMARY KEY, next jsonb REFERENCES typed.cues);
INSERT INTO typed.cues VALUES ('1', '1');
CALL sketch_tables('{typed}', commit_each => false);
SELECT confirm_join('typed.loans', 'item_id', 'typed.wardrobe', 'id'), confirm_join('*', 'puppet_id*', 'typed.puppets', 'id') \gset
SELECT results_eq($$SELECT source_rows::int, orphan_rows::int, rows_of(orphan_query)::int, add_constraint ~ '^-- No constraint'
                    FROM suggest_foreign_keys() WHERE from_table = 'loans' AND to_table = 'wardrobe'$$,
                  'VALUES (105, 0, 0, true)', 'a target that no type spells has the rows that name no other table');
SELECT is(rows_of(join_path('typed.loans', 'typed.wardrobe')), 105::bigint, 'in a path too');
SELECT results_eq($$SELECT cardinality FROM suggest_foreign_keys() WHERE from_table IN ('cases', 'labels', 'troupes') ORDER BY from_table$$,
                  '{one-to-many, many-to-one, many-to-many}'::text[], 'a key says nothing of elements, or of inherited rows');
SELECT results_eq($$SELECT source_rows FROM suggest_foreign_keys() WHERE from_table = 'cues'$$, 'VALUES (NULL::bigint)',
                  'a column that was skipped is not said to be empty');

-- Learning.  Nothing but the keys that are known says what a keeper is.
CREATE SCHEMA taught;
CREATE TABLE taught.warden (id int PRIMARY KEY, name text);
INSERT INTO taught.warden SELECT i, 'Warden ' || i FROM generate_series(1, 30) i;
CREATE TABLE taught.meadow (id int PRIMARY KEY, name text);
INSERT INTO taught.meadow SELECT i, 'Meadow ' || i FROM generate_series(1, 30) i;
SELECT format('CREATE TABLE taught.%s AS SELECT 100 + i AS id, 2 + 3 * (i %% 4) AS duty_id, 1 + i %% 3 AS meadow_id
               FROM generate_series(1, 12) i', name)
FROM unnest('{gate,hide,pond,stile,trough}'::text[]) name \gexec
SELECT unalike(edges_in('taught'), '%duty_id%', 'a few small numbers under a name that fits nothing refer to nothing');
SELECT confirm_join('taught.' || name, 'duty_id', 'taught.warden', 'id') FROM unnest('{gate,hide,pond}'::text[]) name \g /dev/null
SELECT alike(edges_now(), '%stile.duty_id>warden %trough.duty_id>warden%', 'confirmations teach the others of the name');
DELETE FROM column_catalog_decisions;
SELECT format('ALTER TABLE taught.%s ADD FOREIGN KEY (duty_id) REFERENCES taught.warden', name)
FROM unnest('{gate,hide,pond}'::text[]) name \gexec
SELECT alike(edges_now(), '%stile.duty_id>warden %trough.duty_id>warden%', 'so do declared keys');
SELECT score AS before FROM suggestions WHERE edge = 'trough(meadow_id) -> meadow(id)' \gset
SELECT reject_join('taught.' || name, 'meadow_id', 'taught.meadow', 'id') FROM unnest('{gate,hide,pond,stile}'::text[]) name \g /dev/null
SELECT cmp_ok(1 - score, '>', 5 * (1 - :before::float8), 'and rejections speak against them')
FROM suggest_foreign_keys(0) WHERE from_table = 'trough' AND to_table = 'meadow';

SELECT * FROM finish();
