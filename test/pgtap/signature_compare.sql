-- Estimates and operators without an index, against set arithmetic.
\ir include/signature.sql
SELECT no_plan();
SET jit = off;

SELECT is(minhash_containment(range_sig(1, 100), sig), 0.55::float8, '55 of 100'),
       ok(sig @> minhash_query(range_sig(1, 100), 0.55), 'is found at 0.55'),
       ok(NOT sig @> minhash_query(range_sig(1, 100), 0.5500000001), 'but not above')
FROM range_sig(46, 300) sig;

SELECT set_eq($$SELECT minhash_containment(range_sig(i, i + 4), range_sig(1, 20000))
                FROM generate_series(1, 500, 5) i$$,
              'VALUES (1::float8), (NULL)',
              '5 values inside 20,000 are contained, or the signatures cannot tell');

SELECT is(ROW(minhash_containment(none, few), minhash_containment(few, none),
              minhash_jaccard(none, none), minhash_jaccard(none, few),
              few <->> none, few @> minhash_query(none, 0.1),
              none @> minhash_query(none, 0))::text,
          '(,0,,0,1,f,t)', 'the empty signature')
FROM minhash_of('{}') none, range_sig(1, 3) few;

-- Lengths on both sides of a vector, of being toasted and of being read in
-- part, at several thetas.  All that start at 1 are subsets of one another.
SELECT FROM setseed(0.3);
CREATE TABLE sigs AS
SELECT row_number() OVER () AS id, first, length,
       range_sig(first, first + length - 1, size, 64 * size) AS sig
FROM (SELECT length, (16 * 256 ^ random())::int AS size,
             CASE WHEN random() < 0.5 THEN 1 ELSE 1 + (random() * length)::int END AS first
      FROM unnest('{0,1,3,8,9,17,40,100,300,400,800,1500,3000,5000,9000,20000}'::int[]) length
      UNION ALL VALUES (4000, 4096, 1), (12000, 1024, 3000), (30000, 1024, 1),
                       (300000, 64, 1), (150000, 16, 1)) shapes;

-- The pairs are copies, so no value recurs and each is fetched afresh.
CREATE TABLE pairs AS
SELECT q.id AS query_id, o.id AS other_id, q.sig AS query, o.sig AS other, w, v, c,
       c::float8 / nullif(w, 0) AS containment, c::float8 / nullif(v, 0) AS reverse,
       c::float8 / nullif(w + v - c, 0) AS jaccard
FROM sigs q, sigs o, overlap(q.sig, o.sig);

-- Here one side recurs, and is cached.
CREATE VIEW joined AS
SELECT q.sig AS query, o.sig AS other, containment, reverse, jaccard
FROM pairs JOIN sigs q ON q.id = query_id JOIN sigs o ON o.id = other_id;

SELECT is_empty(format($$
    SELECT 1 FROM %s
    WHERE (minhash_containment(query, other), minhash_jaccard(query, other),
           other <->> query)
          IS DISTINCT FROM (containment, jaccard, 1 - coalesce(containment, 0))$$, source),
    'the estimates, over ' || source)
FROM unnest('{pairs,joined}'::text[]) source;

SELECT is_empty(format($$
    SELECT 1 FROM %1$s,
         LATERAL (VALUES (0), (1), (0.5), (coalesce(%3$s, 0)),
                         (least(%3$s + 1e-12, 1))) thresholds (t)
    WHERE other %2$s minhash_query(query, t) IS DISTINCT FROM coalesce(%3$s, 0) >= t$$,
    source, operator, estimate), format('%s at its edge, over %s', operator, source))
FROM unnest('{pairs,joined}'::text[]) source,
     (VALUES ('@>', 'containment'), ('<@', 'reverse'), ('%', 'jaccard')) o (operator, estimate);

SELECT ok(bool_and(other @> minhash_query(query, 1)) AND count(*) > 30,
          'a set is found in itself and in its supersets at threshold 1')
FROM pairs JOIN sigs q ON q.id = query_id JOIN sigs o ON o.id = other_id
WHERE w > 0 AND q.first >= o.first AND q.first + q.length <= o.first + o.length;

CREATE TABLE twins AS
SELECT i, range_sig(1000 * i, 1000 * i + 999) AS sig FROM generate_series(1, 4) i;
SELECT is_empty('SELECT 1 FROM twins q, twins o, generate_series(1, 3) again
                 WHERE o.sig @> minhash_query(q.sig, again / 3.0) <> (o.i = q.i)',
                'toasted signatures of one length are told apart');

-- A query outlives the call that made it in each of these.
CREATE TABLE queries AS SELECT id, minhash_query(sig, 0.5) AS query FROM sigs;
CREATE VIEW matches AS SELECT query_id, other_id FROM pairs WHERE containment >= 0.5;
SELECT set_eq('SELECT q.id AS query_id, o.id FROM queries q, sigs o WHERE o.sig @> q.query',
              'TABLE matches', 'queries stored in a table');
SELECT set_eq('SELECT q.id AS query_id, o.id
               FROM (SELECT lag(id) OVER w AS id, lag(minhash_query(sig || sig, 0.5)) OVER w AS query
                     FROM (TABLE sigs UNION ALL SELECT 99, 0, 0, NULL) padded
                     WINDOW w AS (ORDER BY id)) q, sigs o
               WHERE o.sig @> q.query',
              'TABLE matches', 'queries passed through a window');

CREATE FUNCTION search_in_a_loop() RETURNS SETOF matches LANGUAGE plpgsql AS $$
DECLARE
    q record;
    o record;
    copy minhash;
    query minhash_query;
BEGIN
    FOR q IN TABLE sigs LOOP
        copy := q.sig || q.sig;
        query := minhash_query(copy, 0.5);
        copy := range_sig(-9, -1);
        FOR o IN TABLE sigs LOOP
            IF o.sig @> query AND o.sig @> minhash_query(q.sig, 0.5) THEN
                RETURN QUERY VALUES (q.id, o.id);
            END IF;
        END LOOP;
    END LOOP;
END $$;
SELECT set_eq('SELECT * FROM search_in_a_loop()', 'TABLE matches',
              'queries in variables that change');

-- What is read from TOAST
CREATE FUNCTION blocks_read(query text) RETURNS int LANGUAGE sql AS $$
    SELECT (node ->> 'Shared Hit Blocks')::int + (node ->> 'Shared Read Blocks')::int
    FROM (SELECT plan_of(query, 'ANALYZE, BUFFERS')::json #> '{0,Plan}') top (node)
$$;
CREATE TABLE large AS SELECT range_sig(1, 100000, 100000, 100000) AS sig;
CREATE TABLE small AS SELECT range_sig(i, i + 9) AS sig FROM generate_series(1, 1000) i;
SELECT cmp_ok(blocks_read('SELECT FROM small WHERE sig <@ minhash_query((TABLE large), 1)'),
              '<', 4 * blocks_read('SELECT minhash_hashes(sig) FROM large'),
              'a scan does not fetch its query for each row');
SELECT cmp_ok(blocks_read('SELECT minhash_jaccard(sig, range_sig(1, 20000, 16, 1024)) FROM large'),
              '<', blocks_read('SELECT minhash_hashes(sig) FROM large') / 3,
              'only the window of a large signature is fetched');

-- The vector code and the portable code, on every pair of short lengths and on
-- long lists.  Each hash differs from some others in one byte alone.
SELECT format('CREATE FUNCTION shared_hashes(minhash, minhash, portable bool) RETURNS int
               AS %L, ''lshensemble_shared_hashes'' LANGUAGE c STRICT', probin)
FROM pg_proc WHERE proname = 'minhash_jaccard' \gexec

CREATE TABLE universe AS
SELECT (SELECT sum((i >> 2 * byte & 3) * 85::bigint << 8 * byte)::bigint
        FROM generate_series(0, 5) byte) AS hash
FROM generate_series(0, 4095) i;
CREATE TABLE lists AS
SELECT packed(ARRAY(SELECT hash FROM (SELECT hash FROM (TABLE universe ORDER BY 1 LIMIT among) u
                                      ORDER BY random() LIMIT length) chosen ORDER BY 1),
              4096, 4096)::minhash AS sig
FROM (SELECT length, 48 FROM generate_series(0, 34) length
      UNION ALL VALUES (383, 500), (384, 4096), (385, 400), (900, 1000),
                       (2000, 4096), (4096, 4096)) shapes (length, among);
SELECT is_empty($$
    SELECT 1 FROM lists a, lists b, overlap(a.sig, b.sig)
    WHERE shared_hashes(a.sig, b.sig, portable => false) <> c
       OR shared_hashes(a.sig, b.sig, portable => true) <> c$$,
    'the vector and portable intersections agree with set arithmetic');

-- A query made of a toasted signature outlives that row, and the transaction.
CREATE TABLE doomed AS SELECT minhash_agg(i) AS sig FROM generate_series(1, 1000) i;
CREATE FUNCTION doomed_signature() RETURNS minhash LANGUAGE sql AS 'SELECT sig FROM doomed';
CREATE PROCEDURE outlive(INOUT query minhash_query) LANGUAGE plpgsql AS 'BEGIN TRUNCATE doomed; COMMIT; END';
CALL outlive(minhash_query(doomed_signature(), 0.5)) \gset
SELECT is(:'query', minhash_query(minhash_agg(i), 0.5)::text, 'a query holds no TOAST pointer past a commit')
FROM generate_series(1, 1000) i;

SELECT finish();
