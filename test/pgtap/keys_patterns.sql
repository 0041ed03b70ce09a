-- Decisions on patterns, and decisions as text.
\ir keys/helpers.sql
SELECT no_plan();

CREATE SCHEMA app;
CREATE SCHEMA log;
CREATE TABLE app.users (id int PRIMARY KEY, created_by int);
INSERT INTO app.users SELECT i, 1 FROM generate_series(1, 30) i;
CREATE TABLE app.robots (id int PRIMARY KEY);
INSERT INTO app.robots SELECT generate_series(1, 30);
CREATE TABLE app.post AS SELECT 1 AS created_by, 2 AS createdxby;
CREATE TABLE app.draft (created_by int, edited_by int);
CREATE TABLE app.job (created_by int REFERENCES app.robots);
CREATE TABLE log.visit AS SELECT 1 AS created_by, 1 AS "a*";
CREATE TABLE log."odd ""one"".x" AS SELECT 1 AS "Über #1", 2 AS U&"b\000Ac";
CALL sketch_tables('{app,log}');
SELECT sketch_csv('/data/in/list.csv', 'created_by,n\0121,a\0122,b\012'), sketch_csv('/data/in/people.csv', 'id\0121\0122\012') \gset

CREATE VIEW confirmed AS
SELECT coalesce(string_agg(format('%s.%s>%s', from_table, from_columns[1], to_table), ' ' ORDER BY from_table, from_columns, to_table), '')
FROM suggest_foreign_keys() WHERE status = 'confirmed';
CREATE FUNCTION undo() RETURNS void LANGUAGE plpgsql AS 'BEGIN DELETE FROM column_catalog_decisions; END';

SELECT confirm_join('*', 'created_by', 'app.users', 'id') \gset
SELECT is((TABLE confirmed), 'draft.created_by>users post.created_by>users users.created_by>users visit.created_by>users',
          'a pattern covers empty tables too, but no file and no column that declares another target');
SELECT is((SELECT count(*) FROM join_decisions() WHERE is_pattern AND applies), 1::bigint, 'it is one decision');

CREATE TABLE app.later AS SELECT 3 AS created_by;
CALL sketch_tables('{app}');
SELECT matches((TABLE confirmed), 'later.created_by>users', 'it covers a later table');
DROP TABLE app.later;

SELECT reject_join('app.draft', 'created_by', 'app.users', 'id'), confirm_join('app.post', 'created_by', 'app.robots', 'id'),
       confirm_join('*', 'created_by', 'app.users', 'id') \gset
SELECT is((TABLE confirmed), 'post.created_by>robots users.created_by>users visit.created_by>users',
          'a decision on one column comes first, even an earlier one');
SELECT confirm_join('log.*', '*_by', 'app.robots', 'id') \gset
SELECT is((TABLE confirmed), 'post.created_by>robots users.created_by>users visit.created_by>robots', 'and then the later pattern');

SELECT export_work() AS work, export_decisions() AS text, (TABLE confirmed) AS edges \gset
SELECT is(:'text'::text, E'confirm *.created_by -> app.users.id\nconfirm log.*.*_by -> app.robots.id\n'
                         'confirm app.post.created_by -> app.robots.id\nreject app.draft.created_by -> app.users.id\n', 'all as text');
SELECT undo() \gset
SELECT is(import_decisions(:'text'), 4, 'which is read back');
SELECT is((TABLE confirmed), :'edges', 'to the same effect');
SELECT is(import_decisions(:'text'), 0, 'once');
SELECT undo(), import_work(:'work') \gset
SELECT is((TABLE confirmed), :'edges', 'as is export_work');
SELECT ok(forget_join('*', 'created_by', 'app.users', 'id'), 'a pattern is forgotten by its text');
SELECT is((TABLE confirmed), 'post.created_by>robots visit.created_by>robots', 'with all that it covered');

SELECT undo(), confirm_join('app.draft'::regclass, '*_by', 'app.users'::regclass, 'id'), confirm_join('in/*.csv', 'created*', 'people.csv', 'id') \gset
SELECT is((TABLE confirmed), '/data/in/list.csv.created_by>/data/in/people.csv draft.created_by>users draft.edited_by>users',
          'the columns of one table, and files');
SELECT undo(), confirm_join('log.visit', 'a*', 'app.users', 'id') \gset
SELECT is((SELECT is_pattern FROM join_decisions()), false, 'a column that has a star is itself');
SELECT matches(advice($$SELECT confirm_join('*', 'created_by', 'app.users', '(id, created_by)')$$), '^22023', 'a pattern refers to one column');

CREATE TABLE app.sequence AS SELECT generate_series(1, 200) AS id;
CREATE TABLE app.step AS SELECT 1 + i % 200 AS sequence_id FROM generate_series(1, 600) i;
CALL sketch_tables('{app}');
SELECT isnt_empty($$SELECT FROM suggestions WHERE to_table = 'sequence'$$, 'a suggestion');
SELECT reject_join('*', 'sequence*', 'app.sequence', 'id') \gset
SELECT is_empty($$SELECT FROM suggestions WHERE to_table = 'sequence'
                  UNION ALL SELECT FROM joinable_columns('app.step', 'sequence_id') WHERE table_name = 'sequence'$$,
                'is rejected by a pattern, in searches too');

-- As people type it.
SELECT undo() \gset
SELECT is(import_decisions(E'# Ours\r\n\r\n  Confirmed post.created_by\tusers.id  # why\r\nreject in/list.csv.created_by -> people.csv.id\r'
                           'confirm log."odd \\"one\\".x".( "Über #1" , "b\\nc") -> users.(id,created_by)', '/data'), 3,
          'comments, any line ends, short names and odd ones');
SELECT is(export_decisions('/data'),
          E'confirm app.post.created_by -> app.users.id\nconfirm log."odd \\"one\\".x".("Über #1", "b\\nc") -> app.users.(id, created_by)\n'
          'reject in/list.csv.created_by -> in/people.csv.id\n', 'are written in full');

SELECT throws_like(format('SELECT import_decisions(%L)', E'confirm draft.edited_by users.id\n\n' || line), 'line 3: ' || complaint, line)
FROM (VALUES ('confirm draft.edited_by', 'this is no decision'), ('accept draft.edited_by users.id', 'this is no decision'),
             ('confirm draft.editor users.id', '%"editor"%'), ('confirm nothing.id users.id', '%nothing%'),
             ('reject draft.edited_by -> users.id', 'it contradicts line 1'), ('confirm draft."\x" users.id', '%json%')) v (line, complaint);

DROP TABLE app.post;
SELECT is(import_decisions(export_decisions()), 0, 'a decision that waits for its table is no wrong line');

SELECT * FROM finish();
