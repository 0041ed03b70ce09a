-- The planner chooses between the index and a scan by itself.
CREATE FUNCTION ints(first int, last int) RETURNS minhash LANGUAGE sql IMMUTABLE
    AS 'SELECT minhash_of(ARRAY(SELECT generate_series(first, last)))';

-- Shows only how each table is read: the rest of a plan differs by version.
CREATE FUNCTION scans(query text) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    line text;
BEGIN
    FOR line IN EXECUTE 'EXPLAIN (COSTS OFF) ' || query LOOP
        RETURN QUERY SELECT '    ' || part[1] FROM regexp_matches(
            translate(line, '(', ''),
            '(Seq Scan on \w+|Index Scan \w+ \w+|Custom Scan|Index Name: \w+|(?:Index Cond|Order By): \S+ \S+)') part;
    END LOOP;
END $$;
\pset format unaligned
\pset tuples_only

CREATE TABLE cols WITH (autovacuum_enabled = off) AS
SELECT id, ints(10 * id, 10 * id + 10 + id % 40) AS sig FROM generate_series(1, 5000) id;
CREATE INDEX ON cols USING lshensemble (sig);

-- Before ANALYZE
SELECT scans('SELECT id FROM cols WHERE sig @> minhash_query(ints(100, 120), 0.8)');
ANALYZE cols;

-- Each search, and a query that is known only when the statement runs
SELECT scans('SELECT id FROM cols WHERE sig @> minhash_query(ints(100, 120), 0.8)');
SELECT scans('SELECT id FROM cols WHERE sig <@ minhash_query(ints(100, 200), 0.8)');
SELECT scans('SELECT id FROM cols WHERE sig % minhash_query(ints(100, 120), 0.5)');
SELECT scans('SELECT id FROM cols ORDER BY sig <->> ints(100, 120) LIMIT 10');
SELECT scans('SELECT id FROM cols WHERE sig @> minhash_query(
                  (SELECT minhash_agg(i) FROM generate_series(100, 120) i), 0.8)');

-- A self-join, and the best three for each row
SELECT scans('SELECT a.id, b.id FROM cols a JOIN cols b ON b.sig @> minhash_query(a.sig, 0.8)');
SELECT scans('SELECT a.id, b.id FROM cols a,
              LATERAL (SELECT id FROM cols ORDER BY sig <->> a.sig LIMIT 3) b');

-- A scan is better if there is nothing to search for.
SELECT scans('SELECT count(*) FROM cols');

-- So is another index that leaves one row.
CREATE INDEX ON cols (id);
SELECT scans('SELECT id FROM cols WHERE sig @> minhash_query(ints(100, 120), 0.8) AND id = 7');

-- Few rows: a scan if their signatures are small, the index if they are toasted.
CREATE TABLE small AS SELECT id, ints(id, id + 5) AS sig FROM generate_series(1, 5) id;
CREATE TABLE large AS
SELECT id, ints(5000 * id, 5000 * id + 9999) AS sig FROM generate_series(1, 30) id;
CREATE INDEX ON small USING lshensemble (sig);
CREATE INDEX ON large USING lshensemble (sig);
ANALYZE small, large;
SELECT scans('SELECT id FROM small WHERE sig @> minhash_query(ints(1, 3), 0.8)');
SELECT scans('SELECT id FROM large WHERE sig @> minhash_query(ints(5000, 5100), 0.8)');
SELECT scans('SELECT id FROM large WHERE sig % minhash_query(ints(5000, 14999), 0.8)');
SELECT scans('SELECT id FROM large ORDER BY sig <->> ints(5000, 5100) LIMIT 3');

-- Included columns make the index cheaper than the other one that has the answer.
CREATE INDEX cols_with_id ON cols USING lshensemble (sig) INCLUDE (id);
VACUUM cols;
SELECT scans('SELECT id FROM cols WHERE sig @> minhash_query(ints(100, 120), 0.8)');
SELECT scans('SELECT id FROM cols WHERE sig @> minhash_query(ints(100, 120), 0.8) AND id = 7');
SET enable_indexonlyscan = off;
DROP INDEX cols_sig_idx;
SELECT scans('SELECT id FROM cols WHERE sig @> minhash_query(ints(100, 120), 0.8)');

DROP TABLE cols, small, large;
DROP FUNCTION ints, scans;
