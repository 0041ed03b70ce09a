-- lshensemble_matches, and how much of the index a search reads.
\i test/pgtap/lib/index.sql
SELECT no_plan();
SET jit = off;

-- Row i has 900 values from 300 i on, and is toasted.  Row 0 is a sample.
CREATE TABLE cols (id int, sig minhash, note text) WITH (autovacuum_enabled = off, fillfactor = 50);
INSERT INTO cols SELECT i, pg_temp.ints(300 * i, 300 * i + 899) FROM generate_series(1, 400) i;
INSERT INTO cols VALUES (0, pg_temp.ints(1, 20000)), (-1, NULL), (-2, minhash_of('{}'));
CREATE INDEX ON cols USING lshensemble (sig);
INSERT INTO cols VALUES (401, pg_temp.ints(3100, 3999));

CREATE VIEW found AS
SELECT id, round(containment::numeric, 2) AS containment, lower < upper AS estimated
FROM lshensemble_matches('cols_sig_idx', minhash_query(pg_temp.ints(3000, 3899), 0.6)) m
JOIN cols ON cols.ctid = m.ctid ORDER BY id;
SELECT results_eq('TABLE found',
                  'VALUES (0, 1.0, true), (9, 0.67, false), (10, 1, false), (11, 0.67, false), (401, 0.89, false)',
                  'each row comes with its containment, from a segment or the pending list');

UPDATE cols SET note = 'a new version, with no new entry' WHERE id = 10;
DELETE FROM cols WHERE id = 9;
SELECT is(array_agg(id), '{0,10,11,401}', 'its TIDs are of the versions that the snapshot sees') FROM found;
BEGIN;
DECLARE earlier CURSOR FOR SELECT array_agg(id) AS ids FROM found;
DELETE FROM cols WHERE id = 11;
FETCH earlier \gset
ROLLBACK;
SELECT is(:'ids'::int[], '{0,10,11,401}', 'also that of a cursor');

SELECT is(pg_temp.matches_agreed(q, t), rows, what)
FROM (VALUES (pg_temp.ints(3000, 3899), 0, 402, 'threshold 0 gives all but NULLs'),
             (minhash_of('{}'), 0, 402, 'an empty query has no containment'),
             (pg_temp.ints(1, 9000), 0.5, 1, 'a query that is a sample')) cases (q, t, rows, what);
SET lshensemble.tuning = balanced;
SELECT is(pg_temp.matches_agreed(pg_temp.ints(3000, 3899), 0.3), 6, 'balanced tuning does not apply');
RESET lshensemble.tuning;
SELECT is_empty($$SELECT * FROM lshensemble_matches(NULL, minhash_query(minhash_of('{a}'), 0))$$, 'a NULL index finds nothing');
SELECT is_empty($$SELECT * FROM lshensemble_matches('cols_sig_idx', NULL)$$, 'nor does a NULL query');
SELECT throws_ok($$SELECT * FROM lshensemble_matches('cols', minhash_query(minhash_of('{a}'), 0))$$,
                 '42809', '"cols" is not an lshensemble index', 'a table is no index');
SELECT throws_ok('SELECT lshensemble_overlap_bound(5, 4, 0, true)', '22023', NULL, 'nor is any count an overlap');

SELECT ok(plan ~ 'lshensemble_overlaps' AND plan !~ 'lshensemble_overlap_bound',
          'bounds that are not selected are not worked out')
FROM pg_temp.plan_of($$SELECT containment FROM cols, lshensemble_matches('cols_sig_idx', minhash_query(sig, 1))$$) plan;

-- How many of a query's 900 trees are read
CREATE FUNCTION pg_temp.trees(index regclass, t float8, operator text DEFAULT '@>') RETURNS int LANGUAGE sql
    AS 'SELECT max(b) FROM lshensemble_explain(index, minhash_query(pg_temp.ints(60000, 60899), t), operator)';
SELECT cmp_ok(pg_temp.trees('cols_sig_idx', t, operator), '<', most,
              format('%s at %s reads fewer than %s trees', operator, t, most))
FROM (VALUES ('@>', 0.9, 250), ('@>', 0.5, 700), ('%', 0.9, 250)) v (operator, t, most);

-- An expression's value is not in the table, so there is nothing to compare.
CREATE INDEX expression ON cols USING lshensemble (minhash_union(sig, NULL));
SET lshensemble.settle = compare;
SELECT cmp_ok(pg_temp.trees('expression', 0.9), '>=', 810, 'an index on an expression counts on');
SELECT is(pg_temp.matches_agreed(pg_temp.ints(3000, 3899), 0.6, 'expression'), 4, 'and gives the same matches');

SELECT * FROM finish();
