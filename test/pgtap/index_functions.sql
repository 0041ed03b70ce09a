-- lshensemble_info, _explain and _compact, the options, and rights.
\i test/pgtap/lib/index.sql
\pset fieldsep '\n'
SELECT no_plan();
SET jit = off;

-- Row i has the values 1 to i.
CREATE TEMP TABLE cols AS SELECT i AS id, pg_temp.ints(1, i) AS sig FROM generate_series(1, 400) i;
CREATE INDEX ON cols USING lshensemble (sig) WITH (partitions = 4, depth = 3);
CREATE TEMP VIEW info AS SELECT * FROM lshensemble_info('cols_sig_idx');

SELECT results_eq(
    'SELECT partition, min_cardinality, max_cardinality, rows, dead_rows, hashes FROM info ORDER BY 1',
    'SELECT (id + 99) / 100, min(id)::int8, max(id)::int8, count(*), 0::int8, sum(id)
     FROM cols GROUP BY 1 ORDER BY 1',
    'info: partitions of equal depth');
SELECT is(sum(bytes)::bigint, pg_relation_size('cols_sig_idx') - 8192, 'the bytes are all but the metapage')
FROM info;

DELETE FROM cols WHERE id BETWEEN 91 AND 105;
VACUUM cols;
SELECT is(array_agg(dead_rows ORDER BY partition), '{10,5,0,0}', 'dead rows, by partition') FROM info;
SELECT is(reltuples, 385::real, 'VACUUM counts the live ones') FROM pg_class WHERE relname = 'cols_sig_idx';

INSERT INTO cols VALUES (401, pg_temp.ints(151, 250)), (402, pg_temp.ints(1, 7));
SELECT is(info::text, '(,,7,100,2,0,107,8192)', 'pending rows') FROM info WHERE segment IS NULL;

-- lshensemble_explain
SELECT is((SELECT sum(results)::int
           FROM lshensemble_explain('cols_sig_idx', minhash_query(q, t), operator)),
          pg_temp.agreed(format('SELECT id FROM cols WHERE sig %s minhash_query($1, $2)', operator), q, t),
          format('explain counts what a scan returns: %s at %s', operator, t))
FROM pg_temp.ints(51, 250) q, unnest('{@>,<@,%}'::text[]) operator, unnest('{0,0.2,0.5,0.75}'::float8[]) t;

CREATE TEMP VIEW explained AS
SELECT * FROM lshensemble_explain('cols_sig_idx', minhash_query(pg_temp.ints(51, 250), 0.6));
SELECT set_eq('SELECT segment, partition, rows FROM explained', 'SELECT segment, partition, rows FROM info',
              'it has a row for each of info');
SET lshensemble.settle = count;
SELECT is(array_agg(ROW(b, r, collisions, candidates, results)::text ORDER BY partition),
          ARRAY['(0,1,120,0,0)', '(200,1,120,31,31)', '(200,1,120,100,100)', '(200,1,120,100,100)', '(,,,1,0)'],
          'it skips a partition of rows too small, and reads the query''s trees in the others')
FROM explained;
SELECT is(array_agg(entries_read ORDER BY partition), '{1275,10050,18775,20000,107}',
          'at the least threshold it reads an entry for each shared hash')
FROM lshensemble_explain('cols_sig_idx', minhash_query(pg_temp.ints(51, 250), 0.001));
SET lshensemble.settle = compare;
SELECT ok(max(b) BETWEEN 81 AND 120 AND sum(results) = 231 AND sum(candidates) > 250,
          format('if it compares, %s trees do for rows that may miss 80, and leave more candidates', max(b)))
FROM explained;
RESET lshensemble.settle;
SELECT is(round(jaccard_threshold::numeric, 6), round(0.6 / (400 / 200.0 + 1 - 0.6), 6),
          'the Jaccard threshold is the paper''s')
FROM explained WHERE partition = 4;

CREATE FUNCTION pg_temp.rows_from_index() RETURNS numeric
LANGUAGE plpgsql SET enable_seqscan = off SET enable_indexscan = off AS $$
DECLARE
    plan json;
BEGIN
    EXPLAIN (ANALYZE, FORMAT json)
    SELECT FROM cols WHERE sig @> minhash_query(pg_temp.ints(51, 250), 0.6) INTO plan;
    RETURN plan #>> '{0,Plan,Plans,0,Actual Rows}';
END $$;
SET lshensemble.tuning = balanced;
SELECT is(sum(results), pg_temp.rows_from_index(), 'balanced: the results are what the index hands over'),
       ok(max(b) < 200 AND max(r) <= 3 AND max(collisions) FILTER (WHERE b > 0) = 1,
          'from fewer trees, with one collision')
FROM explained;
RESET lshensemble.tuning;

-- lshensemble_compact, which also applies changed options
ALTER INDEX cols_sig_idx SET (partitions = 8, partitioning = equal_bounds, depth = 1);
SELECT lshensemble_compact('cols_sig_idx') \gset
SELECT is(ROW(count(DISTINCT segment), count(*), sum(rows), sum(dead_rows))::text, '(1,8,387,0)',
          'compact leaves one segment, and no dead or pending row'),
       cmp_ok(max(rows), '>', 2 * min(rows), 'partitioned by the new options')
FROM info;
SELECT is(pg_temp.agreed('SELECT id FROM cols WHERE sig @> minhash_query($1, $2)', pg_temp.ints(51, 250), 0.6),
          231, 'the answers stay');
SELECT lives_ok($$SELECT lshensemble_verify('cols_sig_idx')$$, 'a changed depth waits for REINDEX');
TRUNCATE cols;
SELECT lives_ok($$SELECT lshensemble_compact('cols_sig_idx')$$, 'an empty index can be compacted');
SELECT is_empty('TABLE explained', 'and has nothing to explain');
SELECT ok(amvalidate(oid), 'the operator class is valid')
FROM pg_opclass WHERE opcmethod = (SELECT oid FROM pg_am WHERE amname = 'lshensemble');

-- Rights
CREATE ROLE index_owner;
CREATE ROLE index_user;
CREATE TABLE guarded AS SELECT 1 AS id, minhash_of('{a}') AS sig;
CREATE INDEX ON guarded USING lshensemble (sig);
ALTER TABLE guarded OWNER TO index_owner;

CREATE FUNCTION pg_temp.allowed(role name) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
    name text;
    allowed text[] := '{}';
BEGIN
    FOREACH name IN ARRAY '{info,explain,matches,verify,compact}'::text[] LOOP
        BEGIN
            PERFORM set_config('role', role, true);
            EXECUTE format('SELECT lshensemble_%s(%L%s)', name, 'guarded_sig_idx',
                           CASE WHEN name IN ('explain', 'matches')
                                THEN $q$, minhash_query(minhash_of('{a}'), 1)$q$ END);
            allowed := allowed || name;
        EXCEPTION WHEN insufficient_privilege THEN
        END;
    END LOOP;
    RESET role;
    RETURN allowed;
END $$;

SELECT is(pg_temp.allowed('index_owner'), '{info,explain,matches,verify,compact}', 'the owner may do all');
SELECT is(pg_temp.allowed('index_user'), '{}', 'a stranger nothing');
GRANT SELECT (id), INSERT, UPDATE, DELETE ON guarded TO index_user;
SELECT is(pg_temp.allowed('index_user'), '{}', 'nor one who may write, and read another column');
GRANT ALL ON guarded TO index_user;
SELECT is(pg_temp.allowed('index_user'), '{info,explain,matches,verify}', 'a reader may inspect');
ALTER TABLE guarded ENABLE ROW LEVEL SECURITY;
SELECT is(pg_temp.allowed('index_user'), '{}', 'but not under row security');
SELECT is(pg_temp.allowed('index_owner'), '{info,explain,matches,verify,compact}', 'which spares the owner');

CREATE FUNCTION as_owner(sig minhash) RETURNS minhash LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    ASSERT current_user = 'index_owner';
    RETURN sig;
END $$;
CREATE INDEX by_owner ON guarded USING lshensemble (as_owner(sig));
SELECT lives_ok($$SELECT lshensemble_verify('by_owner')$$, 'verify runs an expression as the table''s owner');
DROP TABLE guarded;
DROP ROLE index_owner, index_user;

SELECT * FROM finish();
