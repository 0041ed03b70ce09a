-- Bad input gets an SQLSTATE, a message that names the cause, and a hint.
CREATE FUNCTION pg_temp.try(statement text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    detail text;
    hint text;
BEGIN
    EXECUTE statement;
    RETURN 'no error';
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL, hint = PG_EXCEPTION_HINT;
    RETURN concat_ws(E'\n    ', '  ' || SQLSTATE || ': ' || SQLERRM,
                     'DETAIL: ' || nullif(detail, ''), 'HINT: ' || hint);
END $$;
\pset format unaligned
\pset tuples_only

-- Signatures
SELECT pg_temp.try($$SELECT '{1,2}'::minhash$$);
SELECT pg_temp.try($$SELECT '\x0100'::minhash$$);
SELECT pg_temp.try($$SELECT (minhash_of('{a}')::bytea || '\x00')::minhash$$);
SELECT pg_temp.try($$SELECT set_byte(minhash_of('{a}')::bytea, 0, 2)::minhash$$);
SELECT pg_temp.try($$SELECT minhash_agg(1, 0)$$);
SELECT pg_temp.try($$SELECT minhash_agg(1, 100, 99)$$);
SELECT pg_temp.try($$SELECT minhash_agg('{}'::json)$$);

-- Thresholds
SELECT pg_temp.try($$SELECT minhash_query(minhash_of('{a}'), 80)$$);
SELECT pg_temp.try($$SELECT minhash_query(minhash_of('{a}'), -0.1)$$);
SELECT pg_temp.try($$SELECT minhash_query(minhash_of('{a}'), 'NaN')$$);
SELECT pg_temp.try($$SELECT minhash_of('{a}') @> '0.8'$$);

-- Options and settings
CREATE TABLE t (id int PRIMARY KEY, sig minhash);
CREATE INDEX i ON t USING lshensemble (sig);
SELECT pg_temp.try('CREATE INDEX ON t USING lshensemble (id)');
SELECT pg_temp.try('CREATE INDEX ON t USING lshensemble (sig) WITH (partitions = 0)');
SELECT pg_temp.try('CREATE INDEX ON t USING lshensemble (sig) WITH (depth = 9)');
SELECT pg_temp.try('ALTER INDEX i SET (partitioning = random)');
SELECT pg_temp.try('ALTER INDEX i SET (pending_limit = 7)');
SELECT pg_temp.try('ALTER INDEX i SET (bands = 4)');
SELECT pg_temp.try('SET lshensemble.tuning = fast');

-- The functions that take an index
CREATE TABLE parted (sig minhash) PARTITION BY HASH (sig);
CREATE INDEX ON parted USING lshensemble (sig);
SELECT pg_temp.try($$SELECT lshensemble_info('t')$$);
SELECT pg_temp.try($$SELECT lshensemble_verify('t_pkey')$$);
SELECT pg_temp.try($$SELECT lshensemble_compact('parted_sig_idx')$$);
SELECT pg_temp.try($$SELECT lshensemble_info(0)$$);
SELECT pg_temp.try($$SELECT lshensemble_explain('i', minhash_query(minhash_of('{a}'), 1), '<->>')$$);

BEGIN READ ONLY;
SELECT pg_temp.try($$SELECT lshensemble_compact('i')$$);
ROLLBACK;

CREATE ROLE regress_lshensemble;
SET ROLE regress_lshensemble;
SELECT pg_temp.try($$SELECT lshensemble_info('i')$$);
SELECT pg_temp.try($$SELECT lshensemble_compact('i')$$);
RESET ROLE;

-- A concurrent build that fails leaves an index that is not valid.
INSERT INTO t VALUES (0, minhash_of('{a}'));
CREATE INDEX CONCURRENTLY failed ON t USING lshensemble (sig) WHERE 1 / id > 0;
SELECT pg_temp.try($$SELECT lshensemble_verify('failed')$$);

DROP TABLE t, parted;
DROP ROLE regress_lshensemble;
